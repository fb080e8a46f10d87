"""Bulletins, notices and their recipients, and the plans of drills."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime

from portquake.i18n import Lang
from portquake.journal.entry import Entries, Entry, Fact, Names, Revision, entries_of, facts_of

# By port code: its finding or class, its action, and its probability.
Snapshot = Mapping[str, tuple[str, str, float | None]]


@dataclass(frozen=True)
class Told(Fact):
    """Something that was told to others, with the ports as they stood."""

    changes_shaking = False

    ports: Snapshot


@dataclass(frozen=True)
class BulletinIssued(Told):
    """``pdf`` holds a file's digest, and ``text`` the summary, for each language."""

    kind = "bulletin"

    number: int
    of_revision: int
    pdf: Mapping[str, str]
    text: Mapping[str, str]

    def words(self, names: Names) -> str:
        return names.t("entry.bulletin", number=self.number)


@dataclass(frozen=True)
class NoticeWritten(Told):
    """Who is mailed, and what has been, is one machine's own business, so none of it travels."""

    kind = "notice"
    travels = False

    to: tuple[str, ...]
    subject: str
    body: str


@dataclass(frozen=True)
class NoticeTried(Fact):
    kind = "notice_tried"
    is_history = False
    changes_shaking = False
    travels = False

    notice: Revision
    waiting: tuple[str, ...]
    error: str


@dataclass(frozen=True)
class RecipientsSet(Fact):
    kind = "recipients"
    is_history = False
    travels = False

    to: tuple[str, ...]
    lang: Lang


@dataclass(frozen=True)
class Batch:
    """A file that a drill releases when it is ``due``."""

    name: str
    due: datetime
    table: str


@dataclass(frozen=True)
class DrillPlanned(Fact):
    kind = "drill"

    batches: tuple[Batch, ...]


@dataclass(frozen=True)
class BatchReleased(Fact):
    """Some of a drill's files have gone out, to its own event or to an aftershock's."""

    kind = "batch_released"
    is_history = False
    changes_shaking = False

    names: tuple[str, ...]


@dataclass(frozen=True)
class Notice:
    """``waiting`` are the recipients who have not had it, and ``error`` the last reason why."""

    entry: Entry[NoticeWritten]
    waiting: list[str]
    error: str = ""


def fold_notices(entries: Entries) -> list[Notice]:
    notices = {e.revision: Notice(e, list(e.fact.to)) for e in entries_of(entries, NoticeWritten)}
    for tried in facts_of(entries, NoticeTried):
        notices[tried.notice] = Notice(notices[tried.notice].entry, list(tried.waiting), tried.error)
    return list(notices.values())
