"""The client of JMA's feed. It has no store, and no thread: whoever owns it calls ``poll`` each minute."""

import re
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from http import HTTPStatus

from portquake import limits
from portquake.errors import InputError
from portquake.i18n import Message
from portquake.intake.download import Answer, download, server_of
from portquake.jma.telegram import TSUNAMI_TYPES
from portquake.readers.telegrams import TELEGRAM_BYTES, recognises
from portquake.readers.telegrams.atom import Entry, Listing, parse_feed
from portquake.readers.telegrams.document import parse_xml

JMA_URL = "https://www.data.jma.go.jp/developer/xml/feed/eqvol.xml"
INTERVAL_S = 60
FEED_BYTES = 16 * limits.MB

# The short feed promises this much, and the long one a week.
_SHORT_COVERS = timedelta(minutes=10)
_LONG_COVERS = timedelta(days=7)
# What is found on catching up is still news up to this age, and an earthquake still of use up to that.
_NEWS_FOR = timedelta(minutes=30)
_RECENT = timedelta(days=3)
# The long feed is made hourly, so it is asked at this pace for as long as it lags.
_LONG_EVERY = timedelta(minutes=10)
# What keeps failing is tried at every poll this many times, and then at that pace too.
_EAGER_TRIES = 10


@dataclass(frozen=True)
class FeedFile:
    """A telegram, whole. ``is_old`` says that it was found on catching up and is no longer news."""

    key: str
    name: str
    data: bytes
    sent: datetime
    is_old: bool


@dataclass(frozen=True)
class Failure:
    """A feed or a telegram that is still not to be had, and why. It will be tried again."""

    name: str
    message: Message


@dataclass(frozen=True)
class Poll:
    """The new telegrams, oldest first, and what is still wanting.

    ``answered`` says that the short feed did. ``knows_tsunami`` says that with these files no tsunami
    telegram of the past week is missing, so that silence means calm. ``has_more`` says that time ran out
    before all were tried: poll again at once.
    """

    files: tuple[FeedFile, ...]
    failures: tuple[Failure, ...]
    answered: bool
    knows_tsunami: bool
    has_more: bool


@dataclass
class _Attempts:
    count: int = 0
    last: datetime | None = None
    failure: Failure | None = None

    def is_due(self, now: datetime) -> bool:
        return self.count < _EAGER_TRIES or self.last is None or abs(now - self.last) >= _LONG_EVERY


@dataclass
class _Wanted:
    entry: Entry
    sent: datetime
    found: datetime
    is_old: bool
    attempts: _Attempts = field(default_factory=_Attempts)

    def turn(self) -> tuple[bool, int, bool, float]:
        """News first, then what has failed least. Newest first, so that no lifted warning comes alone."""
        return self.is_old, self.attempts.count, self.entry.type not in TSUNAMI_TYPES, -self.sent.timestamp()


@dataclass
class _Page:
    """One of the two feeds, as it last answered."""

    url: str
    listing: Listing = field(default_factory=Listing)
    conditions: dict[str, str] = field(default_factory=dict)


