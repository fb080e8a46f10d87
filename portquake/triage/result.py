"""One port's answer."""

import dataclasses
from dataclasses import dataclass
from functools import cached_property

from portquake.fragility.posterior import Chance
from portquake.jma.tsunami_states import AreaState
from portquake.ports.field import ShakingField
from portquake.ports.register import Port
from portquake.ports.shaking import Basis, Shaking
from portquake.records import Flag, Origin
from portquake.triage.cautions import DOUBTS, Caution
from portquake.triage.inspection import Finding, Inspection
from portquake.triage.judgement import CALLS_FOR_INSPECTION, PsiClass, classify
from portquake.triage.reassurance import Action, Doubt, decide
from portquake.triage.reports import Grounds
from portquake.triage.sequential import Policy

UNTOLD = AreaState()


@dataclass(frozen=True)
class Pin:
    """An officer's reason for putting a port on top. Pins stand in the ``order`` that they were set in."""

    reason: str
    order: int


@dataclass(frozen=True)
class Cause:
    """The earthquake that a port's figure is from."""

    event_id: str
    origin: Origin | None


@dataclass(frozen=True)
class PortResult:
    """Without data it has no shaking, chance or rank, and is never called safe.

    ``curve_chance`` is what the shaking alone gives, and ``chance`` what the reports make of that.
    In a situation it has a ``cause``, and ``shaken_at`` is the revision of its last shock. Where one
    earthquake is shown alone and the situation says worse, that answer is in ``overruled_by``, and is told.
    """

    port: Port
    shaking: Shaking | None = None
    curve_chance: Chance | None = None
    flags: tuple[Caution | Flag | Doubt, ...] = ()
    rank: int | None = None
    pin: Pin | None = None
    inspection: Inspection | None = None
    cause: Cause | None = None
    shaken_at: int = 0
    # The field that gave its figure, whose errors it shares with its neighbours.
    field: ShakingField | None = dataclasses.field(default=None, compare=False, repr=False)
    overruled_by: "PortResult | None" = None
    # It changes neither the rank nor the action. It says whether anybody may go.
    tsunami: AreaState = UNTOLD

    @cached_property
    def chance(self) -> Chance | None:
        return self.inspection.chance(self.curve_chance) if self.inspection else self.curve_chance

    @property
    def finding(self) -> Finding | None:
        return self.inspection.finding if self.inspection else None

    @property
    def footing(self) -> Finding | Basis:
        """The firmest thing that is known of it."""
        return self.finding or self.basis

    def grounds(self, policy: Policy) -> Grounds:
        field_only = self.psi_class in CALLS_FOR_INSPECTION or self.in_doubt
        return Grounds(self.curve_chance.value if self.curve_chance else None, field_only, policy)

    @property
    def basis(self) -> Basis:
        return self.shaking.basis if self.shaking else "no_data"

    @property
    def psi(self) -> float | None:
        return self.shaking.psi if self.shaking else None

    @cached_property
    def psi_class(self) -> PsiClass | None:
        return classify(self.shaking.psi) if self.shaking else None

    @cached_property
    def doubts(self) -> list[Caution | Flag | Doubt]:
        """The flags with which a low class is no ground for leaving the port alone."""
        return [f for f in self.flags if f in DOUBTS or isinstance(f, Doubt) or f is Flag.CONFLICTING_COPIES]

    @property
    def in_doubt(self) -> bool:
        """Whether the class is a low one that the evidence may be too weak to support."""
        return self.psi_class not in CALLS_FOR_INSPECTION and bool(self.doubts)

    @property
    def is_shaken(self) -> bool:
        """Whether it was shaken to PSI 10, or may have been."""
        return self.psi_class not in (None, "none") or self.in_doubt

    @property
    def is_shaken_again(self) -> bool:
        """Whether it has been shaken since it was found damaged."""
        return self.inspection is not None and self.finding == "damaged" and self.inspection.is_outdated

    @property
    def affected(self) -> bool:
        """Whether it is worth an officer's thought: shaken, reported on, or so in another earthquake."""
        return self.inspection is not None or self.is_shaken or self.told.is_shaken

    @property
    def told(self) -> "PortResult":
        """The answer whose class and action are shown."""
        return self.overruled_by or self

    @property
    def as_told(self) -> "PortResult":
        """It with the figures that its advice is from, so that no pale marker stands for an urgent port."""
        told = self.overruled_by
        return (
            dataclasses.replace(self, shaking=told.shaking, curve_chance=told.curve_chance) if told else self
        )

    @cached_property
    def action(self) -> Action:
        return decide(self.told.psi_class, self.inspection, is_doubted=self.told.in_doubt)
