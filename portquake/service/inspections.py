"""The state of an event's inspections, as its entries leave it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, get_args

from portquake.errors import InputError
from portquake.store import codec
from portquake.store.database import Database, Entry
from portquake.triage.assessment import PortResult
from portquake.triage.reports import Filed
from portquake.triage.sequential import Policy

Status = Literal["waiting", "assigned", "under_way", "done", "unreachable"]
STATUSES: tuple[Status, ...] = get_args(Status)


@dataclass(frozen=True)
class Visit:
    """Where a port's inspection stands, as of a revision, and whose it is."""

    status: Status = "waiting"
    team: str = ""
    revision: int = 0


def fold_reports(entries: Iterable[Entry]) -> list[Filed]:
    """Return the reports in force. A correction takes the place in the survey of what it corrects."""
    slots: dict[int, Filed] = {}
    slot_of: dict[int, int] = {}
    for entry in (entry for entry in entries if entry.kind == "report"):
        data = entry.data
        slot = slot_of[entry.revision] = slot_of.get(data["replaces"], entry.revision)
        if data["report"] is None:
            del slots[slot]
        else:
            report, grounds = codec.load_report(data["report"]), codec.load_grounds(data["grounds"])
            slots[slot] = Filed(entry.revision, report, grounds, entry.at, entry.author, data["key"])
    return list(slots.values())


def fold_lengths(entries: Iterable[Entry]) -> dict[str, float]:
    """Return each port's remembered length of quay, in metres."""
    return {entry.data["port"]: entry.data["total_m"] for entry in entries if entry.kind == "quay_length"}


def fold_policy(entries: Iterable[Entry]) -> Policy:
    return [Policy(), *(Policy(**entry.data) for entry in entries if entry.kind == "policy")][-1]


def set_policy(database: Database, policy: Policy) -> None:
    with database.write() as journal:
        journal.append(None, "policy", codec.dump_policy(policy))


def fold_visits(entries: Iterable[Entry], results: Iterable[PortResult]) -> dict[str, Visit]:
    """Return every port's visit. A report that is newer than the last word on a port moves it along."""
    stated = {
        e.data["port"]: Visit(e.data["status"], e.data["team"], e.revision)
        for e in entries
        if e.kind == "visit"
    }
    visits = {}
    for result in results:
        visit, inspection = stated.get(result.port.code, Visit()), result.inspection
        if inspection and visit.status != "done" and max(f.id for f in inspection.filed) > visit.revision:
            visit = Visit("done" if inspection.is_complete else "under_way", visit.team)
        visits[result.port.code] = visit
    return visits


def set_visit(database: Database, event_id: str, code: str, status: str, team: str) -> None:
    if status not in STATUSES:
        raise InputError("table.missing_value", field="status")
    with database.write() as journal:
        journal.append(event_id, "visit", {"port": code, "status": status, "team": team})
