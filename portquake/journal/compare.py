"""Pins, and the weights of the consequence rule."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from portquake import bundled
from portquake.journal.entry import Entries, Fact, Names, entries_of, facts_of
from portquake.journal.ports import AboutPort
from portquake.triage.priority import Weights
from portquake.triage.result import Pin


@dataclass(frozen=True)
class Pinned(AboutPort):
    """With no ``reason``, the pin is taken away."""

    kind = "pin"

    reason: str

    def words(self, names: Names) -> str:
        what = names.t("compare.pinned", reason=self.reason) if self.reason else names.t("compare.unpin")
        return names.t("app.pair", name=names.port(self.port), text=what)


@dataclass(frozen=True)
class WeightsChanged(Fact):
    kind = "weights"
    is_history = False

    by: Literal["class", "cargo"]
    classes: Mapping[str, float]
    cargo: Mapping[str, float]


def fold_pins(entries: Entries) -> dict[str, Pin]:
    pins = {e.fact.port: Pin(e.fact.reason, e.revision) for e in entries_of(entries, Pinned)}
    return {code: pin for code, pin in pins.items() if pin.reason}


def fold_weights(entries: Entries) -> Weights:
    weights = Weights(cargo_tons=bundled.cargo_tons())
    for change in facts_of(entries, WeightsChanged):
        weights = Weights(
            change.by, {**weights.classes, **change.classes}, {**weights.cargo_tons, **change.cargo}
        )
    return weights
