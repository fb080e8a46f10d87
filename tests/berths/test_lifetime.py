"""The design level that pays, and the perception of risk behind built ones. The berths are invented."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from portquake import bundled
from portquake.berths.lifetime import Perception, annuity, lifetime_cost, risk_of
from portquake.berths.perception import fit_perceptions, papers_aic
from tests.helpers import write

HEADER = "berth,length_m,depth_m,improved,hazard_a,hazard_b,hazard_h,teu_day,diversion_kyen_teu," + ",".join(
    f"cost_{kh:03}" for kh in range(0, 30, 5)
)


def yearly(gal, scale=80):
    """Equation 5, for the 20 gal from an acceleration up."""
    hazard = stats.weibull_min(1.2, 10, scale)
    return 20 / 110 * (hazard.sf(gal) - hazard.sf(gal + 20))


def test_lifetime_cost_is_the_sum_over_years_and_accelerations(command, tmp_path):
    (table,) = write(
        tmp_path, {"p.csv": f"{HEADER}\nA,200,12,0,80,10,1.2,50,40,3000,3100,3300,3900,5000,7000\n"}
    )
    _, answer, _ = command("plan", table, "--years", 30, "--rate", 0.02, "--format", "json")
    (found,), repair, freight = answer["berths"], 0, 0
    for gal in range(20, 1001, 20):
        chances = bundled.quay_curves()[False, 0.10].probabilities(gal)
        weight = sum(yearly(gal) / 1.02 ** (year - 1) for year in range(1, 31))
        repair += weight * 200 * (chances @ [0, 290, 1883.29, 2351.094, 10_000])
        freight += weight * 50 * 40 * (chances @ [0, 180, 360, 540, 720])
    parts = [found[f"{part}_kyen"] for part in ("construction", "repair", "freight")]
    assert [part[2] for part in parts] == pytest.approx([200 * 3300, repair, freight])
    assert found["cheapest_kh"] == answer["kh"][np.sum(parts, axis=0).argmin()]


def test_the_example_is_labelled_and_a_fear_of_rare_events_never_weakens_a_design(command):
    _, answer, warning = command("plan", "--format", "json")
    assert (answer["illustrative"], "invented" in warning) == (True, True)
    for plan, plain in zip(bundled.example_plans(), answer["berths"], strict=True):
        afraid = lifetime_cost(risk_of(plan, bundled.quay_curves()), annuity(50, 0.04), Perception(beta2=0.7))
        assert afraid.cheapest_kh >= plain["cheapest_kh"]


@pytest.mark.parametrize(
    ("error", "free", "aic"), [(0.09883, 0, 6.80), (0.061, 1, 2.53), (0.00233, 4, -33.94)]
)
def test_aic_is_that_of_the_papers_table_5(error, free, aic):
    assert papers_aic(error, 26, free) == pytest.approx(aic, abs=0.03)


@pytest.mark.parametrize(("planted", "model"), [(1.0, 0), (0.65, 1)])
def test_a_planted_risk_function_is_recovered(planted, model):
    plans, gal = [], np.arange(20, 1001, 20)
    for scale in np.geomspace(15, 160, 40):
        plan = replace(bundled.example_plans()[1], hazard_a=scale, hazard_b=10, hazard_h=1.2)
        risk = risk_of(plan, bundled.quay_curves())
        felt = 22.341 * (risk.repair_kyen + risk.freight_kyen) @ yearly(gal, scale) ** planted
        plans.append(replace(plan, actual_kh=0.05 * int((risk.construction_kyen + felt).argmin())))
    best, *others = fit_perceptions(plans, bundled.quay_curves(), 22.341)
    assert (best.model, best.matched, len(others)) == (model, 40, 9)
    assert math.isclose(best.perception.beta2, planted, abs_tol=0.02)
