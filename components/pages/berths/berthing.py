"""Whether a ship can berth: from a quay model, or from measured caissons."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from dash import html
from dash.development.base_component import Component

from components.pages.berths.frame import show_button
from components.widgets import charts
from components.widgets.colours import ACCENT, INK, MUTED
from components.widgets.elements import Child, Dialog, button, card, note, notice, row, stat
from components.widgets.forms import footer, form, select, text_area, text_input
from portquake.berths.berthing import TRIALS, autocorrelation, longest_stretch
from portquake.berths.sweeps import Question, sweeps
from portquake.exports.figures import chance_of_trials
from portquake.i18n import Message, Translator
from portquake.records import Floats

DEFAULTS = {"ship_m": 100.0, "unevenness_m": 0.5, "correlation_m": 30.0, "caisson_m": 15.0}

_SAMPLES = 6


@dataclass(frozen=True)
class Pickers:
    """The berths and quay models to choose from, by their values in the address, and the chosen berth."""

    berths: Mapping[str, str]
    sections: Mapping[str, str]
    berth: str


def controls(pickers: Pickers, given: Mapping[str, str], t: Translator) -> Component:
    fields = [
        text_input(name, t(f"field.{name}"), given.get(name, f"{default:g}"))
        for name, default in DEFAULTS.items()
    ]
    return card(
        t("berths.tab_berthing"),
        form(
            select("berth", t("field.berth"), pickers.berths, pickers.berth),
            select("section", t("berths.tab_section"), pickers.sections, given.get("section")),
            html.Div(fields, className="pairs"),
            text_input("node", t("app.optional", field=t("field.node")), given.get("node"))
            if given.get("section")
            else None,
            show_button(t),
        ),
        row(button(t("berths.enter_caissons"), "open_caissons", key=pickers.berth)),
    )


def modelled(question: Question, shaking: str, caveats: Sequence[Message], t: Translator) -> Component:
    trials = question.trials()
    figures = [
        stat(
            t("berths.can_berth", ship=question.ship_m),
            chance_of_trials(trials.berthing(question.ship_m, question.unevenness_m)),
        ),
        stat(t("berths.displacement"), f"{trials.mean_m:.2f} ± {trials.sd_m:.2f} m"),
        stat(t("berths.past_one_metre"), chance_of_trials(trials.exceedance)),
    ]
    along = question.quay.caisson_m * np.arange(question.quay.caissons + 1)
    lines = [
        _steps(along, profile, MUTED if i else ACCENT, 1 if i else 2)
        for i, profile in enumerate(trials.profiles[:_SAMPLES])
    ]
    panels = [
        charts.chart(
            [charts.line(x, y, ACCENT)],
            170,
            xaxis=charts.axis(t(f"field.{name}")),
            yaxis=charts.axis(**charts.PERCENT),
        )
        for name, (x, y) in sweeps(question).items()
    ]
    return card(
        t("berths.modelled"),
        notice("warn", html.Ul([html.Li(message.text(t)) for message in caveats])) if caveats else None,
        html.Div(figures, className="stats"),
        note(t("berths.only_unevenness")),
        html.H3(t("berths.samples")),
        _profile_chart(lines, t),
        html.H3(t("berths.against")),
        html.Div(panels, className="pairs"),
        lead=f"{shaking} {t('berths.trials', count=TRIALS, caissons=question.quay.caissons)}",
    )


def measured(
    displacements_m: Floats, caisson_m: float, ship_m: float, unevenness_m: float, t: Translator
) -> Component:
    first, count = longest_stretch(displacements_m, unevenness_m)
    along, usable_m = caisson_m * np.arange(len(displacements_m) + 1), count * caisson_m
    stretch = _steps(along[first : first + count + 1], displacements_m[first : first + count], ACCENT, 5)
    figures = [
        stat(
            t("berths.ship_fits", ship=ship_m),
            t("berths.fits" if usable_m >= ship_m else "berths.does_not_fit"),
        ),
        stat(
            t("berths.usable"),
            f"{usable_m:g} m",
            t("berths.caissons_from", first=first + 1, last=first + count),
        ),
    ]
    lags = autocorrelation(displacements_m)
    axes = {
        "xaxis": charts.axis(t("berths.lag")),
        "yaxis": charts.axis(t("berths.autocorrelation"), range=[-1, 1.05]),
    }
    return card(
        t("berths.measured"),
        html.Div(figures, className="stats"),
        _profile_chart([_steps(along, displacements_m, INK, 1.5), stretch], t),
        charts.chart([charts.bars(along[: len(lags)].tolist(), lags, ACCENT)], 170, **axes)
        if len(lags)
        else None,
        note(t("berths.only_unevenness")),
    )


def _steps(along: Floats, displacements_m: Floats, colour: str, width: float) -> charts.Trace:
    return charts.line(np.repeat(along, 2)[1:-1], np.repeat(displacements_m, 2), colour, width)


def _profile_chart(traces: list[charts.Trace], t: Translator) -> Component:
    return charts.chart(
        traces, 190, xaxis=charts.axis(t("berths.along")), yaxis=charts.axis(f"{t('berths.displacement')}, m")
    )


def caissons_dialog(key: str, displacements_m: Sequence[float], t: Translator) -> Dialog:
    area = text_area(
        "text",
        t("berths.caissons_label"),
        "0.85 0.92 1.10 1.64",
        value=" ".join(f"{d:g}" for d in displacements_m),
    )
    fields: list[Child] = [area, note(t("berths.caissons_note")), footer(t, t("app.save"), "save_caissons")]
    return Dialog(t("berths.enter_caissons"), [form(*fields, key=key)])
