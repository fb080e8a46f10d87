"""Fill the wall screen."""

from typing import Any

from dash import Output

from callbacks.context import Context, Stored
from callbacks.wiring import REDRAW, Wiring
from components import shell
from components.pages import triage
from components.pages.briefing import wall
from components.widgets import port_map
from portquake.errors import NotFoundError
from portquake.exports.changes import changes_since, snapshot
from portquake.service.briefing.news import revision_before_news
from portquake.service.situation.views import shown


def register(wiring: Wiring) -> None:
    parts = (Output(f"wall-{part}", "children") for part in ("counts", "list", "news"))
    markers = Output("wall-markers", "data"), Output("wall-markers", "hideout")
    wiring.connect("screen", _fill, *parts, *markers, *REDRAW, shared=True)


def _fill(params: Stored, _: Stored, place: Stored) -> tuple[Any, ...]:
    c = Context.of(place, params)
    view, bureau = c.view, c.param("bureau")
    results = [result for result in view.assessment.queue if bureau in ("", result.port.bureau)]
    try:
        before = snapshot(shown(c.workspace, view.event.id, revision_before_news(view)).assessment)
    except NotFoundError:
        before = {}
    changes = [
        change
        for change in changes_since(before, view.assessment)
        if bureau in ("", change.result.port.bureau)
    ]
    return (
        [triage.counts(results, c.t), triage.data_notice(view, c.t)],
        shell.drawn(view, *wall.top_ten(view, results, changes, c.t)),
        wall.news(view, changes, c.t),
        port_map.features(view.assessment, c.t, bureau, wall.TOP),
        port_map.hideout(view, bureau),
    )
