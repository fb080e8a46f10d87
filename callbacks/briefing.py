"""Fill the wall screen."""

from typing import Any

from dash import Input, Output

from callbacks.context import Context, Stored
from callbacks.wiring import REDRAW, Wiring
from components import shell
from components.pages.briefing import wall
from components.pages.standby import standby
from components.widgets import map_legend, port_map, tiles
from portquake.errors import NotFoundError
from portquake.service.briefing.news import revision_before_news
from portquake.service.situation.views import shown
from portquake.triage.assessment import Assessment


def register(wiring: Wiring) -> None:
    parts = (Output(f"wall-{part}", "children") for part in ("counts", "news", "holds"))
    markers = Output("wall-markers", "data"), Output("wall-markers", "hideout")
    wiring.connect("screen", _fill, *parts, *markers, *REDRAW, shared=True)
    # Apart from the rest, so that turning a page does not draw the map again.
    sheet = Output("wall-list", "children"), Input("wall-sheet", "data")
    wiring.connect("screen", _sheet, *sheet, *REDRAW, shared=True)


def _fill(params: Stored, _: Stored, place: Stored) -> tuple[Any, ...]:
    c = Context.of(place, params)
    return (
        tiles.heading(c.view, c.scope, c.t) if c.view.parts else standby(c.view, c.workspace.events(), c.t),
        wall.news(c.view, _before_news(c), c.scope, c.t),
        map_legend.hold_keys(c.view.assessment.ports, c.t),
        port_map.features(c.view, c.scope, c.t, wall.TOP, is_dark=c.param("theme") != "light"),
        port_map.hideout(c.view, c.scope.name),
    )


def _sheet(number: object, params: Stored, _: Stored, place: Stored) -> Any:
    c = Context.of(place, params)
    rows = wall.sheet(c.view, _before_news(c), c.scope, number if isinstance(number, int) else 0, c.t)
    return shell.drawn(c.view, *rows)


def _before_news(c: Context) -> Assessment | None:
    try:
        return shown(c.workspace, c.view.event.id, revision_before_news(c.view)).assessment
    except NotFoundError:
        return None