class Feed:
    """One feed. Keep it between polls: it remembers what to ask conditionally, and what to try again."""

    def __init__(self, url: str = JMA_URL, *, timeout_s: float = 15, budget_s: float = 10) -> None:
        """``timeout_s`` bounds each request. After ``budget_s`` of telegrams, a poll returns what it has."""
        if server_of(url) is None:
            raise InputError("feed.bad_url", url=url)
        self.url, self._timeout_s, self._budget_s = url, timeout_s, budget_s
        self._short = _Page(url)
        self._long = _Page(re.sub(r"\.xml(?=$|\?)", "_l.xml", url, count=1))
        self._wanted: dict[str, _Wanted] = {}
        self._has_answered = False
        # The short feed at the end of a gap, until the long one has been seen to reach it.
        self._after_gap: Listing | None = None
        self._long_attempts = _Attempts()

    def poll(self, is_taken: Callable[[str], bool], last_answered: datetime | None, now: datetime) -> Poll:
        """Fetch what is new. ``is_taken`` is asked about each ``key``: what was not kept is fetched again."""
        failures = []
        try:
            self._refresh(self._short)
        except InputError as error:
            failures.append(Failure(self.url, error.message))
        answered = not failures
        if answered:
            has_gap = not self._has_answered or not last_answered or now - last_answered > _SHORT_COVERS
            self._has_answered = True
            if has_gap:
                self._after_gap, self._long_attempts = self._short.listing, _Attempts()
            self._want(self._short.listing.entries, now, is_catching_up=has_gap)
            self._catch_up(now)
        self._wanted = {
            key: wanted
            for key, wanted in self._wanted.items()
            if now - wanted.found < _LONG_COVERS and not is_taken(key)
        }
        files, has_more = self._fetch(now)
        fetched = {file.key for file in files}
        owed = [wanted for key, wanted in self._wanted.items() if key not in fetched]
        failures += filter(None, (self._long_attempts.failure, *(each.attempts.failure for each in owed)))
        lacks_tsunami = self._after_gap or any(each.entry.type in TSUNAMI_TYPES for each in owed)
        return Poll(files, tuple(failures), answered, answered and not lacks_tsunami, has_more)

    def _refresh(self, page: _Page) -> None:
        answer = self._download(page.url, FEED_BYTES, page.conditions)
        if answer.status == HTTPStatus.NOT_MODIFIED:
            return
        page.listing = parse_feed(answer.body, answer.url)
        tag, modified = answer.headers["ETag"], answer.headers["Last-Modified"]
        # A feed that was changed in the second that it was sent may change again under the same date.
        dated = modified if modified != answer.headers["Date"] else None
        conditions = {"If-None-Match": tag, "If-Modified-Since": dated}
        page.conditions = {name: value for name, value in conditions.items() if value}

    def _download(self, url: str, limit_bytes: int, conditions: dict[str, str]) -> Answer:
        answer = download(
            url, home=self.url, limit_bytes=limit_bytes, timeout_s=self._timeout_s, headers=conditions
        )
        if answer.status != HTTPStatus.OK and not (conditions and answer.status == HTTPStatus.NOT_MODIFIED):
            raise InputError("feed.refused", status=answer.status)
        return answer

    def _catch_up(self, now: datetime) -> None:
        """Read the long feed, until it reaches as far as the short one began."""
        attempts = self._long_attempts
        if self._after_gap is None or self._long.url == self.url or not attempts.is_due(now):
            return
        attempts.count, attempts.last, attempts.failure = attempts.count + 1, now, None
        try:
            self._refresh(self._long)
        except InputError as error:
            # A bureau's own relay need not have a long feed. The gap stays, but nothing is broken.
            if error.message.values.get("status") == HTTPStatus.NOT_FOUND and self.url != JMA_URL:
                attempts.count = _EAGER_TRIES
            else:
                attempts.failure = Failure(self._long.url, error.message)
            return
        attempts.count = _EAGER_TRIES
        listing = self._long.listing
        since = (listing.updated or now) - _RECENT
        needed = (e for e in listing.entries if e.type in TSUNAMI_TYPES or (e.sent or now) >= since)
        self._want(tuple(needed), now, is_catching_up=True)
        if _meets(listing, self._after_gap):
            self._after_gap = None

    def _want(self, entries: tuple[Entry, ...], now: datetime, *, is_catching_up: bool) -> None:
        for entry in entries:
            sent = entry.sent or now
            wanted = _Wanted(entry, sent, now, is_catching_up and now - sent > _NEWS_FOR)
            # The feed may have mended the link.
            self._wanted.setdefault(entry.key, wanted).entry = entry

    def _fetch(self, now: datetime) -> tuple[tuple[FeedFile, ...], bool]:
        due = sorted((each for each in self._wanted.values() if each.attempts.is_due(now)), key=_Wanted.turn)
        files = []
        deadline = time.monotonic() + self._budget_s
        while due:
            wanted = due.pop(0)
            entry, attempts = wanted.entry, wanted.attempts
            attempts.count, attempts.last, attempts.failure = attempts.count + 1, now, None
            try:
                is_old = wanted.is_old or now - wanted.found > _NEWS_FOR
                files.append(FeedFile(entry.key, entry.name, self._telegram(entry), wanted.sent, is_old))
            except InputError as error:
                attempts.failure = Failure(entry.name, error.message)
            if time.monotonic() >= deadline:
                break
        files.sort(key=lambda file: (file.sent, file.name))
        return tuple(files), any(each.attempts.count == 0 for each in due)

    def _telegram(self, entry: Entry) -> bytes:
        """Return a telegram's bytes once they are known to be whole, since it is fetched only once."""
        data = self._download(entry.url, TELEGRAM_BYTES, {}).body
        if not recognises(data[:2048]):
            raise InputError("feed.not_a_telegram")
        try:
            parse_xml(data)
        except InputError:
            raise InputError("feed.cut_short") from None
        return data


def _meets(long: Listing, short: Listing) -> bool:
    """Say whether the long feed, which may be an hour behind, leaves no hole before the short one."""
    if long.updated is None or short.updated is None:
        return True
    return long.updated >= min(short.updated - _SHORT_COVERS, short.oldest or short.updated)
