"""What Windows needs, as far as it can be tried on any system. `tests/windows` tries the rest under Wine."""

import hashlib
import multiprocessing
import os
import sys
import threading
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing, redirect_stdout
from pathlib import Path

import pytest

from portquake import cli
from portquake.cli import running
from portquake.cli.running import Claim
from portquake.cli.windows import unlimited
from portquake.errors import InputError
from portquake.intake import workers
from portquake.store import originals
from scripts.windows import bundle
from tests.helpers import NOTO
from tests.serving import Server

LONG = "港" * 200


def test_only_long_paths_are_rewritten():
    assert unlimited(r"C:\data\..\store") == r"C:\data\..\store"
    assert unlimited(rf"C:/data/../{LONG}") == rf"\\?\C:\{LONG}"
    assert unlimited(rf"\\office\share\{LONG}") == rf"\\?\UNC\office\share\{LONG}"
    assert unlimited(rf"\\?\C:\{LONG}") == rf"\\?\C:\{LONG}"


def test_the_systems_language_is_used_unless_another_is_set(command, monkeypatch):
    monkeypatch.setattr(cli, "system_language", lambda: "ja_JP")
    assert "Wajima" in command("assess", NOTO)[1]
    for name in ("PORTQUAKE_LANG", "LC_ALL", "LANG"):
        monkeypatch.delenv(name, raising=False)
    assert "輪島" in command("assess", NOTO)[1]


def test_csv_is_marked_only_at_the_start_of_a_file_on_windows(command, tmp_path):
    assert command("assess", NOTO, "--format", "csv")[1].startswith("code,")
    for _ in range(2):
        with (tmp_path / "out.csv").open("a", encoding="utf-8") as file, redirect_stdout(file):
            command("assess", NOTO, "--format", "csv")
    text = (tmp_path / "out.csv").read_text(encoding="utf-8")
    assert text.startswith("\ufeffcode," if sys.platform == "win32" else "code,")
    assert "\ufeff" not in text[1:]


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows refuses to move a file that is open")
def test_a_file_that_another_program_holds_is_kept_once_it_lets_go(tmp_path):
    staged, store = tmp_path / "staged", originals.Originals(tmp_path / "files")
    staged.write_bytes(b"record")
    with staged.open("rb") as held:
        with pytest.raises(PermissionError):
            staged.replace(tmp_path / "elsewhere")
        threading.Timer(0.5, held.close).start()
        store.keep([(staged, "0" * 64)])
    assert store.path("0" * 64).read_bytes() == b"record"


def test_a_file_that_is_never_let_go_is_an_error_and_not_kept(tmp_path, monkeypatch):
    def refuse(*_):
        tries.append(1)
        raise PermissionError

    tries, store = [], originals.Originals(tmp_path / "files")
    (tmp_path / "staged").write_bytes(b"record")
    monkeypatch.setattr(originals, "_WAITS_S", (0, 0))
    monkeypatch.setattr(Path, "replace", refuse)
    with pytest.raises(PermissionError):
        store.keep([(tmp_path / "staged", "0" * 64)])
    assert (len(tries), store.digests()) == (3, [])


def doubled_unless_ended(number):
    if number == 150 and multiprocessing.parent_process():
        os._exit(1)
    return 2 * number


@pytest.mark.parametrize("trouble", ["forbidden", "ended"])
def test_a_batch_is_whole_whatever_happens_to_its_workers(trouble, monkeypatch, caplog):
    def forbid(*_, **__):
        raise PermissionError

    monkeypatch.setattr(workers, "_start_method", lambda: "spawn")
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 1}, raising=False)
    if trouble == "forbidden":
        monkeypatch.setattr(ProcessPoolExecutor, "submit", forbid)
    assert list(workers.map_in_parallel(doubled_unless_ended, range(300))) == list(range(0, 600, 2))
    assert "without worker processes" in caplog.text


def test_opening_finds_the_server_of_the_same_folder_until_it_dies(tmp_path, command, monkeypatch):
    opened = []
    monkeypatch.setattr("webbrowser.open", opened.append)
    with Server(tmp_path) as server:
        assert command("serve", "--open", "--data-dir", tmp_path)[0] == 0
        assert opened == [f"{server.url}/"]
        with closing(Claim(tmp_path / "another")) as other:
            assert other.take_or_find() is None
        monkeypatch.setattr(running, "build_id", lambda: "newer")
        status, _, error = command("serve", "--open", "--data-dir", tmp_path)
        assert (status, len(opened)) == (1, 1)
        assert "Another version" in error
    with closing(Claim(tmp_path)) as claim:
        assert claim.take_or_find() is None


def test_a_dead_servers_address_is_not_given_while_the_next_one_starts(tmp_path, monkeypatch):
    with closing(Claim(tmp_path)) as dead:
        dead.take()
        dead.announce("http://127.0.0.1:1/")
    monkeypatch.setattr(running, "_STARTING_S", 0)
    with closing(Claim(tmp_path)) as starting, closing(Claim(tmp_path)) as second:
        starting.take()
        with pytest.raises(InputError, match="not finished starting"):
            second.take_or_find()


def test_a_bundle_is_built_only_from_the_python_that_was_meant(tmp_path):
    (tmp_path / "python.zip").write_bytes(b"abc")
    assert bundle.verified(str(tmp_path / "python.zip"), hashlib.sha256(b"abc").hexdigest().upper()) == b"abc"
    with pytest.raises(SystemExit, match="SHA-256"):
        bundle.verified(str(tmp_path / "python.zip"), hashlib.sha256(b"abd").hexdigest())
    with pytest.raises(SystemExit, match="not an embeddable package"):
        bundle.python_version(tmp_path)


def test_pins_are_chosen_for_windows_and_its_python(tmp_path):
    (tmp_path / "pins").write_text(
        "# note\na==1\nb==1 ; sys_platform == 'win32'\nc==1 ; sys_platform != 'win32'\n"
        "d==1 ; python_full_version < '3.12'\nd==2 ; python_full_version >= '3.12'\n"
    )
    assert bundle.pins_for_windows(tmp_path / "pins", "3.13") == ["a==1", "b==1", "d==2"]
