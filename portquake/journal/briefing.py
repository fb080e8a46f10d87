"""Bulletins, notices and their recipients, and the plans of drills."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime

from portquake.i18n import Lang
from portquake.jma.tsunami_states import State
from portquake.journal.entry import Entries, Entry, Fact, Names, Revision, entries_of, facts_of

# By port code: its finding or class, its action, and its probability.
Snapshot = Mapping[str, tuple[str, str, float | None]]


@dataclass(frozen=True)
class Told(Fact):
    """Something that was told to others, with the ports as they stood.

    ``holds`` has the state of each forecast area whose quays were held, and ``berths`` each reported berth's
    use, by port.
    """

    changes_shaking = False

    ports: Snapshot
    holds: Mapping[str, State] = field(default_factory=dict, kw_only=True)
    berths: Mapping[str, Mapping[str, str]] = field(default_factory=dict, kw_only=True)


@dataclass(frozen=True)
class Letterhead:
    """What an officer adds to a bulletin."""

    office: str = ""
    contact: str = ""
    comment: str = ""


@dataclass(frozen=True)
class BulletinDrafted(Fact):
    """A preview. Its ``fingerprint`` stands for all that it said, but for the time."""

    kind = "bulletin_draft"
    is_history = False
    changes_shaking = False
    travels = False

    scope: str
    number: int
    letterhead: Letterhead
    fingerprint: str
    of_revision: int


@dataclass(frozen=True)
class BulletinIssued(Told):
    """``pdf`` and ``docx`` hold a file's digest, and ``text`` the summary, for each language.

    Each ``scope`` has its own numbers. A bulletin from before format 3 has no ``docx``.
    """

    kind = "bulletin"

    number: int
    of_revision: int
    pdf: Mapping[str, str]
    text: Mapping[str, str]
    docx: Mapping[str, str] = field(default_factory=dict)
    scope: str = ""
    letterhead: Letterhead = Letterhead()
    fingerprint: str = ""

    def words(self, names: Names) -> str:
        t, issued = names.t, names.t("entry.bulletin", number=self.number)
        return t("briefing.aside", text=issued, aside=t.term(self.scope)) if self.scope else issued


@dataclass(frozen=True)
class NoticeWritten(Told):
    """Who is mailed, and what has been, is one machine's own business, so none of it travels.

    ``earthquakes`` are the events that it told of, and ``cancelled`` those that it took back. ``map`` is the
    digest of the picture that goes with it.
    """

    kind = "notice"
    travels = False

    to: tuple[str, ...]
    subject: str
    body: str
    earthquakes: tuple[str, ...] = ()
    cancelled: tuple[str, ...] = ()
    map: str = ""


@dataclass(frozen=True)
class NoticeTried(Fact):
    kind = "notice_tried"
    is_history = False
    changes_shaking = False
    travels = False

    notice: Revision
    waiting: tuple[str, ...]
    error: str
    refused: tuple[str, ...] = ()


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
    """``waiting`` are the recipients yet to get it, ``refused`` those who never will, and ``error`` why."""

    entry: Entry[NoticeWritten]
    waiting: list[str]
    error: str = ""
    refused: tuple[str, ...] = ()


def fold_notices(entries: Entries) -> list[Notice]:
    notices = {e.revision: Notice(e, list(e.fact.to)) for e in entries_of(entries, NoticeWritten)}
    for tried in facts_of(entries, NoticeTried):
        notices[tried.notice] = Notice(
            notices[tried.notice].entry, list(tried.waiting), tried.error, tried.refused
        )
    return list(notices.values())
