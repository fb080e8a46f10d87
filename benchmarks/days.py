"""Three days of an invented sequence like Noto's in fast time, with a wall watching; then ten times the store.

A sequence is 500 earthquakes as telegrams, 2,000 reports and 30 bulletins. The first is played and
closed, its rows are copied eight times, and a tenth is played on top, with the same server running throughout.
"""

import argparse
import asyncio
import tempfile
import time
from contextlib import closing
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import psutil
import requests

from benchmarks.common import empty_database
from benchmarks.screens import Screen, Tally
from portquake.intensities import Intensity, class_of
from portquake.jma.drill_telegrams import ISSUED, DrillWriter
from portquake.ports.geodesy import distances_km
from portquake.readers.jma_tables import network
from portquake.records import JST, Origin, Position
from portquake.service.workspace import Workspace
from portquake.store import tables
from portquake.triage.drill import full_list
from tests.serving import Server, chromium

_QUAKES, _REPORTS_A_QUAKE, _BULLETINS = 500, 4, 30
_TIMES = 10
_DAYS_S = 3 * 86400


def intensities(origin, random):
    """Return classes from a plain curve of attenuation. The drills' would be far too high for small shocks."""
    stations = [station for station in network().stations if station.is_open]
    away_km = np.hypot(distances_km([origin.epicentre], [s.position for s in stations])[0], origin.depth_km)
    size = origin.magnitude
    found = (
        1.36 * size
        - 4 * np.log10(away_km + 0.007 * 10 ** (size / 2))
        + random.normal(2.2, 0.3, len(stations))
    )
    listed = (
        Intensity(s.name, class_of(value), s.position, code=s.code, area_code=s.area_code)
        for s, value in zip(stations, found.tolist(), strict=True)
        if value >= 0.5
    )
    return full_list(tuple(listed), network())


def telegrams(number, random):
    """Yield a main shock's telegram, then aftershocks' with Gutenberg and Richter's sizes and Omori's times."""
    start = datetime(2030, 1, 1, 16, 10, tzinfo=JST) + timedelta(days=40 * number)
    after_s = np.geomspace(300, _DAYS_S / 2, _QUAKES - 1) + 250 * np.arange(_QUAKES - 1)
    sizes = np.minimum(3.0 + random.exponential(1 / np.log(10) / 0.8, _QUAKES - 1), 6.4).round(1)
    for seconds, magnitude in zip([0, *after_s], [7.6, *sizes], strict=True):
        along = 0.4 if magnitude == 7.6 else random.uniform(-1, 1)
        epicentre = Position(round(37.4 + 0.3 * along, 1), round(137.05 + 0.5 * along, 1))
        origin = Origin(start + timedelta(seconds=int(seconds)), float(magnitude), epicentre, 10)
        felt = intensities(origin, random)
        writer = DrillWriter(origin)
        text = writer.stations(felt) if felt.stations else writer.source()
        yield text.replace(ISSUED, (origin.time + timedelta(minutes=3)).isoformat()).replace("訓練", "通常")


