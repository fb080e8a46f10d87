import errno
import io
import os
import threading
import zipfile
from contextlib import closing

import pytest
from sqlalchemy import event as hooks

from portquake import bundled
from portquake.errors import InputError
from portquake.service.data.examples import add_examples
from portquake.service.upkeep.backup import back_up, restore
from portquake.service.upkeep.event_file import export_event, import_event
from portquake.service.workspace import Workspace
from portquake.store import accounts
from tests.busy_event import all_about, make_busy_event
from tests.helpers import upload


@pytest.fixture
def other(tmp_path, database_url, new_database):
    with closing(Workspace(tmp_path / "other", database_url and new_database())) as opened:
        yield opened


@pytest.mark.both_databases
def test_a_backup_made_during_writes_brings_everything_back(workspace, other, tmp_path):
    event, changing, stop = (
        make_busy_event(workspace),
        workspace.create_event("Changing").id,
        threading.Event(),
    )
    token = accounts.add_secret(workspace.database, "script", "viewer", "token")

    def keep_uploading():
        for number in range(200):
            if not stop.is_set():
                upload(workspace, changing, {"a": f"station,psi\nS{number},1\n"})

    writer = threading.Thread(target=keep_uploading)
    writer.start()
    back_up(workspace, tmp_path / "backup")
    stop.set()
    writer.join()
    restore(other, tmp_path / "backup")
    assert all_about(other, event) == all_about(workspace, event)
    assert len(all_about(other, changing)["bytes"]) == len(other.view(changing).assessment.stations)
    assert accounts.by_secret(other.database, "token", token).name == "script"
    assert len(upload(other, event, {"later": "port,psi\nKobe,5\n"}).readings) == 1


@pytest.mark.both_databases
def test_an_event_file_opens_elsewhere_and_leaves_that_machines_settings_alone(workspace, other, tmp_path):
    event = make_busy_event(workspace)
    add_examples(other)
    own = other.create_event("Own").id
    export_event(workspace, event, tmp_path / "event")
    assert import_event(other, tmp_path / "event") == event
    assert all_about(other, event) == all_about(workspace, event)
    assert other.events()[0].id == own
    assert (other.view(own).assessment.register.ports, other.view(own).policy.beta) == (
        bundled.register().ports,
        0.05,
    )
    with pytest.raises(InputError, match="here already"):
        import_event(other, tmp_path / "event")


def test_the_commands_move_a_store_from_sqlite_to_postgresql(command, workspace, new_database, tmp_path):
    event, url = make_busy_event(workspace), new_database()
    assert command("backup", tmp_path / "backup", "--data-dir", workspace.folder)[0] == 0
    assert (
        command("restore", tmp_path / "backup", "--data-dir", tmp_path / "moved", "--database", url)[0] == 0
    )
    with closing(Workspace(tmp_path / "moved", url)) as moved:
        assert all_about(moved, event) == all_about(workspace, event)


def test_what_cannot_be_restored_changes_nothing(command, workspace, client, event, tmp_path):
    backup, before = tmp_path / "backup", workspace.events()
    back_up(workspace, backup)
    assert "holds data already" in command("restore", backup, "--data-dir", workspace.folder)[2]
    assert "not an event's file" in command("import", backup, "--data-dir", workspace.folder)[2]
    with client.get(f"/api/v1/events/{event}/export.portquake") as answer:
        (tmp_path / "event").write_bytes(answer.data)
    assert command("import", tmp_path / "event", "--data-dir", tmp_path / "laptop")[1] == f"{event}\n"
    with zipfile.ZipFile(backup, "a") as archive:
        archive.writestr("0" * 64, "not what its name says")
    assert "damaged" in command("restore", backup, "--data-dir", tmp_path / "new")[2]
    backup.write_bytes(backup.read_bytes()[:-2000])
    assert "damaged" in command("restore", backup, "--data-dir", tmp_path / "new")[2]
    assert (workspace.events(), list((workspace.folder / "staging").iterdir())) == (before, [])


@pytest.mark.parametrize("where", ["files", "database"])
def test_a_full_disk_gives_a_clear_error_and_leaves_the_data_whole(
    client, workspace, event, monkeypatch, where
):
    def send():
        table = "station,psi\n" + "".join(f"S{number},1\n" for number in range(500))
        return client.post(f"/api/v1/events/{event}/files", data={"files": (io.BytesIO(table.encode()), "a")})

    def no_space(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    def no_more_pages(connection, *_):
        connection.execute("PRAGMA max_page_count = 1")

    upload(workspace, event, {"first": "port,psi\nKobe,60\n"})
    before, engine = all_about(workspace, event), workspace.database.engine
    hooks.listen(
        engine, "checkout", no_more_pages if where == "database" else (no_more_pages := lambda *_: None)
    )
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", no_space if where == "files" else os.fsync)
        answer = send()
    assert (answer.status_code, "disk is full" in answer.json["error"]) == (507, True)
    assert all_about(workspace, event) == before
    hooks.remove(engine, "checkout", no_more_pages)
    engine.dispose()
    assert send().json["readings"] == 500


def test_doctor_passes_a_sound_store_and_names_a_spoilt_file(command, workspace, monkeypatch):
    monkeypatch.setattr("portquake.limits.UPLOAD_BYTES", 10**6)
    status, found, _ = command("doctor", "--data-dir", workspace.folder, "--format", "json")
    assert (status, "PSI 35.0" in found["checks"][0]["detail"]) == (0, True)
    workspace.originals.path(workspace.originals.digests()[0]).write_bytes(b"spoilt")
    status, out, _ = command("doctor", "--data-dir", workspace.folder)
    assert (status, "Missing or altered: 1 stored file," in out) == (1, True)
