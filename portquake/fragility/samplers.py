"""Four ways to fit a curve, which should agree: grid, maximum likelihood, Metropolis and NUTS."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, get_args

import numpy as np

from portquake.errors import InputError
from portquake.fragility.curves import Calibration, Form
from portquake.fragility.likelihood import Likelihood, check_fittable
from portquake.fragility.posterior import BAND, fit_posterior
from portquake.records import Z_95, Floats

Method = Literal["grid", "mle", "mh", "nuts"]
METHODS: tuple[Method, ...] = get_args(Method)

_CHAINS = 4
_SEED = 1301
_METROPOLIS_STEPS = (1000, 10_000)
_NUTS_STEPS = (300, 1000)
_BATCHES = 10


@dataclass(frozen=True, eq=False)
class Fit:
    """(β0, β1) and their 95% intervals. A sampler's ``chains`` are chain × step × parameter."""

    method: Method
    beta: Floats
    low: Floats
    high: Floats
    chains: Floats | None = None

    @property
    def r_hat(self) -> float | None:
        return None if self.chains is None else float(split_r_hat(self.chains).max())

    @property
    def monte_carlo_error(self) -> Floats | None:
        """The standard error of ``beta``, from the means of long batches of steps."""
        if self.chains is None:
            return None
        means = self.chains.reshape(_CHAINS * _BATCHES, -1, 2).mean(axis=1)
        return np.asarray(means.std(axis=0, ddof=1) / np.sqrt(len(means)))


def split_r_hat(chains: Floats) -> Floats:
    """Return sqrt(pooled variance / variance within chains), each chain cut in half (Gelman and Rubin)."""
    steps = chains.shape[1] // 2
    halves = np.concatenate((chains[:, :steps], chains[:, -steps:]))
    within = halves.var(axis=1, ddof=1).mean(axis=0)
    return np.asarray(np.sqrt((steps - 1) / steps + halves.mean(axis=1).var(axis=0, ddof=1) / within))


@lru_cache(maxsize=16)
def fit(form: Form, data: Calibration, method: Method) -> Fit:
    """Fit with flat priors. The samplers are seeded, so the same records always give the same fit."""
    check_fittable(data)
    if method == "grid":
        posterior = fit_posterior(form, data)
        low, high = np.quantile(posterior.draws, BAND, axis=0)
        return Fit(method, posterior.mean, low, high)
    likelihood = Likelihood.of(form, data)
    centre, covariance = likelihood.maximum()
    if method == "mle":
        margin = Z_95 * np.sqrt(np.diag(covariance))
        return Fit(method, centre, centre - margin, centre + margin)
    # Both samplers move in coordinates where the posterior is nearly round, from starts well outside it.
    axes, random = np.linalg.cholesky(covariance), np.random.default_rng(_SEED)
    sample = _metropolis if method == "mh" else _nuts
    chains = centre + sample(likelihood, centre, axes, random.normal(0, 3, (_CHAINS, 2)), random) @ axes.T
    low, high = np.quantile(chains, BAND, axis=(0, 1))
    return Fit(method, chains.mean(axis=(0, 1)), low, high, chains)


def _metropolis(
    likelihood: Likelihood, centre: Floats, axes: Floats, state: Floats, random: np.random.Generator
) -> Floats:
    """Random-walk Metropolis (the note's Appendix E), with the usual step of 2.38/sqrt(2)."""
    warm_up, kept = _METROPOLIS_STEPS
    log_density = likelihood.log(centre + state @ axes.T)
    states = []
    for _ in range(warm_up + kept):
        proposal = state + random.normal(0, 2.38 / np.sqrt(2), state.shape)
        proposed = likelihood.log(centre + proposal @ axes.T)
        accept = random.exponential(size=_CHAINS) > log_density - proposed
        state, log_density = (
            np.where(accept[:, None], proposal, state),
            np.where(accept, proposed, log_density),
        )
        states.append(state)
    return np.stack(states[warm_up:], axis=1)


def _nuts(
    likelihood: Likelihood, centre: Floats, axes: Floats, state: Floats, random: np.random.Generator
) -> Floats:
    """The no-U-turn sampler, as Mici implements it."""
    try:
        import mici
    except ImportError:
        raise InputError("model.needs_mici") from None
    # Trial steps during warm-up fly far into the tails; Mici rejects them.
    with np.errstate(all="ignore"):
        outputs = mici.sample_hmc_chains(
            *_NUTS_STEPS,
            list(state),
            neg_log_dens=lambda z: -float(likelihood.log(centre + axes @ z)),
            grad_neg_log_dens=lambda z: -axes.T @ likelihood.derivatives(centre + axes @ z)[0],
            seed=random,
            display_progress=False,
        )
    return np.asarray(outputs.traces["pos"])
