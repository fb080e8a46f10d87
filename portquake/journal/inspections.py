"""Reports, teams, quay lengths and the settings of the verdicts."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, get_args

from portquake.journal.berths import fold_berths
from portquake.journal.entry import Entries, Fact, Names, Revision, entries_of, facts_of, latest
from portquake.journal.ports import AboutPort
from portquake.triage.assessment import PortResult
from portquake.triage.reports import Filed, Grounds, Report
from portquake.triage.sequential import Policy

Status = Literal["waiting", "assigned", "under_way", "done", "unreachable"]
STATUSES: tuple[Status, ...] = get_args(Status)


@dataclass(frozen=True)
class Visit:
    """Where a port's inspection stands, as of a revision, and whose it is."""

    status: Status = "waiting"
    team: str = ""
    revision: int = 0


@dataclass(frozen=True)
class ReportChange(AboutPort):
    kind = "report"
    is_evidence = True


@dataclass(frozen=True)
class Reported(ReportChange):
    """A report with the grounds of its verdict, and the one that it corrects, if any."""

    report: Report
    grounds: Grounds
    key: str
    replaces: Revision | None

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
    kind = "visit"

    status: Status
    team: str

    def words(self, names: Names) -> str:
        status = names.t(f"inspections.status_{self.status}")
        return f"{names.port(self.port)}: {status} {self.team}"


@dataclass(frozen=True)
class QuayLengthGiven(Fact):
    kind = "quay_length"
    is_history = False
    changes_shaking = False

    port: str
    total_m: float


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
                slots[slot] = Filed(
                    entry.revision, fact.report, fact.grounds, entry.at, entry.author, fact.key
                )
            case ReportWithdrawn():
                del slots[slot_of[fact.replaces]]
    return list(slots.values())


def fold_lengths(entries: Entries) -> dict[str, float]:
    """Return each port's length of quay in metres: as an officer gave it, or else its berths' together."""
    lengths: dict[str, float] = {}
    for berth in fold_berths(entries).values():
        lengths[berth.port] = lengths.get(berth.port, 0) + berth.length_m
    return lengths | {given.port: given.total_m for given in facts_of(entries, QuayLengthGiven)}


def fold_policy(entries: Entries) -> Policy:
    chosen = latest(entries, PolicySet)
    return Policy(**vars(chosen)) if chosen else Policy()


def fold_visits(entries: Entries, results: Iterable[PortResult]) -> dict[str, Visit]:
    """Return every port's visit. A report that is newer than the last word on a port moves it along."""
    stated = {
        e.fact.port: Visit(e.fact.status, e.fact.team, e.revision) for e in entries_of(entries, VisitSet)
    }
    visits = {}
    for result in results:
        visit, inspection = stated.get(result.port.code, Visit()), result.inspection
        if inspection and visit.status != "done" and max(f.id for f in inspection.filed) > visit.revision:
            visit = Visit("done" if inspection.is_complete else "under_way", visit.team)
        visits[result.port.code] = visit
    return visits
