"""Fill the Triage page."""

from typing import Any

from dash import Output

from callbacks.context import Context, Stored
from callbacks.wiring import REDRAW, Wiring
from components import shell
from components.pages import triage
from components.pages.standby import standby
from components.widgets import map_legend, port_map, tiles


def register(wiring: Wiring) -> None:
    lists = Output("triage-top", "children"), Output("triage-list", "children")
    markers = (
        Output("triage-markers", "data"),
        Output("triage-markers", "hideout"),
        Output("triage-holds", "children"),
        Output("map-tools", "children"),
    )
    wiring.connect("viewer", _lists, *lists, *REDRAW, shared=True)
    wiring.connect("viewer", _markers, *markers, *REDRAW, shared=True)


def _lists(params: Stored, _: Stored, place: Stored) -> tuple[Any, Any]:
    c = Context.of(place, params)
    if query := c.param("q").strip():
        rows = triage.search_list(c.view, c.scope, query, c.t)
    else:
        rows = triage.ranked_list(c.view, c.scope, c.param("unfold"), c.t)
    top = tiles.heading(c.view, c.scope, c.t) if c.view.parts else standby(c.view, c.workspace.events(), c.t)
    return top, shell.drawn(c.view, *rows)


def _markers(params: Stored, _: Stored, place: Stored) -> tuple[Any, ...]:
    c = Context.of(place, params)
    shows_shaking = c.param("layer") == "shaking"
    return (
        port_map.features(c.view, c.scope, c.t),
        port_map.hideout(c.view, c.scope.name, with_shaking=shows_shaking),
        map_legend.hold_keys(c.view.assessment.ports, c.t),
        map_legend.shaking_switch(shows_shaking, c.t),
    )
