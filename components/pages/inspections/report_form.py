"""The dialogs of an inspection: a report, a port's status, and the event's outcomes."""

import secrets

from dash import html

from components.widgets.elements import (
    Child,
    Dialog,
    button,
    data,
    headings,
    note,
    notice,
    rejection_list,
    row,
    table,
)
from components.widgets.forms import (
    footer,
    form,
    hidden,
    number_input,
    port_select,
    select,
    text_area,
    text_input,
)
from components.widgets.tsunami import tsunami_line
from portquake.exports.berth_words import use_word
from portquake.exports.figures import psi_text
from portquake.i18n import Translator
from portquake.journal.inspections import STATUSES, Visit
from portquake.ports.register import Port
from portquake.service.inspections.reports import berth_names, total_m_of
from portquake.service.model.calibration import Selection
from portquake.service.situation.views import home_of
from portquake.service.view import EventView
from portquake.triage.reports import USES, WORST_STATE, Filed, Report
from portquake.triage.result import PortResult

# The choice of damage whose state nobody has judged.
UNGRADED = "ungraded"


def which_port_dialog(view: EventView, t: Translator) -> Dialog:
    picker = port_select("port", t("field.port"), (result.port for result in view.assessment.queue), t)
    return Dialog(t("inspections.report"), [form(picker, footer(t, t("inspections.next"), "open_report"))])


def report_dialog(view: EventView, port: Port, old: Filed | None, by: str, t: Translator) -> Dialog:
    """Which berth, its damage, its use and a photograph. Lengths and counts are folded away."""
    result, report = view.assessment.by_code[port.code], old.report if old else None
    is_outdated = result.inspection is not None and result.inspection.is_outdated and not old
    add_photos = html.Button(
        t("inspections.add_photos"), type="button", className="button", **data(pick="photos")
    )
    bare = None if old else button(t("inspections.bare"), "send_report", "alarm bare", confirmed=True)
    body = form(
        tsunami_line(result.tsunami, t),
        notice("warn", t("inspections.only_since_shock")) if is_outdated else None,
        *_berth_fields(view, result, report, t),
        row(add_photos, html.Output(), hidden("photos", "")),
        text_area("note", t("inspections.note"), rows=1, value=report.note if report else ""),
        _length_fields(view, result, report, t),
        name_input(by, t),
        footer(t, t("inspections.send"), "send_report", bare),
        None if old else note(t("inspections.bare_hint")),
        port=port.code,
        event=home_of(view, port.code),
        seen=view.event.revision,
        known_total_m=total_m_of(view, port.code),
        key=secrets.token_hex(12),
        replaces=old.id if old else None,
    )
    return Dialog(
        t("inspections.correct_title" if old else "inspections.report_title", port=port.title(t)), [body]
    )


def _berth_fields(view: EventView, result: PortResult, report: Report | None, t: Translator) -> list[Child]:
    states = {str(state): t(f"inspections.state_{state}") for state in range(WORST_STATE + 1)}
    unsaid = {"": t("inspections.choose")}
    damages = unsaid | {"0": states["0"], UNGRADED: t("inspections.ungraded")} | states
    uses = unsaid | {use: use_word(use, t) for use in USES}
    meanings = [
        *((name, t(f"inspections.looks_{state}")) for state, name in states.items()),
        *((use_word(use, t), t(f"inspections.means_{use}")) for use in USES),
    ]
    key = html.Dl([part for name, line in meanings for part in (html.Dt(name), html.Dd(line))])
    name = report.berth if report else ""
    return [
        text_input("berth", t("field.berth"), name, t("inspections.berth_hint"), list="berths"),
        html.Datalist([html.Option(value=n) for n in berth_names(view, result.port.code)], id="berths"),
        row(
            select("damage", t("inspections.damage"), damages, _damage_of(report) if report else ""),
            select("use", t("field.usable"), uses, report.use if report else ""),
            look="fields",
        ),
        html.Details(
            [html.Summary(t("inspections.looks")), key, note(t("inspections.looks_ours"))],
            className="meanings",
        ),
    ]


def _damage_of(report: Report) -> str:
    if report.confirmed and not report.state:
        return UNGRADED
    return "" if report.state is None else str(report.state)


def _length_fields(view: EventView, result: PortResult, report: Report | None, t: Translator) -> Child:
    total_m, own_m = total_m_of(view, result.port.code), report.surveyed_m if report else 0
    surveyed_m = result.inspection.surveyed_m if result.inspection else 0
    left_m = min(total_m, total_m - surveyed_m + own_m) if total_m else 0
    left = t("inspections.left_hint", left=left_m, total=total_m) if total_m else ""
    found = report.found if report and (own_m or report.found) else None
    fields = [
        note(t("inspections.lengths_hint")),
        row(
            number_input("surveyed_m", t("field.surveyed_m"), own_m or None, left),
            number_input("found", t("field.found"), found),
            look="fields",
        ),
        number_input("total_m", t("field.total_m"), total_m, t("inspections.total_hint")),
    ]
    return html.Details(
        [html.Summary(t("inspections.lengths")), html.Div(fields, className="form")],
        open=bool(surveyed_m or own_m or found),
    )


def name_input(by: str, t: Translator) -> object:
    return text_input("by", t("app.optional", field=t("field.by")), by)


def withdraw_report_dialog(filed: Filed, t: Translator) -> Dialog:
    words = [html.P(filed.report.text(t)), note(t("inspections.withdraw_note"))]
    return Dialog(
        t("data.withdraw"), [*words, footer(t, t("data.withdraw"), "withdraw_report", report=filed.id)]
    )


def visit_dialog(view: EventView, port: Port, by: str, t: Translator, typed: Visit | None = None) -> Dialog:
    """``typed`` is what a form held when a tsunami warning overtook it."""
    visit, area = typed or view.visits[port.code], view.assessment.by_code[port.code].tsunami
    statuses: dict[str, str] = {status: t(f"inspections.status_{status}") for status in STATUSES}
    teams = [html.Option(value=team) for team in sorted({v.team for v in view.visits.values()} - {""})]
    status = "assigned" if visit.status == "waiting" else visit.status
    body = form(
        notice("alarm", t("inspections.overtaken")) if typed else None,
        tsunami_line(area, t),
        notice("warn", t("tsunami.unknown")) if area.state == "unknown" else None,
        row(
            select("status", t("field.status"), statuses, status),
            text_input("team", t("field.team"), visit.team, list="teams"),
            look="fields",
        ),
        html.Datalist(teams, id="teams"),
        text_input("reason", t("inspections.reason"), hint=t("inspections.reason_hint"))
        if area.holds_quays
        else None,
        name_input(by, t),
        footer(t, t("app.save"), "save_visit"),
        port=port.code,
        event=home_of(view),
        seen=view.event.revision,
    )
    return Dialog(port.title(t), [body])


def outcomes_dialog(view: EventView, selection: Selection, t: Translator) -> Dialog:
    register = view.assessment.register
    rows = [
        (
            register.port(case.port).title(t),
            psi_text(case.psi),
            t("drawer.damaged" if case.damaged else "drawer.undamaged"),
            "" if case.is_checkable else t("model.unchecked_row"),
        )
        for case in selection.kept
    ]
    body = [
        html.P(t("inspections.outcomes_note")),
        table(headings(t, "port", "psi", "outcome", "flags"), rows)
        if rows
        else note(t("model.nothing_to_add")),
        notice("warn", rejection_list(selection.excluded, t)) if selection.excluded else None,
        footer(t, t("data.store"), "add_outcomes"),
    ]
    return Dialog(t("inspections.outcomes"), body)
