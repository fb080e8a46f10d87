"""Expected values are the note's (Miyata et al. 2025), or were computed independently from its records."""

import numpy as np
import pytest
from scipy import integrate, stats

from portquake import bundled
from portquake.errors import InputError
from portquake.fragility.curves import Calibration
from portquake.fragility.posterior import fit_posterior

POSTERIOR = fit_posterior("nilim", bundled.calibration())


def test_posterior_means_and_intervals():
    assert POSTERIOR.mean[0] == pytest.approx(-4.523, abs=0.001)
    assert POSTERIOR.mean[1] == pytest.approx(0.13216, abs=0.00002)
    assert POSTERIOR.mean == pytest.approx([-4.5212, 0.13223], rel=0.001)
    beta0, beta1 = np.quantile(POSTERIOR.draws, [0.025, 0.975], axis=0).T
    assert beta0 == pytest.approx([-5.61, -3.61], abs=0.012)
    assert beta1 == pytest.approx([0.0976, 0.1726], abs=0.0004)
    assert beta0 == pytest.approx([-5.654, -3.628], rel=0.012)
    assert beta1 == pytest.approx([0.0987, 0.174], rel=0.015)


@pytest.mark.parametrize(
    ("psi", "expected"),
    [
        (10, (0.039, 0.018, 0.074)),
        (25, (0.229, 0.141, 0.346)),
        (35, (0.526, 0.351, 0.710)),
        (50, (0.889, 0.725, 0.967)),
        (65, (0.983, 0.923, 0.997)),
    ],
)
def test_probability_and_band(psi, expected):
    chance = POSTERIOR.chance(psi)
    assert (chance.value, chance.low, chance.high) == pytest.approx(expected, abs=0.002)


@pytest.mark.parametrize("psi", [5, 20, 60])
def test_an_estimate_averages_the_curve_and_its_band_covers_both_doubts(psi):
    spread = stats.lognorm(0.67, scale=psi)
    mean, _ = integrate.quad(lambda x: stats.logistic.cdf(-4.523 + 0.13216 * x) * spread.pdf(x), 0, np.inf)
    random = np.random.default_rng(1)
    betas = random.choice(POSTERIOR.draws, 1_000_000)
    draws = stats.logistic.cdf(betas[:, 0] + betas[:, 1] * spread.rvs(len(betas), random_state=random))
    chance = POSTERIOR.chance(psi, 0.67)
    assert chance.value == pytest.approx(mean, abs=0.001)
    assert (chance.low, chance.high) == pytest.approx(np.quantile(draws, [0.025, 0.975]), abs=0.005)


@pytest.mark.parametrize("form", ["nilim", "lognormal"])
@pytest.mark.parametrize(("psi", "ln_sd"), [(0, 0), (0.5, 0.7), (244, 0.57), (1500, 0)])
def test_the_curve_never_gives_certainty_or_leaves_its_band(form, psi, ln_sd):
    chance = fit_posterior(form, bundled.calibration()).chance(psi, ln_sd)
    assert 0 < chance.low <= chance.value <= chance.high < 1


def test_the_posterior_follows_its_records():
    doubled = Calibration(tuple((2 * psi, damaged) for psi, damaged in bundled.calibration().cases))
    assert fit_posterior("nilim", doubled).mean == pytest.approx([-4.523, 0.13216 / 2], rel=0.001)


@pytest.mark.parametrize(
    ("cases", "words"),
    [
        ([(psi, psi % 2 == 0) for psi in range(1, 9)], "too few"),
        ([(psi, False) for psi in range(1, 40)], "too few"),
        ([(psi, psi > 20) for psi in range(1, 40)], "separable"),
        ([(20, True), *((psi, psi > 20) for psi in range(1, 40))], "separable"),
        ([(psi, psi < 20) for psi in range(1, 40)], "does not grow"),
    ],
)
def test_records_that_cannot_fix_a_curve_are_refused(cases, words):
    with pytest.raises(InputError, match=words):
        fit_posterior("nilim", Calibration(tuple(cases)))
