"""Fill the Port drawer."""

from dash import Input, Output, State

from callbacks.context import Context, Stored
from callbacks.wiring import Wiring
from components import shell
from components.pages.drawer.earthquakes import governing
from components.pages.drawer.port import drawer
from components.pages.drawer.waveforms import waveform_panel, waveform_stations
from components.widgets import charts
from components.widgets.elements import Child
from portquake.service.data.uploads import waveform_of


def register(wiring: Wiring) -> None:
    inputs = Input("selection", "data"), Input("place", "data"), Input("live-port", "data")
    wiring.connect("screen", _drawer, Output("drawer", "children"), *inputs, shared=True)
    chosen = Input("waveform-station", "value"), State("selection", "data"), State("place", "data")
    wiring.connect("viewer", _waveform, Output("waveform", "children"), *chosen, shared=True)
    wiring.connect(
        "viewer", _warm, Output("chart-warmer", "children"), Input("warm", "data"), prevent_initial_call=True
    )


def _drawer(code: str | None, place: Stored, _: Stored) -> Child:
    c = Context.of(place)
    if not code or c.page == "briefing":
        return None
    result = c.view.assessment.by_code.get(code)
    return shell.drawn(c.view, drawer(c.view, result, c.t)) if result else None


def _waveform(index: int, code: str, place: Stored) -> Child:
    c = Context.of(place)
    result = c.view.assessment.by_code.get(code)
    if result is None or not (stations := waveform_stations(result.told)[index:]):
        return None
    return waveform_panel(waveform_of(c.workspace, governing(c.view, result.told), stations[0].reading), c.t)


def _warm(_: Stored) -> Child:
    """Draw a chart out of sight once the map is up, so that the first drawer does not wait for Plotly."""
    return charts.chart([charts.band([0, 1], [0, 0], [1, 1]), charts.points([0], [0], {})], 100)
