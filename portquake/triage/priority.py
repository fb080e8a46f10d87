"""Other ways to order the ports, and how sure each order is. All of this is ours."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, get_args

import numpy as np
from scipy import special

from portquake.fragility.posterior import BAND
from portquake.ports.register import Port
from portquake.records import Floats
from portquake.triage.assessment import Assessment
from portquake.triage.draws import joint_draws
from portquake.triage.result import PortResult

Rule = Literal["likely", "safe_side", "consequence", "learning", "loss"]
# The rules that need no berths.
RULES: tuple[Rule, ...] = get_args(Rule)[:-1]

CLASS_WEIGHTS = {"国際戦略港湾": 8.0, "国際拠点港湾": 4.0, "重要港湾": 2.0, "地方港湾": 1.0}


@dataclass(frozen=True)
class Weights:
    """What damage at a port matters: by its class, or by its cargo in tons a year. A matter of policy."""

    by: Literal["class", "cargo"] = "class"
    classes: Mapping[str, float] = field(default_factory=lambda: CLASS_WEIGHTS)
    cargo_tons: Mapping[str, float] = field(default_factory=dict)
    # Draws of each costed port's loss, and the catalogue keys of what must be said about them.
    losses_kyen: Mapping[str, Floats] = field(default_factory=dict)
    loss_caveats: tuple[str, ...] = ()
    loss_doubts: Mapping[str, Sequence[str]] = field(default_factory=dict)
    # The ports whose loss is of all their berths, with nothing known against it. Any other's is a floor.
    whole_losses: frozenset[str] = frozenset()

    @property
    def rules(self) -> tuple[Rule, ...]:
        return (*RULES, "loss") if self.losses_kyen else RULES

    def stated(self, port: Port) -> float | None:
        return self.classes.get(port.port_class) if self.by == "class" else self.cargo_tons.get(port.code)

    def of(self, port: Port) -> float:
        """Return a port's weight. One with no figure gets the lowest that any has, and never zero."""
        known = self.classes if self.by == "class" else self.cargo_tons
        return self.stated(port) or min(filter(None, known.values()), default=1.0)


@dataclass(frozen=True)
class Place:
    """A port's rank under a rule, and what the draws say of it. Pins move the rank but not the draws."""

    result: PortResult
    rank: int
    best: int
    worst: int
    in_top: float


def ranks(assessment: Assessment, rule: Rule, weights: Weights) -> dict[str, int]:
    """Return each ranked port's place by code. Pinned ports stay on top; ties go to the higher PSI."""
    ranked = assessment.ranked
    chances = [result.chance for result in ranked if result.chance]
    scores = _scores(
        rule, np.array([c.high if rule == "safe_side" else c.value for c in chances]), ranked, weights
    )
    keys = [
        (r.pin.order if r.pin else np.inf, -score, -(r.psi or 0), r.port.code)
        for r, score in zip(ranked, scores, strict=True)
    ]
    return {key[-1]: rank for rank, key in enumerate(sorted(keys), 1)}


def places(assessment: Assessment, rule: Rule, weights: Weights, top: int) -> list[Place]:
    """Return the ports in a rule's order, each with its 95% range of ranks and its chance of the top few."""
    ranked = assessment.ranked
    if not ranked:
        return []
    draws = joint_draws(assessment)
    scores = _scores(rule, draws.probability, ranked, weights)
    drawn = np.lexsort((-draws.psi, -scores), axis=1).argsort(axis=1) + 1
    best, worst = np.quantile(drawn, BAND, axis=0, method="inverted_cdf")
    in_top, rank = (drawn <= top).mean(axis=0), ranks(assessment, rule, weights)
    found = (
        Place(r, rank[r.port.code], int(best[i]), int(worst[i]), float(in_top[i]))
        for i, r in enumerate(ranked)
    )
    return sorted(found, key=lambda place: place.rank)


def expected_damaged(results: Sequence[PortResult]) -> float:
    """Return how many of some ports are expected to be damaged."""
    return sum(result.chance.value for result in results if result.chance)


def _scores(rule: Rule, chance: Floats, ranked: Sequence[PortResult], weights: Weights) -> Floats:
    if rule == "consequence":
        return np.asarray(chance * np.array([weights.of(result.port) for result in ranked]))
    if rule == "loss":
        return _by_loss(chance, ranked, weights)
    if rule == "learning":
        # A visit settles whether the port is damaged, so it teaches the entropy of that question.
        return np.asarray(special.entr(chance) + special.entr(1 - chance))
    return chance


def _by_loss(chance: Floats, ranked: Sequence[PortResult], weights: Weights) -> Floats:
    """A port with no loss figure keeps its place by probability; the others share out the rest by loss.

    Where the figure is only a floor, the port may rise by it but never fall.
    """
    psi = np.broadcast_to([result.psi or 0 for result in ranked], chance.shape)
    scores = np.lexsort((psi, chance), axis=-1).argsort(axis=-1).astype(float)
    if costed := [index for index, result in enumerate(ranked) if result.port.code in weights.losses_kyen]:
        codes, places = [ranked[index].port.code for index in costed], scores[..., costed]
        draws = np.column_stack([weights.losses_kyen[code] for code in codes])
        losses = draws.mean(axis=0) if chance.ndim == 1 else draws[: len(chance)]
        upwards = places.argsort(axis=-1)
        most_so_far = np.maximum.accumulate(np.take_along_axis(losses, upwards, -1), axis=-1)
        floors = np.take_along_axis(most_so_far, upwards.argsort(axis=-1), -1)
        losses = np.where([code in weights.whole_losses for code in codes], losses, floors)
        order = np.lexsort((places, losses), axis=-1).argsort(axis=-1)
        scores[..., costed] = np.take_along_axis(np.sort(places, axis=-1), order, -1)
    return scores
