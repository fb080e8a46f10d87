"""Fill the Triage page."""

from typing import Any

from dash import Output

from callbacks.context import Context, Stored
from callbacks.wiring import REDRAW, Wiring
from components import shell
from components.pages import triage
from components.widgets import port_map
from components.widgets.port_words import matches


def register(wiring: Wiring) -> None:
    lists = Output("triage-top", "children"), Output("triage-list", "children")
    markers = (
        Output("triage-markers", "data"),
        Output("triage-markers", "hideout"),
        Output("map-tools", "children"),
    )
    wiring.connect("viewer", _lists, *lists, *REDRAW, shared=True)
    wiring.connect("viewer", _markers, *markers, *REDRAW, shared=True)


def _lists(params: Stored, _: Stored, place: Stored) -> tuple[Any, Any]:
    c = Context.of(place, params)
    in_bureau = [
        result for result in c.view.assessment.queue if c.param("bureau") in ("", result.port.bureau)
    ]
    found = [result for result in in_bureau if matches(result.port, c.param("q"), c.t)]
    top = [triage.counts(in_bureau, c.t), triage.data_notice(c.view, c.t)]
    return top, shell.drawn(c.view, *triage.ranked_list(c.view, found, c.t))


def _markers(params: Stored, _: Stored, place: Stored) -> tuple[Any, Any, Any]:
    c = Context.of(place, params)
    shows_shaking = c.param("layer") == "shaking"
    hideout = port_map.hideout(c.view, c.param("bureau"), with_shaking=shows_shaking)
    return (
        port_map.features(c.view.assessment, c.t, c.param("bureau")),
        hideout,
        port_map.shaking_switch(shows_shaking, c.t),
    )
