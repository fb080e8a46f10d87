import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from portquake.triage.assessment import Pin
from portquake.triage.draws import joint_draws
from portquake.triage.priority import RULES, Weights, expected_damaged, places, ranks
from tests.helpers import assessed, reading

# Far apart: a major port, a strategic one, another major one, and an estimate for Naze.
PORTS = assessed(
    reading("Wakkanai", 50), reading("Tokyo", 25), reading("Ishigaki", 35), reading("K", 30, 28.4, 129.5)
)
FOUR = ("JPWKJ", "JPTYO", "JPISG", "JPNAZ")


def order(rule, weights=None, assessment=PORTS):
    found = ranks(assessment, rule, weights or Weights())
    return sorted(FOUR, key=found.get)


def only(assessment, *codes):
    """Leave out the neighbours that are estimated from the same readings."""
    return replace(assessment, ports=tuple(r for r in assessment.ports if r.port.code in codes))


def test_each_rule_orders_as_it_says():
    # The probabilities are 0.889, 0.229, 0.526 and about 0.47; only the estimate's band reaches 0.99.
    assert order("likely") == ["JPWKJ", "JPISG", "JPNAZ", "JPTYO"]
    assert order("safe_side") == ["JPNAZ", "JPWKJ", "JPISG", "JPTYO"]
    assert order("consequence") == ["JPTYO", "JPWKJ", "JPISG", "JPNAZ"]
    assert order("learning")[2:] == ["JPTYO", "JPWKJ"]


def test_a_port_with_no_cargo_figure_gets_the_lowest_weight_and_not_zero():
    weights = Weights("cargo", cargo_tons={"JPTYO": 100.0, "JPISG": 1000.0})
    assert order("consequence", weights) == ["JPISG", "JPWKJ", "JPNAZ", "JPTYO"]


@pytest.mark.parametrize("rule", RULES)
def test_a_pin_tops_every_rule_and_changes_no_probability(rule):
    pinned = PORTS.pinned({"JPTYO": Pin("ship due", 2), "JPUKB": Pin("no word", 1)})
    assert order(rule, assessment=pinned)[0] == "JPTYO"
    assert pinned.by_code["JPTYO"].chance == PORTS.by_code["JPTYO"].chance
    assert [(r.port.code, r.rank) for r in pinned.queue[:2]] == [("JPUKB", None), ("JPTYO", 1)]


def test_measured_ports_share_the_curve_and_so_never_change_places():
    close = only(assessed(reading("Wakkanai", 35.1), reading("Ishigaki", 35)), "JPWKJ", "JPISG")
    assert [(p.best, p.worst, p.in_top) for p in places(close, "likely", Weights(), 1)] == [
        (1, 1, 1),
        (2, 2, 0),
    ]


def test_the_chance_of_being_first_is_that_of_the_higher_psi():
    assessment = only(assessed(reading("Wakkanai", 50), reading("K", 30, 28.4, 129.5)), "JPWKJ", "JPNAZ")
    estimate = assessment.by_code["JPNAZ"].shaking
    expected = stats.norm.sf(math.log(50), math.log(estimate.psi), estimate.ln_sd)
    first, second = places(assessment, "likely", Weights(), 1)
    assert (second.in_top, second.best, second.worst) == (pytest.approx(expected, abs=0.02), 1, 2)
    assert first.in_top + second.in_top == pytest.approx(1)


def test_neighbours_estimated_from_one_station_share_its_error():
    assessment = assessed(reading("K", 30, 37.30, 137.19))
    columns = [[r.port.code for r in assessment.ranked].index(code) for code in ("JPUST", "JPOII")]
    # Each is 3.5 km from the station, which lies between them: they share its site effect of 0.16.
    expected = (0.16 + 0.36 * (1 - 2 * math.exp(-3.5 / 60) + math.exp(-7 / 60))) / (
        0.32 + 0.72 * (1 - math.exp(-3.5 / 60))
    )
    assert np.corrcoef(np.log(joint_draws(assessment).psi[:, columns].T))[0, 1] == pytest.approx(
        expected, abs=0.04
    )


def test_the_expected_number_of_damaged_ports_is_the_sum_of_their_probabilities():
    assert expected_damaged([PORTS.by_code[code] for code in ("JPWKJ", "JPISG", "JPUKB")]) == pytest.approx(
        0.889 + 0.526, abs=0.002
    )
