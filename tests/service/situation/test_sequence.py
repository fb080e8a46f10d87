"""Foreshocks and aftershocks, in the orders that made the first release say "safe" wrongly."""

import csv
import io
from datetime import datetime, timedelta

import pytest

from portquake.i18n import ENGLISH
from portquake.records import JST
from portquake.service.briefing.bulletins import issue_bulletin, summary_of
from portquake.service.briefing.drills import drill_from_event
from portquake.service.compare.priority import set_pin
from portquake.service.data.uploads import check_rejections
from portquake.service.inspections.visits import set_visit
from portquake.service.situation.closing import settle_all
from portquake.service.situation.views import shown
from tests.night import AFTERSHOCK, FORESHOCK, KANAZAWA, MAIN, NANAO, NEXT_DAY, NIIGATA, WAJIMA, table


@pytest.fixture
def main(night):
    return night.shock(MAIN, JPKNZ=45, JPKIJ=41.3)


@pytest.mark.both_databases
@pytest.mark.parametrize("is_by_hand", [True, False])
def test_a_small_aftershock_takes_nothing_off_the_wall(night, workspace, main, is_by_hand):
    night.report(main, NIIGATA, confirmed=True, state=4)
    set_visit(workspace.database, main, KANAZAWA, "assigned", "Team A")
    set_pin(workspace.database, main, NANAO, "ship due")
    after = night.send(table(AFTERSHOCK, JPKNZ=2, JPKIJ=2), night.create() if is_by_hand else None)["filed"][
        0
    ]["event"]
    night.create("テスト")

    wall = shown(workspace, night.shown())
    ports = wall.assessment.by_code
    assert (ports[KANAZAWA].action, ports[NIIGATA].action) == ("substantial", "respond")
    assert (wall.visits[KANAZAWA].team, ports[NANAO].pin.reason) == ("Team A", "ship due")
    assert night.port(KANAZAWA)["event"] == main
    alone = night.port(KANAZAWA, after)
    assert (alone["psi"], alone["action"], alone["standing"]) == (2, "none", "substantial")


def test_no_page_bulletin_or_export_of_the_aftershock_alone_reassures(night, client, workspace, main):
    night.report(main, NIIGATA, confirmed=True)
    after = night.shock(AFTERSHOCK, JPKNZ=2, JPKIJ=2)
    page = shown(workspace, after).assessment.by_code
    assert (page[KANAZAWA].action, page[NIIGATA].action) == ("substantial", "damaged")
    text = client.post(f"/api/v1/events/{after}/bulletins").json["text"]
    assert "Damage is confirmed at 1 port: Niigata" in text
    assert any("Kanazawa" in line and "Inspect promptly" in line for line in text.splitlines())
    rows = csv.DictReader(io.StringIO(client.get(f"/api/v1/events/{after}/export.csv").text))
    assert {row["action"] for row in rows if row["name_en"] in ("Kanazawa", "Niigata")} == {
        "substantial",
        "damaged",
    }


def test_the_main_shock_is_not_set_aside_for_a_foreshock(night):
    first = night.create()
    night.send(table(FORESHOCK, JPKNZ=1), first)
    receipt = night.send(table(MAIN, JPKNZ=64.5), first)
    main = receipt["filed"][1]
    assert (main["created"], main["readings"], receipt["rejected"]) == (True, 1, [])
    assert (night.action(KANAZAWA), night.port(KANAZAWA)["event"]) == ("severe", main["event"])
    assert night.port(KANAZAWA, first)["standing"] == "severe"


def test_a_low_figure_from_an_aftershock_does_not_fill_the_main_shocks_gap(night, main):
    night.shock(NEXT_DAY, JPTRG=2, JPKNZ=12)
    assert night.action("JPTRG") == "no_data"


