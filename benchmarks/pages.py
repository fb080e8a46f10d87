"""In a real browser: the first map, a port's drawer, and from choosing files to their map.

With ``--against CHECKOUT``, only the first visit and the drawer, beside those of another version in the same run.
"""

import argparse
import tempfile
import threading
import time
import urllib.request
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import psutil

from benchmarks.common import event_folder, memory_mb, python_of
from tests.helpers import ROOT
from tests.serving import Server, choose_files, chromium

# Each resolves, with the page's own clock, on the frame after its condition first holds.
_UNTIL = """const until = (met) => new Promise((done) => {
  const look = () => requestAnimationFrame(met() ? () => done(performance.now()) : look); look(); });"""
_FIRST_MAP = f"""() => {{ {_UNTIL}
  const hasLand = () => {{ const c = document.querySelector(".leaflet-overlay-pane canvas");
    return c?.getContext("2d").getImageData(0, c.height * 0.8, c.width, 1).data.some(Boolean); }};
  return until(() => document.querySelector(".marker[data-side]") && document.querySelector("button.port-row") && hasLand());
}}"""
_DRAWER = f"""async (index) => {{ {_UNTIL}
  const row = document.querySelectorAll("button.port-row")[index], start = performance.now();
  const drawer = `[data-drawer="${{row.dataset.port}}"]`;
  row.click();
  const found = [drawer, `${{drawer}} .scatterlayer .point`].map((s) => until(() => document.querySelector(s)));
  return (await Promise.all(found)).map((time) => time - start);
}}"""
# What had been asked for by a moment, as it came over the wire, headers included.
_FETCHED = """(moment) => { const all = performance.getEntries().filter((e) => e.transferSize && e.startTime <= moment);
  const size = (entries) => entries.reduce((sum, e) => sum + e.transferSize, 0);
  return [size(all.filter((e) => new URL(e.name).pathname.endsWith(".js"))), size(all)]; }"""
# Megabits a second and milliseconds a round trip, as Chromium emulates them. At 100 Mbit/s its emulation
# now and then holds every answer for 8 s.
_LINKS = {"loopback": None, "20 Mbit/s, 20 ms": (20, 20)}


def first_visit(browser, url, link):
    """Return the milliseconds to the first map with an empty cache, and the bytes of scripts and of all."""
    page = browser.new_context(viewport={"width": 1366, "height": 768}).new_page()
    if link:
        megabits, latency_ms = link
        speeds = dict.fromkeys(("downloadThroughput", "uploadThroughput"), megabits * 1e6 / 8)
        devtools = page.context.new_cdp_session(page)
        devtools.send("Network.enable")
        devtools.send("Network.emulateNetworkConditions", {"offline": False, "latency": latency_ms, **speeds})
    page.add_init_script(f"window.firstMap = ({_FIRST_MAP})()")
    page.goto(f"{url}/?event=2024-noto", wait_until="commit")
    map_ms = page.evaluate(
        "Promise.race([firstMap, new Promise((_, no) => setTimeout(no, 120e3, 'No map came'))])"
    )
    fetched = page.evaluate(_FETCHED, map_ms)
    page.context.close()
    return map_ms, *fetched


