"""The dialogs of an inspection: a report, a port's status, and the event's outcomes."""

import secrets

from dash import html

from components.widgets.elements import (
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
from portquake.exports.figures import psi_text
from portquake.i18n import Translator
from portquake.journal.berths import fold_berths
from portquake.journal.inspections import STATUSES
from portquake.ports.register import Port
from portquake.service.inspections.reports import total_m_of
from portquake.service.model.calibration import Selection
from portquake.service.situation.views import home_of
from portquake.service.view import EventView
from portquake.triage.reports import WORST_STATE, Filed


def which_port_dialog(view: EventView, t: Translator) -> Dialog:
    picker = port_select("port", t("field.port"), (result.port for result in view.assessment.queue), t)
    return Dialog(t("inspections.report"), [form(picker, footer(t, t("inspections.next"), "open_report"))])


def report_dialog(view: EventView, port: Port, old: Filed | None, by: str, t: Translator) -> Dialog:
    """Two numbers and a button, with all that is optional folded away."""
    report, total_m = old.report if old else None, total_m_of(view, port.code)
    inspection = view.assessment.by_code[port.code].inspection
    done_m = (inspection.surveyed_m if inspection else 0) - (report.surveyed_m if report else 0)
    total = number_input("total_m", t("field.total_m"), total_m, t("inspections.total_hint"))
    is_new = total_m is None
    is_outdated = inspection is not None and inspection.is_outdated and not old
    left = t("inspections.left_hint", left=total_m - done_m, total=total_m) if total_m else ""
    lengths = row(
        number_input(
            "surveyed_m", t("field.surveyed_m"), (report.surveyed_m or None) if report else None, left
        ),
        number_input("found", t("field.found"), report.found if report else None),
        look="fields",
    )
    unknown = {"": "–"}
    states = unknown | {str(state): t(f"inspections.state_{state}") for state in range(WORST_STATE + 1)}
    uses = unknown | {"true": t("inspections.usable"), "false": t("inspections.unusable")}
    optional = [
        text_input("berth", t("field.berth"), report and report.berth, inputProps={"list": "berths"}),
        html.Datalist(
            [html.Option(value=b.name) for b in fold_berths(view.entries).values() if b.port == port.code],
            id="berths",
        ),
        row(
            select("state", t("field.state"), states, str(report.state) if report else ""),
            select("usable", t("field.usable"), uses, str(report.usable).lower() if report else ""),
            look="fields",
        ),
        text_area("note", t("field.note"), rows=2, value=report.note if report else ""),
        row(
            html.Button(
                t("inspections.add_photos"), type="button", className="button", **data(pick="photos")
            ),
            html.Output(),
            hidden("photos", ""),
        ),
        None if is_new else total,
        select("confirmed", t("field.confirmed"), unknown | {"true": t("triage.basis_damaged")}, "true")
        if report and report.confirmed
        else None,
    ]
    body = form(
        notice("warn", t("inspections.only_since_shock")) if is_outdated else None,
        lengths,
        total if is_new else None,
        html.Details(
            [html.Summary(t("inspections.more_fields")), html.Div(optional, className="form")], open=bool(old)
        ),
        name_input(by, t),
        footer(t, t("inspections.send"), "send_report"),
        None
        if old
        else html.Div(
            [
                note(t("inspections.bare_hint")),
                button(t("inspections.bare"), "send_report", "alarm", confirmed=True),
            ],
            className="bare",
        ),
        port=port.code,
        event=home_of(view, port.code),
        seen=view.event.revision,
        known_total_m=total_m,
        key=secrets.token_hex(12),
        replaces=old.id if old else None,
    )
    return Dialog(
        t("inspections.correct_title" if old else "inspections.report_title", port=port.title(t)), [body]
    )


def name_input(by: str, t: Translator) -> object:
    return text_input("by", t("app.optional", field=t("field.by")), by)


def withdraw_report_dialog(filed: Filed, t: Translator) -> Dialog:
    words = [html.P(filed.report.text(t)), note(t("inspections.withdraw_note"))]
    return Dialog(
        t("data.withdraw"), [*words, footer(t, t("data.withdraw"), "withdraw_report", report=filed.id)]
    )


def visit_dialog(view: EventView, port: Port, by: str, t: Translator) -> Dialog:
    visit = view.visits[port.code]
    statuses: dict[str, str] = {status: t(f"inspections.status_{status}") for status in STATUSES}
    teams = html.Datalist(
        [html.Option(value=team) for team in sorted({v.team for v in view.visits.values()} - {""})],
        id="teams",
    )
    fields = row(
        select(
            "status", t("field.status"), statuses, "assigned" if visit.status == "waiting" else visit.status
        ),
        text_input("team", t("field.team"), visit.team, inputProps={"list": "teams"}),
        look="fields",
    )
    return Dialog(
        port.title(t),
        [
            form(
                fields,
                teams,
                name_input(by, t),
                footer(t, t("app.save"), "save_visit"),
                port=port.code,
                event=home_of(view),
                seen=view.event.revision,
            )
        ],
    )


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
