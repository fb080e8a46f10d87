"""Decide when a notice is due: first results, a port that changes, a tsunami hold, or a cancellation.

A notice is first written to the journal and then sent, by a thread of its own, until it has gone.
"""

import logging
import os
import threading
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from portquake.exports.changes import changes_since, hold_changes, holds, snapshot
from portquake.exports.plain import plain_text
from portquake.exports.reported import berth_snapshot
from portquake.exports.summary import Summary
from portquake.exports.tsunami_words import stay_off
from portquake.i18n import Lang, Translator, language
from portquake.journal.briefing import NoticeTried, NoticeWritten, RecipientsSet, Told, fold_notices
from portquake.journal.data import Uploaded
from portquake.journal.entry import Entries, Entry, Fact, entries_of, latest
from portquake.journal.events import OriginSet
from portquake.records import JST
from portquake.service.briefing.bulletins import keep_file, summary_of
from portquake.service.briefing.mail import MailServer, addresses
from portquake.service.briefing.outbox import Outbox, mail_problem
from portquake.service.situation.views import home_of, revision_of, shown
from portquake.service.view import EventView
from portquake.service.workspace import Workspace
from portquake.store.database import Database
from portquake.store.events import JMA_DRILL, SITUATION, Event
from portquake.triage.assessment import Assessment

# Files come in bursts: a notice waits for a pause, but not for ever.
PAUSE = timedelta(seconds=5)
LONGEST_WAIT = timedelta(seconds=60)
# Configuring mail must not send word of last year's earthquakes.
STALE = timedelta(hours=24)


def recipients(entries: Entries) -> tuple[list[str], Lang]:
    """Return those set on the page or, until there are any, those of ``PORTQUAKE_MAIL_TO``."""
    if chosen := latest(entries, RecipientsSet):
        return list(chosen.to), language(chosen.lang)
    return addresses(os.environ.get("PORTQUAKE_MAIL_TO", "")), language(
        os.environ.get("PORTQUAKE_LANG"), "ja"
    )


def set_recipients(database: Database, text: str, lang: str) -> None:
    database.record(None, RecipientsSet(tuple(addresses(text)), language(lang)))


def _subjects(events: Sequence[Event], now: datetime) -> dict[str, str]:
    """Return what may be told of, each with its situation.

    A hold can be lifted, or an earthquake cancelled, with nothing left open. With no real earthquake open, a
    harmless one's readings are news too.
    """
    keys = {e.situation: e.situation for e in events if e.is_open and e.situation != JMA_DRILL}
    if SITUATION in keys:
        return keys
    closed = ((event.id, event.closed) for event in events if event.closed and event.kind == "real")
    quiet = [key for key, last in closed if last.fact.why == "quiet" and now - last.at < 2 * LONGEST_WAIT]
    return keys | dict.fromkeys((SITUATION, *quiet), SITUATION)


def _is_cancelled(view: EventView) -> bool:
    return view.shaken.quake is not None and view.shaken.quake.is_cancelled


def _has_news(assessment: Assessment, earlier: Told | None) -> bool:
    if earlier:
        return any(c.is_of_class or c.is_escalation for c in changes_since(earlier.ports, assessment))
    return any(r.affected for r in assessment.ports) or any(s.usable for s in assessment.stations)


def _news(view: EventView) -> list[Entry[Fact]]:
    """An origin that was taken from records is part of their upload."""
    return [
        e
        for e in view.entries
        if e.fact.is_news and not (isinstance(e.fact, OriginSet) and not e.fact.stated)
    ]


def _is_old(entry: Entry[Fact]) -> bool:
    return isinstance(entry.fact, Uploaded) and entry.fact.is_old


def _port_topic(summary: Summary, *, is_first: bool) -> str:
    t, affected = summary.t, sum(result.affected for result in summary.ports)
    if not affected:
        return t("briefing.subject_none" if summary.assessment.ranked else "briefing.subject_unknown")
    if is_first:
        return t("briefing.subject_first", count=affected)
    is_of_class = any(change.is_of_class for change in summary.changes or ())
    return t("briefing.subject_change" if is_of_class else "briefing.subject_worse")


def _tsunami_topic(summary: Summary) -> str:
    """While any quay is held, no subject may read as an all-clear."""
    t, changes = summary.t, summary.hold_changes
    if changes and all(change.is_lifted for change in changes):
        return t("briefing.subject_partly_lifted" if summary.held else "briefing.subject_lifted")
    if summary.held:
        return stay_off(next(iter(summary.held.values()))[0], t)
    return t("briefing.subject_tsunami") if changes else ""


