"""How the estimates did on past earthquakes, each left out of its own fit."""

from dash import html
from dash.development.base_component import Component

from components.widgets.elements import Child, card, note, notice, table
from portquake.exports.figures import NOTHING
from portquake.i18n import Translator
from portquake.ports.field.hindcast import Hindcast


def hindcast_card(found: Hindcast, t: Translator) -> Component:
    return card(
        t("estimate.hindcast"),
        *_calls(found, t),
        *_accuracy(found, t),
        html.Details([html.Summary(t("estimate.by_earthquake")), *_earthquakes(found, t)]),
        html.Details([html.Summary(t("estimate.checks")), *_checks(found, t)]),
        lead=t("estimate.hindcast_lead"),
        look="hindcast",
    )


def _titles(t: Translator, *columns: str) -> list[str]:
    return [t(f"estimate.column_{name}") for name in columns]


def _calls(found: Hindcast, t: Translator) -> list[Child]:
    rows = (
        (
            row.title(t),
            row.called,
            html.B(row.missed, className="missed") if row.missed else 0,
            row.reassured,
            t("estimate.out_of", count=row.false_alarms, total=found.undamaged),
            row.all_called,
        )
        for row in found.calls
    )
    titles = _titles(t, "rule", "called", "missed", "reassured", "false_alarms", "all_called")
    return [
        html.H3(t("estimate.calls")),
        note(t("estimate.calls_note", damaged=found.damaged, ports=found.ports)),
        table(titles, rows, range(1, 6)),
        notice("warn", found.caveat(t)),
    ]


def _accuracy(found: Hindcast, t: Translator) -> list[Child]:
    rows = (
        (
            row.title(t),
            row.readings,
            row.earthquakes,
            f"{row.error:.3f}",
            f"{row.bias:+.2f}",
            f"{row.coverage:.0%}",
        )
        for row in found.accuracy
    )
    return [
        html.H3(t("estimate.accuracy")),
        table(_titles(t, "case", "readings", "earthquakes", "error", "bias", "coverage"), rows, range(1, 6)),
        note(t("estimate.accuracy_note")),
    ]


def _earthquakes(found: Hindcast, t: Translator) -> list[Child]:
    rows = (
        (
            t(f"estimate.event_{row.event.replace('-', '_')}"),
            t("estimate.out_of", count=row.damaged_called, total=row.damaged) if row.damaged else NOTHING,
            row.last_rank or NOTHING,
            row.called,
            row.not_quiet,
            row.intensity_4,
        )
        for row in found.earthquakes
    )
    titles = [t("field.event"), *_titles(t, "called", "last_rank", "all_called", "not_quiet", "intensity_4")]
    return [table(titles, rows, range(1, 6)), note(t("estimate.by_earthquake_note"))]


def _checks(found: Hindcast, t: Translator) -> list[Child]:
    rows = ((row.title(t), row.readings, row.contradicted) for row in found.checks)
    return [
        table(_titles(t, "check", "readings", "contradicted"), rows, [1, 2]),
        note(t("estimate.checks_note")),
    ]
