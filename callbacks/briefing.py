"""Fill the wall screen."""

from typing import Any

from dash import ClientsideFunction, Input, Output, State
from dash.exceptions import PreventUpdate

from callbacks.context import Context, Stored
from callbacks.markup import as_markup
from callbacks.masthead import header, lines_under_header
from callbacks.wiring import Wiring
from components import shell
from components.pages.briefing import wall
from components.pages.standby import standby
from components.widgets import map_legend, port_map, tiles
from components.widgets.controls import Sheets
from portquake.errors import NotFoundError
from portquake.service.briefing.news import revision_before_news
from portquake.service.situation.views import shown
from portquake.triage.assessment import Assessment


def register(wiring: Wiring) -> None:
    parts = (Output(f"wall-{part}", "children") for part in ("counts", "list", "news", "holds"))
    markers = Output("wall-markers", "data"), Output("wall-markers", "hideout")
    redraw = Input("params", "data"), Input("live-wall", "data"), State("place", "data")
    wiring.connect("screen", _fill, *parts, *markers, Output("wall-head", "data"), *redraw, shared=True)
    show_head = ClientsideFunction("portquake", "showWallHead")
    wiring.app.clientside_callback(show_head, Input("wall-head", "data"), prevent_initial_call=True)


def _fill(params: Stored, _: Stored, place: Stored) -> tuple[Any, ...]:
    c = Context.of(place, params)
    if c.page != "briefing":
        raise PreventUpdate
    before, lines = _before_news(c), lines_under_header(c)
    banners = sum("banner" in getattr(line, "className", "") for line in lines)
    return (
        tiles.heading(c.view, c.scope, c.t) if c.view.parts else standby(c.view, c.workspace.events(), c.t),
        shell.drawn(c.view, Sheets(children=wall.sheets(c.view, before, c.scope, c.t, banners))),
        wall.news(c.view, before, c.scope, c.t),
        map_legend.hold_keys(c.view.assessment.ports, c.t),
        port_map.features(c.view, c.scope, c.t, wall.TOP, is_dark=c.param("theme") != "light"),
        port_map.hideout(c.view, c.scope.name),
        as_markup([*header(c), *lines], ()),
    )


def _before_news(c: Context) -> Assessment | None:
    try:
        return shown(c.workspace, c.view.event.id, revision_before_news(c.view)).assessment
    except NotFoundError:
        return None
