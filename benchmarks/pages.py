"""In a real browser: the first map, a port's drawer, and from choosing files to their map."""

import tempfile
import threading
import time
import urllib.request

import numpy as np
import psutil

from benchmarks.common import event_folder, memory_mb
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


def open_page(browser, url):
    page = browser.new_context(viewport={"width": 1366, "height": 768}).new_page()
    page.goto(url, wait_until="commit")
    return page


def first_map_and_drawer(browser, url, label):
    maps, drawers = [], []
    for _ in range(5):
        page = open_page(browser, url)
        maps.append(page.evaluate(_FIRST_MAP))
        page.wait_for_selector("#chart-warmer .point", state="attached")
        for index in range(5):
            page.wait_for_timeout(700)
            drawers.append(page.evaluate(_DRAWER, index))
        page.context.close()
    print(f"{label}: first map, empty cache: median {np.median(maps):.0f} ms, worst {max(maps):.0f} ms")
    for part, times in zip(("words", "curve"), np.transpose(drawers), strict=True):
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
        page.wait_for_selector(".leaflet-stations-pane canvas", state="attached", timeout=300_000)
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
    with chromium() as browser:
        for stations in (65, 500, 1700):
            with tempfile.TemporaryDirectory() as folder, Server(folder) as server:
                if stations == 65:
                    first_map_and_drawer(browser, server.url, "Noto")
                upload_to_map(browser, server, stations)
                if stations == 1700:
                    first_map_and_drawer(browser, server.url, "1,700 stations")


if __name__ == "__main__":
    main()
