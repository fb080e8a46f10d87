"""What differs between two states of an event, for the wall screen, bulletins and notices."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from portquake.exports.figures import percent
from portquake.exports.words import action_text
from portquake.i18n import Translator
from portquake.jma.tsunami import Tsunami
from portquake.jma.tsunami_states import AreaState, State, severity, state_name
from portquake.journal.briefing import Snapshot
from portquake.readers.jma_tables import area_name
from portquake.triage.assessment import Assessment
from portquake.triage.reassurance import gravity
from portquake.triage.result import PortResult

_NOTABLE_SHIFT = 0.1
_TOLD_SINGLY = 3
_NOTHING_KNOWN = ("no_data", "no_data", None)


@dataclass(frozen=True)
class Change:
    result: PortResult
    level_before: str
    action_before: str
    probability_before: float | None

    @property
    def is_of_class(self) -> bool:
        """Whether its class or finding changed. The first word that a port is unharmed is no such news."""
        is_quiet_arrival = self.level_before == "no_data" and self.result.action == "none"
        return self.level_before != level(self.result) and not is_quiet_arrival

    @property
    def is_escalation(self) -> bool:
        """Whether more is now asked of the officers. A quiet port becoming unknown counts."""
        return gravity(self.result.action) > gravity(self.action_before)

    def text(self, t: Translator) -> str:
        before, after = self.sides(t)
        return t("briefing.change", name=self.result.port.title(t), before=before, after=after)

    def sides(self, t: Translator) -> tuple[str, str]:
        """Return the actions before and now or, where those are the same, the probabilities."""
        result = self.result
        before, after = t(f"triage.action_{self.action_before}"), action_text(result, t)
        if before == after and result.chance and self.probability_before is not None:
            before, after = percent(self.probability_before), percent(result.chance.value)
        elif self.action_before == "no_data":
            before = t("triage.basis_no_data")
        return before, after


@dataclass(frozen=True)
class HoldChange:
    """A forecast area whose quays were held, or are now. ``before`` is None if they were not."""

    area: AreaState
    before: State | None

    @property
    def is_raised(self) -> bool:
        state = self.area.state
        return self.area.holds_quays and (self.before is None or severity(state) > severity(self.before))

    @property
    def is_lifted(self) -> bool:
        """A hold that ends in not knowing has not been lifted."""
        return self.area.state in ("none", "forecast")


def holds(tsunami: Tsunami) -> dict[str, State]:
    return {area.area_code: area.state for area in tsunami.held}


def hold_changes(before: Mapping[str, State], tsunami: Tsunami) -> list[HoldChange]:
    found = (HoldChange(tsunami.area(code), before.get(code)) for code in sorted({*before, *holds(tsunami)}))
    return [change for change in found if change.area.state != change.before]


def hold_lines(changes: list[HoldChange], t: Translator) -> list[str]:
    """Return a line for all the areas that changed alike, the gravest first."""
    alike: dict[tuple[State | None, State], list[str]] = {}
    for change in sorted(changes, key=lambda change: -severity(change.area.state)):
        alike.setdefault((change.before, change.area.state), []).append(area_name(change.area.area_code, t))
    return [
        t(
            "briefing.change",
            name=t("tsunami.comma").join(names),
            before=state_name(before, t),
            after=state_name(after, t),
        )
        if before
        else t("briefing.hold_begun", state=state_name(after, t), areas=t("tsunami.comma").join(names))
        for (before, after), names in alike.items()
    ]


def change_lines(changes: Sequence[Change], t: Translator) -> list[str]:
    """Return a line for each change, or one for many ports that changed alike."""
    alike: dict[tuple[str, str] | None, list[Change]] = {}
    for change in changes:
        is_of_figure = change.action_before == change.result.action and not change.is_of_class
        alike.setdefault(None if is_of_figure else change.sides(t), []).append(change)
    lines = []
    for sides, lot in alike.items():
        names = t("briefing.comma").join(change.result.port.title(t) for change in lot)
        if len(lot) <= _TOLD_SINGLY:
            lines += [change.text(t) for change in lot]
        elif sides:
            lines.append(
                t("briefing.changed_alike", before=sides[0], after=sides[1], count=len(lot), ports=names)
            )
        else:
            lines.append(t("briefing.figures_moved", count=len(lot)))
    return lines


def level(result: PortResult) -> str:
    if result.is_shaken_again:
        return "shaken_again"
    return result.finding or result.told.psi_class or "no_data"


def snapshot(assessment: Assessment) -> Snapshot:
    return {
        r.port.code: (level(r), r.action, r.chance.value if r.chance else None)
        for r in assessment.ports
        if r.action != "no_data"
    }


def changes_since(before: Snapshot, assessment: Assessment) -> list[Change]:
    """Return, in rank order, the ports whose class or action changed, or whose probability moved much."""
    changes = []
    for result in assessment.ports:
        change = Change(result, *before.get(result.port.code, _NOTHING_KNOWN))
        had, has = change.probability_before, result.chance
        has_moved = had is not None and has is not None and abs(has.value - had) >= _NOTABLE_SHIFT
        if (
            change.is_of_class
            or change.is_escalation
            or has_moved
            or change.action_before not in (result.action, "no_data")
        ):
            changes.append(change)
    return changes
