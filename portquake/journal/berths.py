"""The berth register, and the tables, curves and measurements behind states and losses."""

from collections import Counter
from dataclasses import dataclass

from portquake.berths.freight import Flow
from portquake.berths.lifetime import Plan
from portquake.berths.ordered import Observations, OrderedFit, fit_states
from portquake.berths.register import Berth
from portquake.journal.entry import Entries, Fact, facts_of, latest
from portquake.readers.costs import Leg


@dataclass(frozen=True)
class BerthFact(Fact):
    is_history = False


@dataclass(frozen=True)
class BerthsSaved(BerthFact):
    """``removed`` are the keys of berths that go."""

    kind = "berths"

    removed: tuple[str, ...]
    berths: tuple[Berth, ...]


@dataclass(frozen=True)
class RegisterVouched(BerthFact):
    """Whether a port's berths are all listed, so that their lengths add up to its quay's."""

    kind = "berths_complete"

    port: str
    is_complete: bool


@dataclass(frozen=True)
class FlowsSaved(BerthFact):
    kind = "flows"

    rows: tuple[Flow, ...]


@dataclass(frozen=True)
class DistancesSaved(BerthFact):
    kind = "distances"

    rows: tuple[Leg, ...]


@dataclass(frozen=True)
class PlansSaved(BerthFact):
    kind = "plans"

    rows: tuple[Plan, ...]


@dataclass(frozen=True)
class CurvesSaved(BerthFact):
    """A named set of damage records."""

    kind = "state_curves"

    name: str
    rows: Observations

    @property
    def fit(self) -> OrderedFit:
        return fit_states(self.rows)


@dataclass(frozen=True)
class CurvesChosen(BerthFact):
    """The set that an event uses. With no ``name``, the bundled curves."""

    kind = "use_curves"

    name: str


@dataclass(frozen=True)
class SectionSaved(BerthFact):
    """A quay model, which is kept among the files."""

    kind = "section"

    name: str
    sha256: str


@dataclass(frozen=True)
class CaissonsMeasured(BerthFact):
    kind = "caissons"

    berth: str
    displacements_m: tuple[float, ...]


def fold_berths(entries: Entries) -> dict[str, Berth]:
    """Return the users' berths by key."""
    berths: dict[str, Berth] = {}
    for saved in facts_of(entries, BerthsSaved):
        for key in saved.removed:
            berths.pop(key, None)
        berths |= {berth.key: berth for berth in saved.berths}
    return berths


def listed_lengths(entries: Entries) -> dict[str, float]:
    """Return the length of each port's listed berths together, in metres."""
    lengths: dict[str, float] = {}
    for berth in fold_berths(entries).values():
        lengths[berth.port] = lengths.get(berth.port, 0) + berth.length_m
    return lengths


def complete_registers(entries: Entries) -> set[str]:
    """Return the ports whose berths are all listed. Taking one out puts that in question again."""
    complete: set[str] = set()
    ports: dict[str, str] = {}
    for entry in entries:
        match fact := entry.fact:
            case RegisterVouched(port, is_complete):
                complete = complete | {port} if is_complete else complete - {port}
            case BerthsSaved():
                gone = Counter(ports.pop(key) for key in fact.removed if key in ports)
                complete -= set(gone - Counter(berth.port for berth in fact.berths))
                ports |= {berth.key: berth.port for berth in fact.berths}
    return complete


def saved_curves(entries: Entries) -> dict[str, CurvesSaved]:
    return {saved.name: saved for saved in facts_of(entries, CurvesSaved)}


def curves_in_use(entries: Entries) -> CurvesSaved | None:
    chosen = latest(entries, CurvesChosen)
    return saved_curves(entries).get(chosen.name) if chosen else None
