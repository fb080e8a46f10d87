"""The damage curve with its band, and a port's place on it."""

from functools import lru_cache

import numpy as np
from dash.development.base_component import Component

from components.widgets import charts
from components.widgets.charts import Trace
from components.widgets.colours import ACCENT, INK, MUTED
from portquake.exports.ramp import ramp
from portquake.fragility.posterior import Chance, Posterior
from portquake.i18n import Translator
from portquake.ports.shaking import Shaking

_LEAST_WIDTH_PSI = 115.0


@lru_cache(maxsize=8)
def _curve(posterior: Posterior) -> tuple[list[float], list[Chance]]:
    psi = [0.01, *np.arange(2.0, 80, 2), *np.geomspace(80, 1600, 24)]
    return psi, [posterior.chance(value) for value in psi]


@lru_cache(maxsize=8)
def curve_traces(posterior: Posterior, t: Translator) -> tuple[Trace, ...]:
    """Return the band, the curve, and the past cases along the top and the bottom."""
    psi, chances = _curve(posterior)
    cases = {"symbol": "line-ns-open", "size": 8, "color": MUTED, "opacity": 0.55}
    return (
        charts.band(psi, [c.low for c in chances], [c.high for c in chances], name=t("field.band")),
        charts.line(psi, [c.value for c in chances], ACCENT, name=t(f"model.form_{posterior.form}")),
        charts.points(posterior.data.psi, posterior.data.damaged, cases, name=t("model.past_cases")),
    )


def port_on_curve(posterior: Posterior, shaking: Shaking, chance: Chance, t: Translator) -> Component:
    is_estimate = shaking.basis == "estimated"
    marker = {
        "size": 14,
        "symbol": "diamond" if is_estimate else "circle",
        "color": ramp(chance.value),
        "line": {"color": INK, "width": 1.5},
    }
    port = charts.points([shaking.psi], [chance.value], marker, cliponaxis=False)
    port["error_y"] = charts.error_bars([chance.value], [chance.low], [chance.high])
    if is_estimate:
        port["error_x"] = charts.error_bars([shaking.psi], [shaking.psi_low], [shaking.psi_high])
    width = max(_LEAST_WIDTH_PSI, 1.15 * shaking.psi, min(1.03 * shaking.psi_high, 1.6 * shaking.psi))
    return charts.chart(
        [*curve_traces(posterior, t), port],
        190,
        xaxis=charts.axis(t("field.psi_with_unit"), range=[0, width]),
        yaxis=charts.axis(**charts.PERCENT),
    )
