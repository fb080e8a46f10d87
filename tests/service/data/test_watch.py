import itertools
from datetime import timedelta

import pytest

from portquake import limits
from portquake.service.data import routing
from portquake.service.data.uploads import withdraw
from portquake.service.data.watch import SETTLE_S, Watcher
from tests.helpers import causes, write
from tests.night import AFTERSHOCK, KANAZAWA, MAIN, NIIGATA, table
from tests.synthetic import knet_station, tar

pytestmark = pytest.mark.both_databases

CLOCK = itertools.count(step=SETTLE_S)


@pytest.fixture
def inbox(tmp_path):
    (tmp_path / "inbox").mkdir()
    return tmp_path / "inbox"


@pytest.fixture
def drop(workspace, inbox):
    """Write files, and let the watcher see them twice."""
    watcher = Watcher(workspace, inbox)

    def run(files):
        write(inbox, files)
        watcher.poll(next(CLOCK))
        watcher.poll(next(CLOCK))

    return run


def views(workspace):
    return [workspace.view(event.id) for event in workspace.events() if event.kind == "real"]


def readings(workspace):
    return [{s.name: round(s.psi) for s in view.assessment.stations} for view in views(workspace)]


def test_files_are_grouped_into_events_by_origin_time(workspace, drop):
    drop(
        knet_station(30)
        | {"sub/b.tar.gz": tar(knet_station(5, "SYN002", origin="2030/01/01 03:20:00"), "w:gz")}
    )
    drop(knet_station(40, "SYN003", origin="2030/01/01 03:01:00"))
    assert readings(workspace) == [{"SYN002": 5}, {"SYN001": 30, "SYN003": 40}]


def test_a_file_that_is_still_growing_is_left_alone(workspace, inbox):
    watcher, content = Watcher(workspace, inbox), knet_station(30)["SYN001.NS"]
    for size in (9000, 18_000, len(content)):
        write(inbox, {"a": content[:size], "b.part": content})
        watcher.poll(next(CLOCK))
        assert views(workspace) == []
    watcher.poll(next(CLOCK))
    assert (readings(workspace), len(views(workspace)[0].files)) == ([{"SYN001": 30}], 1)


def test_a_writer_that_paused_leaves_no_trace_of_its_first_half(workspace, drop):
    drop({"mail.csv": "port,psi\nKushiro,6"})
    drop({"mail.csv": "port,psi\nKushiro,64\n"})
    assert [station.psi for station in views(workspace)[0].assessment.stations] == [64]


def test_a_vertical_that_comes_first_waits_in_its_event(workspace, drop):
    for name, content in reversed(knet_station(30).items()):
        drop({name: content})
    (view,) = views(workspace)
    assert (readings(workspace), view.rejections) == ([{"SYN001": 30}], [])
    assert view.assessment.stations[0].reading.intensity is not None


def test_after_a_restart_only_new_files_are_taken(workspace, inbox, drop):
    drop(knet_station(30))
    (view,) = views(workspace)
    withdraw(workspace, view.event.id, view.uploads[0].entry.revision)
    write(inbox, knet_station(40, "SYN002"))
    restarted = Watcher(workspace, inbox)
    restarted.poll(next(CLOCK))
    restarted.poll(next(CLOCK))
    # The first event lost its time with its records, so no later record can be known to be of it.
    assert readings(workspace) == [{"SYN002": 40}, {}]


def test_a_table_with_no_time_joins_a_recent_event_only(workspace, drop, monkeypatch):
    drop({"first.csv": "port,psi\nSoma,20\n"})
    drop(knet_station(30))
    drop({"second.csv": "port,psi\nOnahama,9\n"})
    monkeypatch.setattr(routing, "RECENT", timedelta(0))
    drop({"next-week.csv": "port,psi\nKobe,7\n"})
    assert readings(workspace) == [{"Kobe": 7}, {"SYN001": 30, "Onahama": 9}, {"Soma": 20}]


def test_a_table_that_gains_an_aftershocks_rows_takes_nothing_off_the_wall(workspace, night, drop):
    drop({"psi.csv": table(MAIN, JPKNZ=45, JPKIJ=41)})
    main = views(workspace)[0].event.id
    night.report(main, NIIGATA, confirmed=True, state=4)
    drop(
        {"psi.csv": table(MAIN, JPKNZ=45, JPKIJ=41) + table(AFTERSHOCK, JPKNZ=2, JPKIJ=2).partition("\n")[2]}
    )
    assert readings(workspace) == [{KANAZAWA: 2, NIIGATA: 2}, {KANAZAWA: 45, NIIGATA: 41}]
    assert (night.shown(), night.situation()["rejected"]) == ("situation", [])
    assert (night.action(KANAZAWA), night.action(NIIGATA)) == ("substantial", "respond")


def test_junk_starts_no_event_but_is_named(workspace, drop, caplog):
    drop({"junk.bin": b"\1\2\3"})
    assert (views(workspace), "junk.bin" in caplog.text) == ([], True)


def test_an_archive_past_the_limits_does_not_hold_up_the_rest(workspace, drop, monkeypatch):
    monkeypatch.setattr(limits, "FILES", 5)
    drop(knet_station(30) | {"z.tar": tar({str(number): b"x" for number in range(9)})})
    assert (readings(workspace), causes(views(workspace)[0].rejections)) == (
        [{"SYN001": 30}],
        [(None, "too_many_files")],
    )
