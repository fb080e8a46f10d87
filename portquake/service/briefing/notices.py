"""Mail an event's summary when it first has results and when a port changes class.

A notice is first written to the journal and then sent, by a thread of its own, until it has gone.
"""

import os
from datetime import datetime, timedelta

from portquake.exports.changes import snapshot
from portquake.i18n import Lang, Translator, language
from portquake.journal.briefing import Notice, NoticeTried, NoticeWritten, RecipientsSet, fold_notices
from portquake.journal.entry import Entries, entries_of, latest
from portquake.records import JST
from portquake.service.briefing.bulletins import situation_of
from portquake.service.briefing.mail import MailServer, addresses
from portquake.service.view import EventView
from portquake.service.workspace import Workspace
from portquake.store.database import Database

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


class Notifier:
    def __init__(self, workspace: Workspace, server: MailServer) -> None:
        self.workspace, self.server = workspace, server
        self._settled: dict[str, int] = {}
        self._due_since: dict[str, datetime] = {}
        self._retries: dict[int, tuple[datetime, timedelta]] = {}
        recipients(())

    def tick(self, now: datetime | None = None) -> None:
        now = now or datetime.now(JST)
        for event in self.workspace.events():
            if event.kind != "example" and self._settled.get(event.id) != event.revision:
                is_written = self._write(self.workspace.view(event.id), now)
                if self._send(self.workspace.view(event.id), now) and is_written:
                    self._settled[event.id] = event.revision

    def _write(self, view: EventView, now: datetime) -> bool:
        """Write a notice if one is due. Return False if one is being held back for a pause."""
        to, lang = recipients(view.entries)
        t, event_id = Translator(lang), view.event.id
        situation = situation_of(view, t, since=NoticeWritten)
        if situation.changes is None:
            is_due = bool(view.assessment.ranked) or any(s.usable for s in view.assessment.stations)
        else:
            is_due = any(change.is_of_class for change in situation.changes)
        if not (is_due and to and view.data_at and now - view.data_at < STALE):
            self._due_since.pop(event_id, None)
            return True
        if now - view.data_at < PAUSE and now - self._due_since.setdefault(event_id, now) < LONGEST_WAIT:
            return False
        self._due_since.pop(event_id, None)
        if affected := sum(result.affected for result in view.assessment.ports):
            topic = (
                t("briefing.subject_first", count=affected)
                if situation.changes is None
                else t("briefing.subject_change")
            )
        else:
            topic = t("briefing.subject_none" if view.assessment.ranked else "briefing.subject_unknown")
        notice = NoticeWritten(
            snapshot(view.assessment), tuple(to), f"{situation.heading}: {topic}", situation.text()
        )
        with self.workspace.database.write() as journal:
            if len(journal.entries(event_id, NoticeWritten)) == len(entries_of(view.entries, NoticeWritten)):
                journal.append(event_id, notice)
        return True

    def _send(self, view: EventView, now: datetime) -> bool:
        """Try the notices that have not gone. Return whether all have."""
        has_gone = [self._try(notice, view, now) for notice in fold_notices(view.entries) if notice.waiting]
        return all(has_gone)

    def _try(self, notice: Notice, view: EventView, now: datetime) -> bool:
        number, written = notice.entry.revision, notice.entry.fact
        # Someone who has been taken off the list, such as for a wrong address, is no longer waited for.
        wanted = [address for address in notice.waiting if address in recipients(view.entries)[0]]
        next_try, wait = self._retries.get(number, (now, _FIRST_RETRY))
        if wanted and now < next_try:
            return False
        try:
            waiting = (
                self.server.send(wanted, written.subject, written.body, f"{view.event.id}.{number}")
                if wanted
                else []
            )
            error = ", ".join(waiting)
        except OSError as failure:
            waiting, error = wanted, str(failure)[:300] or type(failure).__name__
        self._retries[number] = now + wait, min(2 * wait, _LONGEST_RETRY)
        if (waiting, error) != (notice.waiting, notice.error):
            self.workspace.database.record(view.event.id, NoticeTried(number, tuple(waiting), error))
        return not waiting
