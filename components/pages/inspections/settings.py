"""The settings of the verdicts, and a simulation of what they lead to."""

from dataclasses import asdict

from dash import html
from dash.development.base_component import Component

from components.widgets import charts
from components.widgets.colours import ACCENT, ALARM, LINE
from components.widgets.elements import Child, button, card, note, notice, row, stat
from components.widgets.forms import form, number_input
from portquake.i18n import Translator
from portquake.triage.sequential import Evidence, Policy
from portquake.triage.simulation import TRIALS, simulate


def settings_page(saved: Policy, tried: Policy, total_km: float, t: Translator) -> list[Child]:
    defaults = asdict(Policy())
    fields = [
        number_input(name, t(f"field.{name}"), value, t("inspections.default", value=defaults[name]))
        for name, value in asdict(tried).items()
    ]
    settings = form(
        *fields,
        number_input("km", t("inspections.simulated_km"), total_km),
        notice("warn", t("inspections.not_saved")) if tried != saved else None,
        row(
            button(t("inspections.simulate"), "try_policy", "default"),
            button(t("inspections.save_policy"), "save_policy"),
            look="end",
        ),
    )
    left = card(t("app.page_settings"), settings, lead=t("inspections.policy_lead"))
    return [
        html.Div([html.Div(left), html.Div(_simulation(tried, total_km, t))], className="columns flipped")
    ]


def _simulation(policy: Policy, total_km: float, t: Translator) -> Component:
    low, high = policy.rate0, policy.rate1
    runs = [
        simulate(policy, Evidence(), total_km, rate)
        for rate in (low / 2, low, (low + high) / 2, high, 1.5 * high, 2 * high)
    ]
    rates = [f"{run.rate:.4g}" for run in runs]
    shares = (
        (t("inspections.verdict_stand_down"), [run.stand_down for run in runs], ACCENT),
        (t("inspections.undecided"), [run.undecided for run in runs], LINE),
        (t("inspections.verdict_respond"), [run.respond for run in runs], ALARM),
    )
    figures = [
        stat(
            t("inspections.wrong_stand_down"),
            f"{runs[3].stand_down:.1%}",
            t("inspections.at_rate", rate=high),
        ),
        stat(
            t("inspections.needless_response"), f"{runs[1].respond:.1%}", t("inspections.at_rate", rate=low)
        ),
        stat(t("inspections.clean_needed"), f"{policy.clean_km_to_stand_down(Evidence()):.2f} km"),
    ]
    x_axis = charts.axis(t("inspections.true_rate"), type="category")
    verdicts = [
        charts.bars(rates, values, colour, name=name, hovertemplate="%{y:.1%}")
        for name, values, colour in shares
    ]
    lengths = [
        charts.bars(rates, [run.mean_km for run in runs], ACCENT, hovertemplate="%{y:.2f} km<extra></extra>")
    ]
    return card(
        t("inspections.simulation"),
        html.Div(figures, className="stats"),
        charts.chart(
            verdicts,
            250,
            barmode="stack",
            showlegend=True,
            xaxis=x_axis,
            yaxis=charts.axis(t("inspections.first_verdicts"), tickformat=".0%"),
        ),
        charts.chart(lengths, 200, xaxis=x_axis, yaxis=charts.axis(t("inspections.mean_km"))),
        note(t("inspections.simulation_note")),
        lead=t("inspections.simulation_lead", trials=TRIALS, km=total_km),
    )