@pytest.mark.both_databases
def test_a_cleared_port_that_is_shaken_again_needs_inspecting_again(night, workspace, main):
    night.clear(main, KANAZAWA)
    night.shock(AFTERSHOCK, JPKNZ=2)
    assert night.action(KANAZAWA) == "clear"
    second = night.shock(NEXT_DAY, JPKNZ=120)
    port = night.port(KANAZAWA)
    assert (port["action"], port["psi"], port["event"], port["finding"]) == ("reinspect", 120, second, None)
    assert (night.port(KANAZAWA, main)["standing"], port["verdict"]) == ("reinspect", "continue")
    assert shown(workspace, "situation").visits[KANAZAWA].status == "waiting"
    assert "must be inspected again" in summary_of(shown(workspace, main), ENGLISH).text()

    night.report(main, KANAZAWA, surveyed_m=600, found=0)
    assert night.action(KANAZAWA) == "reinspect"
    night.report(second, KANAZAWA, surveyed_m=400, found=0)
    assert night.action(KANAZAWA) == "clear"


def test_a_port_carries_only_the_shaking_since_it_was_cleared(night, main):
    night.clear(main, KANAZAWA)
    night.shock(NEXT_DAY, JPKNZ=12)
    assert (night.action(KANAZAWA), night.port(KANAZAWA)["psi"]) == ("reinspect", 12)


def test_a_cleared_port_that_may_have_been_shaken_needs_inspecting_again(night, main):
    night.clear(main, KANAZAWA)
    night.shock(NEXT_DAY, JPKIJ=80)
    assert (night.action(KANAZAWA), night.port(KANAZAWA)["psi"]) == ("reinspect", None)


def test_halves_surveyed_before_and_after_a_shock_make_no_whole(night, main):
    night.report(main, KANAZAWA, surveyed_m=500, total_m=1000, found=0)
    night.shock(NEXT_DAY, JPKNZ=30)
    night.report(main, KANAZAWA, surveyed_m=500, found=0)
    assert night.action(KANAZAWA) == "substantial"


def test_correcting_an_old_report_does_not_make_it_newer_than_the_shock(night, main):
    old = night.clear(main, KANAZAWA)
    second = night.shock(NEXT_DAY, JPKNZ=60)
    assert (
        night.report(second, KANAZAWA, surveyed_m=1000, found=0, note="typo", replaces=old).status_code == 201
    )
    assert night.action(KANAZAWA) == "reinspect"


def test_an_event_made_ahead_of_its_earthquake_still_undoes_an_inspection(night, main):
    spare = night.create("spare")
    night.clear(main, KANAZAWA)
    night.send(table(NEXT_DAY, JPKNZ=60), spare)
    assert night.action(KANAZAWA) == "reinspect"


def test_an_undated_high_reading_after_an_inspection_may_be_of_a_later_shock(night, main):
    night.clear(main, KANAZAWA)
    night.send(table(JPKNZ=120), main)
    assert night.action(KANAZAWA) == "reinspect"


def test_late_records_of_the_same_or_a_weaker_earlier_shock_undo_nothing(night, main):
    night.clear(main, KANAZAWA)
    night.shock(MAIN, JPKNZ=64.5)
    night.shock(FORESHOCK, JPKNZ=15)
    assert night.action(KANAZAWA) == "clear"


def test_a_damaged_port_is_marked_as_shaken_again(night, main):
    night.report(main, KANAZAWA, confirmed=True)
    assert not night.port(KANAZAWA)["shaken_again"]
    night.shock(NEXT_DAY, JPKNZ=30)
    assert (night.action(KANAZAWA), night.port(KANAZAWA)["shaken_again"]) == ("damaged", True)


@pytest.mark.parametrize("row", ["Wakkanai,?6O", "Wakkanai,欠測", "小木,70"])
def test_a_reading_that_was_left_out_puts_its_port_in_doubt(night, workspace, row):
    code = "JPOII" if "小木" in row else "JPWKJ"
    event = night.create()
    night.send(table(**{code: 2, "JPISG": 2, "JPUKB": 40}), event)
    assert night.action(code) == "none"
    night.send(f"port,psi\nNaha,1\n{row}\n", event)
    assert (night.action(code), night.action("JPISG")) == ("none_in_doubt", "none")
    assert "could not be used" in summary_of(shown(workspace, "situation"), ENGLISH).text()
    check_rejections(workspace, event, workspace.event(event).revision)
    assert night.action(code) == ("none_in_doubt" if "小木" in row else "none")


