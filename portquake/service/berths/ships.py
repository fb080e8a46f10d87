"""Where a ship of some length and draught can go now. The rules are ours."""

from collections import Counter
from dataclasses import dataclass
from typing import Literal, get_args

from portquake.berths.register import Berth
from portquake.berths.states import BerthState
from portquake.errors import check_range
from portquake.exports.berth_words import berths_of
from portquake.ports.scope import Scope
from portquake.service.berths.states import event_berths, state_doubts
from portquake.service.view import EventView
from portquake.triage.berth_use import BerthUse, berth_key
from portquake.triage.reports import GRAVE_STATE
from portquake.triage.result import PortResult

# Water wanted under the keel, as a share of the draught.
CLEARANCE = 0.1

# Only "fit" is an offer. It and the next two rest on reports.
Group = Literal["fit", "check", "held", "estimated", "unknown", "closed", "too_small"]
GROUPS: tuple[Group, ...] = get_args(Group)


@dataclass(frozen=True)
class Ship:
    length_m: float
    draught_m: float

    def __post_init__(self) -> None:
        check_range("length_m", self.length_m, 1, 500)
        check_range("draught_m", self.draught_m, 0.1, 30)

    @property
    def depth_needed_m(self) -> float:
        return round(self.draught_m * (1 + CLEARANCE), 6)

    def fits(self, berth: Berth) -> bool:
        return berth.length_m >= self.length_m and berth.depth_m >= self.depth_needed_m


@dataclass(frozen=True, eq=False)
class Candidate:
    """A berth that is in the register, or has been reported on, or both. ``cautions`` are catalogue keys."""

    result: PortResult
    state: BerthState | None
    use: BerthUse | None
    group: Group
    cautions: tuple[str, ...] = ()

    @property
    def undamaged_chance(self) -> float | None:
        if self.group != "estimated" or self.state is None or self.state.probabilities is None:
            return None
        return float(self.state.probabilities[0])


def berths_for(view: EventView, ship: Ship, scope: Scope) -> dict[Group, list[Candidate]]:
    """Return every berth that is known of in a scope, each in one group."""
    registered: dict[str, list[BerthState]] = {}
    for listed in event_berths(view).states:
        registered.setdefault(listed.berth.port, []).append(listed)
    groups: dict[Group, list[Candidate]] = {group: [] for group in GROUPS}
    for result in view.assessment.queue:
        if scope.includes(result.port):
            states = registered.get(result.port.code, [])
            keys = {berth_key(state.berth.name) for state in states}
            for state, use in _paired(states, berths_of(result)):
                candidate = _judged(view, ship, result, state, use, keys)
                groups[candidate.group].append(candidate)
    groups["estimated"].sort(key=lambda candidate: -(candidate.undamaged_chance or 0))
    return groups


def _paired(
    states: list[BerthState], uses: tuple[BerthUse, ...]
) -> list[tuple[BerthState | None, BerthUse | None]]:
    """A name that could mean either of two registered berths lends neither's size to a report."""
    keys = [berth_key(state.berth.name) for state in states]
    unique = {key for key, count in Counter(keys).items() if count == 1}
    by_key = {berth_key(use.name): use for use in uses if berth_key(use.name) in unique}
    others = [use for use in uses if berth_key(use.name) not in unique]
    return [*zip(states, map(by_key.get, keys), strict=True), *((None, use) for use in others)]


def _judged(
    view: EventView,
    ship: Ship,
    result: PortResult,
    state: BerthState | None,
    use: BerthUse | None,
    registered: set[str],
) -> Candidate:
    group: Group = "unknown"
    cautions: list[str] = []
    if state and not ship.fits(state.berth):
        group = "too_small"
    elif use and use.standing == "unusable":
        group = "closed"
    elif use and use.standing != "recheck":
        cautions = _cautions(result, state, use, registered)
        group = "held" if result.tsunami.holds_quays else "check" if cautions else "fit"
    elif state and not use:
        if state.basis == "inspected" or _has_damage(result, state.berth):
            cautions = ["inspections.caution_no_use"]
        elif state.probabilities is not None:
            group, cautions = "estimated", state_doubts(view, state)
    return Candidate(result, state, use, group, tuple(cautions))


def _has_damage(result: PortResult, berth: Berth) -> bool:
    reports = (filed.report for filed in result.inspection.filed) if result.inspection else ()
    return any(r.shows_damage and berth_key(r.berth) == berth_key(berth.name) for r in reports)


def _cautions(result: PortResult, state: BerthState | None, use: BerthUse, registered: set[str]) -> list[str]:
    filed = result.inspection.filed if result.inspection else ()
    later = [f.report for f in filed[filed.index(use.filed) + 1 :]]
    # Bad news under no name, or the worst under a name that the register lacks, may be of this very berth.
    is_overtaken = any(
        r.is_grave and berth_key(r.berth) not in registered if r.berth else r.is_bad_news for r in later
    )
    found = {
        "inspections.caution_limited": use.standing == "limited",
        "inspections.caution_no_size": state is None,
        "inspections.caution_grave": (use.state or 0) >= GRAVE_STATE,
        "inspections.caution_unnamed": is_overtaken,
    }
    return [key for key, applies in found.items() if applies]
