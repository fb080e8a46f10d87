"""The rest of what the manual promises of a situation. Every reading is invented."""

from contextlib import closing

import pytest

from portquake.service.briefing.drills import drill_from_event
from portquake.service.data.uploads import check_rejections
from portquake.service.inspections.visits import set_visit
from portquake.service.situation.views import left_out_count, shown
from portquake.service.workspace import Workspace
from tests.night import AFTERSHOCK, KANAZAWA, MAIN, NANAO, NEXT_DAY, NIIGATA, table


@pytest.fixture
def main(night):
    return night.shock(MAIN, JPKNZ=45, JPKIJ=41.3)


def test_each_port_names_the_earthquake_that_shook_it_most(night, main):
    second = night.shock(NEXT_DAY, JPKNZ=60, JPKIJ=30)
    ports = [night.port(code) for code in (KANAZAWA, NIIGATA)]
    assert [(port["psi"], port["event"]) for port in ports] == [(60, second), (41.3, main)]
    assert set(night.situation()["events"]) == {main, second}


@pytest.mark.parametrize(("psi", "action"), [(9.9, "clear"), (10, "reinspect")])
def test_psi_10_is_what_undoes_an_inspection(night, main, psi, action):
    night.clear(main, KANAZAWA)
    night.shock(NEXT_DAY, JPKNZ=psi, JPKIJ=30)
    assert night.action(KANAZAWA) == action


def test_an_unread_row_after_an_inspection_undoes_it_until_it_is_checked(night, workspace, main):
    night.clear(main, KANAZAWA)
    night.send("port,psi\nNaha,1\nKanazawa,欠測\n", main)
    assert (night.action(KANAZAWA), left_out_count(shown(workspace, "situation"))) == ("reinspect", 1)
    check_rejections(workspace, main, workspace.event(main).revision)
    assert (night.action(KANAZAWA), left_out_count(shown(workspace, "situation"))) == ("clear", 0)


def test_an_unusable_berth_lasts_through_a_shock_and_a_clean_survey(night, main):
    night.report(main, KANAZAWA, berth="No. 1", usable=False)
    second = night.shock(NEXT_DAY, JPKNZ=30)
    night.clear(second, KANAZAWA)
    assert (night.action(KANAZAWA), night.port(KANAZAWA)["verdict"]) == ("respond", "respond")


def test_a_stand_down_does_not_outlast_the_next_shock(night, main):
    night.report(main, KANAZAWA, surveyed_m=4000, total_m=9000, found=0)
    assert night.port(KANAZAWA)["verdict"] == "stand_down"
    night.shock(NEXT_DAY, JPKNZ=60)
    assert (night.port(KANAZAWA)["verdict"], night.port(KANAZAWA)["first_verdict"]) == ("continue", None)


def test_the_receipt_names_the_earthquake_that_a_mails_text_dates(night, workspace, main):
    receipt = night.send("2030年1月2日 9時00分頃の地震のPSI値をお知らせします。\n\n金沢港 PSI 70.0\n", main)
    share = receipt["filed"][-1]
    assert (share["created"], share["readings"], "2030-01-02 09:00" in share["name"]) == (True, 1, True)
    assert (night.port(KANAZAWA, main)["psi"], night.port(KANAZAWA)["event"]) == (45, share["event"])


def test_a_late_record_goes_to_its_own_earthquake_wherever_it_is_put(night, main):
    after = night.shock(AFTERSHOCK, JPKNZ=2)
    share = night.send(table(MAIN, JPNNO=90), after)["filed"][-1]
    assert (share["event"], share["created"], night.port(NANAO, main)["psi"]) == (main, False, 90)


def test_closing_tells_of_damage_and_of_teams_that_are_still_out(night, client, workspace, main):
    night.report(main, NIIGATA, confirmed=True)
    set_visit(workspace.database, main, KANAZAWA, "assigned", "Team A")
    left = client.post(f"/api/v1/events/{main}/close").json["unresolved"]
    assert (left["damaged"], KANAZAWA in left["teams_out"]) == ([NIIGATA], True)
    assert (KANAZAWA in left["to_inspect"], NIIGATA in left["to_inspect"]) == (True, False)


def test_damage_reported_under_a_closed_earthquake_is_not_lost(night, client, main):
    quiet = night.shock(AFTERSHOCK, JPKNZ=1)
    night.report(quiet, NIIGATA, confirmed=True)
    assert night.action(NIIGATA) == "damaged"
    for event in (main, quiet):
        client.post(f"/api/v1/events/{event}/close")
    night.report(main, KANAZAWA, confirmed=True)
    assert night.action(KANAZAWA) == "damaged"


def test_a_drills_or_a_studys_inspection_clears_no_real_port(night, workspace, main):
    for event in (drill_from_event(workspace, "1995-kobe", 0).id, night.create("Old", study=True)):
        night.clear(event, KANAZAWA)
        assert night.action(KANAZAWA) == "substantial"


def test_a_drills_total_is_not_a_real_ports(night, workspace, main):
    night.clear(drill_from_event(workspace, "1995-kobe", 0).id, KANAZAWA)
    assert "total_m" in night.report(main, KANAZAWA, surveyed_m=1000, found=0).json["error"]


def test_the_situation_can_be_replayed_and_survives_a_restart(night, workspace, main):
    night.clear(main, KANAZAWA)
    cleared_at = night.situation()["revision"]
    night.shock(NEXT_DAY, JPKNZ=60)
    assert shown(workspace, "situation", cleared_at).assessment.by_code[KANAZAWA].action == "clear"
    with closing(Workspace(workspace.folder)) as restarted:
        assert shown(restarted, "situation").assessment.by_code[KANAZAWA].action == "reinspect"
