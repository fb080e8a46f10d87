"""Mail a situation's summary when it first has results, and when a port changes class or gets worse.

A notice is first written to the journal and then sent, by a thread of its own, until it has gone.
"""

import os
from collections.abc import Sequence
from datetime import datetime, timedelta

from portquake.exports.changes import snapshot
from portquake.exports.summary import Summary
from portquake.i18n import Lang, Translator, language
from portquake.journal.briefing import Notice, NoticeTried, NoticeWritten, RecipientsSet, fold_notices
from portquake.journal.entry import Entries, Entry, Fact, latest
from portquake.records import JST
from portquake.service.briefing.bulletins import summary_of
from portquake.service.briefing.mail import MailServer, addresses
from portquake.service.situation.views import home_of, revision_of, shown
from portquake.service.view import EventView
from portquake.service.workspace import Workspace
from portquake.store.database import Database
from portquake.store.events import SITUATION, Event

# Files come in bursts: a notice waits for a pause, but not for ever.
PAUSE = timedelta(seconds=5)
LONGEST_WAIT = timedelta(seconds=60)
# Configuring mail must not send word of last year's earthquakes.
STALE = timedelta(hours=24)

_FIRST_RETRY, _LONGEST_RETRY = timedelta(seconds=10), timedelta(minutes=5)


def recipients(entries: Entries) -> tuple[list[str], Lang]:
    """Return those set on the page or, until there are any, those of ``PORTQUAKE_MAIL_TO``."""
    if chosen := latest(entries, RecipientsSet):
        return list(chosen.to), language(chosen.lang)
    return addresses(os.environ.get("PORTQUAKE_MAIL_TO", "")), language(
        os.environ.get("PORTQUAKE_LANG"), "ja"
    )


def set_recipients(database: Database, text: str, lang: str) -> None:
    database.record(None, RecipientsSet(tuple(addresses(text)), language(lang)))


def _subjects(events: Sequence[Event], now: datetime) -> list[str]:
    """Return the open situations. With no real one, a harmless earthquake's readings are news too."""
    keys = list(dict.fromkeys(event.situation for event in events if event.is_open))
    if SITUATION not in keys:
        closed = ((event.id, event.closed) for event in events if event.closed and event.kind == "real")
        keys += [key for key, last in closed if last.fact.why == "quiet" and now - last.at < 2 * LONGEST_WAIT]
    return keys


def _is_due(summary: Summary) -> bool:
    if summary.changes is not None:
        return any(change.is_of_class or change.is_escalation for change in summary.changes)
    assessment = summary.assessment
    return any(r.affected for r in assessment.ports) or any(s.usable for s in assessment.stations)


def _topic(summary: Summary) -> str:
    t, affected = summary.t, sum(result.affected for result in summary.assessment.ports)
    if not affected:
        return t("briefing.subject_none" if summary.assessment.ranked else "briefing.subject_unknown")
    if summary.changes is None:
        return t("briefing.subject_first", count=affected)
    is_of_class = any(change.is_of_class for change in summary.changes)
    return t("briefing.subject_change" if is_of_class else "briefing.subject_worse")


class Notifier:
    def __init__(self, workspace: Workspace, server: MailServer) -> None:
        self.workspace, self.server = workspace, server
        self._settled: dict[str, int] = {}
        self._due_since: dict[str, datetime] = {}
        self._retries: dict[int, tuple[datetime, timedelta]] = {}
        self._told: list[Entry[Fact]] = []
        recipients(())

    def tick(self, now: datetime | None = None) -> None:
        now, events = now or datetime.now(JST), self.workspace.events()
        for key in _subjects(events, now):
            revision = revision_of(events, key)
            if self._settled.get(key) != revision and self._write(shown(self.workspace, key), now):
                self._settled[key] = revision
        with self.workspace.database.read() as journal:
            after = self._told[-1].revision if self._told else 0
            self._told += journal.of_all_events(NoticeWritten, NoticeTried, RecipientsSet, after=after)
        for notice in fold_notices(self._told):
            if notice.waiting:
                self._try(notice, now)

    def _write(self, view: EventView, now: datetime) -> bool:
        """Write a notice if one is due. Return False if one is being held back for a pause."""
        to, lang = recipients(view.entries)
        summary, key = summary_of(view, Translator(lang), since=NoticeWritten), view.event.id
        news_at = max((entry.at for entry in view.entries if entry.fact.is_news), default=None)
        if not (view.parts and _is_due(summary) and to and news_at and now - news_at < STALE):
            self._due_since.pop(key, None)
            return True
        if now - news_at < PAUSE and now - self._due_since.setdefault(key, now) < LONGEST_WAIT:
            return False
        self._due_since.pop(key, None)
        subject = f"{summary.heading}: {_topic(summary)}"
        notice = NoticeWritten(snapshot(view.assessment), tuple(to), subject, summary.text())
        with self.workspace.database.write() as journal:
            # Another server may have been the leader a moment ago.
            newer = journal.of_all_events(NoticeWritten, after=view.event.revision)
            if {entry.event_id for entry in newer}.isdisjoint(part.event.id for part in view.parts):
                journal.append(home_of(view), notice)
        return True

    def _try(self, notice: Notice, now: datetime) -> None:
        number, written = notice.entry.revision, notice.entry.fact
        # Someone who has been taken off the list, such as for a wrong address, is no longer waited for.
        wanted = [address for address in notice.waiting if address in recipients(self._told)[0]]
        next_try, wait = self._retries.get(number, (now, _FIRST_RETRY))
        if wanted and now < next_try:
            return
        try:
            waiting = (
                self.server.send(wanted, written.subject, written.body, f"{notice.entry.event_id}.{number}")
                if wanted
                else []
            )
            error = ", ".join(waiting)
        except OSError as failure:
            waiting, error = wanted, str(failure)[:300] or type(failure).__name__
        self._retries[number] = now + wait, min(2 * wait, _LONGEST_RETRY)
        if (waiting, error) != (notice.waiting, notice.error):
            self.workspace.database.record(notice.entry.event_id, NoticeTried(number, tuple(waiting), error))
