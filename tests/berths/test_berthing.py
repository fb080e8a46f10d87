"""The example section against its checked values, and measured quays."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from portquake.berths.berthing import longest_runs
from tests.helpers import write


@pytest.fixture
def quay(command):
    def run(*words):
        status, answer, error = command("quay", *words, "--format", "json")
        assert status == 0, error
        return answer

    return run


def test_the_example_sections_displacement_comes_with_its_caveat(quay):
    answer = quay("--psi", 83.27)
    figures = [answer[name] for name in ("displacement_mean_m", "displacement_sd_m", "exceedance")]
    assert figures == pytest.approx([1.175, 0.378, 0.678], abs=0.001)
    assert ["Sakaiminato" in warning for warning in answer["warnings"]] == [True]


@pytest.mark.parametrize(
    ("psi", "expected"), [(83.27, [0.21, 0.49, 0.75, 0.94]), (124.91, [0.035, 0.125, 0.36, 0.73])]
)
def test_berthing_by_correlation_distance(quay, psi, expected):
    options = "--psi", psi, "--ship-m", 100, "--unevenness-m", 0.5, "--correlation-m"
    assert [quay(*options, b)["berthing"] for b in (0, 20, 30, 50)] == pytest.approx(expected, abs=0.02)


def test_a_ship_that_needs_every_independent_caisson_follows_the_range_distribution(quay):
    answer = quay("--psi", 83.27, "--length-m", 60, "--ship-m", 60, "--correlation-m", 0)
    assert answer["berthing"] == pytest.approx(stats.studentized_range.cdf(0.5 / 0.378, 4, np.inf), abs=0.012)


def test_a_quay_that_moves_as_one_takes_any_ship_that_is_short_enough(quay):
    options = "--psi", 83.27, "--correlation-m", 1e6, "--ship-m"
    assert [quay(*options, ship_m)["berthing"] for ship_m in (300, 301)] == [1, 0]


def test_an_uncertain_psi_is_integrated_over(quay):
    def at(z):
        return stats.norm.pdf(z) * stats.norm.sf(1.0 / (40 / 83.27 * np.exp(0.6 * z)), 1.175, 0.378)

    answer = quay("--psi", 40, "--psi-ln-sd", 0.6)
    assert answer["exceedance"] == pytest.approx(integrate.quad(at, -6, 6)[0], abs=0.01)


def test_vanmarckes_reduction_takes_13_to_5_5(quay):
    layered, plain = (
        quay("--psi", 83.27, "--soil", "fill_n=10.4:0", "--soil", "foundation_n=34:13", *more)
        for more in (("--layer", "foundation_n=10:1"), ())
    )
    assert 13 * layered["displacement_sd_m"] / plain["displacement_sd_m"] == pytest.approx(5.5, abs=0.05)


@given(st.lists(st.integers(0, 12), min_size=1, max_size=14), st.integers(1, 8))
def test_the_longest_run_is_the_longest_of_all_that_fit(tenths, limit):
    spans = [(i, j) for j in range(len(tenths) + 1) for i in range(j)]
    expected = max(j - i for i, j in spans if max(tenths[i:j]) - min(tenths[i:j]) < limit)
    assert longest_runs(np.array([tenths]) / 10, limit / 10)[0] == expected


def test_measured_caissons_give_the_usable_stretch_and_their_autocorrelation(quay, tmp_path):
    (table,) = write(tmp_path, {"line.csv": "displacement_m\n0.0\n1.0\n1.2\n1.3\n1.5\n"})
    answer = quay("--measured", table, "--ship-m", 50)
    assert (answer["usable_m"], answer["berthing"]) == (45, 0)
    # About the mean they are −1, 0, 0.2, 0.3 and 0.5.
    assert answer["autocorrelation"][:3] == pytest.approx([1, 0.21 / 1.38, -0.1 / 1.38])
