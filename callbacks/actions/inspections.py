"""Reports, statuses, replay, the verdicts' settings, and an event's outcomes."""

from dataclasses import asdict

from callbacks.actions.reply import Actions, Reply, Values, needed_number, needed_text
from callbacks.context import Context
from components.pages.inspections import report_form
from portquake.api.reports import draft_from
from portquake.errors import check_range
from portquake.readers.text import tidy
from portquake.readers.values import moment
from portquake.service.inspections import reports
from portquake.service.inspections.photos import keep_photos
from portquake.service.inspections.visits import set_policy, set_visit
from portquake.service.model import outcomes
from portquake.service.staging import Staging
from portquake.service.workspace import checked_text
from portquake.triage.sequential import Policy


def open_report(c: Context, values: Values) -> Reply:
    old = reports.find_report(c.view.reports, values["replaces"]) if values.get("replaces") else None
    if not old and not values.get("port"):
        return Reply(report_form.which_port_dialog(c.view, c.t))
    port = c.port(old.report.port if old else values["port"])
    return Reply(report_form.report_dialog(c.view, port, old, values.get("by", ""), c.t))


def send_report(c: Context, values: Values) -> Reply:
    old = next((filed for filed in c.view.reports if filed.id == values.get("replaces")), None)
    photos = old.report.photos if old else ()
    if values.get("photos"):
        staged = Staging.named(c.workspace.folder, values["photos"]).parts()
        photos += keep_photos(c.workspace, [part.source for part in staged])
    reports.file_reports(
        c.workspace, c.view.event.id, [draft_from(values, c.port(values["port"]).code, photos)]
    )
    return Reply(toast=c.t("inspections.received"))


def open_withdraw_report(c: Context, values: Values) -> Reply:
    return Reply(
        report_form.withdraw_report_dialog(reports.find_report(c.view.reports, values["report"]), c.t)
    )


def withdraw_report(c: Context, values: Values) -> Reply:
    reports.withdraw_report(c.workspace, c.view.event.id, values["report"])
    return Reply(toast=c.t("data.withdrawn"))


def open_visit(c: Context, values: Values) -> Reply:
    return Reply(report_form.visit_dialog(c.view, c.port(values["port"]), values.get("by", ""), c.t))


def save_visit(c: Context, values: Values) -> Reply:
    code, team = c.port(values["port"]).code, checked_text(values["team"], "team")
    set_visit(c.workspace.database, c.view.event.id, code, values["status"], team)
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
    return Reply(report_form.outcomes_dialog(c.view, outcomes.select_outcomes(c.workspace, c.view), c.t))


def add_outcomes(c: Context, values: Values) -> Reply:
    model = outcomes.add_outcomes(c.workspace, c.view, c.view.event.title(c.t))
    return Reply(toast=c.t("app.saved"), go={"page": "model", "model": model.id})


ACTIONS: Actions = {
    "viewer": (replay, try_policy),
    "officer": (open_report, send_report, open_withdraw_report, withdraw_report, open_visit, save_visit),
    "admin": (save_policy, open_outcomes, add_outcomes),
}
