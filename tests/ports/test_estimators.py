import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.gaussian_process import GaussianProcessRegressor, kernels

from portquake.ports.estimator import NearestStation
from portquake.ports.gaussian_process import GaussianProcess
from portquake.ports.geodesy import distance_km, unit_vectors
from portquake.records import Position
from tests.helpers import reference_rows

SURFACE = [row for row in reference_rows("2021-fukushima-knet.csv") if row["sensor"] == "surface"]
POSITIONS = [Position(float(row["lat"]), float(row["lon"])) for row in SURFACE]
LN_PSI = np.log([float(row["psi"]) for row in SURFACE])


def north_of(position, km):
    return Position(position.lat + km / 111.195, position.lon)


def leave_one_out(estimator):
    """Return the root-mean-square error in ln PSI, and the share inside the 95% interval."""
    estimates = [
        estimator.estimate(POSITIONS[:i] + POSITIONS[i + 1 :], np.delete(LN_PSI, i), [position])[0]
        for i, position in enumerate(POSITIONS)
    ]
    errors = LN_PSI - [estimate.ln_mean for estimate in estimates]
    return np.sqrt(np.mean(errors**2)), np.mean(np.abs(errors) <= [1.96 * e.ln_sd for e in estimates])


def test_leave_one_out_on_fukushima_2021():
    assert len(POSITIONS) == 49
    assert leave_one_out(NearestStation(reach_km=500))[0] == pytest.approx(0.67, abs=0.005)
    assert leave_one_out(GaussianProcess(reach_km=500, neighbours=49)) == pytest.approx(
        (0.50, 0.94), abs=0.007
    )
    error, inside = leave_one_out(GaussianProcess())
    assert error <= 0.55
    assert 0.88 <= inside <= 1


def test_means_and_covariance_agree_with_scikit_learn():
    # A very wide constant kernel stands for the unknown mean; chords differ from arcs by 1e-4 here.
    kernel = kernels.ConstantKernel(1e5) + 0.36 * kernels.Matern(60, nu=0.5) + kernels.WhiteKernel(0.16)
    theirs = GaussianProcessRegressor(kernel, optimizer=None).fit(6371 * unit_vectors(POSITIONS), LN_PSI)
    at = [Position(37.83, 140.96), Position(37.85, 140.98), Position(36.94, 140.89)]
    mean, covariance = theirs.predict(6371 * unit_vectors(at), return_cov=True)
    ours = GaussianProcess(neighbours=49)
    estimates = ours.estimate(POSITIONS, LN_PSI, at)
    assert [estimate.ln_mean for estimate in estimates] == pytest.approx(mean, abs=1e-3)
    assert [estimate.ln_sd**2 for estimate in estimates] == pytest.approx(np.diag(covariance), abs=1e-3)
    np.testing.assert_allclose(ours.error_covariance(POSITIONS, at), covariance, atol=1e-3)


@pytest.mark.parametrize("km", [0, 10, 49])
def test_one_station_gives_its_own_value_with_the_variogram_as_variance(km):
    (estimate,) = GaussianProcess().estimate(POSITIONS[:1], LN_PSI[:1], [north_of(POSITIONS[0], km)])
    assert estimate.ln_mean == pytest.approx(LN_PSI[0])
    assert estimate.ln_sd**2 == pytest.approx(2 * 0.16 + 2 * 0.36 * (1 - np.exp(-km / 60)), abs=1e-4)


@given(st.sampled_from([1, 2, 30, 1700]), st.integers(0, 1000))
def test_intervals_widen_with_distance_until_there_is_no_estimate(count, seed):
    random = np.random.default_rng(seed)
    stations = [Position(*point) for point in random.uniform((33, 133), (36, 139), (count, 2))]
    edge = max(stations, key=lambda position: position.lat)
    at = [north_of(edge, km) for km in (1, 10, 25, 45, 51)]
    *near, beyond = GaussianProcess().estimate(stations, random.normal(2, 1, count), at)
    spreads = [estimate.ln_sd for estimate in near]
    assert (spreads, beyond) == (sorted(spreads), None)


def test_many_quiet_stations_far_away_do_not_lower_an_estimate_near_the_source():
    far = [Position(31 + i / 100, 131) for i in range(300)]
    at, estimator = [Position(37.83, 140.96)], GaussianProcess()
    with_far = estimator.estimate(POSITIONS + far, np.append(LN_PSI, [-3] * 300), at)
    assert with_far[0].ln_mean == pytest.approx(estimator.estimate(POSITIONS, LN_PSI, at)[0].ln_mean)


def test_the_nearest_station_reaches_fifteen_kilometres():
    near, far = NearestStation().estimate(
        POSITIONS[:1], LN_PSI, [north_of(POSITIONS[0], km) for km in (14, 16)]
    )
    assert (near.ln_mean, near.ln_sd, far) == (LN_PSI[0], 0.67, None)
    assert distance_km(POSITIONS[0], north_of(POSITIONS[0], 14)) == pytest.approx(
        near.neighbours[0].distance_km
    )
