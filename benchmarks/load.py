"""Fifty wall screens and ten officers, signed in on loopback, while a 1,700-station event comes in.

Each is a thread that makes the page's own requests: a pulse every 0.8 s, and the callbacks of a redraw
whenever the revision changes. An officer also opens a port every 4 s and files a report every 20 s.
"""

import json
import random
import tempfile
import threading
import time
from collections import defaultdict
from contextlib import closing
from http.client import HTTPConnection
from pathlib import Path

import numpy as np
import requests

from benchmarks.common import event_folder
from portquake import bundled
from portquake.service.workspace import Workspace
from portquake.store.accounts import add_secret
from tests.serving import Server

_LONGEST_S = 300
_UPLOADS = 10


class Browser(threading.Thread):
    def __init__(self, server, token, callbacks, place, results, stop):
        super().__init__()
        self.connection = HTTPConnection("127.0.0.1", int(server.port), timeout=60)
        self.headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
        self.callbacks, self.stores, self.results, self.stop = (
            callbacks,
            {"place": place, "params": {}},
            results,
            stop,
        )

    def ask(self, kind, path, body=None):
        start = time.perf_counter()
        self.connection.request(
            "POST" if body else "GET", path, body and json.dumps(body).encode(), self.headers
        )
        answer = self.connection.getresponse()
        content = answer.read()
        self.results[kind if answer.status < 300 else "failed"].append(time.perf_counter() - start)
        return content

    def draw(self, part):
        for callback in (c for c in self.callbacks if c["output"].strip(".").startswith(part)):
            output = callback["output"]
            outputs = [
                dict(zip(("id", "property"), name.split("."), strict=True))
                for name in output.strip(".").split("...")
            ]
            wires = {
                kind: [w | {"value": self.stores.get(w["id"])} for w in callback[kind]]
                for kind in ("inputs", "state")
            }
            body = {
                "output": output,
                "outputs": outputs if ".." in output else outputs[0],
                "changedPropIds": [],
                **wires,
            }
            self.ask("redraw", "/_dash-update-component", body)

    def run(self):
        event, is_wall, drawn = (
            self.stores["place"]["event"],
            self.stores["place"]["page"] == "briefing",
            None,
        )
        self.stop.wait(random.uniform(0, 0.8))
        try:
            for tick in range(first := random.randrange(25), first + int(_LONGEST_S / 0.8)):
                revision = json.loads(self.ask("pulse", f"/ui/pulse?event={event}"))["revision"]
                if revision != drawn:
                    self.draw(("masthead", "drawer", "wall" if is_wall else "triage"))
                    drawn = revision
                if not is_wall and tick % 5 == 0:
                    self.stores["selection"] = port = random.choice(bundled.register().ports).code
                    self.draw("drawer")
                    if tick % 25 == 0:
                        report = {"port": port, "surveyed_m": 10, "total_m": 5000, "found": 0}
                        self.ask("report", f"/api/v1/events/{event}/reports", report)
                if self.stop.wait(0.8):
                    return
        except OSError:
            self.results["failed"].append(0)


def main():
    files, results, stop = sorted(event_folder(1700).iterdir()), defaultdict(list), threading.Event()
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(folder) as server,
        closing(Workspace(Path(folder))) as workspace,
    ):
        event, token = (
            workspace.create_event("Synthetic").id,
            add_secret(workspace.database, "load", "officer", "token"),
        )
        headers = {"Authorization": f"Bearer {token}"}
        callbacks = requests.get(f"{server.url}/_dash-dependencies", headers=headers, timeout=60).json()
        places = [
            {"page": page, "event": event, "lang": "ja"} for page in ["briefing"] * 50 + ["triage"] * 10
        ]
        browsers = [Browser(server, token, callbacks, place, results, stop) for place in places]
        for browser in browsers:
            browser.start()
        start = time.perf_counter()
        try:
            for lot in np.split(np.array(files), _UPLOADS):
                parts = [("files", (path.name, path.read_bytes())) for path in lot]
                requests.post(
                    f"{server.url}/api/v1/events/{event}/files",
                    files=parts,
                    headers=headers,
                    timeout=_LONGEST_S,
                ).raise_for_status()
            seconds = time.perf_counter() - start
            time.sleep(2)
        finally:
            stop.set()
            for browser in browsers:
                browser.join()
        print(
            f"{len(workspace.view(event).assessment.stations)} stations in {_UPLOADS} uploads: {seconds:.0f} s; {len(results.pop('failed', []))} failed requests"
        )
    for kind, waits in (("all reads", results["pulse"] + results["redraw"]), *results.items()):
        print(
            f"{kind}: {len(waits)}, median {1000 * np.median(waits):.0f} ms, 95% under {1000 * np.quantile(waits, 0.95):.0f} ms"
        )


if __name__ == "__main__":
    main()
