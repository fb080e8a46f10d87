"""A stand-in for JMA's feed, on loopback.

with FeedServer() as server:
    path = server.publish(telegram_files.vxse51())
    server.fail(path, "cut", 503)  # the next two requests for it
    Feed(server.url).poll(...)
"""

import hashlib
import re
import threading
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit

SHORT, LONG = "/feed/eqvol.xml", "/feed/eqvol_l.xml"
TYPES = {
    "震度速報": "VXSE51",
    "震源に関する情報": "VXSE52",
    "震源・震度に関する情報": "VXSE53",
    "顕著な地震の震源要素更新のお知らせ": "VXSE61",
    "長周期地震動に関する観測情報": "VXSE62",
    "津波警報・注意報・予報a": "VTSE41",
    "津波情報a": "VTSE51",
    "沖合の津波観測に関する情報": "VTSE52",
}


@dataclass
class Listed:
    title: str
    link: str
    sent: datetime
    feeds: tuple[str, ...]


class FeedServer:
    """``requests`` holds each request's path and status. Set ``outage`` to a fault for every request.

    ``updated`` gives a feed's own time by its path, in place of that of the newest entry of either.
    """

    def __init__(self):
        self.entries, self.files, self.requests, self.updated = [], {}, [], {}
        self.outage = None
        self._faults = defaultdict(list)
        self._closing = threading.Event()
        self._http = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._http.feed = self
        self.base = f"http://127.0.0.1:{self._http.server_port}"
        self.url = self.base + SHORT

    def __enter__(self):
        threading.Thread(target=self._http.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._closing.set()
        self._http.shutdown()
        self._http.server_close()

    def publish(self, data, *, sent=None, feeds=(SHORT, LONG), base=""):
        """List a telegram, by default at the time that it states, and return its path."""
        text = data.decode()
        title = re.search("<Title>(.*?)<", text)[1]
        sent = sent or datetime.fromisoformat(re.search("<DateTime>(.*?)<", text)[1])
        path = f"/data/{sent.astimezone(UTC):%Y%m%d%H%M%S}_{len(self.files)}_{TYPES[title]}_010000.xml"
        self.files[path] = data
        self.entries.append(Listed(title, (base or self.base) + path, sent, feeds))
        return path

    def fail(self, path, *faults):
        """Spoil the next requests for a path, one for each fault.

        A fault is an HTTP status, an address to redirect to, other bytes to send, or one of "hang", "drop",
        "cut" (half, of the stated length), "drip", "drip_headers" and "endless".
        """
        self._faults[path] += faults

    def asked(self, path):
        return [status for each, status in self.requests if each == path]

    def _content(self, path):
        if path not in (SHORT, LONG):
            return self.files.get(path)
        newest = max((entry.sent for entry in self.entries), default=datetime(2000, 1, 1, tzinfo=UTC))
        entries = "".join(
            f"<entry><title>{e.title}</title><id>{e.link}</id><updated>{e.sent.isoformat()}</updated>"
            f'<link type="application/xml" href="{e.link}"/></entry>\n'
            for e in reversed(self.entries)
            if path in e.feeds
        )
        updated = self.updated.get(path, newest).isoformat()
        return f'<feed xmlns="http://www.w3.org/2005/Atom"><updated>{updated}</updated>\n{entries}</feed>'.encode()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        feed, path = self.server.feed, urlsplit(self.path).path
        fault = feed.outage or (feed._faults[path].pop(0) if feed._faults[path] else None)
        body = fault if isinstance(fault, bytes) else feed._content(path)
        tag = f'"{hashlib.sha256(body or b"").hexdigest()[:16]}"'
        if isinstance(fault, int):
            status = fault
        elif isinstance(fault, str) and "/" in fault:
            status = 302
        elif body is None:
            status = 404
        else:
            status = 304 if not fault and self.headers["If-None-Match"] == tag else 200
        feed.requests.append((path, status))
        with suppress(OSError):
            self._answer(status, body if status == 200 else b"", tag, fault)

    def _answer(self, status, body, tag, fault):
        closing = self.server.feed._closing
        if fault == "hang":
            closing.wait(60)
        if fault in ("hang", "drop"):
            return
        self.send_response(status)
        self.send_header("ETag", tag)
        if status == 302:
            self.send_header("Location", fault)
        if fault != "endless":
            self.send_header("Content-Length", str(len(body)))
        if fault == "drip_headers":
            self.flush_headers()
        else:
            self.end_headers()
        if fault in ("drip", "drip_headers", "endless"):
            piece, pause_s = (b" " * 2**20, 0) if fault == "endless" else (b"x", 0.05)
            while not closing.wait(pause_s):
                self.wfile.write(piece)
        self.wfile.write(body[: len(body) // 2] if fault == "cut" else body)

    def log_message(self, *_):
        pass
