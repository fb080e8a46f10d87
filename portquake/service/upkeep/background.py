"""The work that a server does unasked, each kind in a thread that no other's trouble can hold up."""

import logging
import math
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from portquake.errors import InputError, disk_trouble
from portquake.i18n import Message
from portquake.intake.feed import JMA_URL, Feed
from portquake.records import JST
from portquake.service.briefing.drills import DrillClock
from portquake.service.briefing.mail import MailServer
from portquake.service.briefing.notices import Notifier
from portquake.service.data.feed import Listener, doubt_untended_feed, set_heard
from portquake.service.data.watch import Watcher
from portquake.service.situation.closing import settle_all
from portquake.service.staging import forget_idle
from portquake.service.upkeep.health import Reporter, forget_others
from portquake.service.workspace import Workspace
from portquake.store.database import signed
from portquake.store.leader import Leader

_TICK_S = 1.0
_SETTLE_S = 30.0
_AFTER_FAILURE_S = 10.0


@dataclass(frozen=True)
class _Task:
    """``work`` returns what is wrong with its input, if anything. ``author`` signs what it writes."""

    author: str
    work: Callable[[], Message | None]
    reporter: Reporter | None = None


class Background:
    """Checks its settings when it is made, so that a wrong one stops the server from starting."""

    def __init__(self, workspace: Workspace, watch: Path | None, feed_url: str | None = None) -> None:
        """A ``feed_url`` of "" is JMA's own. With None, nothing is contacted."""
        self.stop = threading.Event()
        self._workspace, self._drills, self._settled_s = workspace, DrillClock(workspace), -math.inf
        self._tasks = {"": _Task("", self._keep_time)}
        if server := MailServer.configured():
            self._tasks["mail"] = _Task(
                "mail", _mail(Notifier(workspace, server)), Reporter(workspace, "mail")
            )
        if watch:
            work = _watch(Watcher(workspace, watch))
            self._tasks["watch"] = _Task("--watch", work, Reporter(workspace, "watch"))
        if feed_url is not None:
            work = _feed(Listener(workspace, Feed(feed_url or JMA_URL)))
            self._tasks["feed"] = _Task("--jma-feed", work, Reporter(workspace, "feed"))

    def _keep_time(self) -> None:
        self._drills.tick()
        if time.monotonic() - self._settled_s > _SETTLE_S:
            self._settled_s = time.monotonic()
            doubt_untended_feed(self._workspace, datetime.now(JST))
            settle_all(self._workspace)
            forget_idle()

    def start(self) -> None:
        forget_others(self._workspace, self._tasks)
        if self._workspace.database.engine.dialect.name == "sqlite":
            # Whatever was issued while no server ran has not been heard.
            set_heard(self._workspace, is_heard=False)
        for task in self._tasks.values():
            threading.Thread(target=self._repeat, args=(task,), daemon=True).start()

    def _repeat(self, task: _Task) -> None:
        leader, wait_s = Leader(self._workspace.database.engine, task.author), 0.0
        while not self.stop.wait(wait_s):
            wait_s = _TICK_S
            try:
                if leader.leads():
                    with signed(task.author):
                        problem = task.work()
                    if task.reporter:
                        task.reporter.report(problem)
            except Exception as error:
                logging.getLogger(__name__).exception("Background work failed, and will be tried again")
                wait_s = _AFTER_FAILURE_S
                # If the store itself is what failed, the missing report says so.
                with suppress(InputError):
                    if task.reporter:
                        task.reporter.report(_reason(error))
        leader.resign()


def _reason(error: Exception) -> Message:
    if isinstance(error, OSError):
        error = disk_trouble(error)
    return error.message if isinstance(error, InputError) else Message("health.crashed")


def _mail(notifier: Notifier) -> Callable[[], Message | None]:
    def work() -> Message | None:
        notifier.tick()
        return Message("health.mail_cause", {"cause": notifier.problem}) if notifier.problem else None

    return work


def _watch(watcher: Watcher) -> Callable[[], Message | None]:
    def work() -> Message | None:
        watcher.poll(time.monotonic())
        return watcher.problem

    return work


def _feed(listener: Listener) -> Callable[[], Message | None]:
    def work() -> Message | None:
        listener.tick(datetime.now(JST))
        return listener.problem

    return work
