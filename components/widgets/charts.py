"""The settings that every Plotly chart shares. Figures are plain dictionaries, which build fastest."""

from collections.abc import Sequence
from html import unescape
from typing import Any

import numpy as np
from dash import dcc
from dash.development.base_component import Component
from numpy.typing import ArrayLike

from components.widgets.colours import ACCENT_WASH, INK, LINE, MUTED
from components.widgets.controls import Figure
from components.widgets.elements import aria

Trace = dict[str, Any]

# Left on, Plotly offers to upload the chart to its cloud.
_CONFIG: Any = {"showSendToCloud": False, "displayModeBar": False, "responsive": True, "showTips": False}
_FONT = (
    '"Segoe UI", "Helvetica Neue", Arial, "BIZ UDPGothic", "Hiragino Sans", "Noto Sans CJK JP", sans-serif'
)

_TOLD_WHOLE = 12

PERCENT: dict[str, Any] = {"tickformat": ".0%", "range": [-0.04, 1.04]}


def chart(traces: Sequence[Trace], height: int, **layout: Any) -> Component:
    defaults = {
        "font": {"family": _FONT, "size": 12, "color": INK},
        "margin": {"l": 8, "r": 12, "t": 8, "b": 8},
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "showlegend": False,
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
        "hovermode": "closest",
        "dragmode": False,
    }
    figure = {"data": list(traces), "layout": defaults | layout}
    size = {"height": f"{height}px"}
    graph = dcc.Graph(figure=figure, config=_CONFIG, style=size, className="chart")
    return Figure(children=graph, style=size, **aria(label=_in_words(traces, layout)))


def _in_words(traces: Sequence[Trace], layout: dict[str, Any]) -> str:
    """Return a chart's text alternative: its axes and notes, then each series with its figures."""
    axes = sorted(name for name in layout if name.startswith(("xaxis", "yaxis")))
    titles = " → ".join(filter(None, (layout[name]["title"]["text"] for name in axes)))
    notes = [note["text"] for note in layout.get("annotations", ())]
    series = [f"{trace.get('name', '')} {_figures(trace, layout)}".strip() for trace in traces]
    return unescape("; ".join(filter(None, (titles, *notes, *series))))


def _figures(trace: Trace, layout: dict[str, Any]) -> str:
    """A short series is told whole, and a long line by its ends, quarters and peak. A cloud is only named."""
    xs, ys = trace["x"], trace["y"]
    told = list(range(len(ys)))
    if len(ys) > _TOLD_WHOLE:
        if trace.get("mode") == "markers" or "fill" in trace:
            return ""
        told = sorted({*np.linspace(0, len(ys) - 1, 5).astype(int).tolist(), int(np.argmax(np.abs(ys)))})
    x_axis, y_axis = layout.get("xaxis", {}), layout.get("yaxis", {})
    return ", ".join(f"{_figure(xs[i], x_axis)} → {_figure(ys[i], y_axis)}" for i in told)


def _figure(value: object, axis: dict[str, Any]) -> str:
    if not isinstance(value, float):
        return str(value)
    if not axis.get("tickformat", "").endswith("%"):
        return f"{float(f'{value:.3g}'):,g}"
    # Rounding must not turn a small chance into none, or a large one into certainty.
    return "<1%" if value < 0.01 else ">99%" if value > 0.99 else f"{value:.0%}"


def axis(title: str = "", **settings: Any) -> dict[str, Any]:
    words = {"text": plain(title), "font": {"size": 12, "color": MUTED}, "standoff": 6}
    return {
        "title": words,
        "gridcolor": LINE,
        "zeroline": False,
        "fixedrange": True,
        "automargin": True,
    } | settings


def plain(text: str) -> str:
    """Keep a user's text from being read as Plotly's markup, or as a template."""
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").replace("%{", "%&#123;")


def values(numbers: ArrayLike) -> list[float]:
    return [float(f"{number:.5g}") for number in np.asarray(numbers, float).ravel()]


def line(
    x: ArrayLike, y: ArrayLike, colour: str = INK, width: float = 2, dash: str = "solid", **more: Any
) -> Trace:
    style = {"color": colour, "width": width, "dash": dash}
    return {"x": values(x), "y": values(y), "mode": "lines", "line": style, "hoverinfo": "skip"} | more


def points(x: ArrayLike, y: ArrayLike, marker: dict[str, Any], **more: Any) -> Trace:
    return {"x": values(x), "y": values(y), "mode": "markers", "marker": marker, "hoverinfo": "skip"} | more


def band(x: ArrayLike, low: ArrayLike, high: ArrayLike, **more: Any) -> Trace:
    xs = values(x)
    outline = line([*xs, *xs[::-1]], [*values(high), *values(low)[::-1]], width=0)
    return outline | {"fill": "toself", "fillcolor": ACCENT_WASH} | more


def error_bars(value: ArrayLike, low: ArrayLike, high: ArrayLike, colour: str = INK) -> dict[str, Any]:
    above, below = np.subtract(high, value), np.subtract(value, low)
    return {
        "array": values(above),
        "arrayminus": values(below),
        "color": colour,
        "thickness": 1.5,
        "width": 3,
    }


def bars(x: Sequence[object], y: ArrayLike, colour: str, **more: Any) -> Trace:
    return {"type": "bar", "x": list(x), "y": values(y), "marker": {"color": colour}} | more
