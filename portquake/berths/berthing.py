"""Whether a ship can lie along a displaced quay (Sumioka et al. 2021, equations 14 to 17)."""

import math
from dataclasses import dataclass

import numpy as np

from portquake.berths.surrogate import Response, Soil, Surrogate
from portquake.errors import InputError
from portquake.records import Floats

TRIALS = 10_000
DISPLACEMENT_LIMIT_M = 1.0
MOST_CAISSONS = 200


@dataclass(frozen=True)
class Quay:
    """The paper's layout by default. ``correlation_m`` is b; zero makes the caissons independent."""

    length_m: float = 300.0
    caisson_m: float = 15.0
    correlation_m: float = 30.0

    def __post_init__(self) -> None:
        if not (self.caisson_m > 0 and self.correlation_m >= 0 and 1 <= self.caissons <= MOST_CAISSONS):
            raise InputError("berths.bad_layout", most=MOST_CAISSONS)

    @property
    def caissons(self) -> int:
        return math.floor(min(self.length_m / self.caisson_m, 1e9) + 1e-9)

    def needed_for(self, ship_m: float) -> int:
        return math.ceil(ship_m / self.caisson_m - 1e-9)


@dataclass(frozen=True, eq=False)
class Trials:
    """``profiles`` has a row of caisson displacements for each trial; ``at_psi`` has each trial's normal."""

    quay: Quay
    profiles: Floats
    at_psi: Response

    @property
    def mean_m(self) -> float:
        return float(self.at_psi.mean.mean())

    @property
    def sd_m(self) -> float:
        return math.sqrt(self.at_psi.mean.var() + np.square(self.at_psi.sd).mean())

    @property
    def exceedance(self) -> float:
        return float(self.at_psi.exceedance(DISPLACEMENT_LIMIT_M).mean())

    def berthing(self, ship_m: float, unevenness_m: float) -> float:
        needed = self.quay.needed_for(ship_m)
        return float((longest_runs(self.profiles, unevenness_m, needed) >= needed).mean())


def simulate_quay(
    model: Surrogate, soil: Soil, node: str, quay: Quay, psi: float, ln_sd: float = 0.0, trials: int = TRIALS
) -> Trials:
    """Draw quay lines. Each trial has one PSI, lognormal about ``psi``, for all its caissons.

    The response is linear in the soil, so to correlate displacements is to correlate it (equation 15).
    """
    random = np.random.default_rng(1156)
    at_psi = model.residual(soil, psi * np.exp(ln_sd * random.standard_normal(trials)), node)
    gaps_m = quay.caisson_m * np.subtract.outer(*[np.arange(quay.caissons)] * 2)
    correlation = np.exp(-np.square(gaps_m / max(quay.correlation_m, 1e-6)))
    # A Gaussian correlation matrix is singular to rounding, so Cholesky's method would fail on it.
    values, vectors = np.linalg.eigh(correlation)
    # The symmetric root does not depend on the eigenvectors' signs, which differ between machines.
    root = vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T
    along = random.standard_normal((trials, quay.caissons)) @ root
    return Trials(quay, at_psi.mean[:, None] + at_psi.sd[:, None] * along, at_psi)


def longest_runs(profiles: Floats, unevenness_m: float, enough: int = MOST_CAISSONS) -> Floats:
    """Return each profile's longest run of caissons whose displacements differ by less than the limit.

    >>> longest_runs(np.array([[0.0, 0.9, 1.0, 1.3, 0.2]]), 0.5).tolist()
    [3.0]
    """
    highest = lowest = np.ascontiguousarray(profiles.T)
    runs = np.zeros(len(profiles))
    for _ in range(min(enough, profiles.shape[1])):
        # The margin keeps a measured difference of exactly the limit from passing by rounding.
        fits = (highest - lowest < unevenness_m - 1e-9).any(axis=0)
        if not fits.any():
            break
        runs += fits
        highest, lowest = np.maximum(highest[:-1], highest[1:]), np.minimum(lowest[:-1], lowest[1:])
    return runs


def longest_stretch(displacements_m: Floats, unevenness_m: float) -> tuple[int, int]:
    """Return the first caisson, counted from 0, and the number of caissons of the longest usable stretch."""
    count = max(1, int(longest_runs(displacements_m[None], unevenness_m)[0]))
    windows = np.lib.stride_tricks.sliding_window_view(displacements_m, count)
    return int(np.ptp(windows, axis=1).argmin()), count


def autocorrelation(displacements_m: Floats) -> Floats:
    """Return equation 14 for each lag in caissons from 0; nothing if the quay moved as one."""
    if not np.ptp(displacements_m):
        return np.array([])
    centred = displacements_m - displacements_m.mean()
    return np.asarray(np.correlate(centred, centred, "full")[len(centred) - 1 :] / (centred @ centred))
