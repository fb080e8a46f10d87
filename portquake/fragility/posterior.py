"""The curve's posterior under flat priors, by quadrature, and the probabilities that follow from it."""

from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from scipy import special

from portquake.fragility.curves import Calibration, Form, probability
from portquake.fragility.likelihood import Likelihood, check_fittable
from portquake.records import Floats

DRAWS = 8192
BAND = (0.025, 0.975)

_GRID = 101
# The grid widens until the posterior on its edge is this far below its peak, in ln.
_EDGE_DROP = 14.0
# Only an inspection gives certainty.
_NEAR_CERTAIN = 1e-6


@dataclass(frozen=True)
class Chance:
    """A probability and its 95% credible band."""

    value: float
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class Posterior:
    """The posterior means of (β0, β1), and ``draws`` of them that are spread evenly over the posterior."""

    form: Form
    data: Calibration
    mean: Floats
    draws: Floats

    def curve(self, psi: Floats | float) -> Floats:
        """Return the curve at the posterior means."""
        return probability(self.form, self.mean[0], self.mean[1], psi)

    def chance(self, psi: float, ln_sd: float = 0.0) -> Chance:
        """Return the damage probability where PSI is lognormal with this median and spread.

        The probability is the curve averaged over PSI; the band covers both PSI and the posterior.
        """
        values = psi * np.exp(ln_sd * _normal_draws()) if ln_sd else psi
        mean = float(self.curve(values).mean())
        low, high = np.quantile(probability(self.form, self.draws[:, 0], self.draws[:, 1], values), BAND)
        # Far up the curve, a thin tail can drag the mean below the 2.5th percentile.
        bounds = np.clip((mean, min(low, mean), max(high, mean)), _NEAR_CERTAIN, 1 - _NEAR_CERTAIN)
        return Chance(*bounds.tolist())


@lru_cache(maxsize=16)
def fit_posterior(form: Form, data: Calibration) -> Posterior:
    """Integrate the likelihood on a grid that follows its tilt and widens until it holds all of it."""
    check_fittable(data)
    likelihood = Likelihood.of(form, data)
    centre, covariance = likelihood.maximum()
    axes = np.linalg.cholesky(covariance)
    bounds = np.array([[-6.0, 6.0], [-6.0, 6.0]])
    while True:
        u, v = (np.linspace(low, high, _GRID) for low, high in bounds)
        betas = centre + np.stack(np.meshgrid(u, v, indexing="ij"), axis=-1) @ axes.T
        log_density = np.array([likelihood.log(row) for row in betas])
        log_density -= log_density.max()
        edges = np.array([log_density[[0, -1]].max(axis=1), log_density[:, [0, -1]].max(axis=0)])
        if (edges < -_EDGE_DROP).all():
            break
        bounds[edges >= -_EDGE_DROP] *= 1.4
    weights = np.exp(log_density)
    mean = np.tensordot(weights, betas) / weights.sum()
    return Posterior(form, data, mean, centre + _even_draws(u, v, weights) @ axes.T)


def _even_draws(u: Floats, v: Floats, weights: Floats) -> Floats:
    """Map a lattice through the inverse distribution functions of u, and of v given u."""
    first, second, _ = _lattice().T
    draws = np.empty((DRAWS, 2))
    draws[:, 0] = np.interp(first, _distribution(weights.sum(axis=1)), u)
    rows = np.rint(np.interp(draws[:, 0], u, np.arange(len(u))))
    for row in np.unique(rows):
        draws[rows == row, 1] = np.interp(second[rows == row], _distribution(weights[int(row)]), v)
    return draws


def _distribution(density: Floats) -> Floats:
    return np.asarray((np.cumsum(density) - density / 2) / density.sum())


@cache
def _lattice() -> Floats:
    """Points spread evenly over the unit cube, so that the same input always gives the same band."""
    index = np.arange(DRAWS) + 0.5
    # Multiples of the inverse powers of the plastic number fill a square with no clumps.
    return np.column_stack((index / DRAWS, index * 0.7548776662466927 % 1, index * 0.5698402909980532 % 1))


@cache
def _normal_draws() -> Floats:
    return np.asarray(special.ndtri((_lattice()[:, 2].argsort().argsort() + 0.5) / DRAWS))
