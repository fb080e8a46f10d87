"""Records are filed under their own earthquakes, and none is set aside for its date."""

import io
from dataclasses import replace
from datetime import timedelta

import obspy
import pytest

from portquake.service.data.uploads import edit_event
from tests.night import AFTERSHOCK, KANAZAWA, MAIN, NEXT_DAY, NIIGATA, WAJIMA, table
from tests.synthetic import components

NEAR_WAJIMA = "origin_time,magnitude,station,lat,lon,psi\n2030-01-01 16:10:22,7.6,ISK003,37.39,136.91,{}\n"


@pytest.fixture
def main(night):
    event = night.send(NEAR_WAJIMA.format(100))["filed"][0]["event"]
    assert night.port(WAJIMA, event)["probability"] > 0.9
    return event


def miniseed(psi, *starts):
    stream, out = obspy.Stream(), io.BytesIO()
    for start in starts:
        for code, gal in zip("NEZ", components(psi).values(), strict=True):
            header = {"network": "XX", "station": "JPWJM", "channel": f"HN{code}", "delta": 0.01}
            stream += obspy.Trace(
                gal.astype("f4"), header | {"starttime": obspy.UTCDateTime(f"{start}+09:00")}
            )
    stream.write(out, format="MSEED")
    return out.getvalue()


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (table(("2030-01-01 16:11:42", 4.5), JPWJM=2), {}),
        (table(("2030-01-01 16:10:50", 4.5), JPWJM=2), {}),
        ("origin_time,port,psi\n2030-01-01 16:11:42,Wajima,2\n", {}),
        ("2030年1月2日 9時00分頃の地震のPSI値をお知らせします。\n\n輪島港 PSI 2.0\n", {}),
        (miniseed(2, "2030-01-01T16:18:22"), {"unit": "gal"}),
        (miniseed(2, "2030-01-01T16:06:00"), {"unit": "gal"}),
    ],
    ids=["80 s later", "smaller", "80 s, no size", "next day's mail", "8 min later", "4 min before"],
)
def test_another_shocks_low_reading_does_not_become_the_ports_measurement(night, main, content, options):
    assert night.send(content, main, **options)["readings"] == 1
    for port in (night.port(WAJIMA, main), night.port(WAJIMA)):
        assert (port["action"], port["basis"]) == ("severe", "estimated")


def test_the_same_minute_far_apart_is_two_earthquakes(night):
    head = "origin_time,magnitude,epicentre_lat,epicentre_lon,port,psi\n"
    receipt = night.send(
        head + "2030-01-01 16:10,6.5,37.5,137.2,Wajima,60\n2030-01-01 16:10,6.4,26.2,127.7,Naha,40\n"
    )
    assert [share["readings"] for share in receipt["filed"]] == [1, 1]


def test_where_the_shock_cannot_be_told_a_high_reading_counts_and_a_low_one_clears_nothing(night, main):
    night.send(table(JPWJM=2, JPKNZ=70, JPNAH=2))
    assert [night.action(code) for code in (WAJIMA, KANAZAWA, "JPNAH")] == [
        "severe",
        "severe",
        "none_in_doubt",
    ]


def test_an_undated_table_does_not_join_the_shock_that_comes_next(night):
    undated = night.send(table(JPKNZ=64.5))["filed"][0]["event"]
    assert night.shock(AFTERSHOCK, JPKNZ=2) != undated
    assert (night.port(KANAZAWA)["event"], night.action(KANAZAWA)) == (undated, "severe")


@pytest.mark.both_databases
def test_a_growing_table_loses_nothing(night, workspace):
    text = table(MAIN, JPKNZ=64.5, JPKIJ=41.3)
    for more in ("", "2030-01-01 16:18:42,4.5,JPKNZ,2\n", "2030-01-02 09:00,6.4,JPWJM,3", "0\n"):
        night.send(text := text + more, name="psi.csv")
    assert [night.port(code)["psi"] for code in (KANAZAWA, NIIGATA, WAJIMA)] == [64.5, 41.3, 30]
    views = [workspace.view(event.id) for event in workspace.events() if event.kind == "real"]
    assert sorted(station.psi for view in views for station in view.assessment.stations) == [
        2,
        30,
        41.3,
        64.5,
    ]


def test_a_table_that_grows_into_something_unreadable_keeps_what_it_gave(night):
    night.send(table(MAIN, JPKNZ=64.5), name="psi.csv")
    receipt = night.send(table(MAIN, JPKNZ=64.5).encode() + b"\x01\x02\x03", name="psi.csv")
    assert (night.action(KANAZAWA), len(receipt["rejected"])) == ("severe", 1)


def test_old_rows_of_a_growing_undated_table_do_not_undo_an_inspection(night):
    event = night.send(table(JPKNZ=64.5), name="psi.csv")["filed"][0]["event"]
    night.clear(event, KANAZAWA)
    night.send(table(JPKNZ=64.5, JPKIJ=30), name="psi.csv")
    assert (night.action(KANAZAWA), night.action(NIIGATA)) == ("clear", "substantial")


@pytest.mark.both_databases
def test_withdrawing_an_upload_takes_back_what_it_gave_to_other_earthquakes(night, client, main):
    receipt = night.send(table(NEXT_DAY, JPNAH=70), main)
    assert night.action("JPNAH") == "severe"
    assert night.send(table(NEXT_DAY, JPNAH=70), main)["upload"] is None
    assert client.delete(f"/api/v1/events/{main}/uploads/{receipt['upload']}").status_code == 200
    assert night.action("JPNAH") == "no_data"


def test_records_still_count_after_their_events_time_is_mistyped(night, workspace):
    event = night.shock(MAIN, JPKNZ=64.5)
    origin = workspace.event(event).origin
    edit_event(workspace, event, "", replace(origin, time=origin.time + timedelta(days=1)))
    assert night.action(KANAZAWA) == "severe"


def test_a_listing_of_decades_does_not_flood_the_situation_but_one_odd_date_counts(night):
    old = "".join(f"{year}-01-01 10:00,7.0,JPUKB,60\n" for year in range(1990, 1995))
    receipt = night.send(table(MAIN, JPKNZ=64.5) + old)
    assert (len(receipt["filed"]), len(night.situation()["events"])) == (6, 1)
    night.send(table(MAIN, JPKIJ=30) + "2029-01-01 16:10,7.6,JPNAH,60\n")
    assert night.action("JPNAH") == "severe"


def test_a_mail_with_no_year_joins_the_earthquake_of_that_minute_or_makes_its_own(night):
    main = night.shock(MAIN, JPKNZ=64.5)
    mail = "{}頃の地震のPSI値です。\n{} {}\n"
    receipt = night.send(mail.format("1月1日16時10分", "新潟港", "3.1"))
    assert ([share["event"] for share in receipt["filed"]], night.action("JPKIJ")) == ([main], "none")
    (share,) = night.send(mail.format("1月2日9時0分", "金沢港", "2.0"))["filed"]
    assert (share["created"], night.port("JPKNZ")["psi"]) == (True, 64.5)


def test_an_option_that_no_file_can_use_is_reported(night):
    (row,) = night.send(table(MAIN, JPKNZ=0.6), unit="m/s2")["rejected"]
    assert (row["file"], "only for waveforms" in row["reason"]) == ("--unit", True)
