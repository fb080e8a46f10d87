"""The unpacked bundle, used under Wine as an officer would. `scripts/windows/wine_check.py` runs this."""

import codecs
import hashlib
import json
import os
import re
import socket
import subprocess
import time
from pathlib import Path

import psutil
import pytest
import requests
from playwright.sync_api import expect

from scripts.windows.wine import Wine
from tests.helpers import NOTO, write
from tests.serving import choose_files, chromium
from tests.synthetic import knet_station

WINE, FOLDER = Wine(Path(os.environ["PORTQUAKE_WINE"])), Path(os.environ["PORTQUAKE_BUNDLE"])
LAUNCHER, PYTHON = FOLDER / "portquake.cmd", FOLDER / "python" / "python.exe"
# Enough for worker processes to be started.
STATIONS = 210


def command(*words, **options):
    return WINE.run("cmd", "/c", "call", LAUNCHER, *words, **options)


def python(code, *words):
    return WINE.run(PYTHON, "-c", code, *words).decode("cp932").strip()


def digests(contents):
    return {hashlib.sha256(content).hexdigest() for content in contents}


def stored(data):
    return {path.name for path in data.glob("files/*/*")}


def until(found):
    for _ in range(600):
        if result := found():
            return result
        time.sleep(0.2)
    pytest.fail("It did not happen in two minutes")


def double_click():
    """Return the launcher's process, the first address that it prints, and the one given to the browser."""
    before = len(WINE.opened.read_text().split())
    process = WINE.start("cmd", "/c", "call", LAUNCHER)
    url = next(found[0].decode() for line in process.stdout if (found := re.search(rb"http://\S+/", line)))
    return process, url, until(lambda: WINE.opened.read_text().split()[before:])[0]


@pytest.fixture(scope="module")
def stations():
    files = {}
    for number in range(STATIONS):
        files |= knet_station(35, f"SYN{number:03}", lat=37 + number / 200)
    return write(WINE.drive / "観測 記録", files)


@pytest.fixture
def url():
    process, printed, opened = double_click()
    assert opened == printed
    yield printed
    WINE.shut_down()
    process.communicate()


def test_this_is_a_japanese_windows_whose_registry_calls_scripts_plain_text():
    code = "import locale, mimetypes, os, sys; print(sys.platform, locale.getencoding(), mimetypes.guess_type('a.js')[0], os.getenv('LANG'), os.getenv('LC_ALL'))"
    assert python(code) == "win32 cp932 text/plain None None"


def test_doctor_passes_and_speaks_japanese():
    assert re.search("OK +既知の記録", command("doctor").decode())


def test_a_failure_has_its_exit_status():
    with pytest.raises(RuntimeError, match=r"(?s)ended with 1:.*nothing\.csv"):
        command("psi", "nothing.csv")


def test_redirected_csv_is_marked_as_utf_8():
    assert command("assess", NOTO, "--format", "csv").startswith(b"code,")
    command("assess", NOTO, "--format", "csv", ">", WINE.drive / "out.csv")
    output = (WINE.drive / "out.csv").read_bytes()
    assert output.startswith(codecs.BOM_UTF8 + b"code,")
    assert "輪島" in output.decode()
    assert b"\r\r" not in output


def test_paths_of_more_than_260_characters():
    deep = WINE.drive.joinpath(*["a folder with a long name" * 2] * 6)
    write(deep, knet_station(35))
    assert len(WINE.windows_path(deep)) > 260
    records = json.loads(command("psi", deep, "--format", "json"))["records"]
    assert [record["psi"] for record in records] == [pytest.approx(35, rel=0.005)]
    # Wine cannot resolve a folder that is itself past the limit. The files under this one are.
    data = deep.parent.parent / "a data folder"
    with WINE.start(PYTHON, FOLDER / "app" / "app.py", "--port=0", "--data-dir", data) as server:
        address = re.search(rb"http://\S+/", server.stdout.readline())[0].decode()
        answer = requests.post(
            f"{address}api/v1/files", files=[("files", f) for f in knet_station(35).items()]
        )
        WINE.shut_down()
    assert answer.json()["readings"] == 1
    assert min(len(WINE.windows_path(path)) for path in data.glob("files/*/*")) > 260
    command("backup", deep / "backup.zip", "--data-dir", data)
    command("restore", deep / "backup.zip", "--data-dir", data.with_name("restored"))
    assert digests(knet_station(35).values()) <= stored(data.with_name("restored"))


def test_a_second_double_click_opens_the_running_server(url):
    process, printed, opened = double_click()
    assert (process.wait(120), printed, opened) == (0, url, url)
    second = WINE.start(
        PYTHON, FOLDER / "app" / "app.py", "--port", url.split(":")[2][:-1], stderr=subprocess.PIPE
    )
    assert "待ち受けできません" in second.communicate(timeout=300)[1].decode()


def test_a_double_click_moves_aside_for_another_program():
    with socket.create_server(("127.0.0.1", 8050)):
        process, printed, opened = double_click()
        WINE.shut_down()
    process.communicate()
    assert opened == printed != "http://127.0.0.1:8050/"


def workers():
    ours = (
        p for p in psutil.process_iter(["cmdline"]) if "--multiprocessing-fork" in (p.info["cmdline"] or ())
    )
    return [p for p in ours if FOLDER.name in p.info["cmdline"][0]]


def test_the_page_takes_an_upload_with_workers_and_it_outlives_a_power_cut(url, stations):
    with chromium() as browser:
        page, errors = browser.new_page(viewport={"width": 1366, "height": 768}), []
        page.on("pageerror", lambda error: errors.append(error))
        page.set_default_timeout(120_000)
        page.goto(f"{url}?event=2024-noto&lang=ja")
        page.wait_for_selector(".marker[data-side]")
        expect(page.locator("button.port-row").first).to_be_visible()
        page.click("#bar [data-action=open_add]")
        choose_files(page, stations)
        page.click("[data-action=store]")
        until(workers)
        page.wait_for_selector(".leaflet-container[data-of]:not([data-of='2024-noto']) .marker[data-side]")
        page.locator("button.port-row").first.click()
        page.wait_for_selector("#drawer .scatterlayer .point", state="attached")
        page.screenshot(path=WINE.work / "page.png")
        assert errors == []
    WINE.shut_down()
    (data,) = WINE.drive.glob("users/*/AppData/Local/portquake")
    assert digests(path.read_bytes() for path in stations) <= stored(data)
    assert f"ファイル{len(stored(data))}件の検査値が一致" in command("doctor").decode()
    assert not list(FOLDER.rglob("*.sqlite*"))