def test_conflicting_copies_and_a_reading_far_below_its_neighbours_are_doubted(night):
    around = "".join(
        f"K{i},,70,{36.62 + y},{136.61 + x}\n"
        for i, (y, x) in enumerate([(0.03, 0), (-0.03, 0.02), (0, 0.04)])
    )
    night.send(f"station,port,psi,lat,lon\n{around},Kanazawa,2,,\n,Naha,2,,\n,Naha,3,,\n")
    assert (night.action(KANAZAWA), night.action("JPNAH")) == ("none_in_doubt", "none_in_doubt")


@pytest.mark.both_databases
def test_closing_and_reopening(night, client, main):
    answer = client.post(f"/api/v1/events/{main}/close").json
    assert {KANAZAWA, NIIGATA} <= set(answer["unresolved"]["to_inspect"])
    assert (night.situation()["events"], night.action(KANAZAWA)) == ([], "no_data")
    assert client.delete(f"/api/v1/events/{main}/close").status_code == 200
    assert (night.situation()["events"], night.action(KANAZAWA)) == ([main], "substantial")
    assert client.post("/api/v1/events/2024-noto/close").status_code == 400


def test_damage_outlasts_the_earthquake_that_it_was_reported_under(night, client, main):
    night.report(main, WAJIMA, confirmed=True)
    second = night.shock(NEXT_DAY, JPKNZ=30)
    client.post(f"/api/v1/events/{main}/close")
    third = night.shock(("2030-01-03 09:00", 6.0), JPKNZ=30)
    client.post(f"/api/v1/events/{second}/close")
    assert night.action(WAJIMA) == "damaged"
    client.post(f"/api/v1/events/{third}/close")
    night.shock(("2031-05-05 09:00", 6.0), JPKNZ=30)
    assert night.action(WAJIMA) != "damaged"


def test_late_news_opens_a_closed_earthquake_only_if_something_is_worse(night, client, main):
    client.post(f"/api/v1/events/{main}/close")
    night.shock(MAIN, JPKNZ=44)
    assert night.situation()["events"] == []
    night.shock(MAIN, JPUKB=70)
    assert night.situation()["events"] == [main]


def test_an_earthquake_that_affected_no_port_closes_by_itself_until_more_is_known(night, workspace):
    small = night.shock(AFTERSHOCK, JPKNZ=1)
    assert night.situation()["events"] == []
    night.shock(AFTERSHOCK, JPWJM=30)
    assert night.situation()["events"] == [small]


def test_an_earthquake_of_unknown_size_is_given_an_hour(night, workspace):
    unsized, large = (
        night.send(table(JPNAH=1))["filed"][0]["event"],
        night.create(origin_time=MAIN[0], magnitude=7.6),
    )
    settle_all(workspace, datetime.now(JST) + timedelta(hours=2))
    assert (night.situation()["events"], workspace.event(unsized).is_open) == ([large], False)


def test_an_old_earthquake_can_be_studied_outside_the_situation(night, workspace):
    old = night.create("Old", study=True)
    night.send(table(MAIN, JPKNZ=90) + table(NEXT_DAY, JPKNZ=50).split("\n", 1)[1], old)
    assert (night.situation()["events"], night.port(KANAZAWA, old)["action"]) == ([], "severe")


def test_a_drill_keeps_a_situation_of_its_own(night, workspace, main):
    drill = drill_from_event(workspace, "1995-kobe", 0)
    night.report(drill.id, KANAZAWA, confirmed=True)
    night.send(table(NEXT_DAY, JPNAH=70), drill.id)
    assert (night.shown(), night.situation()["events"]) == ("situation", [main])
    assert (night.action(KANAZAWA), night.action("JPNAH")) == ("substantial", "no_data")
    whole = shown(workspace, drill.situation)
    assert (len(whole.parts), whole.assessment.by_code["JPNAH"].action, whole.event.kind) == (
        2,
        "severe",
        "drill",
    )


def test_bulletins_keep_their_numbers_through_aftershocks(night, workspace, main):
    issue_bulletin(workspace, "situation")
    night.shock(NEXT_DAY, JPKNZ=200, JPKIJ=200, JPWJM=200)
    second = issue_bulletin(workspace, "situation").fact
    assert second.number == 2
    lines = second.text["en"].splitlines()
    (raised,) = (line for line in lines if line.startswith("Inspect promptly → Inspect at once"))
    assert "Kanazawa" in raised
