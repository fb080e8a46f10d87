"""The Model page's figures."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from dash.development.base_component import Component

from components.widgets import charts
from components.widgets.colours import ACCENT, INK, MUTED, SECOND
from components.widgets.curve import curve_traces
from portquake.fragility.posterior import Posterior
from portquake.fragility.validation import Bin, Roc
from portquake.i18n import Translator
from portquake.records import Floats

_CHAIN_COLOURS = (ACCENT, SECOND, "#7aa6cc", MUTED)
_TRACE_POINTS = 400
_DIAGONAL = charts.line([0, 1], [0, 1], MUTED, 1, "dot", showlegend=False)


def curve_chart(posterior: Posterior, other: Posterior, t: Translator) -> Component:
    width = 1.04 * float(posterior.data.psi.max())
    psi = np.linspace(0.01, width, 150)
    band, curve, cases = curve_traces(posterior, t)
    cases = cases | {"hovertemplate": "PSI %{x}<extra></extra>", "hoverinfo": "x"}
    rival = charts.line(psi, other.curve(psi), SECOND, 2, "dash", name=t(f"model.form_{other.form}"))
    axes = {
        "xaxis": charts.axis(t("field.psi_with_unit"), range=[0, width]),
        "yaxis": charts.axis(t("field.probability"), **charts.PERCENT),
    }
    return charts.chart([band, curve, rival, cases], 340, showlegend=True, **axes)


def roc_chart(roc: Roc, t: Translator) -> Component:
    curve = charts.line(
        [0, *(p.false_positive_rate for p in roc.points)], [0, *(p.recall for p in roc.points)], ACCENT
    )
    best = sorted(set(roc.cutoffs.values()), key=lambda point: -point.cutoff)
    marks = charts.points(
        [p.false_positive_rate for p in best], [p.recall for p in best], {"size": 9, "color": INK}
    )
    label = {
        "text": "PSI " + ", ".join(f"{p.cutoff:g}" for p in best),
        "x": best[-1].false_positive_rate,
        "y": best[-1].recall,
        "ax": 70,
        "ay": 30,
    }
    axes = {
        "xaxis": charts.axis(t("model.false_positive_rate"), **charts.PERCENT),
        "yaxis": charts.axis(t("model.recall"), **charts.PERCENT),
    }
    return charts.chart([_DIAGONAL, curve, marks], 280, annotations=[label], **axes)


def reliability_chart(bins: Sequence[Bin], t: Translator) -> Component:
    observed = [b.observed for b in bins]
    marks = charts.points(
        [b.predicted for b in bins],
        observed,
        {"size": 9, "color": ACCENT},
        error_y=charts.error_bars(observed, [b.low for b in bins], [b.high for b in bins], ACCENT),
        text=[f"n = {b.count}" for b in bins],
        hoverinfo="text",
    )
    axes = {
        "xaxis": charts.axis(t("model.predicted"), **charts.PERCENT),
        "yaxis": charts.axis(t("model.observed"), **charts.PERCENT),
    }
    return charts.chart([_DIAGONAL, marks], 280, **axes)


def trace_chart(chains: Floats, title: str, t: Translator) -> Component:
    steps = np.linspace(0, chains.shape[1] - 1, _TRACE_POINTS).astype(int)
    traces = [
        charts.line(steps, chain[steps, index], colour, 0.8, yaxis=f"y{index + 1}", opacity=0.75)
        for index in (0, 1)
        for chain, colour in zip(chains, _CHAIN_COLOURS, strict=True)
    ]
    axes: dict[str, Any] = {
        "yaxis": charts.axis("β0", domain=[0.54, 1]),
        "yaxis2": charts.axis("β1", domain=[0, 0.46]),
    }
    return charts.chart(traces, 240, xaxis=charts.axis(t("model.steps", method=title), anchor="y2"), **axes)
