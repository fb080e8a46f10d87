"""Reports, teams, quay lengths and the settings of the verdicts."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Literal, get_args

from portquake.journal.berths import complete_registers, listed_lengths
from portquake.journal.entry import Entries, Fact, Names, Revision, entries_of, facts_of, latest
from portquake.journal.ports import AboutPort
from portquake.triage.reports import LONGEST_M, Filed, Grounds, Report
from portquake.triage.result import PortResult
from portquake.triage.sequential import Policy

Status = Literal["waiting", "assigned", "under_way", "done", "unreachable"]
STATUSES: tuple[Status, ...] = get_args(Status)


@dataclass(frozen=True)
class Visit:
    """Where a port's inspection stands, and whose it is, as an officer said at a revision."""

    status: Status = "waiting"
    team: str = ""
    revision: int = 0
    reason: str = ""


@dataclass(frozen=True)
class ReportChange(AboutPort):
    kind = "report"
    is_evidence = True


@dataclass(frozen=True)
class Reported(ReportChange):
    """A report with the grounds of its verdict, and the one that it corrects, if any.

    ``Filed`` says what ``round`` and ``gives_total`` are. ``made_at`` is when it was written, if it
    was held up on its way.
    """

    report: Report
    grounds: Grounds
    key: str
    replaces: Revision | None
    round: int = 0
    gives_total: bool = True
    made_at: datetime | None = None

    def words(self, names: Names) -> str:
        key = "entry.correction" if self.replaces else "entry.report"
        return names.t(key, port=names.port(self.port), text=self.report.text(names.t))


@dataclass(frozen=True)
class ReportWithdrawn(ReportChange):
    """It is stored as a correction to nothing."""

    report: None
    replaces: Revision

    def words(self, names: Names) -> str:
        return names.t("entry.report_withdrawn", port=names.port(self.port))


@dataclass(frozen=True)
class VisitSet(AboutPort):
    """``reason`` is why a team was sent although a tsunami held the quays."""

    kind = "visit"

    status: Status
    team: str
    reason: str = ""

    def words(self, names: Names) -> str:
        status = names.t(f"inspections.status_{self.status}")
        reason = names.t("inspections.sent_anyway", reason=self.reason) if self.reason else ""
        words = names.t("inspections.separator").join(filter(None, (status, self.team, reason)))
        return names.t("inspections.labelled", label=names.port(self.port), text=words)


@dataclass(frozen=True)
class QuayLengthGiven(Fact):
    """The total that the newest real report in force gave for a port, kept for later earthquakes."""

    kind = "quay_length"
    is_history = False
    changes_shaking = False

    port: str
    total_m: float | None


@dataclass(frozen=True)
class PolicySet(Fact):
    kind = "policy"

    rate0: float
    rate1: float
    alpha: float
    beta: float
    delta: float


def fold_reports(entries: Entries) -> list[Filed]:
    """Return the reports in force. A correction takes the place in the survey of what it corrects."""
    slots: dict[int, Filed] = {}
    slot_of: dict[int | None, int] = {}
    for entry in entries:
        match fact := entry.fact:
            case Reported():
                slot = slot_of[entry.revision] = slot_of.get(fact.replaces, entry.revision)
                old = slots.get(slot)
                slots[slot] = Filed(
                    id=entry.revision,
                    report=fact.report,
                    grounds=fact.grounds,
                    at=entry.at,
                    author=entry.author,
                    key=fact.key,
                    first_id=old.first_id if old else place_at(entries, fact.made_at, slot),
                    round=fact.round,
                    gives_total=fact.gives_total,
                    event_id=entry.event_id or "",
                    first_at=old.seen_at if old else fact.made_at,
                    is_correction=old is not None,
                )
            case ReportWithdrawn():
                del slots[slot_of[fact.replaces]]
    return sorted(slots.values(), key=lambda filed: (filed.first_id, filed.seen_at))


def place_at(entries: Entries, made_at: datetime | None, revision: int) -> int:
    """Return a report's place among the shocks, so that a late one does not vouch for what it never saw."""
    if made_at is None:
        return revision
    return next((e.revision for e in reversed(entries) if e.revision < revision and e.at <= made_at), 0)


def reports_in_force(entries: Entries) -> list[Filed]:
    """Return ``fold_reports``, each with a total length that still holds.

    A total that a report only took over goes with its source, and none is shorter than the listed berths.
    """
    filed = fold_reports(entries)
    lengths, listed = (fold_lengths(entries), listed_lengths(entries)) if filed else ({}, {})
    for index, one in enumerate(filed):
        code, total_m = one.report.port, one.report.total_m
        if not one.gives_total:
            total_m = max(total_m, lengths[code]) if total_m and code in lengths else None
        if total_m is not None:
            total_m = min(max(total_m, listed.get(code, 0)), LONGEST_M)
        if total_m != one.report.total_m:
            filed[index] = replace(one, report=replace(one.report, total_m=total_m))
    return filed


def remembered_lengths(entries: Entries) -> dict[str, float]:
    latest_word = {given.port: given.total_m for given in facts_of(entries, QuayLengthGiven)}
    return {code: total_m for code, total_m in latest_word.items() if total_m is not None}


def fold_lengths(entries: Entries) -> dict[str, float]:
    """Return each port's length of quay in metres: as a person gave it, or from a complete register."""
    complete = complete_registers(entries)
    listed = {code: total_m for code, total_m in listed_lengths(entries).items() if code in complete}
    return listed | remembered_lengths(entries)


def fold_policy(entries: Entries) -> Policy:
    chosen = latest(entries, PolicySet)
    return Policy(**vars(chosen)) if chosen else Policy()


def stated_visits(entries: Entries) -> dict[str, Visit]:
    return {
        e.fact.port: Visit(e.fact.status, e.fact.team, e.revision, e.fact.reason)
        for e in entries_of(entries, VisitSet)
    }


def fold_visits(entries: Entries, results: Iterable[PortResult]) -> dict[str, Visit]:
    """Return every port's visit. A newer report moves it along, and a newer shock undoes "done".

    So does the withdrawal of the last report.
    """
    stated, visits = stated_visits(entries), {}
    for result in results:
        code, inspection = result.port.code, result.inspection
        visit = stated.get(code, Visit())
        status, since = visit.status, visit.revision
        if status == "done" and (result.shaken_at > since or not (inspection and inspection.has_looked)):
            status = "waiting"
        if inspection and status != "done" and max(f.id for f in inspection.filed) > since:
            if inspection.current:
                status = "done" if inspection.is_complete else "under_way"
            else:
                status = "waiting" if inspection.last_full_at or visit.status == "done" else "under_way"
        visits[code] = replace(visit, status=status)
    return visits
