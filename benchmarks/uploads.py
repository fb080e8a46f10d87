"""From 1,700 stations' files to their answer, by the route and by the page, beside `portquake psi`.

The three take turns, so that whatever else the machine is doing slows them alike. Each upload goes to a new store.
"""

import argparse
import json
import tempfile
import time
from http.client import HTTPConnection

import numpy as np
import psutil

from benchmarks.common import PORTQUAKE, event_folder, new_store, run
from tests.serving import Server, choose_files, chromium

_BOUNDARY = "portquake-benchmark-0123456789abcdef"


def post_files(port, path, files, headers=()):
    """Send files as curl would, straight from the disk, and return the answer."""
    heads = [
        f'--{_BOUNDARY}\r\nContent-Disposition: form-data; name="files"; filename="{file.name}"\r\n\r\n'.encode()
        for file in files
    ]
    tail = f"--{_BOUNDARY}--\r\n".encode()
    length = sum(map(len, heads)) + sum(file.stat().st_size + 2 for file in files) + len(tail)
    connection = HTTPConnection("127.0.0.1", int(port), timeout=600)
    kind = {"Content-Type": f"multipart/form-data; boundary={_BOUNDARY}", "Content-Length": str(length)}
    connection.request("POST", path, None, kind | dict(headers))
    for number, (head, file) in enumerate(zip(heads, files, strict=True)):
        connection.sock.sendall(b"\r\n" + head if number else head)
        with file.open("rb") as content:
            connection.sock.sendfile(content)
    connection.sock.sendall(b"\r\n" + tail)
    answer = connection.getresponse()
    body = json.loads(answer.read())
    connection.close()
    assert answer.status == 200, body
    return body


def by_route(server, files, _):
    start = time.perf_counter()
    receipt = post_files(server.port, "/api/v1/files", files)
    assert receipt["readings"] == len(files) // 3
    return time.perf_counter() - start


def by_page(server, files, browser):
    """From choosing the files to their ports in the list and on the map, with the review accepted at once."""
    page = browser.new_context(viewport={"width": 1366, "height": 768}).new_page()
    page.goto(f"{server.url}/?event=1995-kobe")
    page.wait_for_selector("#chart-warmer .point", state="attached")
    page.click("#bar [data-action=open_add]")
    page.wait_for_selector("[data-pick=files]")
    start = time.perf_counter()
    choose_files(page, files)
    page.click("[data-action=store]")
    page.wait_for_selector("#triage-list [data-of=situation] .port-row", timeout=300_000)
    page.wait_for_selector(".marker[data-side]", state="attached")
    seconds = time.perf_counter() - start
    page.context.close()
    return seconds


def _busy_s():
    times = psutil.cpu_times()
    return sum(times) - times.idle - getattr(times, "iowait", 0)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stations", type=int, default=1700)
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--only", choices=("route", "page"))
    arguments = parser.parse_args()
    folder = event_folder(arguments.stations)
    files = sorted(folder.iterdir())
    ways = {
        name: way for name, way in (("route", by_route), ("page", by_page)) if arguments.only in (None, name)
    }
    seconds = {name: [] for name in ("psi", *ways)}
    with chromium() as browser, tempfile.TemporaryDirectory() as stores:
        for _ in range(arguments.repeats):
            seconds["psi"].append(run([*PORTQUAKE, "psi", folder, "--format", "json"], watch_memory=False)[0])
            for name, way in ways.items():
                with new_store(stores) as store, Server(store) as server:
                    process = psutil.Process(server.process.pid)
                    before, machine = sum(process.cpu_times()[:4]), _busy_s()
                    seconds[name].append(way(server, files, browser))
                    spent = sum(process.cpu_times()[:4]) - before
                    print(
                        f"{name}: {seconds[name][-1]:.1f} s after psi's {seconds['psi'][-1]:.1f}; processor time "
                        f"{spent:.1f} s in the server and {_busy_s() - machine - spent:.1f} s outside it",
                        flush=True,
                    )
    baseline = np.median(seconds["psi"])
    for name, times in seconds.items():
        print(
            f"{name}: median {np.median(times):.1f} s ({min(times):.1f} to {max(times):.1f}), {np.median(times) / baseline:.1f} times psi"
        )


if __name__ == "__main__":
    main()
