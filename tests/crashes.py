"""Kill a real server at random moments, and check that all it acknowledged is there afterwards."""

import itertools
import random
import threading
import time
from collections import Counter, defaultdict
from contextlib import closing

import requests

from portquake.journal.briefing import BulletinIssued
from portquake.journal.entry import facts_of
from portquake.readers.source import Source
from portquake.service.workspace import Workspace
from tests.serving import Server
from tests.synthetic import knet_station
from tests.telegram_files import at, vtse41, vxse53

_MOST_REQUESTS = 500
_KILLS_AN_EVENT = 10


class Senders:
    """Each sends one invented thing to the current event, and notes it once that has been acknowledged."""

    def __init__(self, server):
        self.server, self.station, self.numbers = server, knet_station(30), itertools.count()
        self.event, self.events, self.acknowledged = None, [], defaultdict(set)
        self.kinds = (self.upload, self.telegram, self.report, self.bulletin)
        self.answered = {}

    def post(self, path, **content):
        answer = requests.post(f"{self.server.url}/api/v1/events{path}", timeout=120, **content)
        answer.raise_for_status()
        return answer.json()

    def start_anew(self):
        for event in self.open_events():
            self.post(f"/{event}/close")
        self.event = self.post("", json={"name": "Synthetic"})["id"]
        self.events.append(self.event)

    def open_events(self):
        return requests.get(f"{self.server.url}/api/v1/situation", timeout=120).json()["events"]

    def upload(self, number):
        # Each event's records are of a year of their own, so that they are filed under it.
        year = b"%d/" % (2030 + len(self.events))
        files = [
            ("files", (name, content.replace(b"SYN001", b"S%05d" % number).replace(b"2030/", year)))
            for name, content in self.station.items()
        ]
        self.post(f"/{self.event}/files", files=files)
        self.acknowledged["uploads"].add(f"S{number:05}")

    def telegram(self, number):
        head = {"event_id": f"{at(86400 * len(self.events)):%Y%m%d%H%M%S}", "after_s": 200 + number}
        content = vtse41({"360": "62"}, **head) if number % 3 == 0 else vxse53(serial=number, **head)
        self.post(f"/{self.event}/files", files=[("files", (f"{number}.xml", content))])
        self.acknowledged["telegrams"].add(f"{number}.xml")

    def report(self, number):
        body = {"port": "JPSMA", "surveyed_m": 1, "total_m": 10**6, "found": 0, "key": str(number)}
        self.post(f"/{self.event}/reports", json=body)
        self.acknowledged["reports"].add(str(number))

    def bulletin(self, _):
        issued = self.post(f"/{self.event}/bulletins")
        self.acknowledged["bulletins"].add((issued["number"], issued["revision"]))

    def keep_sending(self, send, cut_off):
        try:
            for _ in range(_MOST_REQUESTS):
                send(next(self.numbers))
                self.answered[send].set()
        except (requests.ConnectionError, requests.exceptions.ChunkedEncodingError):
            cut_off.append(send)


def survive_kills(folder, kills, database_url=None):
    """Return how many of each kind were acknowledged."""
    server = Server(folder, *(("--database", database_url) if database_url else ()))
    moments, senders, cut_off = random.Random(9), Senders(server), []
    for kill in range(kills):
        with server:
            if kill % _KILLS_AN_EVENT == 0:
                senders.start_anew()
                for send in senders.kinds:
                    send(next(senders.numbers))
            senders.answered = {send: threading.Event() for send in senders.kinds}
            threads = [
                threading.Thread(target=senders.keep_sending, args=(s, cut_off)) for s in senders.kinds
            ]
            for thread in threads:
                thread.start()
            # A cold server answers nothing for a while, so each kind in turn is waited for first.
            assert senders.answered[senders.kinds[kill % len(senders.kinds)]].wait(120)
            time.sleep(moments.uniform(0, 0.4))
        for thread in threads:
            thread.join()
    assert len(cut_off) == len(senders.kinds) * kills
    with closing(Workspace(folder, database_url)) as workspace:
        _check(workspace, senders)
    return Counter({kind: len(names) for kind, names in senders.acknowledged.items()})


def _check(workspace, senders):
    found = defaultdict(set)
    for event in (event for event in workspace.events() if event.kind == "real"):
        view = workspace.view(event.id)
        found["uploads"] |= {station.name for station in view.assessment.stations}
        found["telegrams"] |= {file.name for file in view.files if view.outcomes[file.group].telegrams}
        found["reports"] |= {filed.key for filed in view.reports}
        # What was cut off is there whole or not at all.
        assert all(round(s.psi) == 30 and not s.flags for s in view.assessment.stations)
        for bulletin in facts_of(view.entries, BulletinIssued):
            found["bulletins"].add((bulletin.number, bulletin.of_revision))
            assert all(
                workspace.originals.path(d).read_bytes().rstrip().endswith(b"%%EOF")
                for d in bulletin.pdf.values()
            )
        assert all(Source("", workspace.originals.path(f.sha256)).sha256() == f.sha256 for f in view.files)
    assert {
        kind: names - found[kind] for kind, names in senders.acknowledged.items() if names - found[kind]
    } == {}
