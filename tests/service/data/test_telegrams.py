"""Telegrams and tables of intensities, through the routes. Those not from the samples are invented."""

import itertools

import pytest

from tests.night import KANAZAWA, NIIGATA, REASSURING, WAJIMA, table
from tests.telegram_files import EVENT_ID, at, foreign, unused, vtse41, vxse51, vxse52, vxse53, vxse61

NAHA = "JPNAH"
CALLED = ("substantial", "severe")
STRONG = (("390", "1720400", "輪島市鳳至町", "7"), ("391", "1720100", "金沢市西念", "5+"))
WEAK = (("390", "1720400", "輪島市鳳至町", "3"),)
LATER = f"{at(600):%Y%m%d%H%M%S}"
MAIN = (f"{at():%Y-%m-%d %H:%M:%S}", 7.4)


def events(night, kind="real"):
    return [event for event in night.client.get("/api/v1/events").json["events"] if event["kind"] == kind]


def test_the_picture_sharpens_as_the_telegrams_and_then_psi_arrive(night):
    seen = []
    for content in (vxse51({"390": "7"}), vxse52(), vxse53(STRONG), table(MAIN, JPWJM=120)):
        night.send(content)
        seen.append(night.port(WAJIMA))
    assert [port["evidence"] for port in seen] == ["area", "area", "intensity", "psi"]
    assert all(port["action"] in CALLED for port in seen)
    widths = [port["psi_high"] / port["psi_low"] for port in seen]
    assert widths[0] > widths[2] > widths[3]
    (event,) = events(night)
    assert (event["magnitude"], event["depth_km"]) == (7.4, 10)
    assert "石川県能登地方" in event["name"]
    assert night.action(NAHA) == "none"


@pytest.mark.parametrize("order", list(itertools.permutations(range(3)))[1::2])
def test_the_order_of_arrival_changes_nothing(night, order):
    files = (vxse51({"390": "7"}), vxse53(STRONG, serial=2, after_s=500), vxse53(WEAK, serial=1))
    for index in order:
        night.send(files[index])
    assert len(events(night)) == 1
    assert night.action(WAJIMA) == "severe"


def test_a_revised_magnitude_is_taken(night):
    night.send({"a.xml": vxse53(STRONG), "b.xml": vxse61(magnitude=7.6)})
    assert [event["magnitude"] for event in events(night)] == [7.6]


def test_an_aftershock_of_the_same_minute_is_kept_apart_by_its_id(night):
    night.send(vxse53(STRONG))
    night.send(vxse53(WEAK, event_id=f"{at(40):%Y%m%d%H%M%S}", magnitude=7.2, after_s=700))
    assert len(events(night)) == 2
    assert night.action(WAJIMA) == "severe"


def test_a_telegram_joins_the_earthquake_that_an_officer_typed_in(night):
    event = night.create(origin_time=MAIN[0], magnitude=7.0, lat=37.5, lon=137.2)
    before = night.port(WAJIMA)
    assert before["evidence"] == "source"
    assert before["action"] not in REASSURING
    assert [share["event"] for share in night.send(vxse52())["filed"]] == [event]
    assert night.port(WAJIMA)["psi"] > before["psi"]


def test_an_aftershock_put_in_the_main_shock_goes_to_its_own_event(night):
    main = night.send(vxse53(STRONG))["filed"][0]["event"]
    night.clear(main, WAJIMA)
    receipt = night.send(vxse53(STRONG, event_id=LATER, magnitude=6.6), main)
    assert [share["telegrams"] for share in receipt["filed"]] == [0, 1]
    assert night.action(WAJIMA) == "reinspect"


def test_a_small_earthquake_is_listed_and_closed_in_the_write_that_brings_it(night, monkeypatch):
    monkeypatch.setattr("portquake.service.data.changes.settle", lambda *_: None)
    for content in (vxse51({"390": "3"}), vxse53((("390", "1720520", "珠洲市正院町", "3"),), magnitude=4.1)):
        night.send(content)
        assert [event["open"] for event in events(night)] == [False]
    assert night.situation()["events"] == []


@pytest.mark.parametrize("is_cancellation_first", [False, True])
def test_a_cancellation_withdraws_the_earthquake(night, is_cancellation_first):
    files = [vxse51({"390": "7"}), vxse51({}, info_type="取消", after_s=300)]
    for content in reversed(files) if is_cancellation_first else files:
        night.send(content)
    assert [event["open"] for event in events(night)] == [False]
    assert night.action(WAJIMA) == "no_data"


