import numpy as np
import pytest
from scipy import integrate, stats
from sklearn.gaussian_process import GaussianProcessRegressor, kernels

from portquake.ports.field.network import expected_highest
from portquake.ports.field.process import Observations, Process
from portquake.ports.field.relations import Scatter
from portquake.ports.geodesy import degrees_to_km

FELT, UNFELT = Scatter(0.3, 0.4, 0.35), Scatter(0.2, 0.25, 0.3)
RANDOM = np.random.default_rng(3)
POINTS, AT = (degrees_to_km(RANDOM.uniform(36, 38, n), RANDOM.uniform(137, 139, n)) for n in (14, 4))
VALUES = RANDOM.normal(0, 0.7, 14)


def process(points, values, is_direct, owners=-1):
    observations = Observations.of(points, values, is_direct, owners=owners)
    return Process(observations, values, np.ones(len(values), bool), FELT, UNFELT, 45, True, 600, 600)


def kernel(scatter):
    region = scatter.region**2 * kernels.RBF(300 / np.sqrt(2))
    return region + scatter.field**2 * kernels.Matern(45, nu=0.5) + kernels.WhiteKernel(scatter.site**2)


def test_readings_agree_with_scikit_learn():
    theirs = GaussianProcessRegressor(kernel(FELT) + kernel(UNFELT), optimizer=None).fit(POINTS, VALUES)
    mean, covariance = theirs.predict(AT, return_cov=True)
    ours = process(POINTS, VALUES, True)
    assert ours.solve(AT).residual == pytest.approx(mean, abs=1e-5)
    assert ours.solve(AT).sd ** 2 == pytest.approx(np.diag(covariance), abs=1e-5)
    np.testing.assert_allclose(ours.error_covariance(AT), covariance, atol=1e-5)


def test_intensities_reveal_the_felt_part_and_leave_the_rest_whole():
    theirs = GaussianProcessRegressor(kernel(FELT), optimizer=None).fit(POINTS, VALUES)
    mean, covariance = theirs.predict(AT, return_cov=True)
    ours = process(POINTS, VALUES, False)
    assert ours.solve(AT).residual == pytest.approx(mean, abs=1e-5)
    np.testing.assert_allclose(ours.error_covariance(AT), covariance + kernel(UNFELT)(AT), atol=1e-5)


def test_both_kinds_together_agree_with_conditioning_one_normal_vector():
    is_direct = np.arange(18) % 2 == 0
    is_direct[14:] = True
    everywhere = np.concatenate((POINTS, AT))
    joint = kernel(FELT)(everywhere) + kernel(UNFELT)(everywhere) * np.outer(is_direct, is_direct)
    gain = joint[14:, :14] @ np.linalg.inv(joint[:14, :14])
    ours = process(POINTS, VALUES, is_direct[:14])
    assert ours.solve(AT).residual == pytest.approx(gain @ VALUES, abs=1e-5)
    np.testing.assert_allclose(ours.error_covariance(AT), joint[14:, 14:] - gain @ joint[:14, 14:], atol=1e-5)


def test_leaving_an_owner_out_is_as_if_it_had_never_been_there():
    owners = np.arange(14) // 2
    left_out = process(POINTS, VALUES, True, owners).solve(POINTS[:1], owners[:1])
    absent = process(POINTS[2:], VALUES[2:], True).solve(POINTS[:1])
    assert (*left_out.residual, *left_out.sd) == pytest.approx((*absent.residual, *absent.sd))


@pytest.mark.parametrize("count", [1, 2, 20, 100])
def test_an_areas_expected_highest_errs_a_little_low(count):
    exact, _ = integrate.quad(
        lambda x: x * count * stats.norm.pdf(x) * stats.norm.cdf(x) ** (count - 1), -8, 8
    )
    ours = expected_highest(np.zeros(count), np.zeros(count, int), 1.0)[0]
    assert -1e-9 <= exact - ours < 0.4
