"""Expected values are from Nojima, Sugito and Kanazawa, sections 5 to 7."""

import math

import pytest
from scipy import stats

from portquake.triage.sequential import Evidence, Policy, total_spots
from portquake.triage.simulation import simulate
from tests.helpers import reference_rows, write

CASES = {"A": (3, 0.05), "B": (5, 0.05), "C": (1, 0.05), "D": (3, 0.02), "E": (3, 0.10)}


@pytest.fixture
def survey(command, tmp_path):
    def run(stretches, count=3, error=0.05, prior_km=20, rates=(0.1, 0.2)):
        (path,) = write(
            tmp_path, {"survey.csv": "surveyed_km,found\n" + "".join(f"{km},{n}\n" for km, n in stretches)}
        )
        options = {
            "total-km": 100,
            "prior-km": prior_km,
            "prior-count": count,
            "rate0": rates[0],
            "rate1": rates[1],
            "alpha": error,
            "beta": error,
        }
        status, document, errors = command(
            "survey", path, *(f"--{name}={value}" for name, value in options.items()), "--format", "json"
        )
        return errors if status else document

    return run


def test_the_worked_example(survey):
    found = survey([(12, 5), (8, 3)])
    assert (found["expected_total"], found["sd_total"]) == pytest.approx((32.0, 8.485), abs=0.001)
    assert found["expected_survey_km"] == pytest.approx({"rate0": 88.7, "rate1": 66.7}, abs=0.05)
    assert survey([])["clean_km_to_stand_down"] == pytest.approx(30.24, abs=0.005)


@pytest.mark.parametrize(("case", "km"), list(zip(CASES, (31, 45, 17, 40, 23), strict=True)))
def test_a_clean_survey_stands_down_where_the_paper_says(survey, case, km):
    found = survey([(1, 0)] * 60, *CASES[case])
    assert (found["decision"], found["decided_at_km"]) == ("stand_down", km)
    assert survey([(km - 1, 0)], *CASES[case])["decision"] == "continue"


def test_the_first_decision_is_kept(survey):
    found = survey([(35, 0), (5, 30)])
    assert (found["decision"], found["decision_now"]) == ("stand_down", "respond")


@pytest.mark.parametrize(
    ("system", "decision", "districts"), [("water", "respond", 27), ("gas", "stand_down", 24)]
)
def test_gifu_decides_before_any_survey(survey, system, decision, districts):
    rates = [
        float(row[f"{system}_rate"]) for row in reference_rows("nojima-table-3.csv") if row[f"{system}_rate"]
    ]
    found = [survey([], 1 / 0.3**2 - 1, 0.1, 1 / (rate * 0.3**2), (0.5, 1.0))["decision"] for rate in rates]
    assert found.count(decision) == districts


@pytest.mark.parametrize(
    ("stretches", "words"),
    [
        ([(60, 0), (50, 0)], "Row 3: The stretches add up to 110"),
        ([(5, "")], "found is missing"),
        ([(5, 1.5)], "whole"),
    ],
)
def test_a_survey_with_a_bad_row_has_no_result(survey, stretches, words):
    assert words in survey(stretches)


def test_settings_that_make_no_test_are_refused(survey):
    assert "λ0 below λ1" in survey([], rates=(0.2, 0.1))
    assert "below 0.5" in survey([], error=0.5)


def test_the_interval_of_the_total_is_the_negative_binomials():
    total = total_spots(Evidence(20, 2.5), Evidence(20, 8), 100)
    assert (total.low, total.high) == tuple(8 + stats.nbinom(11.5, 40 / 120).ppf([0.025, 0.975]))


def test_the_simulation_gives_section_sixes_comparisons():
    def shares(case):
        count, error = CASES[case]
        runs = [
            simulate(Policy(0.1, 0.2, error, error), Evidence(20, count), 100, rate, 20_000)
            for rate in (0.05, 0.1, 0.15, 0.2, 0.3, 0.4)
        ]
        return sum(run.respond for run in runs), sum(run.undecided for run in runs)

    respond, undecided = zip(*map(shares, CASES), strict=True)
    # The paper's own figures come from 1,000 trials a rate, so they carry a few points of noise.
    assert [respond[1] / respond[0], respond[2] / respond[0]] == pytest.approx([1.18, 0.86], abs=0.03)
    assert [undecided[3] / undecided[0], undecided[4] / undecided[0]] == pytest.approx([1.67, 0.49], rel=0.08)


def test_simulated_errors_keep_within_walds_bounds():
    policy = Policy()
    assert simulate(policy, Evidence(), 1000, policy.rate0, 50_000).respond < 0.05 / 0.95
    assert 0.045 < simulate(policy, Evidence(), 1000, policy.rate1, 50_000).stand_down < 0.055
    assert simulate(policy, Evidence(), 1000, 1e-9).mean_km == pytest.approx(math.log(19) / 1.5)
