"""Damage states: the bundled curves, and curves fitted to synthetic records."""

import math

import numpy as np
import pytest
from scipy import stats
from statsmodels.miscmodels.ordinal_model import OrderedModel

from portquake import bundled
from portquake.berths.register import Berth
from portquake.berths.states import berth_state, curves_for
from tests.helpers import write
from tests.synthetic import MOCHIZUKI_MEDIANS, damage_records, damage_table


@pytest.fixture
def states(command, tmp_path):
    return lambda text: command("states", *write(tmp_path, {"damage.csv": text}), "--format", "json")


def test_the_papers_table_1_is_recovered_from_its_own_range(states):
    _, fit, _ = states(damage_table(20_000))
    assert fit["medians"] == pytest.approx(MOCHIZUKI_MEDIANS, rel=0.02)
    assert fit["zeta"] == pytest.approx(0.501, rel=0.03)


def test_the_fit_and_its_intervals_match_an_independent_ordered_probit(states):
    gal, state = damage_records(600)
    model = OrderedModel(state, np.log(gal)[:, None], distr="probit")
    theirs = model.fit(method="bfgs", gtol=1e-9, disp=False, warn_convergence=False)
    slope, cuts = theirs.params[0], model.transform_threshold_params(theirs.params)[1:-1]
    _, fit, _ = states(damage_table(600))
    assert fit["medians"] == pytest.approx(np.exp(cuts / slope), rel=1e-4)
    assert fit["zeta"] == pytest.approx(1 / slope, rel=1e-4)
    low, high = fit["zeta_interval"]
    assert math.log(high / low) / 2 == pytest.approx(1.96 * theirs.bse[0] / slope, rel=0.01)
    gradient = np.array([-cuts[0] / slope**2, 1 / slope])
    low, high = fit["median_intervals"][0]
    variance = gradient @ theirs.cov_params()[:2, :2] @ gradient
    assert math.log(high / low) / 2 == pytest.approx(1.96 * math.sqrt(variance), rel=0.01)


def test_curves_fitted_alone_cross_where_the_closed_form_says(states):
    # Φ(ln(x / 400) / 0.6) meets Φ(ln(x / 600) / 0.3) at 900, and the counts are the expected ones.
    rows = ["intensity,state,count"]
    for gal in (300, 400, 500, 600, 700):
        first, second = stats.norm.cdf(np.log(gal / np.array([400, 600])) / [0.6, 0.3])
        rows += [f"{gal},{s},{1000 * p}" for s, p in enumerate((1 - first, first - second, second))]
    _, fit, _ = states("\n".join(rows))
    assert [curve["zeta"] for curve in fit["separate"]] == pytest.approx([0.6, 0.3], rel=1e-3)
    assert fit["crossings"] == [{"state": 1, "intensity": pytest.approx(900, rel=1e-3)}]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("300,0,2\n500,1,2", "Only 4 records"),
        ("300,0,30\n500,0,30", "some of them damaged"),
        ("300,0,20\n300,2,2\n500,0,5\n500,2,20", "No record is in state 1"),
        ("300,0,20\n500,1,20", "do not overlap"),
        ("300,0,5\n300,1,20\n500,0,20\n500,1,5", "does not clearly grow"),
    ],
)
def test_records_that_cannot_be_fitted_say_why(states, rows, message):
    status, _, error = states(f"intensity,state,count\n{rows}")
    assert status != 0
    assert "damage.csv" in error
    assert message in error


def test_no_bundled_probability_is_negative_where_the_curves_cross():
    gal = np.arange(0.0, 3000, 7)
    assert any((np.diff(curves.exceedance(gal)) > 0.05).any() for curves in bundled.quay_curves().values())
    for curves in bundled.quay_curves().values():
        chances = curves.probabilities(gal)
        assert chances.min() >= 0
        assert chances.sum(axis=1) == pytest.approx(1)
        # Mending a crossing never lowers the chance of a state or worse.
        assert (1 - chances.cumsum(axis=1)[:, :-1] >= curves.exceedance(gal) - 1e-12).all()


def test_a_coefficient_between_two_takes_the_weaker():
    table = bundled.quay_curves()
    assert curves_for(table, False, 0.19) is table[False, 0.15]


@pytest.mark.parametrize(
    ("berth", "pga_gal", "why"),
    [
        (Berth("X", "A", "pier", 200, 10, 0.15, False), 400, "not_gravity"),
        (Berth("X", "A", "gravity", 200, 10, 0.15, False), None, "no_pga"),
        (Berth("X", "A", "gravity", 200, 10), 400, "no_design"),
    ],
)
def test_a_berth_with_no_answer_says_why_until_it_is_inspected(berth, pga_gal, why):
    state = berth_state(berth, pga_gal, bundled.quay_curves())
    assert (state.basis, state.probabilities, state.repair_cost_kyen) == (why, None, None)
    assert berth_state(berth, pga_gal, bundled.quay_curves(), inspected=3).downtime_days == 540
