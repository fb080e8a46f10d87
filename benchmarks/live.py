"""The wall screen: how soon it shows new data and a lost server, its memory, and the time for a bulletin."""

import sys
import tempfile
import time
from datetime import datetime
from pathlib import Path
from urllib.request import urlopen

import numpy as np
import psutil
import requests

from benchmarks.common import timed
from portquake.jma.drill_telegrams import ISSUED, DrillWriter
from portquake.readers.jma_tables import network
from portquake.records import JST, Origin, Position
from portquake.service.briefing.drills import drill_from_scenario
from portquake.service.inspections.ledger import Draft
from portquake.service.inspections.reports import file_reports
from portquake.service.workspace import Workspace
from portquake.triage.drill import NANKAI, Scenario, invented_felt
from portquake.triage.reports import Report
from tests.serving import Server, chromium


def report(workspace, event, number, pages, *, hurry=False):
    """File a report, and return the seconds until every page has drawn it."""
    port = workspace.view(event).assessment.ranked[number % 30].port.code
    start = time.perf_counter()
    (revision,) = file_reports(workspace, event, [Draft(Report(port, 10, 0, 100_000))])
    for page in pages:
        if hurry:
            page.evaluate("portquake.pulse()")
        page.wait_for_function(
            "r => [...document.querySelectorAll('#page [data-revision]')].filter(e => e.dataset.revision >= r).length == 2",
            arg=revision,
        )
    return time.perf_counter() - start


def telegram_to_wall(browser, repeats=7):
    """Return the stations in an invented telegram, and the seconds from posting it until the wall shows it."""
    scenario, delays = Scenario(7.3, Position(37.5, 137.27), depth_km=16), []
    with tempfile.TemporaryDirectory() as folder, Server(folder) as server:
        wall = browser.new_page(viewport={"width": 1920, "height": 1080}, bypass_csp=True)
        wall.goto(f"{server.url}/briefing?event=situation")
        for turn in range(repeats):
            origin = Origin(datetime(2030, 1, 1 + turn, tzinfo=JST), 7.3, scenario.epicentre, 16)
            felt = invented_felt(scenario, network(), turn)
            text = (
                DrillWriter(origin)
                .stations(felt)
                .replace(ISSUED, origin.time.isoformat())
                .replace("訓練", "通常")
            )
            wall.wait_for_selector("#standby")
            wall.wait_for_timeout(3500 + 115 * turn)
            start = time.perf_counter()
            receipt = requests.post(
                f"{server.url}/api/v1/files", files={"files": ("a.xml", text)}, timeout=60
            ).json()
            wall.wait_for_function(
                "document.querySelector('.wall-row') && !document.querySelector('#standby')"
            )
            delays.append(time.perf_counter() - start)
            requests.post(f"{server.url}/api/v1/events/{receipt['filed'][0]['event']}/close", timeout=60)
        wall.close()
    return len(felt.stations), delays


def memory(page, server):
    session = page.context.new_cdp_session(page)
    session.send("HeapProfiler.collectGarbage")
    heap_mb, nodes = (
        session.send("Runtime.getHeapUsage")["usedSize"] / 1e6,
        session.send("Memory.getDOMCounters")["nodes"],
    )
    return f"heap {heap_mb:.1f} MB, {nodes} nodes; server {psutil.Process(server.process.pid).memory_info().rss / 1e6:.0f} MB"


def main(updates):
    with tempfile.TemporaryDirectory() as folder, Server(folder) as server, chromium() as browser:
        stations, delays = telegram_to_wall(browser)
        print(
            f"A telegram of {stations} stations on the wall: median {np.median(delays):.1f} s, worst {max(delays):.1f} s",
            flush=True,
        )
        workspace = Workspace(Path(folder))
        event = drill_from_scenario(workspace, NANKAI, 1, 0).id
        address = f"{server.url}/api/v1/events/{event}/bulletins"
        seconds = [timed(lambda: urlopen(address, b"").read(), repeats) for repeats in (1, 5)]
        print("Nankai bulletin, both languages: first {:.2f} s, then {:.2f} s".format(*seconds))

        wall, desk = (
            browser.new_page(viewport={"width": 1920, "height": 1080}, bypass_csp=True) for _ in range(2)
        )
        for page, path in ((wall, "/briefing"), (desk, "/")):
            page.goto(server.url + path)
            page.wait_for_selector(".marker[data-side]")
        wall.wait_for_timeout(4000)
        delays = [report(workspace, event, number, (wall, desk)) for number in range(20)]
        print(
            f"A report on both the wall and a desk: median {np.median(delays):.1f} s, worst {max(delays):.1f} s"
        )
        desk.close()

        for number in range(1, updates + 1):
            report(workspace, event, number, [wall], hurry=True)
            if number in (50, updates // 2, updates):
                print(f"After {number} updates: {memory(wall, server)}", flush=True)

        psutil.Process(server.process.pid).suspend()
        print(
            f"Banner after the server hangs: {timed(lambda: wall.wait_for_selector('#lost:not(:empty)'), 1):.1f} s"
        )
        workspace.close()


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 1000)
