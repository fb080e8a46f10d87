"""Wall screens and ten officers, signed in on loopback, while 1,700 stations come in ten uploads."""

import argparse
import asyncio
import subprocess
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
import requests

from benchmarks.common import empty_database, event_folder, new_store, python_of
from benchmarks.screens import Screen, Tally
from benchmarks.uploads import post_files
from tests.helpers import ROOT
from tests.serving import Server

_UPLOADS = 10
_LONGEST_S = 600
_TOKEN = """import sys; from pathlib import Path; from portquake.service.workspace import Workspace
from portquake.store.accounts import add_secret
print(add_secret(Workspace(Path(sys.argv[1]), sys.argv[2] or None).database, "load", "officer", "token"))"""


def upload(port, event, token):
    start = time.perf_counter()
    for lot in np.split(np.array(sorted(event_folder(1700).iterdir())), _UPLOADS):
        post_files(port, f"/api/v1/events/{event}/files", list(lot), {"Authorization": f"Bearer {token}"})
    return time.perf_counter() - start


async def watched_upload(server, token, walls):
    headers, tally = {"Authorization": f"Bearer {token}"}, Tally()
    callbacks = requests.get(f"{server.url}/_dash-dependencies", headers=headers, timeout=60).json()
    created = requests.post(
        f"{server.url}/api/v1/events", json={"name": "Synthetic"}, headers=headers, timeout=60
    )
    event, pages = created.json()["id"], ["briefing"] * walls + ["triage"] * (10 if walls else 0)
    screens = [Screen(server.port, token, callbacks, page, event, tally) for page in pages]
    tasks = [task for screen in screens for task in screen.tasks()]
    await asyncio.sleep(8 if screens else 0)
    tally.waits_s.clear()
    seconds = await asyncio.wait_for(asyncio.to_thread(upload, server.port, event, token), _LONGEST_S)
    waits_s = {kind: list(times) for kind, times in tally.waits_s.items()}
    await asyncio.sleep(4 if screens else 0)
    for task in tasks:
        task.cancel()
    for screen in screens:
        screen.close()
    return seconds, Tally(waits_s, tally.failed, tally.banners)


def measure(checkout, walls, url, stores):
    options = ("--database", empty_database(url)) if url else ()
    program = (python_of(checkout), checkout / "app.py")
    with new_store(stores) as folder, Server(folder, *options, program=program) as server:
        token = subprocess.check_output(
            [python_of(checkout), "-c", _TOKEN, folder, url or ""], cwd=checkout, text=True
        )
        seconds, tally = asyncio.run(watched_upload(server, token.strip(), walls))
    line = f"{'this' if checkout == ROOT else 'other'} version, {walls} screens: upload {seconds:.1f} s"
    if walls:
        pulses, redraws = tally.waits_s["pulse"], tally.waits_s["redraw"]
        for name, reads in (("reads", pulses + redraws), ("pulses", pulses), ("redraws", redraws)):
            median_ms, most_ms = 1000 * np.quantile(reads, (0.5, 0.95))
            line += f"; {len(reads)} {name}, median {median_ms:.0f} ms, 95% under {most_ms:.0f} ms"
        line += f"; {tally.failed} failed, {tally.banners} banners"
    print(line, flush=True)
    return seconds


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", type=Path, metavar="CHECKOUT", help="another version, with 50 screens")
    parser.add_argument("--database", metavar="URL", help="a PostgreSQL database, which is overwritten")
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as stores:
        run = partial(measure, url=arguments.database, stores=stores)
        pairs = [[run(ROOT, walls) for walls in (0, 200)] for _ in range(arguments.repeats)]
        alone_s, watched_s = np.median(pairs, axis=0)
        print(f"200 screens make the upload {watched_s / alone_s:.2f} times as long")
        for walls in (0, 50) if arguments.against else ():
            run(arguments.against, walls)


if __name__ == "__main__":
    main()
