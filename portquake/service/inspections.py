"""The state of an event's inspections, as its entries leave it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, get_args

from portquake.berths.register import Berth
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


def fold_berths(entries: Iterable[Entry]) -> dict[str, Berth]:
    """Return the users' berths by key."""
    berths: dict[str, Berth] = {}
    for data in (entry.data for entry in entries if entry.kind == "berths"):
        for key in data["removed"]:
            berths.pop(key, None)
        berths |= {(berth := Berth(**row)).key: berth for row in data["berths"]}
    return berths


def fold_lengths(entries: Sequence[Entry]) -> dict[str, float]:
    """Return each port's length of quay in metres: as an officer gave it, or else its berths' together."""
    lengths: dict[str, float] = {}
    for berth in fold_berths(entries).values():
        lengths[berth.port] = lengths.get(berth.port, 0) + berth.length_m
    return lengths | {
        entry.data["port"]: entry.data["total_m"] for entry in entries if entry.kind == "quay_length"
    }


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
