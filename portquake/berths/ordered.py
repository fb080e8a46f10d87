"""Fit lognormal curves to ordered damage states (Mochizuki and Nakamura)."""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np
from scipy import optimize, special

from portquake.berths.states import StateCurves
from portquake.errors import InputError
from portquake.records import Z_95, Floats

LEAST_RECORDS = 20

# An intensity, the state seen there, and how many structures were in it.
Observations = tuple[tuple[float, int, float], ...]


@dataclass(frozen=True, eq=False)
class OrderedFit:
    """The joint curves with 95% intervals, and each state's own curve where it alone can fix one."""

    count: int
    curves: StateCurves
    median_intervals: Floats
    zeta_interval: tuple[float, float]
    separate: tuple[StateCurves | None, ...]

    @property
    def crossings(self) -> list[tuple[int, float]]:
        """Each state whose own curve crosses the next one's, and the intensity at which it does."""
        found = []
        for state, (milder, worse) in enumerate(pairwise(self.separate), 1):
            if milder and worse and not math.isclose(*milder.zetas, *worse.zetas):
                (a,), (b,) = milder.zetas, worse.zetas
                ln_at = (b * math.log(*milder.medians) - a * math.log(*worse.medians)) / (b - a)
                found += [(state, math.exp(ln_at))] if abs(ln_at) < 30 else []
        return found


@lru_cache(maxsize=8)
def fit_states(observations: Observations) -> OrderedFit:
    """Maximise equation 9 with one ζ, so that the curves cannot cross; and equation 7 for each state."""
    intensity, states, counts = np.array([row for row in observations if row[2]]).reshape(-1, 3).T
    if counts.sum() < LEAST_RECORDS or not states.any():
        raise InputError("berths.too_few", count=int(counts.sum()), least=LEAST_RECORDS)
    if empty := sorted(set(range(int(states.max()))) - set(states)):
        raise InputError("berths.empty_state", state=empty[0])
    x, level = np.log(intensity), states.astype(int)
    ln_medians, ln_zeta, sd = _probit(x, level, counts)
    low, high = (np.exp(np.append(ln_medians, ln_zeta) + sign * Z_95 * sd) for sign in (-1, 1))

    def alone(state: int) -> StateCurves | None:
        try:
            return _curves(*_probit(x, (level >= state).astype(int), counts)[:2])
        except InputError:
            return None

    separate = tuple(alone(state) for state in range(1, level.max() + 1))
    intervals = np.column_stack((low[:-1], high[:-1]))
    return OrderedFit(
        int(counts.sum()), _curves(ln_medians, ln_zeta), intervals, (low[-1], high[-1]), separate
    )


def _curves(ln_medians: Floats, ln_zeta: float) -> StateCurves:
    return StateCurves(tuple(np.exp(ln_medians).tolist()), (math.exp(ln_zeta),) * len(ln_medians))


def _probit(x: Floats, states: np.ndarray, counts: Floats) -> tuple[Floats, float, Floats]:
    """Return the ln medians, ln ζ and their standard errors, for P(state ≥ j) = Φ(slope·x − cut j)."""
    top = int(states.max())
    if all(x[states < state].max() <= x[states >= state].min() for state in range(1, top + 1)):
        raise InputError("berths.separable")
    centre, total = np.average(x, weights=counts), counts.sum()
    # A row's two limits are linear in (cuts, slope); the outer states have one limit at infinity.
    upper, lower = (np.column_stack((-np.eye(top + 2)[states + up, 1:-1], x - centre)) for up in (0, 1))

    def cost(theta: Floats) -> tuple[float, Floats]:
        a, b = np.where(states > 0, upper @ theta, np.inf), np.where(states < top, lower @ theta, -np.inf)
        chance = np.maximum(
            np.where(b > 0, special.ndtr(-b) - special.ndtr(-a), special.ndtr(a) - special.ndtr(b)), 1e-300
        )
        weights = counts / total / chance / math.sqrt(2 * math.pi)
        gradient = (weights * np.exp(-(b**2) / 2)) @ lower - (weights * np.exp(-(a**2) / 2)) @ upper
        return float(-(counts @ np.log(chance)) / total), gradient

    shares = np.cumsum(np.bincount(states, counts))[:-1] / total
    with np.errstate(all="ignore"):
        theta = optimize.minimize(
            cost, np.append(special.ndtri(shares), 0.0), jac=True, method="BFGS", tol=1e-9
        ).x
    cuts, slope = theta[:-1], theta[-1]
    steps = 1e-6 * np.eye(top + 1)
    covariance = np.linalg.pinv(
        total * np.array([cost(theta + h)[1] - cost(theta - h)[1] for h in steps]) / 2e-6
    )
    if slope <= Z_95 * math.sqrt(abs(covariance[-1, -1])):
        raise InputError("berths.no_trend")
    jacobian = np.column_stack((np.eye(top + 1, top) / slope, -np.append(cuts / slope, 1) / slope))
    return (
        centre + cuts / slope,
        -math.log(slope),
        np.sqrt(np.abs(np.diag(jacobian @ covariance @ jacobian.T))),
    )
