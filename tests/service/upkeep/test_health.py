import shutil
from collections import namedtuple
from datetime import datetime, timedelta

import pytest

from portquake.i18n import ENGLISH
from portquake.records import JST
from portquake.service.data.watch import SETTLE_S, Watcher
from portquake.service.upkeep import doctor
from portquake.service.upkeep.health import Reporter, forget_others, health_of
from tests.night import KANAZAWA, MAIN, table
from tests.synthetic import zipped


def watch(workspace, watcher, at_s=0):
    for now_s in (at_s, at_s + SETTLE_S):
        watcher.poll(now_s)
    Reporter(workspace, "watch").report(watcher.problem)
    return [problem.text(ENGLISH) for problem in health_of(workspace).problems]


def test_a_vanished_folder_shows_everywhere_and_recovers(
    night, workspace, database_url, tmp_path, monkeypatch
):
    (folder := tmp_path / "inbox").mkdir()
    watcher = Watcher(workspace, folder)
    assert watch(workspace, watcher) == []
    folder.rmdir()
    (text,) = watch(workspace, watcher)
    assert folder.as_posix() in text
    assert night.client.get("/ui/pulse?lang=en").json["health"]["problems"] == [text]
    answer = night.client.get("/healthz")
    assert (answer.status_code, [row["name"] for row in answer.json["problems"]]) == (200, ["watch"])
    assert folder.as_posix() not in answer.text
    monkeypatch.setattr(doctor, "_chain", lambda *_: "")
    checks = doctor.examine(workspace.folder, database_url, None, ENGLISH)
    assert [check.name for check in checks if not check.ok] == ["watch"]

    folder.mkdir()
    (folder / "psi.csv").write_text(table(MAIN, JPKNZ=64))
    assert watch(workspace, watcher, 10) == []
    assert night.action(KANAZAWA) == "severe"


CUT_TELEGRAM = b'<Report xmlns="http://xml.kishou.go.jp/jmaxml1/"><Control>'
UNREADABLE = {
    "cut.xml": CUT_TELEGRAM,
    "cut.zip": b"PK\x03\x04cut",
    "whole.zip": zipped({"cut.xml": CUT_TELEGRAM}),
}


@pytest.mark.parametrize("name", UNREADABLE)
def test_an_unreadable_file_is_shown_until_it_is_taken_away(workspace, tmp_path, name):
    (folder := tmp_path / "inbox").mkdir()
    (folder / name).write_bytes(UNREADABLE[name])
    watcher = Watcher(workspace, folder)
    (text,) = watch(workspace, watcher)
    assert name in text
    (folder / name).unlink()
    assert watch(workspace, watcher, 10) == []


def test_a_filling_disk(workspace, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: namedtuple("Usage", "free")(300 * 2**20))
    (problem,) = health_of(workspace).problems
    assert "300 MB" in problem.text(ENGLISH)


def test_an_input_that_nobody_tends_is_a_problem_until_a_start_without_it(workspace):
    Reporter(workspace, "watch").report(None, datetime.now(JST) - timedelta(hours=1))
    assert [problem.name for problem in health_of(workspace).problems] == ["watch"]
    forget_others(workspace, ["feed"])
    assert health_of(workspace).problems == ()
