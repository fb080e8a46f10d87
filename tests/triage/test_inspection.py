from dataclasses import replace
from datetime import datetime
from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st

from portquake.records import JST
from portquake.triage.draws import joint_draws
from portquake.triage.inspection import Inspection, after_clean_survey, prior_for
from portquake.triage.reports import Filed, Report
from portquake.triage.sequential import Policy
from tests.helpers import assessed, reading

PORT = "JPWKJ"
PSI = st.sampled_from([0.5, 5, 15, 30, 41.3, 60, 200])
STRETCHES = st.lists(st.tuples(st.floats(0.001, 1000), st.sampled_from([0, 0, 0, 1, 4])), max_size=5)


@cache
def shaken(psi):
    return assessed(reading("Wakkanai" if psi else "Ishigaki", psi or 1))


def inspected(psi, stretches, total_m=5000, policy=None):
    grounds = shaken(psi).by_code[PORT].grounds(Policy())
    filed = [
        Filed(i, Report(PORT, m, found, total_m if m else None), grounds, datetime(2030, 1, 1, i, tzinfo=JST))
        for i, (m, found) in enumerate(stretches)
    ]
    return shaken(psi).inspected(filed, policy or Policy())


def after(psi, stretches, **options):
    return inspected(psi, stretches, **options).by_code[PORT]


def test_the_link_to_the_curve():
    assert after_clean_survey(0.72, 0.5, 0.5) == pytest.approx(0.443, abs=0.0005)
    assert after_clean_survey(0.72, 1, 0.5) == 0
    prior = prior_for(0.72, 10, 0.5)
    assert (prior.spots, 1 - (prior.km / (prior.km + 10)) ** 4) == pytest.approx((3, 0.72))
    assert prior_for(0.99999, 10, 0.5) == prior_for(0.999, 10, 0.5)


@given(PSI)
def test_no_reports_leave_the_curves_probability(psi):
    before = shaken(psi).by_code[PORT]
    assert after(psi, []).chance == before.curve_chance
    only_a_note = Filed(
        1, Report(PORT, note="on our way", total_m=5000), before.grounds(Policy()), datetime.now(JST)
    )
    assert Inspection((only_a_note,), only_a_note.grounds).chance(before.curve_chance) == before.curve_chance


@given(PSI, st.lists(st.floats(0.001, 1000), min_size=1, max_size=5))
def test_clean_survey_never_raises_the_probability_or_its_band(psi, lengths):
    before, later = (after(psi, [(m, 0) for m in part]).chance for part in (lengths[:-1], lengths))
    assert all(getattr(later, name) <= getattr(before, name) for name in ("value", "low", "high"))
    assert later.low <= later.value <= later.high


@given(PSI, STRETCHES.flatmap(lambda stretches: st.tuples(st.just(stretches), st.permutations(stretches))))
def test_the_order_of_reports_does_not_matter(psi, orders):
    first, second = (after(psi, order) for order in orders)
    assert first.chance == second.chance
    if first.inspection:
        assert (first.inspection.total, first.inspection.verdict_now) == (
            second.inspection.total,
            second.inspection.verdict_now,
        )


def test_many_spots_at_psi_5_reach_respond_against_a_confident_prior():
    result = after(5, [(500, 8)])
    assert Policy().verdict(result.inspection.prior + result.inspection.survey) == "stand_down"
    assert (result.inspection.verdict, result.action, result.chance.value) == ("respond", "respond", 1)


def test_the_prior_alone_can_call_for_a_response():
    assert after(200, [(10, 0)], total_m=1000).inspection.verdict == "respond"


@pytest.mark.parametrize(
    ("psi", "stretches", "verdict"),
    [
        (5, [(100, 0)], "stand_down"),
        (5, [(100, 1)], "continue"),
        (30, [(1900, 0)], "continue"),
        (30, [(2000, 0)], "stand_down"),
        (0, [(100, 0)], "continue"),
        (5, [(0, 1)], "continue"),
    ],
)
def test_the_prior_may_not_stand_down_a_hard_hit_or_damaged_port(psi, stretches, verdict):
    assert after(psi, stretches).inspection.verdict == verdict


def test_how_much_more_clean_survey_would_settle_it():
    # On the reports alone that is ln(19) / 1.5 km in all, and ln(4) / 1.5 km more for each spot.
    assert after(30, [(500, 0)]).inspection.clean_m_to_settle == pytest.approx(1463, abs=1)
    assert after(30, [(500, 1)]).inspection.clean_m_to_settle == pytest.approx(1463 + 924, abs=1)
    assert after(30, [(500, 0)], total_m=800).inspection.clean_m_to_settle == 300
    assert after(30, [(500, 1)], total_m=800).inspection.clean_m_to_settle is None


def test_only_a_complete_survey_ends_the_call_to_inspect():
    partly, wholly = after(60, [(4999, 0)]), after(60, [(400.1, 0), (399.9, 0)], total_m=800)
    assert (partly.inspection.verdict, partly.action, partly.chance.value > 0) == (
        "stand_down",
        "severe",
        True,
    )
    assert (wholly.inspection.verdict, wholly.action, wholly.chance.high) == ("stand_down", "clear", 0)


def test_the_first_verdict_is_kept_and_a_contradiction_is_told():
    inspection = after(30, [(2000, 0), (500, 9)]).inspection
    assert (inspection.first[0], inspection.is_contradicted, inspection.verdict) == (
        "stand_down",
        True,
        "respond",
    )
    eased = after(30, [(100, 3), (1000, 0)]).inspection
    assert (eased.verdict_now, eased.is_contradicted, eased.verdict) == ("continue", False, "respond")
    assert after(30, [(100, 3)], policy=replace(Policy(), alpha=1e-6)).inspection.first[0] == "respond"


def test_a_port_without_data_is_unknown_until_it_is_settled():
    assert (after(0, [(4000, 0)]).chance, after(0, [(4000, 0)]).action) == (None, "no_data")
    assert (after(0, [(0, 1)]).rank, after(0, [(0, 1)]).footing) == (1, "damaged")
    assert after(0, [(1000, 3)]).inspection.total.mean == pytest.approx((3 + 1) * 5 - 1)


def test_the_joint_draws_follow_the_reports():
    assert (joint_draws(inspected(0, [(0, 1)])).probability[:, 0] == 1).all()
    surveyed = inspected(41.3, [(2500, 0)])
    column = [result.port.code for result in surveyed.ranked].index(PORT)
    assert joint_draws(surveyed).probability[:, column].mean() == pytest.approx(0.443, abs=0.02)