def compare_first_visits(browser, other, repeats):
    """Visit the two in turn, so that whatever else the machine is doing slows both alike."""
    with ExitStack() as stack:
        urls = []
        for checkout in (ROOT, other):
            program = (python_of(checkout), checkout / "app.py")
            folder = stack.enter_context(tempfile.TemporaryDirectory())
            urls.append(stack.enter_context(Server(folder, program=program)).url)
        # The browser's own first page is slow, and would count against whichever came first.
        open_page(browser, f"{urls[0]}/login").wait_for_load_state()
        ours, theirs = (first_visit(browser, url, None) for url in urls)
        print(f"scripts before the first map: {ours[1] / 1e6:.2f} MB against {theirs[1] / 1e6:.2f} MB")
        print(f"everything before the first map: {ours[2] / 1e6:.2f} MB against {theirs[2] / 1e6:.2f} MB")
        print(f"loopback, a server's very first visit (once): {ours[0]:.0f} ms against {theirs[0]:.0f} ms")
        for name, link in _LINKS.items():
            pairs_ms = np.array(
                [[first_visit(browser, url, link)[0] for url in urls] for _ in range(repeats)]
            )
            (ours_ms, theirs_ms), ratios = np.median(pairs_ms, axis=0), pairs_ms[:, 0] / pairs_ms[:, 1]
            print(
                f"{name}: first map, median of {repeats}: {ours_ms:.0f} ms against {theirs_ms:.0f} ms, "
                f"ratio {ours_ms / theirs_ms:.2f} (pairs {ratios.min():.2f} to {ratios.max():.2f})",
                flush=True,
            )
        pairs_ms = [[drawers(browser, f"{url}/?event=2024-noto")[1] for url in urls] for _ in range(repeats)]
        ours_ms, theirs_ms = np.median(np.array(pairs_ms)[..., 1], axis=(0, 2))
        print(f"drawer with its curve, median of {5 * repeats}: {ours_ms:.0f} ms against {theirs_ms:.0f} ms")


def open_page(browser, url):
    page = browser.new_context(viewport={"width": 1366, "height": 768}).new_page()
    page.goto(url, wait_until="commit")
    return page


def drawers(browser, url):
    """Return the milliseconds to the first map, and to the words and the curve of five ports' drawers."""
    page, opened_ms = open_page(browser, url), []
    map_ms = page.evaluate(_FIRST_MAP)
    page.wait_for_selector("#chart-warmer .point", state="attached")
    for index in range(5):
        page.wait_for_timeout(700)
        opened_ms.append(page.evaluate(_DRAWER, index))
    page.context.close()
    return map_ms, opened_ms


def first_map_and_drawer(browser, url, label):
    maps, opened_ms = zip(*(drawers(browser, url) for _ in range(5)), strict=True)
    print(f"{label}: first map, empty cache: median {np.median(maps):.0f} ms, worst {max(maps):.0f} ms")
    for part, times in zip(("words", "curve"), np.concatenate(opened_ms).T, strict=True):
        print(f"{label}: drawer's {part}: median {np.median(times):.0f} ms, worst {max(times):.0f} ms")


def upload_to_map(browser, server, stations):
    """Time an upload, while another client keeps reading another event."""
    page, stop, waits, peaks = open_page(browser, server.url + "/?event=1995-kobe"), threading.Event(), [], []

    def keep_reading():
        while not stop.wait(0.1) and len(waits) < 5000:
            start = time.perf_counter()
            urllib.request.urlopen(f"{server.url}/api/v1/events/2024-noto/ports").read()
            waits.append(time.perf_counter() - start)
            peaks.append(memory_mb(psutil.Process(server.process.pid)))

    files = sorted(event_folder(stations).iterdir())
    page.click("#bar [data-action=open_add]")
    reader = threading.Thread(target=keep_reading)
    reader.start()
    start = time.perf_counter()
    try:
        choose_files(page, files)
        page.click("[data-action=store]")
        page.wait_for_selector(".leaflet-container[data-of]:not([data-of='1995-kobe'])", timeout=300_000)
    finally:
        stop.set()
    seconds = time.perf_counter() - start
    reader.join()
    print(
        f"{stations} stations: upload to map {seconds:.1f} s; server {max(peaks):.0f} MB; "
        f"others' reads meanwhile: 95% under {1000 * np.quantile(waits, 0.95):.0f} ms"
    )
    page.context.close()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", type=Path, metavar="CHECKOUT", help="run with its .venv, if it has one")
    parser.add_argument("--repeats", type=int, default=7)
    arguments = parser.parse_args()
    with chromium() as browser:
        if arguments.against:
            compare_first_visits(browser, arguments.against, arguments.repeats)
            return
        for stations in (65, 500, 1700):
            with tempfile.TemporaryDirectory() as folder, Server(folder) as server:
                if stations == 65:
                    first_map_and_drawer(browser, server.url, "Noto")
                upload_to_map(browser, server, stations)
                if stations == 1700:
                    first_map_and_drawer(browser, server.url, "1,700 stations")


if __name__ == "__main__":
    main()
