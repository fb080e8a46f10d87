"""Kill a real server at random moments, and check that all it acknowledged is there afterwards."""

import itertools
import random
import threading
import time
from contextlib import closing

import requests

from portquake.service.workspace import Workspace
from tests.serving import Server
from tests.synthetic import knet_station

_MOST_REQUESTS = 500


def survive_kills(folder, kills, database_url=None):
    """Return how many uploads and reports were acknowledged, and how many requests the kills cut off."""
    server = Server(folder, *(("--database", database_url) if database_url else ()))
    moments, numbers, station = random.Random(9), itertools.count(), knet_station(30)
    uploads, reports, cut_off, events = set(), set(), [], []

    def send_upload(number):
        files = [
            ("files", (name, content.replace(b"SYN001", b"S%05d" % number)))
            for name, content in station.items()
        ]
        requests.post(f"{address}/files", files=files, timeout=30).raise_for_status()
        uploads.add(f"S{number:05}")

    def send_report(number):
        body = {"port": "JPSMA", "surveyed_m": 1, "total_m": 10**6, "found": 0, "key": str(number)}
        requests.post(f"{address}/reports", json=body, timeout=30).raise_for_status()
        reports.add(str(number))

    def keep_sending(send):
        try:
            for _ in range(_MOST_REQUESTS):
                send(next(numbers))
        except (requests.ConnectionError, requests.exceptions.ChunkedEncodingError):
            cut_off.append(send)

    for kill in range(kills):
        with server:
            if kill % 10 == 0:
                events.append(
                    requests.post(
                        f"{server.url}/api/v1/events", json={"name": "Synthetic"}, timeout=30
                    ).json()["id"]
                )
            address = f"{server.url}/api/v1/events/{events[-1]}"
            send_upload(next(numbers))
            send_report(next(numbers))
            senders = [
                threading.Thread(target=keep_sending, args=(send,)) for send in (send_upload, send_report) * 2
            ]
            for sender in senders:
                sender.start()
            time.sleep(moments.uniform(0.02, 0.8))
        for sender in senders:
            sender.join()

    with closing(Workspace(folder, database_url)) as workspace:
        views = [workspace.view(event) for event in events]
        stations = [station for view in views for station in view.assessment.stations]
        assert uploads <= {station.name for station in stations}
        assert reports <= {filed.key for view in views for filed in view.reports}
        # An upload that was cut off is there whole or not at all.
        assert all(round(s.psi) == 30 and not s.flags for s in stations)
        assert all(
            workspace.originals.path(f.sha256).stat().st_size == len(station["SYN001.NS"])
            for v in views
            for f in v.files
        )
    assert len(cut_off) == 4 * kills
    return len(uploads), len(reports), len(cut_off)
