"""Reports, statuses, replay, the verdicts' settings, and an event's outcomes."""

from dataclasses import asdict, replace

from callbacks.actions.reply import Actions, Reply, Values, answered, needed_number, needed_text
from callbacks.context import Context
from components.pages.inspections import report_form
from portquake.api.reports import draft_from
from portquake.errors import InputError, check_range
from portquake.journal.inspections import Visit
from portquake.readers.text import tidy
from portquake.readers.values import moment
from portquake.service.inspections import reports
from portquake.service.inspections.photos import keep_photos
from portquake.service.inspections.visits import (
    check_visit_allowed,
    check_visit_unchanged,
    needs_a_reason,
    set_policy,
    set_visit,
)
from portquake.service.model import outcomes
from portquake.service.situation.views import field_view, home_of
from portquake.service.staging import Staging
from portquake.service.workspace import checked_text
from portquake.triage.sequential import Policy


def open_report(c: Context, values: Values) -> Reply:
    old = reports.find_report(c.field.reports, values["replaces"]) if values.get("replaces") else None
    if not old and not values.get("port"):
        return Reply(report_form.which_port_dialog(c.field, c.t))
    port = c.port(old.report.port if old else values["port"])
    return Reply(report_form.report_dialog(c.field, port, old, values.get("by", ""), c.t))


def send_report(c: Context, values: Values) -> Reply:
    old = next((filed for filed in c.field.reports if filed.id == values.get("replaces")), None)
    photos = old.report.photos if old else ()
    if values.get("photos"):
        staged = Staging.named(c.workspace.folder, values["photos"]).parts()
        photos += keep_photos(c.workspace, [part.source for part in staged])
    draft = draft_from(values | _damage_fields(values), c.port(values["port"]).code, photos)
    if draft.report.use == "usable" and not (draft.report.berth or draft.report.is_bad_news):
        raise InputError("inspections.berth_missing")
    if not (draft.report.is_observation or draft.report.note or draft.report.photos):
        raise InputError("inspections.says_nothing")
    # A total that the form only showed is not the sender's word, and must go when its source does.
    if draft.report.total_m == values.get("known_total_m"):
        draft = replace(draft, report=replace(draft.report, total_m=None))
    draft = replace(draft, seen=values["seen"], answered=answered(values), t=c.t)
    reports.file_reports(c.workspace, values["event"], [draft])
    return Reply(toast=c.t("inspections.received"))


def _damage_fields(values: Values) -> Values:
    """Turn the form's one choice of damage into a report's fields. The button for damage outranks it."""
    damage = values.get("damage", "")
    if damage == report_form.UNGRADED or (values.get("confirmed") and damage == "0"):
        return {"confirmed": True}
    return {"state": damage, "found": values.get("found") or ("0" if damage == "0" else "")}


def open_withdraw_report(c: Context, values: Values) -> Reply:
    return Reply(
        report_form.withdraw_report_dialog(reports.find_report(c.field.reports, values["report"]), c.t)
    )


def withdraw_report(c: Context, values: Values) -> Reply:
    reports.withdraw_report(c.workspace, home_of(c.field), values["report"])
    return Reply(toast=c.t("data.withdrawn"))


def open_visit(c: Context, values: Values) -> Reply:
    return Reply(report_form.visit_dialog(c.field, c.port(values["port"]), values.get("by", ""), c.t))


def save_visit(c: Context, values: Values) -> Reply:
    code, team = c.port(values["port"]).code, checked_text(values["team"], "team")
    with c.workspace.lock("visits"):
        view = field_view(c.workspace, values["event"])
        status, reason = values["status"], ""
        check_visit_unchanged(view, code, values["seen"], answered(values), c.t)
        if needs_a_reason(view, code, status):
            if "reason" not in values:
                typed = Visit(status, team)
                return Reply(report_form.visit_dialog(view, c.port(code), values.get("by", ""), c.t, typed))
            reason = checked_text(values["reason"], "reason")
        check_visit_allowed(view, code, status, reason)
        set_visit(c.workspace.database, home_of(view, code), code, status, team, reason)
    return Reply(toast=c.t("app.saved"))


def replay(c: Context, values: Values) -> Reply:
    revision = c.view.revision_at(moment(tidy(needed_text(c, values, "time"))))
    return Reply(go={"page": "triage", "at": str(revision)})


def _policy(c: Context, values: Values) -> Policy:
    return Policy(**{name: needed_number(c, values, name) for name in asdict(Policy())})


def try_policy(c: Context, values: Values) -> Reply:
    km = needed_number(c, values, "km")
    check_range("km", km, 0.01, 1000)
    return Reply(go={name: str(value) for name, value in (*asdict(_policy(c, values)).items(), ("km", km))})


def save_policy(c: Context, values: Values) -> Reply:
    set_policy(c.workspace.database, policy := _policy(c, values))
    return Reply(toast=c.t("app.saved"), go=dict.fromkeys(asdict(policy)))


def open_outcomes(c: Context, values: Values) -> Reply:
    view = c.workspace.view(home_of(c.view))
    return Reply(report_form.outcomes_dialog(view, outcomes.select_outcomes(c.workspace, view), c.t))


def add_outcomes(c: Context, values: Values) -> Reply:
    view = c.workspace.view(home_of(c.view))
    model = outcomes.add_outcomes(c.workspace, view, view.event.title(c.t))
    return Reply(toast=c.t("app.saved"), go={"page": "model", "model": model.id})


ACTIONS: Actions = {
    "viewer": (replay, try_policy),
    "officer": (open_report, send_report, open_withdraw_report, withdraw_report, open_visit, save_visit),
    "admin": (save_policy, open_outcomes, add_outcomes),
}
