"""Curves fitted to damage records: together with one ζ, and one by one."""

from collections.abc import Sequence

import numpy as np
from dash.development.base_component import Component

from components.widgets import charts
from components.widgets.colours import INK, STATE_COLOURS
from components.widgets.elements import Child, button, card, note, notice, row, table, tag
from components.widgets.forms import param_select
from portquake.berths.ordered import Observations, OrderedFit
from portquake.exports.berth_tables import fit_table
from portquake.i18n import Translator


def curves_tab(
    names: Sequence[str],
    chosen: str,
    in_use: str,
    observations: Observations,
    fit: OrderedFit | str,
    t: Translator,
) -> list[Child]:
    """``chosen`` is a saved set, or "" for the stored inspections; ``fit`` may be why there is none."""
    picker = param_select(
        "set", t("berths.tab_curves"), {"": t("berths.from_inspections")} | {n: n for n in names}, chosen
    )
    actions = [picker, button(t("data.title_states"), "open_add", kind="states")]
    back = button(t("berths.use_bundled"), "use_curves", name="") if in_use else None
    if isinstance(fit, str):
        return [
            card(
                t("berths.tab_curves"),
                notice("info", fit),
                row(back),
                lead=t("berths.curves_lead"),
                actions=actions,
            )
        ]
    if not chosen:
        tool = button(t("berths.save_set"), "save_inspected_curves")
    else:
        tool = (
            tag(t("model.this_event"), "basis")
            if chosen == in_use
            else button(t("model.use_here"), "use_curves", name=chosen)
        )
    titles, *rows = fit_table(fit, t)
    parts = [
        _chart(fit, observations, t),
        note(t("berths.curves_key", count=fit.count)),
        table(titles, rows, range(1, 6)),
        row(tool, back),
    ]
    return [card(t("berths.tab_curves"), *parts, lead=t("berths.curves_lead"), actions=actions)]


def _chart(fit: OrderedFit, observations: Observations, t: Translator) -> Component:
    seen = [row[0] for row in observations]
    x = np.linspace(0, 2.2 * max(*seen, *fit.curves.medians), 200)
    traces = []
    for state, (joint, own) in enumerate(zip(fit.curves.exceedance(x).T, fit.separate, strict=True), 1):
        colour = STATE_COLOURS[min(state, len(STATE_COLOURS) - 1)]
        traces.append(charts.line(x, joint, colour, name=t("berths.state_or_worse", state=state)))
        traces += [charts.line(x, own.exceedance(x), colour, 1.5, "dash", showlegend=False)] if own else []
    crossings = [
        (at, own.exceedance(at)[0])
        for state, at in fit.crossings
        if at <= x[-1] and (own := fit.separate[state])
    ]
    if crossings:
        at, chances = zip(*crossings, strict=True)
        cross = {"symbol": "x", "size": 11, "color": INK}
        traces.append(charts.points(at, chances, cross, name=t("berths.column_crossing")))
    shade = {
        "type": "rect",
        "x0": min(seen),
        "x1": max(seen),
        "y0": 0,
        "y1": 1,
        "fillcolor": "rgba(0,0,0,0.05)",
        "line": {"width": 0},
    }
    return charts.chart(
        traces,
        320,
        showlegend=True,
        shapes=[shade],
        xaxis=charts.axis(t("field.pga_gal")),
        yaxis=charts.axis(**charts.PERCENT),
    )
