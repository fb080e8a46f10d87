"""What differs between two states of an event, for the wall screen, bulletins and notices."""

from dataclasses import dataclass

from portquake.exports.figures import percent
from portquake.exports.words import action_text
from portquake.i18n import Translator
from portquake.journal.briefing import Snapshot
from portquake.triage.assessment import Assessment
from portquake.triage.reassurance import gravity
from portquake.triage.result import PortResult

_NOTABLE_SHIFT = 0.1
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
        result = self.result
        before, after = t(f"triage.action_{self.action_before}"), action_text(result, t)
        if before == after and result.chance and self.probability_before is not None:
            before, after = percent(self.probability_before), percent(result.chance.value)
        elif self.action_before == "no_data":
            before = t("triage.basis_no_data")
        return f"{result.port.title(t)}: {before} → {after}"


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
