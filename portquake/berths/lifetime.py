"""The design coefficient of least lifetime cost (Shibasaki, equations 4 to 8, 18 and 20)."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from portquake.berths.diversion import SURGE
from portquake.berths.states import STAGE_DAYS, CurveTable, curves_for, repair_kyen_per_m
from portquake.errors import InputError, check_range
from portquake.records import Floats

COEFFICIENTS = (0.0, 0.05, 0.10, 0.15, 0.20, 0.25)
ACCELERATIONS_GAL = np.arange(20.0, 1001.0, 20.0)
YEARS, DISCOUNT_RATE = 50, 0.04
# The paper does not say in what unit g takes a loss. This one, a hundred million yen, is our guess.
LOSS_UNIT_KYEN = 1e5

RANGES = {
    "length_m": (1.0, 10_000.0),
    "depth_m": (1.0, 30.0),
    "hazard_a": (1.0, 5000.0),
    "hazard_b": (-1000.0, 1000.0),
    "hazard_h": (0.1, 10.0),
    "hazard_rate": (1e-6, 1.0),
    "teu_day": (0.0, 1e6),
    "capacity_teu_day": (0.0, 1e6),
    "diversion_kyen_teu": (0.0, 1e4),
    "other_berths": (0.0, 50.0),
    "other_kh": (0.0, 0.5),
    "actual_kh": (0.0, 0.25),
}


@dataclass(frozen=True)
class Plan:
    """A gravity berth to design, its port's hazard (equation 5, ``hazard_rate`` being N/K) and its cargo.

    ``costs_kyen_m`` is the cost of building at each of ``COEFFICIENTS``. The port's ``other_berths`` are
    of the same capacity and ground.
    """

    name: str
    length_m: float
    depth_m: float
    improved: bool
    hazard_a: float
    hazard_b: float
    hazard_h: float
    costs_kyen_m: tuple[float, ...]
    hazard_rate: float = 20 / 110
    teu_day: float = 0.0
    capacity_teu_day: float = 0.0
    diversion_kyen_teu: float = 0.0
    other_berths: float = 0.0
    other_kh: float = 0.15
    actual_kh: float | None = None

    def __post_init__(self) -> None:
        checks = [(name, getattr(self, name), *span) for name, span in RANGES.items()]
        for name, value, low, high in (*checks, *(("cost", cost, 1, 1e6) for cost in self.costs_kyen_m)):
            if value is not None:
                check_range(name, value, low, high)


@dataclass(frozen=True)
class Perception:
    """Equation 20: f(p) = β1·p^β2 + β3 for a yearly chance, and g(L) = λ1·L^λ2 for a loss of freight."""

    beta1: float = 1.0
    beta2: float = 1.0
    beta3: float = 0.0
    lambda1: float = 1.0
    lambda2: float = 1.0


# The best of the paper's Table 5, its model 8.
PAPERS_PERCEPTION = Perception(0.06, 0.55, 10**-2.7, 1.0, 0.68)


@dataclass(frozen=True, eq=False)
class Risk:
    """What does not depend on perception. The last axes are coefficients × accelerations; berths may lead."""

    yearly: Floats
    repair_kyen: Floats
    freight_kyen: Floats
    construction_kyen: Floats


@dataclass(frozen=True, eq=False)
class Lifetime:
    """Present values in thousands of yen, by design coefficient."""

    construction: Floats
    repair: Floats
    freight: Floats

    @property
    def total(self) -> Floats:
        return self.construction + self.repair + self.freight

    @property
    def cheapest_kh(self) -> float:
        return COEFFICIENTS[int(self.total.argmin())]


def annuity(years: int, rate: float) -> float:
    """Return Σ 1/(1 + i)^(t − 1) over the years.

    >>> round(annuity(50, 0.04), 3)
    22.341
    """
    if not (1 <= years <= 500 and 0 <= rate <= 1):
        raise InputError("loss.bad_terms")
    return float(np.sum((1 + rate) ** -np.arange(years, dtype=float)))


def risk_of(plan: Plan, table: CurveTable) -> Risk:
    """Sum over the berths' states exactly, where the paper draws ten samples."""
    edges = np.append(ACCELERATIONS_GAL, ACCELERATIONS_GAL[-1] + 20)
    exceeded = plan.hazard_rate * np.exp(
        -((np.maximum(edges - plan.hazard_b, 0) / plan.hazard_a) ** plan.hazard_h)
    )
    states = np.array(
        [curves_for(table, plan.improved, kh).probabilities(ACCELERATIONS_GAL) for kh in COEFFICIENTS]
    )
    others = curves_for(table, plan.improved, plan.other_kh).probabilities(ACCELERATIONS_GAL)
    own_works, other_works = (np.clip(np.cumsum(p, axis=-1)[..., :-1], 0, 1) for p in (states, others))

    count = int(plan.other_berths)
    working = np.arange(count + 1)
    chances = (
        special.comb(count, working)
        * other_works[..., None] ** working
        * (1 - other_works[..., None]) ** (count - working)
    )
    each_teu = max(plan.capacity_teu_day, plan.teu_day / (count + 1))
    without, with_it = (
        chances @ np.maximum(plan.teu_day - SURGE * each_teu * (working + own), 0) for own in (0, 1)
    )
    overflow_teu = STAGE_DAYS * (own_works * with_it + (1 - own_works) * without).sum(axis=-1)
    return Risk(
        yearly=-np.diff(exceeded)[None],
        repair_kyen=plan.length_m * states @ repair_kyen_per_m(plan.depth_m),
        freight_kyen=plan.diversion_kyen_teu * overflow_teu,
        construction_kyen=plan.length_m * np.array(plan.costs_kyen_m),
    )


def lifetime_cost(risk: Risk, present_years: float, seen: Perception) -> Lifetime:
    """Return equation 18, with ``present_years`` from ``annuity``. With no bias, it is equation 4."""
    weights = present_years * (seen.beta1 * risk.yearly**seen.beta2 + seen.beta3)
    felt_kyen = seen.lambda1 * LOSS_UNIT_KYEN * (risk.freight_kyen / LOSS_UNIT_KYEN) ** seen.lambda2
    return Lifetime(
        risk.construction_kyen, (weights * risk.repair_kyen).sum(axis=-1), (weights * felt_kyen).sum(axis=-1)
    )
