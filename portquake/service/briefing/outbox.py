"""Send the notices that have been written, in order, until each has gone or been refused for good."""

from contextlib import suppress
from datetime import datetime, timedelta

from portquake.journal.briefing import Notice, NoticeTried
from portquake.service.briefing.mail import Delivery, MailServer
from portquake.service.workspace import Workspace

_FIRST_RETRY, _LONGEST_RETRY = timedelta(seconds=10), timedelta(minutes=5)


def mail_problem(notices: list[Notice], to: list[str]) -> str:
    """Say why mail is not reaching somebody on the list now, or return ""."""
    failing = [notice for notice in notices if notice.waiting and notice.error]
    tried = [notice for notice in notices if notice.error or not notice.waiting]
    failing += [notice for notice in tried[-1:] if set(notice.refused).intersection(to)]
    return failing[0].error if failing else ""


class Outbox:
    def __init__(self, workspace: Workspace, server: MailServer) -> None:
        self._workspace, self._server = workspace, server
        self._next_try: datetime | None = None
        self._wait, self._newest = _FIRST_RETRY, 0

    def send(self, notices: list[Notice], to: list[str], now: datetime) -> None:
        """Nobody gets a notice before an older one: "lifted" must not arrive after the next warning."""
        waiting = [notice for notice in notices if notice.waiting]
        if not waiting:
            return
        if waiting[-1].entry.revision > self._newest:
            self._newest, self._next_try, self._wait = waiting[-1].entry.revision, None, _FIRST_RETRY
        is_all_wanted = all(address in to for notice in waiting for address in notice.waiting)
        if is_all_wanted and self._next_try and now < self._next_try:
            return
        self._next_try, self._wait = now + self._wait, min(2 * self._wait, _LONGEST_RETRY)
        behind: set[str] = set()
        for notice in waiting:
            behind.update(self._try(notice, to, behind))

    def _try(self, notice: Notice, to: list[str], behind: set[str]) -> list[str]:
        """Return who is still waiting. Someone who has been taken off the list is no longer waited for."""
        entry = notice.entry
        ready = [address for address in notice.waiting if address in to and address not in behind]
        delivery = self._deliver(notice, ready) if ready else Delivery()
        waiting = [a for a in notice.waiting if a in behind or a in delivery.waiting]
        refused = (*notice.refused, *delivery.refused)
        error = delivery.error or (notice.error if waiting or refused else "")
        if (waiting, error) != (notice.waiting, notice.error):
            self._workspace.database.record(
                entry.event_id, NoticeTried(entry.revision, tuple(waiting), error, refused)
            )
        return waiting

    def _deliver(self, notice: Notice, to: list[str]) -> Delivery:
        entry, written, picture = notice.entry, notice.entry.fact, b""
        if written.map:
            # The words matter more than the map.
            with suppress(OSError):
                picture = self._workspace.originals.path(written.map).read_bytes()
        return self._server.send(
            to, written.subject, written.body, f"{entry.event_id}.{entry.revision}", picture
        )
