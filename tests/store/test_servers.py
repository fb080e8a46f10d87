"""Real server processes: killed, and two on one database. `benchmarks.kills` does many more kills."""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
import requests

from portquake.service import view
from portquake.service.ports.register import assign_stations
from portquake.service.workspace import Workspace
from portquake.store.leader import Leader
from tests.crashes import survive_kills
from tests.helpers import upload, write
from tests.serving import Server
from tests.synthetic import knet_station


@pytest.mark.both_databases
def test_what_was_acknowledged_survives_a_kill(tmp_path, database_url):
    acknowledged = survive_kills(tmp_path, 2, database_url)
    assert acknowledged.keys() == {"uploads", "telegrams", "reports", "bulletins"}


def test_two_servers_share_events_and_either_can_die(tmp_path, new_database):
    url, inbox = new_database(), tmp_path / "inbox"
    inbox.mkdir()
    servers = [Server(tmp_path / "shared", "--database", url, "--watch", inbox) for _ in range(2)]

    def call(server, path="", **body):
        answer = requests.request(
            "POST" if body else "GET", f"{server.url}/api/v1/events{path}", timeout=30, **body
        )
        answer.raise_for_status()
        return answer.json()

    with servers[0] as first, servers[1] as second:
        event = call(first, json={"name": "Shared"})["id"]
        with ThreadPoolExecutor(3) as pool:
            parts = zip((first, second, first), knet_station(30).items(), strict=True)
            list(pool.map(lambda part: call(part[0], f"/{event}/files", files={"files": part[1]}), parts))
        assert call(first, f"/{event}/ports") == call(second, f"/{event}/ports")
        for number, (dying, living) in enumerate(((first, second), (second, first))):
            dying.stop()
            write(inbox, knet_station(40, f"WATCH{number}"))
            revision = call(living, f"/{event}/reports", json={"port": "JPSMA", "found": 1})["revision"]
            deadline = time.monotonic() + 60
            while call(living)["events"][0]["revision"] == revision and time.monotonic() < deadline:
                time.sleep(0.2)
            dying.start()
        assert call(second, f"/{event}/ports")["ports"][0]["found"] == 2
    with closing(Workspace(tmp_path / "shared", url)) as workspace:
        found = {s.name: set(s.flags) for s in workspace.view(event).assessment.stations}
    assert found == {"SYN001": set(), "WATCH0": set(), "WATCH1": set()}


@pytest.mark.both_databases
def test_an_upload_overtaken_by_another_server_is_measured_again(workspace, event, database_url, monkeypatch):
    ns, ew, ud = ({name: content} for name, content in knet_station(30).items())
    write_now = workspace.database.write

    def let_the_other_in_first():
        monkeypatch.undo()
        with closing(Workspace(workspace.folder, database_url)) as other:
            upload(other, event, ns)
        return write_now()

    monkeypatch.setattr(workspace.database, "write", let_the_other_in_first)
    upload(workspace, event, ew | ud)
    assert [(round(s.psi), set(s.flags)) for s in workspace.view(event).assessment.stations] == [(30, set())]


def test_only_one_server_leads(tmp_path, new_database):
    with closing(Workspace(tmp_path, new_database())) as workspace:
        first, second = (Leader(workspace.database.engine, "mail") for _ in range(2))
        assert [first.leads(), second.leads(), first.leads()] == [True, False, True]
        for leader in (first, second):
            leader.resign()


def test_an_assessment_is_computed_once_a_revision_however_many_ask(workspace, event, monkeypatch):
    upload(workspace, event, knet_station(30))
    # An upload assesses its own revision, so this makes one that nobody has seen.
    assign_stations(workspace.database, [("SYN001", "JPSMA")])
    calls, assess = [], view.assess
    monkeypatch.setattr(view, "assess", lambda *given, **named: calls.append(1) or assess(*given, **named))
    with ThreadPoolExecutor(20) as pool:
        assert len(set(pool.map(lambda _: workspace.view(event), range(60)))) == len(calls) == 1
