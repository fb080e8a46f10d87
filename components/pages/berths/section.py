"""A quay model: how well it fits its runs, and any node's response over time."""

from collections.abc import Mapping, Sequence

import numpy as np
from dash import html
from dash.development.base_component import Component

from components.pages.berths.frame import show_button
from components.widgets import charts
from components.widgets.colours import ACCENT, ALARM, LINE
from components.widgets.elements import Child, button, card, download, note, notice, row, stat, table
from components.widgets.forms import form, param_select, text_area, text_input
from portquake.berths.surrogate import Response, Soil, Surrogate
from portquake.exports.berth_tables import level_table
from portquake.exports.figures import chance_of_trials
from portquake.i18n import Message, Translator

_DRAWN_STEPS = 600
_TERMS = {
    "fill_n": "field.fill_n",
    "foundation_n": "field.foundation_n",
    "horizontal_m": "berths.horizontal",
    "vertical_m": "berths.vertical",
}


def term(name: str, t: Translator) -> str:
    """Return the words for one of the example section's inputs or responses, and a user's name as it is."""
    return t(_TERMS[name]) if name in _TERMS else name


def controls(
    model: Surrogate, sections: Mapping[str, str], given: Mapping[str, str], t: Translator
) -> Component:
    def field(name: str, label: str, default: object = "") -> Child:
        return text_input(
            name,
            label,
            given.get(name),
            placeholder=f"{default:g}" if isinstance(default, float) else str(default),
        )

    soils = [
        [
            html.H3(term(name, t)),
            html.Div(
                [
                    field(f"mean{i}", t("field.mean"), float(model.soil.mean[i])),
                    field(f"sd{i}", t("field.sd"), float(model.soil.sd[i])),
                    field(f"thickness{i}", t("field.thickness")),
                    field(f"theta{i}", t("field.theta")),
                ],
                className="pairs",
            ),
        ]
        for i, name in enumerate(model.inputs)
    ]
    asked = [
        field("node", t("field.node"), model.nodes[0]),
        field("minus", t("field.minus")),
        field("psi", t("field.psi"), model.levels[0].psi),
        field("limit_m", t("field.limit_m"), 0.5 if given.get("minus") else 1.0),
    ]
    borings = text_area("borings", t("berths.borings"), ",".join(model.inputs), 3, given.get("borings", ""))
    digest = given.get("section", "")
    tools = row(
        button(t("data.title_section"), "open_add", kind="section"),
        download(".npz", f"/ui/section/{digest}.npz") if not model.is_example else None,
    )
    # A node is typed by its own name, so that is given beside any words that we have for it.
    nodes = [t("berths.named", name=n, words=term(n, t)) if n in _TERMS else n for n in model.nodes[:8]]
    fields = form(
        html.Div(asked, className="pairs"),
        note(t("berths.nodes", names=t("triage.comma").join(nodes), count=len(model.nodes))),
        *(part for soil in soils for part in soil),
        borings,
        show_button(t),
    )
    return card(
        t("berths.tab_section"),
        param_select("section", t("berths.tab_section"), sections, digest),
        tools,
        fields,
    )


def response_card(
    model: Surrogate,
    soil: Soil,
    response: Response,
    limit_m: float,
    caveats: Sequence[Message],
    t: Translator,
) -> Component:
    exceedance = response.exceedance(limit_m)
    figures = [
        stat(t("berths.residual"), f"{response.mean[-1]:.3f} ± {response.sd[-1]:.3f}"),
        stat(t("berths.past_limit", limit=limit_m), chance_of_trials(float(exceedance[-1]))),
    ]
    used = t("triage.comma").join(
        f"{term(name, t)} {mean:.3g} ± {sd:.2g}"
        for name, mean, sd in zip(model.inputs, soil.mean, soil.sd, strict=True)
    )
    parts = [
        notice("warn", html.Ul([html.Li(m.text(t)) for m in caveats])) if caveats else None,
        html.Div(figures, className="stats"),
    ]
    if len(response.mean) == 1:
        return card(t("berths.response"), *parts, note(t("berths.residual_only")), lead=used)
    at = np.unique(np.linspace(0, len(response.mean) - 1, _DRAWN_STEPS).astype(int))
    time_s, mean, sd, x_axis = (
        at * model.dt_s,
        response.mean[at],
        response.sd[at],
        charts.axis(t("drawer.seconds")),
    )
    history = [charts.band(time_s, mean - sd, mean + sd), charts.line(time_s, mean, ACCENT)]
    return card(
        t("berths.response"),
        *parts,
        charts.chart(history, 200, xaxis=x_axis, yaxis=charts.axis(t("berths.mean_and_sd"))),
        charts.chart(
            [charts.line(time_s, exceedance[at], ALARM)],
            160,
            xaxis=x_axis,
            yaxis=charts.axis(t("berths.exceedance"), **charts.PERCENT),
        ),
        lead=used,
    )


def fit_card(model: Surrogate, t: Translator) -> Component:
    titles, *rows = level_table(model, t)
    level = model.levels[-1]
    shares, numbers = level.contributions[:12], list(range(1, min(12, len(level.contributions)) + 1))
    colours = [ACCENT if number <= level.modes.shape[1] else LINE for number in numbers]
    bars = charts.bars(numbers, shares, ACCENT, hovertemplate="%{y:.2%}<extra></extra>") | {
        "marker": {"color": colours}
    }
    errors = charts.bars(
        list(range(1, len(level.errors) + 1)), level.errors, ACCENT, hovertemplate="%{y:.1%}<extra></extra>"
    )
    panels = [
        charts.chart(
            [trace], 170, xaxis=charts.axis(x, type="category"), yaxis=charts.axis(y, tickformat=".0%")
        )
        for trace, x, y in (
            (bars, t("berths.mode"), t("berths.contribution")),
            (errors, t("berths.case"), t("berths.left_out_error")),
        )
    ]
    listing = table(titles, rows, range(1, 5))
    return card(t("berths.fit"), listing, html.Div(panels, className="pairs"), lead=t("berths.fit_lead"))
