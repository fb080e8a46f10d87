"""Orders of events and slips that a sceptical reading of the code suggests. Every reading is invented."""

from contextlib import closing
from datetime import datetime

import pytest

from portquake.api import create_server
from portquake.api.guard import Reach
from portquake.records import JST, Origin
from portquake.service.data.uploads import edit_event
from portquake.service.upkeep.event_file import export_event, import_event
from portquake.service.workspace import Workspace
from tests.helpers import write
from tests.night import AFTERSHOCK, FORESHOCK, KANAZAWA, MAIN, NEXT_DAY, REASSURING, WAJIMA, Night, table
from tests.synthetic import knet_station


@pytest.fixture
def main(night):
    return night.shock(MAIN, JPKNZ=45, JPKIJ=41.3)


def test_a_new_shock_put_in_an_undated_event_undoes_an_inspection(night):
    event = night.send(table(JPKNZ=45))["filed"][0]["event"]
    night.clear(event, KANAZAWA)
    night.send(table(NEXT_DAY, JPKNZ=120), event)
    assert night.action(KANAZAWA) not in REASSURING


def test_a_stray_file_in_a_spare_event_does_not_date_its_shock(night, main):
    spare = night.create("spare")
    night.send(b"\1\2\3", spare)
    night.clear(main, KANAZAWA)
    night.send(table(NEXT_DAY, JPKNZ=120), spare)
    assert night.action(KANAZAWA) not in REASSURING


def test_an_event_given_the_next_shocks_time_undoes_an_inspection(night, workspace, main):
    night.clear(main, KANAZAWA)
    edit_event(workspace, main, "", Origin(datetime(2030, 1, 2, 9, tzinfo=JST), 6.4))
    night.shock(NEXT_DAY, JPKNZ=120)
    assert night.action(KANAZAWA) not in REASSURING


@pytest.mark.parametrize(
    "later", [table(JPKNZ=40), "station,lat,lon,psi\nK,36.62,136.62,150\n"], ids=["lesser", "next door"]
)
def test_any_undated_high_reading_after_an_inspection_may_be_of_a_later_shock(night, main, later):
    night.clear(main, KANAZAWA)
    night.send(later, main)
    assert night.action(KANAZAWA) not in REASSURING


def test_an_undated_high_reading_put_in_a_closed_earthquake_opens_it(night, client, main):
    night.shock(("2030-01-01 16:30", 4.8), JPKIJ=30)
    night.clear(main, KANAZAWA)
    client.post(f"/api/v1/events/{main}/close")
    night.send(table(JPKNZ=120), main)
    assert night.action(KANAZAWA) not in REASSURING


def test_closing_a_later_shock_does_not_bring_an_older_clearance_back(night, client, main):
    night.clear(main, KANAZAWA)
    second = night.shock(NEXT_DAY, JPKNZ=120)
    client.post(f"/api/v1/events/{second}/close")
    assert night.action(KANAZAWA) not in REASSURING


def test_closing_the_main_shock_does_not_leave_its_ports_to_an_aftershocks_figure(night, client, main):
    night.shock(NEXT_DAY, JPKNZ=2, JPKIJ=30)
    client.post(f"/api/v1/events/{main}/close")
    assert night.action(KANAZAWA) not in REASSURING


def test_one_file_put_in_a_study_does_not_take_tonights_later_records_with_it(night):
    night.shock(FORESHOCK, JPKNZ=1, JPKIJ=15)
    study = night.create("Old", study=True, origin_time="1995-01-17 05:46", magnitude=7.3)
    night.send(table(MAIN, JPKIJ=41.3), study)
    night.shock(MAIN, JPKNZ=64.5)
    assert night.action(KANAZAWA) not in REASSURING


def test_one_mistyped_year_does_not_make_an_archive_of_tonights_shocks(night):
    shocks = [(FORESHOCK, 5), (MAIN, 64.5), (AFTERSHOCK, 2), (NEXT_DAY, 12), (("2031-01-02 10:00", 5.2), 2)]
    rows = "".join(f"{time},{magnitude},JPKNZ,{psi}\n" for (time, magnitude), psi in shocks)
    night.send(table(MAIN) + rows + "2031-01-02 10:00,5.2,JPKIJ,11\n")
    assert night.action(KANAZAWA) not in REASSURING


