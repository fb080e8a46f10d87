"""An event's losses by port, from draws of every berth's state."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from portquake.berths.diversion import SURGE, divert
from portquake.berths.freight import Distances, Flow
from portquake.berths.states import DAYS_OUT, STAGE_DAYS, STATES, BerthState, repair_kyen_per_m
from portquake.fragility.posterior import BAND
from portquake.ports.register import Port
from portquake.records import Floats

DRAWS = 10_000
STAGES = STATES - 1


@dataclass(frozen=True)
class Spread:
    """A mean and its 95% interval."""

    mean: float
    low: float
    high: float

    @classmethod
    def of(cls, draws: Floats) -> "Spread":
        return cls(float(draws.mean(dtype=float)), *np.quantile(draws, BAND, method="inverted_cdf").tolist())


@dataclass(frozen=True, eq=False)
class PortLoss:
    """Money is in thousands of yen. ``days_out`` is until its last berth is back; ``working`` is by stage.

    ``freight_kyen`` is None where the port has no container berth or no known cargo.
    """

    port: str
    assessed: int
    unassessed: int
    repair_kyen: Spread
    days_out: Spread
    working: Floats
    freight_kyen: Spread | None
    overflow_teu: float
    unplaced_teu: float
    total_draws: Floats

    @property
    def total_kyen(self) -> float:
        return self.repair_kyen.mean + (self.freight_kyen.mean if self.freight_kyen else 0)


@dataclass(frozen=True, eq=False)
class Losses:
    """``moved`` is the mean TEU a day from port to port in each stage."""

    ports: tuple[PortLoss, ...]
    moved: Mapping[tuple[str, str], Floats]
    is_indicative: bool


@dataclass(frozen=True)
class Cargo:
    """``closure`` is the chance that a port with no berth data is shut for the first stage (ours)."""

    ports: Sequence[Port]
    flows: Sequence[Flow]
    distances: Distances
    closure: Mapping[str, float]
    is_bundled: bool = False


def estimate_losses(states: Sequence[BerthState], cargo: Cargo, draws: int = DRAWS) -> Losses:
    """Draw each berth's state on its own, as equation 8 does. A berth with no answer is taken to work."""
    random, listed = np.random.default_rng(4), defaultdict(list)
    for state in states:
        listed[state.berth.port].append(state)
    by_port = {code: own for code, own in listed.items() if any(s.probabilities is not None for s in own)}
    drawn = {code: _draw(own, random, draws) for code, own in by_port.items()}
    capacity, sources = _capacity(by_port, drawn, cargo, random, draws)
    ports = [port for port in cargo.ports if port.code in capacity]
    diverted = divert(ports, cargo.flows, capacity, sources, cargo.distances)

    def loss(code: str) -> PortLoss:
        berths = [state.berth for state in by_port[code]]
        repair = sum(
            b.length_m * repair_kyen_per_m(b.depth_m)[row] for b, row in zip(berths, drawn[code], strict=True)
        )
        freight = STAGE_DAYS * diverted.cost_kyen[code].sum(axis=0, dtype=float) if code in sources else None
        overflow, unplaced = (
            STAGE_DAYS * float(t[code].mean(axis=1).sum()) if code in sources else 0.0
            for t in (diverted.overflow_teu, diverted.unplaced_teu)
        )
        sizes = np.array(
            [b.capacity_teu_day or 0 for b in berths] if code in sources else [b.length_m for b in berths]
        )
        assessed = sum(state.probabilities is not None for state in by_port[code])
        return PortLoss(
            port=code,
            assessed=assessed,
            unassessed=len(berths) - assessed,
            repair_kyen=Spread.of(np.asarray(repair)),
            days_out=Spread.of(DAYS_OUT[drawn[code].max(axis=0)]),
            working=_working(sizes, drawn[code]).mean(axis=1) / sizes.sum(),
            freight_kyen=None if freight is None else Spread.of(freight),
            overflow_teu=overflow,
            unplaced_teu=unplaced,
            total_draws=np.asarray(repair + (0 if freight is None else freight)),
        )

    losses = sorted(map(loss, by_port), key=lambda port: -port.total_kyen)
    return Losses(
        tuple(losses), diverted.moved, bool(sources) and (cargo.is_bundled or diverted.is_approximate)
    )


def _draw(states: Sequence[BerthState], random: np.random.Generator, draws: int) -> np.ndarray:
    """Return berths × draws of states."""
    below = np.array(
        [np.ones(STAGES) if s.probabilities is None else np.cumsum(s.probabilities)[:-1] for s in states],
        np.float32,
    )
    chance = random.random((len(states), draws), np.float32)
    drawn = np.asarray(sum((chance >= limit[:, None]).view(np.int8) for limit in below.T))
    if any(state.rests_on_estimate for state in states):
        # An estimate that is too low is too low for all of a port's berths at once.
        error = random.standard_normal(draws)
        for row, state in enumerate(states):
            if state.rests_on_estimate and state.curves and state.pga_gal:
                ln_pga = np.log(state.pga_gal) + state.pga_ln_sd * error
                drawn[row] = state.curves.states_at(ln_pga, random.standard_normal(draws))
    return drawn


def _working(sizes: Floats, drawn: np.ndarray) -> Floats:
    """Return stages × draws of what is in service: a berth in state s is back from stage s (Table 2)."""
    return np.array(
        [sizes.astype(np.float32) @ (drawn <= stage).astype(np.float32) for stage in range(STAGES)]
    )


def _capacity(
    by_port: Mapping[str, Sequence[BerthState]],
    drawn: Mapping[str, np.ndarray],
    cargo: Cargo,
    random: np.random.Generator,
    draws: int,
) -> tuple[dict[str, Floats], list[str]]:
    """Return each container port's working capacity, and the ports whose own overflow can be worked out."""
    demand: dict[str, float] = defaultdict(float)
    for flow in cargo.flows:
        demand[flow.port] += flow.teu_day
    capacity, sources = {}, []
    for code in (port.code for port in cargo.ports):
        sizes = np.array([state.berth.capacity_teu_day or 0 for state in by_port.get(code, ())])
        if sizes.any():
            # A register may list only some berths, but an undamaged port must be able to handle its cargo.
            least = demand[code] / (1 if cargo.is_bundled else SURGE)
            capacity[code] = _working(sizes * max(1, least / sizes.sum()), drawn[code])
            if demand[code]:
                sources.append(code)
        elif demand[code]:
            capacity[code] = np.full((STAGES, draws), demand[code], np.float32)
            capacity[code][0, random.random(draws) < cargo.closure.get(code, 0)] = 0
    return capacity, sources
