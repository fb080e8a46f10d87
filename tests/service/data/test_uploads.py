from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import timedelta

import pytest

from portquake import bundled
from portquake.errors import InputError
from portquake.ports.register import Port
from portquake.records import Flag, Position
from portquake.service.data.examples import add_examples
from portquake.service.data.uploads import edit_event, waveform_of, withdraw
from portquake.service.ports.register import assign_stations, remove_port, save_ports
from portquake.service.workspace import Workspace
from tests.helpers import PORTS, causes, upload
from tests.readers.test_waveforms import seed_files, station_xml
from tests.synthetic import components, knet_station, rows, zipped

pytestmark = pytest.mark.both_databases

TABLE = {"table.csv": "port,psi\nKushiro,60\n"}
AFTERSHOCK = "2030/01/01 03:20:00"


def stations(workspace, event):
    return {s.name: (round(s.psi), set(s.flags)) for s in workspace.view(event).assessment.stations}


def test_the_examples_are_added_once_with_noto_first(workspace):
    add_examples(workspace)
    assert [event.id for event in workspace.events()] == [
        *("2024-noto", "2021-fukushima", "2011-tohoku", "1995-kobe", "1993-kushiro")
    ]
    assert workspace.view("2011-tohoku").found_damaged["JPTYO"] is False
    assert not any(workspace.view(event.id).assessment.unmatched for event in workspace.events())
    assert workspace.create_event("New") == workspace.events()[0]


def test_events_files_and_readings_survive_a_restart(workspace, event, database_url):
    files = knet_station(30)
    upload(workspace, event, files | TABLE)
    before = workspace.view(event)
    workspace.close()
    reopened = Workspace(workspace.folder, database_url)
    after = reopened.view(event)
    assert (after.event, after.assessment.ports) == (before.event, before.assessment.ports)
    assert reopened.originals.path(after.files[0].sha256).read_bytes() == files["SYN001.NS"]
    waveform = waveform_of(reopened, after, after.assessment.stations[1].reading)
    assert waveform.cumulative_psi[-1] == pytest.approx(30, rel=0.001)
    reopened.close()


def test_the_same_file_twice_counts_once(workspace, event):
    upload(workspace, event, TABLE)
    revision = workspace.event(event).revision
    receipt = upload(workspace, event, {"again.zip": zipped({"renamed": TABLE["table.csv"]})})
    assert (receipt.duplicates, workspace.event(event).revision) == (("again.zip/renamed",), revision)
    assert len(workspace.view(event).assessment.stations) == 1


def test_a_withdrawn_upload_stops_counting_and_can_come_back(workspace, event):
    receipt = upload(workspace, event, TABLE | {"junk": b"\1\2", "cut.zip": zipped(TABLE)[:-9]})
    assert len(workspace.view(event).rejections) == 2
    withdraw(workspace, event, receipt.upload)
    assert (stations(workspace, event), workspace.view(event).rejections) == ({}, [])
    assert len(workspace.view(event, until=receipt.upload).assessment.stations) == 1
    upload(workspace, event, TABLE)
    assert stations(workspace, event) == {"Kushiro": (60, set())}


def test_components_may_arrive_apart_and_leave_apart(workspace, event):
    ns, ew, ud = ({name: content} for name, content in knet_station(30).items())
    assert causes(upload(workspace, event, ud).rejections) == [(None, "no_horizontal")]
    upload(workspace, event, ew)
    assert stations(workspace, event) == {"SYN001": (18, {Flag.MISSING_HORIZONTAL})}
    last = upload(workspace, event, ns).upload
    assert (stations(workspace, event), workspace.view(event).rejections) == ({"SYN001": (30, set())}, [])
    withdraw(workspace, event, last, workspace.view(event).files[-1].id)
    assert stations(workspace, event) == {"SYN001": (18, {Flag.MISSING_HORIZONTAL})}


def test_components_uploaded_at_the_same_moment_all_count(workspace, event):
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(lambda item: upload(workspace, event, dict([item])), knet_station(30).items()))
    assert stations(workspace, event) == {"SYN001": (30, set())}


def test_a_rejected_file_can_be_sent_again_with_what_it_lacked(workspace, event):
    columns = {"a.csv": rows(*components(30).values())}
    upload(workspace, event, columns)
    upload(workspace, event, columns, unit="gal", dt_s=0.01, station="金沢-C")
    assert (stations(workspace, event), workspace.view(event).rejections) == ({"金沢-C": (30, set())}, [])


def test_stationxml_that_comes_later_unlocks_its_records(workspace, event):
    upload(workspace, event, seed_files("MSEED", 4000))
    upload(workspace, event, {"xml": station_xml(400_000)})
    assert (stations(workspace, event), workspace.view(event).rejections) == ({"SYN": (30, set())}, [])


def test_the_first_records_set_the_origin_until_they_are_withdrawn(workspace, event):
    first = upload(workspace, event, knet_station(30)).upload
    origin = workspace.event(event).origin
    receipt = upload(
        workspace,
        event,
        knet_station(2, "SYN002", origin=AFTERSHOCK) | knet_station(3, "SYN003", origin=AFTERSHOCK),
    )
    later = receipt.shares[-1].event_id
    assert (f"{origin.time:%R}", workspace.event(event).origin) == ("03:00", origin)
    assert stations(workspace, event) == {"SYN001": (30, set())}
    assert stations(workspace, later) == {"SYN002": (2, set()), "SYN003": (3, set())}
    withdraw(workspace, event, first)
    assert (workspace.event(event).origin, f"{workspace.event(later).origin.time:%R}") == (None, "03:20")


def test_a_stated_origin_overrules_the_records(workspace, event):
    upload(workspace, event, knet_station(30))
    origin = workspace.event(event).origin
    stated = replace(origin, time=origin.time + timedelta(days=1))
    edit_event(workspace, event, "Renamed", stated)
    assert (workspace.event(event).name, workspace.event(event).origin) == ("Renamed", stated)
    assert stations(workspace, event) == {"SYN001": (30, {Flag.OTHER_EARTHQUAKE})}
    assert {result.shaking.evidence for result in workspace.view(event).assessment.ranked} == {"source"}
    edit_event(workspace, event, "Renamed", None)
    assert workspace.event(event).origin == origin


def test_an_assignment_is_remembered_for_later_events(workspace, event):
    assign_stations(workspace.database, [("小木", "JPOII")])
    later = workspace.create_event("Later").id
    upload(workspace, later, {"a": "port,psi\n小木,70\n"})
    assert workspace.view(later).assessment.by_code["JPOII"].basis == "measured"
    assign_stations(workspace.database, [("小木", None)])
    assert [station.name for station in workspace.view(later).assessment.unmatched] == ["小木"]


def test_a_bureau_adds_changes_and_removes_ports(workspace):
    def ports():
        return workspace.view("2024-noto").assessment.by_code

    save_ports(
        workspace.database,
        [Port("X1", "甲港", "", Position(37.3, 136.8)), Port("jpknz", "", "K", Position(36, 136))],
    )
    assert (len(ports()), ports()["X1"].basis) == (len(PORTS) + 1, "estimated")
    assert (ports()["JPKNZ"].port.name_en, ports()["JPKNZ"].port.name_ja) == ("K", "金沢港")
    for code in ("X1", "JPKNZ"):
        remove_port(workspace.database, code)
    assert {result.port for result in ports().values()} == set(bundled.register().ports)


def test_an_example_cannot_be_changed(workspace):
    with pytest.raises(InputError, match="past example"):
        withdraw(workspace, "2024-noto", workspace.view("2024-noto").uploads[0].entry.revision)