def test_a_cancellation_leaves_measured_shaking(night):
    night.send(vxse53(STRONG))
    night.shock(MAIN, JPWJM=120)
    night.send(vxse53((), info_type="取消", after_s=900))
    assert night.action(WAJIMA) == "severe"


def test_withdrawing_the_upload_takes_its_origin_too(night):
    (share,) = night.send(vxse53(STRONG))["filed"]
    night.client.delete(f"/api/v1/events/{share['event']}/uploads/{share['upload']}")
    assert night.action(WAJIMA) == night.action(NAHA) == "no_data"


@pytest.mark.parametrize("is_put_in_it", [False, True])
def test_drill_and_test_telegrams_never_enter_a_real_event(night, is_put_in_it):
    event = night.shock(MAIN, JPKNZ=30)
    before = night.situation()
    files = {
        "drill.xml": vxse53(STRONG, status="訓練"),
        "wave.xml": vtse41({"360": "52"}, status="訓練"),
        "test.xml": vxse53(STRONG, status="試験"),
        "other.xml": unused(),
    }
    receipt = night.send(files, event if is_put_in_it else None)
    assert sorted(row["file"] for row in receipt["rejected"]) == ["other.xml", "test.xml"]
    assert [share["event"] for share in receipt["filed"]] == [events(night, "drill")[0]["id"]]
    assert night.situation() == before


def test_a_drill_telegram_does_not_take_the_wall(night):
    before = night.shown()
    night.send(vxse53(STRONG, status="訓練"))
    assert night.shown() == before


def test_a_foreign_earthquake_shakes_no_port(night):
    night.send(foreign())
    assert [event["open"] for event in events(night)] == [False]


def test_a_cut_telegram_is_refused_and_counts_as_left_out(night):
    night.send(vxse51({"390": "7"}))
    whole = vxse53(STRONG)
    (refusal,) = night.send(whole[: len(whole) // 2], name="cut.xml")["rejected"]
    assert "cut short" in refusal["reason"]
    assert [row["file"] for row in night.situation()["rejected"]] == ["cut.xml"]


def test_a_station_that_is_not_in_the_table_is_counted_and_still_warns(night):
    (share,) = night.send(vxse53((("390", "1799999", "新しい観測点", "7"),)))["filed"]
    assert night.client.get(f"/api/v1/events/{share['event']}/ports").json["unplaced_intensities"] == 1
    assert night.action(WAJIMA) in CALLED


def test_one_port_s_class_from_the_television(night):
    night.send("port,intensity\n輪島港,6強\n")
    assert night.port(WAJIMA)["evidence"] == "intensity"
    assert night.action(WAJIMA) in CALLED
    assert night.action(NAHA) not in REASSURING


def test_undated_low_intensities_do_not_calm_the_last_earthquake(night):
    night.send(vxse52())
    before = night.port(WAJIMA)
    night.send("port,intensity\n輪島港,2\n")
    assert night.port(WAJIMA)["psi"] == before["psi"]


def test_an_undated_strong_class_after_a_clearing_calls_the_port_again(night):
    event = night.shock(MAIN, JPKNZ=30, JPKIJ=30)
    for port in (KANAZAWA, NIIGATA):
        night.clear(event, port)
    night.send("port,intensity\n金沢港,6弱\n", event)
    assert (night.action(KANAZAWA), night.action(NIIGATA)) == ("reinspect", "clear")


def test_a_row_that_names_no_known_place_puts_the_port_that_it_may_mean_in_doubt(night):
    event = night.shock(MAIN, JPKNZ=30, JPKIJ=2)
    assert night.action(NIIGATA) == "none"
    (refusal,) = night.send("station,intensity\n新潟港の西埠頭のあたり,6強\n", event)["rejected"]
    assert "新潟港の西埠頭のあたり" in refusal["reason"]
    assert night.action(NIIGATA) not in REASSURING


def test_a_growing_table_of_intensities_gives_only_its_new_rows(night):
    first = "origin_time,magnitude,port,intensity\n" + f"{MAIN[0]},7.4,輪島港,6強\n"
    night.send(first, name="shindo.csv")
    receipt = night.send(first + f"{at(600):%Y-%m-%d %H:%M:%S},4.5,輪島港,3\n", name="shindo.csv")
    assert [share["intensities"] for share in receipt["filed"]] == [1]
    assert len(events(night)) == 2
    assert night.action(WAJIMA) in CALLED


def test_the_same_telegram_twice_is_a_duplicate(night):
    night.send(vxse53(STRONG), name=f"{EVENT_ID}.xml")
    receipt = night.send(vxse53(STRONG), name="again.xml")
    assert (receipt["duplicates"], receipt["filed"]) == (["again.xml"], [])