class Room:
    def __init__(self, server):
        self.server, self.api, self.session = server, f"{server.url}/api/v1", requests.Session()
        self.process, self.reports = psutil.Process(server.process.pid), 0

    def call(self, method, path, **content):
        answer = self.session.request(method, self.api + path, timeout=120, **content)
        answer.raise_for_status()
        return answer.json()

    def report(self, main, ports):
        self.reports += 1
        body = {
            "port": ports[self.reports % len(ports)],
            "berth": f"B{self.reports % 7}",
            "key": str(self.reports),
        }
        body |= (
            {"use": "limited"} if self.reports % 9 == 0 else {"surveyed_m": 20, "total_m": 50_000, "found": 0}
        )
        return self.call("POST", f"/events/{main}/reports", json=body)["revision"]

    async def play(self, number):
        """Return the main shock's event and ports. The wall redraws after each earthquake and its reports."""
        callbacks, tally = self.session.get(f"{self.server.url}/_dash-dependencies").json(), Tally()
        wall, main, ports = Screen(self.server.port, "", callbacks, "briefing", "", tally), None, []
        start = time.perf_counter()
        for count, telegram in enumerate(telegrams(number, np.random.default_rng(number)), 1):
            filed = self.call("POST", "/files", files={"files": (f"{number}-{count}.xml", telegram)})["filed"]
            if main is None:
                main, ports = (
                    filed[0]["event"],
                    [p["code"] for p in self.call("GET", "/situation")["ports"][:50]],
                )
            for _ in range(_REPORTS_A_QUAKE):
                self.report(main, ports)
            if count * _BULLETINS // _QUAKES > (count - 1) * _BULLETINS // _QUAKES:
                self.call("POST", f"/events/{main}/bulletins")
            await wall.beat()
            if count % 100 == 0:
                print(
                    f"sequence {number + 1}, earthquake {count}, {time.perf_counter() - start:.0f} s: {self.memory()}",
                    flush=True,
                )
        assert tally.failed == 0
        wall.close()
        return main, ports

    def memory(self):
        return f"server {self.process.memory_info().rss / 1e6:.0f} MB, {len(self.call('GET', '/situation')['events'])} open"

    def to_the_wall(self, main, ports):
        """Return the seconds from sending a report until a real browser's wall has drawn it."""
        with chromium() as browser:
            wall = browser.new_page(viewport={"width": 1920, "height": 1080}, bypass_csp=True)
            wall.goto(f"{self.server.url}/briefing")
            wall.wait_for_selector(".wall-row", timeout=120_000)
            wall.wait_for_timeout(4000)
            delays = []
            for turn in range(12):
                wall.wait_for_timeout(130 * turn)
                start, revision = time.perf_counter(), self.report(main, ports)
                wall.wait_for_function(
                    "r => document.querySelector('#wall-list [data-revision]').dataset.revision >= r",
                    arg=revision,
                )
                delays.append(time.perf_counter() - start)
        return delays

    def close_all(self):
        for event in self.call("GET", "/situation")["events"]:
            self.call("POST", f"/events/{event}/close")


def multiply(folder, url, copies):
    """Add copies of the closed earthquakes, with all their entries and files, as earlier sequences would leave."""
    with closing(Workspace(Path(folder), url)) as workspace, workspace.database.write() as journal:
        real, last, run = (
            [e.id for e in workspace.events() if e.kind == "real"],
            journal.latest(),
            journal.connection.execute,
        )
        held = {
            table: run(table.select().where(table.c.event_id.in_(real))).mappings().all()
            for table in (tables.entries, tables.files, tables.outcomes)
        }
        for copy in range(1, copies + 1):
            run(tables.events.insert(), [{"id": f"{key}-{copy}", "kind": "real"} for key in real])
            for table, rows in held.items():
                moved = (
                    {
                        **row,
                        "event_id": f"{row['event_id']}-{copy}",
                        "revision": row["revision"] + copy * last,
                    }
                    for row in rows
                )
                run(
                    table.insert(),
                    [{name: value for name, value in row.items() if name != "id"} for row in moved],
                )
        run(tables.counter.update().values(revision=(copies + 1) * last))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--database", metavar="URL", help="a PostgreSQL database, which is overwritten")
    url = parser.parse_args().database
    options = ("--database", empty_database(url)) if url else ()
    with tempfile.TemporaryDirectory() as folder, Server(folder, *options) as server:
        room = Room(server)
        for number in (0, _TIMES - 1):
            start = time.perf_counter()
            main_shock, ports = asyncio.run(room.play(number))
            delays = room.to_the_wall(main_shock, ports)
            print(
                f"sequence {number + 1} took {time.perf_counter() - start:.0f} s; "
                f"a report reaches the wall in {np.median(delays):.1f} s, at worst {max(delays):.1f} s",
                flush=True,
            )
            room.close_all()
            if number == 0:
                multiply(folder, url, _TIMES - 2)


if __name__ == "__main__":
    main()
