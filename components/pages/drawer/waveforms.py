"""A record's acceleration, velocity and cumulative PSI."""

from typing import Any

import numpy as np
from dash import dcc, html
from dash.development.base_component import Component

from components.widgets import charts
from components.widgets.colours import ACCENT, INK, MUTED
from components.widgets.elements import Child, note, notice
from portquake.i18n import Translator
from portquake.motion.record import Waveform
from portquake.ports.stations import Station
from portquake.records import Floats
from portquake.triage.result import PortResult

_BINS = 500
_OFFERED = 8


def waveform_stations(told: PortResult) -> list[Station]:
    """Return the port's stations that have a waveform, the one that counts most first."""
    shaking = told.shaking
    if shaking is None:
        return []
    supports = sorted(shaking.supports, key=lambda support: -support.weight)
    # A contradicted record counts for nothing, but its waveform may show what went wrong.
    own = shaking.check.own if shaking.check else ()
    recorded = [s.station for s in supports if s.station.reading.has_waveform and s.weight >= 0][:_OFFERED]
    return list(dict.fromkeys([*recorded, *(s.station for s in own if s.station.reading.has_waveform)]))


def waveforms_section(told: PortResult, t: Translator) -> list[Child]:
    choices: Any = [{"label": s.name, "value": index} for index, s in enumerate(waveform_stations(told))]
    if not choices:
        return []
    picker = dcc.RadioItems(choices, 0, id="waveform-station", inline=True)
    return [html.H3(t("drawer.waveforms")), picker, html.Div(id="waveform")]


def waveform_panel(waveform: Waveform | None, t: Translator) -> list[Child]:
    if waveform is None:
        return [notice("warn", t("drawer.waveform_gone"))]
    files = t("triage.comma").join(waveform.reading.files)
    caption = t("drawer.waveform_caption", component=waveform.component, files=files)
    return [waveform_chart(waveform, t), note(caption)]


def thin(samples: Floats, dt_s: float) -> tuple[Floats, Floats]:
    """Return the time and value of each stretch's two extremes, so that no peak is lost in drawing."""
    size = -(-len(samples) // _BINS)
    stretches = np.pad(samples, (0, -len(samples) % size), "edge").reshape(-1, size)
    starts = np.arange(len(stretches)) * size
    kept = np.unique([starts + stretches.argmin(axis=1), starts + stretches.argmax(axis=1)])
    return kept * dt_s, samples[kept]


def waveform_chart(waveform: Waveform, t: Translator) -> Component:
    panels = (
        (t("drawer.acceleration"), waveform.acceleration_gal, MUTED, 0.8),
        (t("drawer.velocity"), waveform.velocity_cm_s, INK, 0.8),
        (t("drawer.cumulative"), waveform.cumulative_psi, ACCENT, 2),
    )
    traces, titles = [], []
    axes: dict[str, Any] = {}
    for number, (title, samples, colour, width) in enumerate(panels, 1):
        top = 1 - (number - 1) * 0.35
        traces.append(charts.line(*thin(samples, waveform.dt_s), colour, width, yaxis=f"y{number}"))
        axes[f"yaxis{number if number > 1 else ''}"] = charts.axis(domain=[top - 0.27, top], nticks=4)
        place = {"x": 0, "y": top, "xref": "paper", "yref": "paper", "yanchor": "bottom", "showarrow": False}
        titles.append({"text": title, **place})
    margin = {"l": 44, "r": 12, "t": 22, "b": 8}
    return charts.chart(
        traces,
        370,
        xaxis=charts.axis(t("drawer.seconds"), anchor="y3"),
        annotations=titles,
        margin=margin,
        **axes,
    )
