"""The work that a server does unasked, each kind in a thread that no other's trouble can hold up."""

import logging
import math
import threading
import time
from collections.abc import Callable
from pathlib import Path

from portquake.service.briefing.drills import DrillClock
from portquake.service.briefing.mail import MailServer
from portquake.service.briefing.notices import Notifier
from portquake.service.data.watch import Watcher
from portquake.service.situation.closing import settle_all
from portquake.service.workspace import Workspace
from portquake.store.database import signed
from portquake.store.leader import Leader

_TICK_S = 1.0
_SETTLE_S = 30.0
_AFTER_FAILURE_S = 10.0


class Background:
    """Checks its settings when it is made, so that a wrong one stops the server from starting."""

    def __init__(self, workspace: Workspace, watch: Path | None, feed_url: str | None = None) -> None:
        self._engine = workspace.database.engine
        self.stop = threading.Event()
        self._tasks: dict[str, Callable[[], None]] = {"": self._keep_time}
        self._workspace, self._drills, self._settled_s = workspace, DrillClock(workspace), -math.inf
        if server := MailServer.configured():
            self._tasks["mail"] = Notifier(workspace, server).tick
        if watch:
            watcher = Watcher(workspace, watch)
            self._tasks["--watch"] = lambda: watcher.poll(time.monotonic())

    def _keep_time(self) -> None:
        self._drills.tick()
        if time.monotonic() - self._settled_s > _SETTLE_S:
            self._settled_s = time.monotonic()
            settle_all(self._workspace)

    def start(self) -> None:
        for name, task in self._tasks.items():
            threading.Thread(target=self._repeat, args=(name, task), daemon=True).start()

    def _repeat(self, author: str, task: Callable[[], None]) -> None:
        leader = Leader(self._engine, author)
        while not self.stop.wait(_TICK_S):
            try:
                if leader.leads():
                    with signed(author):
                        task()
            except Exception:
                logging.getLogger(__name__).exception("Background work failed, and will be tried again")
                self.stop.wait(_AFTER_FAILURE_S)
