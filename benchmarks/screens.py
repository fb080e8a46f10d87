"""Screens that make a page's own requests, as ``assets/live.js`` does, cheaply enough to run hundreds."""

import asyncio
import gzip
import json
import random
import time
from collections import defaultdict
from dataclasses import dataclass, field

# These are live.js's own.
_POLL_S, _ALARM_S = 0.8, 7
_PORTS = ("JPSMA", "JPONA", "JPKSM", "JPHHE", "JPKIJ", "JPTYO", "JPKNZ", "JPUKB")


@dataclass
class Tally:
    waits_s: dict = field(default_factory=lambda: defaultdict(list))
    failed: int = 0
    banners: int = 0


class Screen:
    """A wall or, with the page "triage", an officer who opens a port every 4 s and reports every 20 s."""

    def __init__(self, port, token, callbacks, page, event, tally):
        self.port, self.token, self.callbacks, self.event, self.tally = (
            int(port),
            token,
            callbacks,
            event,
            tally,
        )
        self.stores = {
            "place": {"page": page, "event": "", "at": "", "lang": "ja"},
            "params": {},
        }
        self.is_wall, self.name = page == "briefing", f"{random.getrandbits(40):x}"
        # The first release asks for a wall's header and its shut drawer apart from the rest.
        is_whole = self.is_wall and any("wall-head" in callback["output"] for callback in callbacks)
        self._parts = ("wall",) if is_whole else ("masthead", "drawer", "wall" if self.is_wall else "triage")
        self.drawn, self.current_at, self._idle = None, time.perf_counter(), []

    async def ask(self, kind, path, body=None):
        start, content = time.perf_counter(), json.dumps(body).encode() if body else b""
        head = (
            f"{'POST' if body else 'GET'} {path} HTTP/1.1\r\nHost: 127.0.0.1:{self.port}\r\nAccept-Encoding: gzip\r\n"
            f"Authorization: Bearer {self.token}\r\nContent-Type: application/json\r\nContent-Length: {len(content)}\r\n\r\n"
        )
        reader, writer = (
            self._idle.pop() if self._idle else await asyncio.open_connection("127.0.0.1", self.port)
        )
        writer.write(head.encode() + content)
        status, *lines = (await reader.readuntil(b"\r\n\r\n")).decode("latin-1").lower().split("\r\n")
        headers = dict(line.split(": ", 1) for line in lines if line)
        answer = await reader.readexactly(int(headers.get("content-length", 0)))
        if headers.get("connection") != "close":
            self._idle.append((reader, writer))
        self.tally.waits_s[kind].append(time.perf_counter() - start)
        self.tally.failed += int(status.split()[1]) >= 300
        return gzip.decompress(answer) if kind == "pulse" and "content-encoding" in headers else answer

    async def draw(self, *parts):
        wanted = [c for c in self.callbacks if c["output"].strip(".").startswith(parts)]
        await asyncio.gather(*(self.ask("redraw", "/_dash-update-component", self._body(c)) for c in wanted))

    def _body(self, callback):
        output = callback["output"]
        outputs = [
            dict(zip(("id", "property"), n.split("."), strict=True)) for n in output.strip(".").split("...")
        ]
        wires = {
            kind: [w | {"value": self.stores.get(w["id"])} for w in callback[kind]]
            for kind in ("inputs", "state")
        }
        return {
            "output": output,
            "outputs": outputs if ".." in output else outputs[0],
            "changedPropIds": [],
            **wires,
        }

    async def beat(self):
        """Ask once, redraw if need be, and return how long the server says to wait."""
        pulse = json.loads(await self.ask("pulse", f"/ui/pulse?event=&lang=ja&screen={self.name}"))
        heard_at = time.perf_counter()
        if (pulse["event"], pulse["revision"]) != self.drawn:
            await self.draw(*self._parts)
            self.drawn = pulse["event"], pulse["revision"]
        self.tally.banners += time.perf_counter() - self.current_at > _ALARM_S
        self.current_at = heard_at
        return pulse.get("wait_ms", 1000 * _POLL_S) / 1000

    async def watch(self):
        await asyncio.sleep(random.uniform(0, 3))
        self.current_at = time.perf_counter()
        while True:
            start = time.perf_counter()
            try:
                wait_s = await self.beat()
            except (OSError, EOFError, ValueError, KeyError):
                self.tally.failed, wait_s = self.tally.failed + 1, _POLL_S
            await asyncio.sleep(max(0, start + wait_s - time.perf_counter()))

    async def work(self):
        await asyncio.sleep(random.uniform(0, 4))
        for turn in range(random.randrange(5), 10**6):
            self.stores["selection"] = port = random.choice(_PORTS)
            try:
                await self.draw("drawer")
                if turn % 5 == 0:
                    report = {"port": port, "surveyed_m": 10, "total_m": 50_000, "found": 0}
                    await self.ask("report", f"/api/v1/events/{self.event}/reports", report)
            except (OSError, EOFError):
                self.tally.failed += 1
            await asyncio.sleep(4)

    def tasks(self):
        return [
            asyncio.create_task(work())
            for work in ((self.watch,) if self.is_wall else (self.watch, self.work))
        ]

    def close(self):
        for _, writer in self._idle:
            writer.close()
