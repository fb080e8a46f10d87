"""File, correct and withdraw inspection reports."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from portquake.errors import NotFoundError
from portquake.journal.berths import fold_berths
from portquake.journal.inspections import (
    QuayLengthGiven,
    ReportChange,
    ReportWithdrawn,
    fold_lengths,
    fold_reports,
    remembered_lengths,
)
from portquake.service.inspections.ledger import Draft, Ledger
from portquake.service.situation.closing import settle
from portquake.service.situation.views import field_view
from portquake.service.view import EventView
from portquake.service.workspace import Workspace
from portquake.store.database import Journal
from portquake.triage.berth_use import berth_key
from portquake.triage.reports import Filed


@contextmanager
def _up_to_date(workspace: Workspace, event_id: str) -> Iterator[tuple[EventView, Journal]]:
    """Give the write lock, with a view of the situation that lacks no report, so that no check is raced."""
    with workspace.lock("reports"):
        while True:
            with workspace.database.read() as journal:
                seen = journal.latest()
            view = field_view(workspace, event_id)
            with workspace.database.write() as journal:
                if not journal.of_all_events(ReportChange, after=seen):
                    yield view, journal
                    return


def file_reports(workspace: Workspace, event_id: str, drafts: Sequence[Draft]) -> list[int]:
    """Store reports, all or none, and return their ids."""
    ids, real = [], _real_events(workspace)
    with _up_to_date(workspace, event_id) as (view, journal):
        ledger = Ledger(view, event_id)
        for draft in drafts:
            if (known := ledger.retried(draft)) is not None:
                ids.append(known)
                continue
            fact, old = ledger.checked(draft), ledger.filed.get(draft.replaces or 0)
            # A correction stays with what it corrects, so that an event is whole by itself.
            ids.append(journal.append(old.event_id if old else event_id, fact))
            ledger.accept(ids[-1], fact)
            if fact.gives_total and event_id in real:
                _remember_total(journal, fact.port, fact.report.total_m)
    settle(workspace, event_id)
    return ids


def withdraw_report(workspace: Workspace, event_id: str, report_id: int) -> None:
    real = _real_events(workspace)
    with _up_to_date(workspace, event_id) as (view, journal):
        filed = find_report(view.reports, report_id)
        journal.append(filed.event_id, ReportWithdrawn(filed.report.port, None, report_id))
        if filed.gives_total and filed.event_id in real:
            _remember_total(journal, filed.report.port, _last_given_m(journal, filed.report.port, real))
    settle(workspace, filed.event_id)


def _real_events(workspace: Workspace) -> set[str]:
    """The reports of an example or a drill are for practice, and must not set a real port's length."""
    return {event.id for event in workspace.events() if event.kind == "real"}


def _last_given_m(journal: Journal, code: str, real: set[str]) -> float | None:
    """Return the total that the port's newest report in force gave."""
    changes = [e for e in journal.of_all_events(ReportChange) if e.fact.port == code and e.event_id in real]
    givers = [filed for filed in fold_reports(changes) if filed.gives_total and filed.report.total_m]
    return max(givers, key=lambda filed: filed.id).report.total_m if givers else None


def _remember_total(journal: Journal, code: str, total_m: float | None) -> None:
    """Keep a port's total for later earthquakes, or forget it."""
    if total_m != remembered_lengths(journal.entries(None, QuayLengthGiven)).get(code):
        journal.append(None, QuayLengthGiven(code, total_m))


def find_report(filed: Sequence[Filed], report_id: int) -> Filed:
    found = next((f for f in filed if f.id == report_id), None)
    if found is None:
        raise NotFoundError("inspections.report_gone")
    return found


def total_m_of(view: EventView, code: str) -> float | None:
    """Return a port's length of quay, if a person or a complete register has given it."""
    inspection = view.assessment.by_code[code].inspection
    return (inspection.total_m if inspection else None) or fold_lengths(view.entries).get(code)


def berth_names(view: EventView, code: str) -> list[str]:
    """Return a port's berths to choose from: the register's, then those that were named on the spot."""
    registered = [berth.name for berth in fold_berths(view.entries).values() if berth.port == code]
    named = {berth_key(f.report.berth): f.report.berth for f in view.reports if f.report.port == code}
    known = {"", *map(berth_key, registered)}
    return [*registered, *(name for key, name in named.items() if key not in known)]
