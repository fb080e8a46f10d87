"""File, correct and withdraw inspection reports."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from portquake.errors import InputError, NotFoundError
from portquake.journal.berths import BerthsSaved
from portquake.journal.inspections import (
    QuayLengthGiven,
    ReportChange,
    Reported,
    ReportWithdrawn,
    fold_lengths,
    fold_reports,
)
from portquake.service.view import EventView
from portquake.service.workspace import Workspace, checked_text
from portquake.store.database import Journal
from portquake.triage.inspection import SAME_LENGTH_M
from portquake.triage.reports import NOTE_LENGTH, Filed, Report


@dataclass(frozen=True)
class Draft:
    """A report to file. Two with the same ``key`` are one; ``replaces`` is the report that it corrects."""

    report: Report
    key: str = ""
    replaces: int | None = None


class Ledger:
    """The reports in force and the ports' lengths, against which new reports are checked one by one."""

    def __init__(self, view: EventView, journal: Journal) -> None:
        entries = journal.entries(view.event.id, ReportChange, QuayLengthGiven, BerthsSaved)
        self.view = view
        self.lengths = fold_lengths(entries)
        filed = fold_reports(entries)
        self.reports = {f.id: f.report for f in filed}
        self.keys = {f.key: f.id for f in filed if f.key}
        self.totals = {
            f.report.port: f.report.total_m for f in sorted(filed, key=lambda f: f.id) if f.report.total_m
        }

    def checked(self, draft: Draft) -> Report:
        """Return the report with its port's total length filled in, or raise."""
        report, code = draft.report, draft.report.port
        self.view.assessment.register.port(code)
        if draft.replaces is not None and draft.replaces not in self.reports:
            raise NotFoundError("inspections.report_gone")
        total_m = report.total_m or self.totals.get(code) or self.lengths.get(code)
        if report.surveyed_m and total_m is None:
            raise InputError("inspections.total_missing")
        before_m = sum(
            r.surveyed_m for key, r in self.reports.items() if r.port == code and key != draft.replaces
        )
        if total_m is not None and before_m + report.surveyed_m > total_m + SAME_LENGTH_M:
            raise InputError("inspections.past_total", before=before_m, more=report.surveyed_m, total=total_m)
        texts = {
            "berth": checked_text(report.berth, "berth"),
            "note": checked_text(report.note, "note", NOTE_LENGTH),
        }
        return replace(report, total_m=total_m, berth=texts["berth"], note=texts["note"])

    def accept(self, report_id: int, report: Report, draft: Draft) -> None:
        self.reports.pop(draft.replaces or 0, None)
        self.reports[report_id] = report
        self.keys |= {draft.key: report_id} if draft.key else {}
        self.totals |= {report.port: report.total_m} if report.total_m else {}


def file_reports(workspace: Workspace, event_id: str, drafts: Sequence[Draft]) -> list[int]:
    """Store reports, all or none, and return their ids. Checks run under the write lock, so none is raced."""
    view, ids = workspace.view(event_id), []
    with workspace.database.write() as journal:
        ledger = Ledger(view, journal)
        for draft in drafts:
            if draft.key in ledger.keys:
                ids.append(ledger.keys[draft.key])
                continue
            report = ledger.checked(draft)
            # An example's reports are for practice, and must not set a real port's length.
            if (
                draft.report.total_m not in (None, ledger.lengths.get(report.port))
                and view.event.kind == "real"
            ):
                ledger.lengths[report.port] = report.total_m or 0
                journal.append(None, QuayLengthGiven(report.port, ledger.lengths[report.port]))
            grounds = view.assessment.by_code[report.port].grounds(view.policy)
            fact = Reported(report.port, report, grounds, checked_text(draft.key, "key"), draft.replaces)
            ids.append(journal.append(event_id, fact))
            ledger.accept(ids[-1], report, draft)
    return ids


def withdraw_report(workspace: Workspace, event_id: str, report_id: int) -> None:
    workspace.event(event_id)
    with workspace.database.write() as journal:
        filed = find_report(fold_reports(journal.entries(event_id, ReportChange)), report_id)
        journal.append(event_id, ReportWithdrawn(filed.report.port, None, report_id))


def find_report(filed: Sequence[Filed], report_id: int) -> Filed:
    found = next((f for f in filed if f.id == report_id), None)
    if found is None:
        raise NotFoundError("inspections.report_gone")
    return found


def total_m_of(view: EventView, code: str) -> float | None:
    """Return a port's length of quay, if anyone has given it."""
    inspection = view.assessment.by_code[code].inspection
    return (inspection.total_m if inspection else None) or fold_lengths(view.entries).get(code)