def test_an_imported_events_old_inspection_does_not_clear_tonights_port(night, workspace, main, tmp_path):
    with closing(Workspace(tmp_path / "elsewhere")) as elsewhere:
        theirs = Night(create_server(elsewhere, Reach()).test_client())
        old = theirs.shock(("2025-06-01 10:00", 6.0), JPKNZ=30)
        theirs.clear(old, KANAZAWA)
        export_event(elsewhere, old, tmp_path / "old.portquake")
    import_event(workspace, tmp_path / "old.portquake")
    assert night.action(KANAZAWA) not in REASSURING


def test_a_retry_sent_to_the_newest_earthquake_is_not_a_new_survey(night, main):
    clean = {"surveyed_m": 1000, "total_m": 1000, "found": 0, "key": "k"}
    night.report(main, KANAZAWA, **clean)
    night.report(night.shock(NEXT_DAY, JPKNZ=120), KANAZAWA, **clean)
    assert night.action(KANAZAWA) not in REASSURING


def test_a_total_cannot_be_shrunk_through_another_earthquake(night, main):
    second = night.shock(NEXT_DAY, JPKNZ=60)
    night.report(main, KANAZAWA, note="on our way", total_m=5000)
    night.report(second, KANAZAWA, surveyed_m=300, total_m=300, found=0)
    assert night.action(KANAZAWA) not in REASSURING


def test_correcting_a_note_does_not_bring_a_mistyped_total_back(night, main):
    first = night.report(main, KANAZAWA, surveyed_m=100, total_m=300, found=0).json["id"]
    night.report(main, KANAZAWA, surveyed_m=120, total_m=5000, found=0)
    night.report(main, KANAZAWA, surveyed_m=100, found=0, note="north side", replaces=first)
    night.report(main, KANAZAWA, surveyed_m=80, found=0)
    assert night.action(KANAZAWA) not in REASSURING


def test_withdrawing_a_report_does_not_clear_a_port(night, client, main):
    night.report(main, KANAZAWA, surveyed_m=100, total_m=300, found=0)
    second = night.report(main, KANAZAWA, surveyed_m=120, total_m=5000, found=0).json["id"]
    night.report(main, KANAZAWA, surveyed_m=400, found=0)
    client.delete(f"/api/v1/events/{main}/reports/{second}")
    assert night.action(KANAZAWA) not in REASSURING


def test_a_usable_berth_does_not_stand_for_another_with_the_same_digits(night, main):
    night.report(main, KANAZAWA, berth="1-2号岸壁", usable=False)
    night.report(main, KANAZAWA, berth="12号岸壁", usable=True, surveyed_m=1000, total_m=1000, found=0)
    assert night.action(KANAZAWA) not in REASSURING


def test_a_correction_to_unusable_outlasts_a_usable_report_that_came_before_it(night, main):
    first = night.report(main, KANAZAWA, berth="A", note="looking").json["id"]
    night.report(main, KANAZAWA, berth="A", usable=True, surveyed_m=1000, total_m=1000, found=0)
    night.report(main, KANAZAWA, berth="A", usable=False, replaces=first)
    assert night.action(KANAZAWA) not in REASSURING


def test_a_high_borehole_reading_forbids_a_low_figure_at_its_port(night):
    night.send("port,sensor,psi\nKanazawa,surface,2\nKanazawa,borehole,80\nNiigata,surface,30\n")
    assert night.action(KANAZAWA) not in REASSURING


def test_a_great_earthquake_with_no_epicentre_may_have_reached_far_from_its_stations(night):
    night.shock(("2030-01-01 14:46", 9.0), JPTYO=60)
    night.shock(("2030-01-01 15:30", 4.5), JPHHE=2, JPTYO=12)
    assert night.action("JPHHE") not in REASSURING


def test_a_record_that_grows_into_something_unreadable_keeps_what_it_gave(night):
    night.shock(NEXT_DAY, JPSMA=2, JPKIJ=30)
    files = knet_station(80)
    night.send(files)
    assert night.action("JPSMA") == "severe"
    night.send({name: content + b"\0" * 512 for name, content in files.items()})
    assert night.action("JPSMA") not in REASSURING


def test_a_lone_stations_position_is_not_taken_for_the_epicentre(night):
    night.send("origin_time,magnitude,station,lat,lon,psi\n2030-01-01 16:10:22,7.6,HKD077,43.0,144.4,1\n")
    assert night.action(WAJIMA) not in REASSURING


def test_the_loss_command_says_when_pga_and_psi_disagree(command, tmp_path):
    text = "port,berth,structure,length_m,depth_m,kh,improved,pga_gal,psi\nKanazawa,A,gravity,100,9,0.15,yes,100,78.2\n"
    status, out, errors = command("loss", *write(tmp_path, {"berths.csv": text}))
    assert (status, "PSI" in out + errors) == (0, True)
