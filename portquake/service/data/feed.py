"""Take in what JMA's feed lists, and say whether its silence can be trusted."""

import os
from collections.abc import Sequence
from datetime import datetime, timedelta

from portquake.errors import InputError
from portquake.i18n import Message
from portquake.intake.batch import HARMLESS
from portquake.intake.feed import INTERVAL_S, JMA_URL, Failure, Feed, FeedFile, Poll
from portquake.journal.entry import latest
from portquake.journal.tsunami import FeedTurned
from portquake.service.data.uploads import store_parts
from portquake.service.staging import temporary_staging
from portquake.service.workspace import Workspace
from portquake.store.files import add_watched, load_watched
from portquake.store.inputs import load_inputs

# One failed poll is tried again this soon, and only a second is a problem.
_RETRY = timedelta(seconds=10)
# One lost telegram must not keep an alarm up for good. One about a tsunami keeps it up far longer.
_MISSED_FOR, _TSUNAMI_MISSED_FOR = timedelta(hours=1), timedelta(days=1)
_KEY = "jma:"


def set_heard(workspace: Workspace, *, is_heard: bool) -> None:
    with workspace.database.read() as journal:
        last = latest(journal.entries(None, FeedTurned), FeedTurned)
    if is_heard != (last is not None and last.is_heard):
        workspace.database.record(None, FeedTurned(is_heard))


def doubt_untended_feed(workspace: Workspace, now: datetime) -> None:
    """Stop trusting the feed's silence if no server is polling it. Any server may notice that."""
    with workspace.database.read() as journal:
        state = load_inputs(journal).get("feed")
    if state is None or not state.is_tended(now):
        set_heard(workspace, is_heard=False)


def _interval(url: str) -> timedelta:
    """A bureau's own relay may be asked more often than JMA."""
    given = os.environ.get("PORTQUAKE_FEED_SECONDS", "")
    if given and not (given.isdecimal() and 1 <= int(given) <= INTERVAL_S):
        raise InputError("feed.bad_interval", value=given, limit=INTERVAL_S)
    return timedelta(seconds=int(given) if given and url != JMA_URL else INTERVAL_S)


class Listener:
    """``problem`` says why something that JMA issued may be missing."""

    def __init__(self, workspace: Workspace, feed: Feed) -> None:
        self.workspace = workspace
        self.problem: Message | None = None
        self._feed, self._interval = feed, _interval(feed.url)
        self._polled_at: datetime | None = None
        self._wait = timedelta(0)
        self._answered_at: datetime | None = None
        self._has_just_failed = False
        self._failing_since: dict[str, datetime] = {}
        # Whole telegrams that could not be read. They are fetched again only after a restart.
        self._refused: dict[str, Failure] = {}

    def tick(self, now: datetime) -> None:
        if self._polled_at and abs(now - self._polled_at) < self._wait:
            return
        self._polled_at, self._wait = now, min(_RETRY, self._interval)
        with self.workspace.database.read() as journal:
            taken = {path for path, _, _ in load_watched(journal, _KEY)}
        poll = self._feed.poll(
            lambda key: _KEY + key in taken or key in self._refused, self._answered_at, now
        )
        try:
            for is_old in (False, True):
                self._take([file for file in poll.files if file.is_old == is_old], is_old=is_old)
        except Exception:
            set_heard(self.workspace, is_heard=False)
            raise
        self._judge(poll, now)

    def _take(self, files: Sequence[FeedFile], *, is_old: bool) -> None:
        if not files:
            return
        with temporary_staging(self.workspace.folder) as staging:
            staging.add([staging.write(file.name, file.data) for file in files], unpack=False)
            receipt = store_parts(self.workspace, None, staging.parts(), is_old=is_old, is_from_feed=True)
        reasons = {r.file: r.message for r in receipt.rejections if r.message.key not in HARMLESS}
        self._refused |= {f.key: Failure(f.name, reasons[f.name]) for f in files if f.name in reasons}
        with self.workspace.database.write() as journal:
            add_watched(journal, [(_KEY + f.key, len(f.data), 0) for f in files if f.name not in reasons])

    def _judge(self, poll: Poll, now: datetime) -> None:
        failures = [*poll.failures, *self._refused.values()]
        self._failing_since = {each.name: self._failing_since.get(each.name, now) for each in failures}
        current = [each for each in failures if self._still_matters(each, now)]
        is_blip = bool(poll.failures and self._answered_at) and not self._has_just_failed
        self._has_just_failed = bool(poll.failures)
        if poll.answered:
            self._answered_at = now
        self._wait = timedelta(0) if poll.has_more else self._wait if is_blip else self._interval
        if not is_blip:
            self.problem = current[0].message if current else None
        if poll.answered or not is_blip:
            lacks_tsunami = any("VTSE" in each.name for each in current)
            set_heard(self.workspace, is_heard=poll.knows_tsunami and not lacks_tsunami)

    def _still_matters(self, failure: Failure, now: datetime) -> bool:
        lasts = _TSUNAMI_MISSED_FOR if "VTSE" in failure.name else _MISSED_FOR
        return "://" in failure.name or now - self._failing_since[failure.name] < lasts
