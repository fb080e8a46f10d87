"""Who may be sent where, and when a port is done. Every reading and warning is invented."""

from datetime import timedelta

import pytest

from portquake.errors import InputError
from portquake.i18n import ENGLISH
from portquake.service.inspections.visits import (
    can_go_now,
    check_visit_allowed,
    needs_a_team,
    set_visit,
    teams_at_held_ports,
)
from portquake.service.situation.tsunami_settings import set_areas
from portquake.service.situation.views import shown
from tests.night import KANAZAWA, MAIN, NEXT_DAY, NIIGATA
from tests.telegram_files import vtse41

WATCHED = (KANAZAWA, NIIGATA, "JPNAH")


@pytest.fixture
def main(night):
    return night.shock(MAIN, JPKNZ=45, JPKIJ=41.3, JPNAH=1)


@pytest.fixture
def now(workspace):
    return lambda: shown(workspace, "situation")


def test_done_takes_a_report_of_what_was_seen_since_the_last_shock(night, client, workspace, main, now):
    night.report(main, KANAZAWA, note="on our way")
    with pytest.raises(InputError, match="Enter a report first"):
        check_visit_allowed(now(), KANAZAWA, "done", "")
    report = night.report(main, KANAZAWA, berth="A", use="usable").json["id"]
    check_visit_allowed(now(), KANAZAWA, "done", "")
    set_visit(workspace.database, main, KANAZAWA, "done", "North")
    assert now().visits[KANAZAWA].status == "done"
    client.delete(f"/api/v1/events/{main}/reports/{report}")
    assert now().visits[KANAZAWA].status == "waiting"
    night.report(main, KANAZAWA, berth="A", use="usable")
    night.shock(NEXT_DAY, JPKNZ=30)
    assert now().visits[KANAZAWA].status == "waiting"
    with pytest.raises(InputError, match="shaken since"):
        check_visit_allowed(now(), KANAZAWA, "done", "")


def test_a_port_needs_a_team_until_it_has_one_and_again_after_a_shock(night, workspace, main, now):
    def waiting():
        return [code for code in WATCHED if needs_a_team(now(), now().assessment.by_code[code])]

    assert waiting() == [KANAZAWA, NIIGATA]
    set_visit(workspace.database, main, NIIGATA, "assigned", "North")
    night.clear(main, KANAZAWA)
    assert waiting() == []
    night.shock(NEXT_DAY, JPKNZ=30, JPNAH=1)
    assert waiting() == [KANAZAWA]


def test_a_warning_lists_the_teams_takes_a_reason_and_its_lifting_says_who_can_go(
    night, workspace, main, now
):
    set_visit(workspace.database, main, KANAZAWA, "under_way", "North")
    assert (teams_at_held_ports(now()), can_go_now(now())) == ([], [])
    night.send({"a.xml": vtse41({"361": "62", "340": "51"})})
    with pytest.raises(InputError, match="give the reason"):
        check_visit_allowed(now(), NIIGATA, "assigned", "")
    check_visit_allowed(now(), NIIGATA, "unreachable", "")
    set_visit(workspace.database, main, NIIGATA, "assigned", "South", "From the hill only")
    listed = [(result.port.code, visit.team, visit.reason) for result, visit in teams_at_held_ports(now())]
    assert listed == [(NIIGATA, "South", "From the hill only"), (KANAZAWA, "North", "")]
    assert can_go_now(now()) == []

    set_visit(workspace.database, main, KANAZAWA, "unreachable", "North")
    night.send({"b.xml": vtse41({"361": "60", "340": "62"}, after_s=4000)})
    assert [r.port.code for r in can_go_now(now()) if r.port.code in WATCHED] == [KANAZAWA]
    night.send({"c.xml": vtse41({"340": "60"}, after_s=8000)})
    assert [r.port.code for r in can_go_now(now()) if r.port.code in WATCHED] == [KANAZAWA, NIIGATA]


def test_those_who_had_just_finished_are_called_off_too_until_an_officer_has_answered(
    night, workspace, main, now, monkeypatch
):
    night.clear(main, KANAZAWA)
    set_areas(workspace, "situation", ["361", "340"], "warning", ENGLISH)
    assert [result.port.code for result, _ in teams_at_held_ports(now())] == [KANAZAWA]
    with monkeypatch.context() as long_gone:
        long_gone.setattr("portquake.service.inspections.visits._TIME_TO_LEAVE", timedelta(seconds=-5))
        assert teams_at_held_ports(now()) == []
    set_visit(workspace.database, main, KANAZAWA, "done", "North")
    assert teams_at_held_ports(now()) == []