class Notifier:
    def __init__(self, workspace: Workspace, server: MailServer) -> None:
        self.workspace, self._outbox = workspace, Outbox(workspace, server)
        self._settled: dict[str, int] = {}
        self._due_since: dict[str, datetime] = {}
        self._told: list[Entry[Fact]] = []
        self._reading = threading.Lock()
        self._standing: dict[str, int] = {}
        recipients(())

    @property
    def problem(self) -> str:
        """Why mail is failing now, or "". It comes from the store, so every server gives the same."""
        told = self._read()
        return mail_problem(fold_notices(told), recipients(told)[0])

    def tick(self, now: datetime | None = None) -> None:
        now, events = now or datetime.now(JST), self.workspace.events()
        for key, situation in _subjects(events, now).items():
            revision = revision_of(events, key)
            if self._settled.get(key) != revision:
                own = {event.id: event for event in events if event.situation == situation}
                if self._write(shown(self.workspace, key), own, now):
                    self._settled[key] = revision
        told = self._read()
        self._outbox.send(fold_notices(told), recipients(told)[0], now)

    def _read(self) -> list[Entry[Fact]]:
        with self._reading, self.workspace.database.read() as journal:
            after = self._told[-1].revision if self._told else 0
            if new := journal.of_all_events(NoticeWritten, NoticeTried, RecipientsSet, after=after):
                self._told = [*self._told, *new]
            return self._told

    def _write(self, view: EventView, events: dict[str, Event], now: datetime) -> bool:
        """Write a notice if one is due, given the situation's events. Return False to be asked again."""
        told, key = self._read(), view.event.id
        to, lang = recipients(told)
        if not to:
            return True
        notices = [entry for entry in entries_of(told, NoticeWritten) if entry.event_id in events]
        members = {entry.event_id for entry in view.entries} if view.is_situation else {key}
        last = next((e for e in reversed(notices) if members & {e.event_id, *e.fact.earthquakes}), None)
        # The tsunami state outlasts its earthquakes, so the last word on it may be in any notice.
        held = notices[-1].fact.holds if notices else {}
        cancelled = self._newly_cancelled(notices, events, now)
        news_at = self._news_at(view, last, now)
        if not (hold_changes(held, view.tsunami) or cancelled):
            if news_at is None:
                self._due_since.pop(key, None)
                return True
            if now - news_at < PAUSE and now - self._due_since.setdefault(key, now) < LONGEST_WAIT:
                return False
        self._due_since.pop(key, None)

        earlier: Told | None = replace(last.fact, holds=held) if last else None
        if earlier is None and held:
            earlier = Told(snapshot(view.assessment), holds=held)
        summary = replace(summary_of(view, Translator(lang)), earlier=earlier)
        port_topic = _port_topic(summary, is_first=last is None) if news_at else ""
        notice = self._notice(view, summary, port_topic, cancelled, to)
        home = home_of(view) if view.parts else (notices[-1].event_id if notices else next(iter(events)))
        with self.workspace.database.write() as journal:
            # Another server may have been the leader a moment ago.
            if journal.of_all_events(NoticeWritten, after=told[-1].revision if told else 0):
                return False
            journal.append(home, notice)
        return True

    def _news_at(self, view: EventView, last: Entry[NoticeWritten] | None, now: datetime) -> datetime | None:
        """Return when the news came that makes the ports worth a notice, or None if they are not."""
        earlier, news = last.fact if last else None, _news(view)
        if not (view.parts and news) or (not view.is_situation and _is_cancelled(view)):
            return None
        if _is_old(news[-1]) and not view.tsunami.held:
            # Only what was due before the feed caught up still is.
            fresh = next((entry for entry in reversed(news) if not _is_old(entry)), None)
            if fresh is None or (last and fresh.revision < last.revision):
                return None
            until = next(entry.revision for entry in news if entry.revision > fresh.revision) - 1
            if not _has_news(shown(self.workspace, view.event.id, until).assessment, earlier):
                return None
            news = [fresh]
        is_due = now - news[-1].at < STALE and _has_news(view.assessment, earlier)
        return news[-1].at if is_due else None

    def _newly_cancelled(
        self, notices: Sequence[Entry[NoticeWritten]], events: dict[str, Event], now: datetime
    ) -> list[Event]:
        """Return the earthquakes that were told of and that JMA has cancelled since."""
        standing: set[str] = set()
        for entry in notices:
            if now - entry.at < STALE:
                standing = standing.union(entry.fact.earthquakes).difference(entry.fact.cancelled)
        found = []
        for event in (events[key] for key in sorted(standing) if key in events):
            if self._standing.get(event.id) != event.revision and _is_cancelled(
                self.workspace.view(event.id)
            ):
                found.append(event)
            else:
                self._standing[event.id] = event.revision
        return found

    def _notice(
        self, view: EventView, summary: Summary, port_topic: str, cancelled: list[Event], to: list[str]
    ) -> NoticeWritten:
        t = summary.t
        topics = (_tsunami_topic(summary), t("briefing.subject_cancelled") if cancelled else port_topic)
        if not view.parts:
            title = cancelled[0].title(t) if cancelled else t("tsunami.event_name")
            summary = replace(summary, title=title)
        corrections = [t("briefing.cancelled", title=event.title(t)) for event in cancelled]
        return NoticeWritten(
            ports=snapshot(view.assessment),
            holds=holds(view.tsunami),
            berths=berth_snapshot(view.assessment.ports),
            to=tuple(to),
            subject=t(
                "briefing.pair", name=summary.heading, text=t("briefing.slash").join(filter(None, topics))
            ),
            body=plain_text(summary, lead=corrections, has_ports=bool(view.parts)),
            earthquakes=tuple(part.event.id for part in view.parts if not _is_cancelled(part)),
            cancelled=tuple(event.id for event in cancelled),
            map=self._map(summary) if view.parts else "",
        )

    def _map(self, summary: Summary) -> str:
        from portquake.exports.pdf.picture import map_png

        try:
            return keep_file(self.workspace, map_png(summary))
        except Exception:
            logging.getLogger(__name__).exception("A notice goes without its map")
            return ""
