"""Events, as their entries in the journal leave them."""

import re
import secrets
from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Literal, get_args

from sqlalchemy import select

from portquake.errors import NotFoundError
from portquake.i18n import Translator
from portquake.journal.entry import Entries, Entry, Fact, entries_of, latest
from portquake.journal.events import Named, OriginSet
from portquake.journal.model import DefaultModelChosen, ModelChosen, ModelKept, default_model
from portquake.journal.situation import Closed, Joined, Reopened, Turned
from portquake.journal.tsunami import FeedTurned
from portquake.records import JST, Origin
from portquake.store import tables
from portquake.store.database import Journal
from portquake.store.models import use_model

EventKind = Literal["real", "drill", "example"]

# The key of the real events' situation. A drill's is its first event's id, with this ending.
SITUATION = "situation"
DRILL_SITUATION = "-all"
# Where JMA's own drill telegrams go, unless somebody put them in a drill. Nobody is shown it unasked.
JMA_DRILL = "jma-drill" + DRILL_SITUATION

EVENT_ID = re.compile("[0-9a-z-]{1,40}")

# What an ``Event`` is folded from.
_PARTS = (Named, OriginSet, ModelChosen, Turned, Joined)


@dataclass(frozen=True)
class Event:
    """One earthquake. Unless a user stated it, its origin is the one that its records agree on.

    ``situation`` is the key of the situation that it is in while it is open; a past example has none.
    ``closed`` is its last closing, even if news has opened it since. ``left_at`` is when an officer last
    took it out of the situation.
    """

    id: str
    kind: EventKind
    name: str
    name_ja: str
    created_at: datetime
    origin: Origin | None
    origin_is_stated: bool
    model_id: str
    revision: int
    situation: str = ""
    is_open: bool = False
    closed: Entry[Closed] | None = None
    left_at: datetime | None = None
    region: str = ""
    # A past example greets a store that has had no real earthquake and has never heard JMA's feed.
    greets: bool = False

    @property
    def is_for_study(self) -> bool:
        return self.closed is not None and self.closed.fact.why == "study"

    def title(self, t: Translator) -> str:
        if self.name:
            return t.pick(self.name_ja, self.name)
        if self.origin:
            title = t("app.event_of", time=f"{self.origin.time:%Y-%m-%d %H:%M}")
            return t("app.event_in", title=title, region=self.region) if self.region else title
        return t("app.event_made", time=f"{self.created_at:%Y-%m-%d %H:%M}")


def insert_event(journal: Journal, event_id: str, kind: EventKind) -> None:
    journal.connection.execute(tables.events.insert().values(id=event_id, kind=kind))


def new_event_id() -> str:
    return f"{datetime.now(JST):%Y%m%d}-{secrets.token_hex(4)}"


def begin_event(journal: Journal, event_id: str, kind: EventKind, named: Named, *facts: Fact) -> None:
    """Start an event, with the model for new events."""
    insert_event(journal, event_id, kind)
    journal.append(event_id, named)
    use_model(journal, event_id, default_model(journal.entries(None, ModelKept, DefaultModelChosen)))
    for fact in facts:
        journal.append(event_id, fact)


def load_event(journal: Journal, event_id: str, until: int | None = None) -> Event:
    kind = journal.connection.scalar(select(tables.events.c.kind).where(tables.events.c.id == event_id))
    revision = journal.revision(event_id) if until is None else min(until, journal.revision(event_id))
    entries = journal.entries(event_id, *_PARTS, until=revision)
    return _fold(event_id, kind, entries, revision, journal.news(revision, event_id).get(event_id, 0))


def list_events(journal: Journal, until: int | None = None) -> list[Event]:
    """Return the real events, then the drills, then the examples, each with the newest first."""
    kinds = journal.connection.execute(tables.events.select()).all()
    revisions, news = journal.revisions(until), journal.news(until)
    entries = defaultdict(list)
    for entry in journal.of_all_events(*_PARTS, until=until):
        entries[entry.event_id].append(entry)
    events = [
        _fold(key, kind, entries[key], max(revisions[key], revisions.get(None, 0)), news.get(key, 0))
        for key, kind in kinds
        if latest(entries[key], ModelChosen)
    ]
    if all(event.kind != "real" for event in events) and not journal.of_all_events(FeedTurned, until=until):
        events = [replace(event, greets=event.kind == "example") for event in events]
    return sorted(
        events,
        key=lambda event: (
            get_args(EventKind).index(event.kind),
            -event.created_at.timestamp(),
            -entries[event.id][0].revision,
        ),
    )


def _fold(event_id: str, kind: EventKind | None, entries: Entries, revision: int, news: int) -> Event:
    named, model = latest(entries, Named), latest(entries, ModelChosen)
    if kind is None or named is None or model is None:
        raise NotFoundError("store.no_event", id=event_id)
    origin = latest(entries, OriginSet) or OriginSet(None, stated=False)
    joined = latest(entries, Joined)
    situations = {"real": SITUATION, "drill": (joined.drill if joined else event_id) + DRILL_SITUATION}
    reopened_at = max((entry.revision for entry in entries_of(entries, Reopened)), default=0)
    closings = [entry for entry in entries_of(entries, Closed) if entry.revision > reopened_at]
    closed = closings[-1] if closings else None
    is_closed = closed is not None and (closed.fact.why == "study" or closed.revision > news)
    return Event(
        id=event_id,
        kind=kind,
        name=named.name,
        name_ja=named.name_ja,
        created_at=entries[0].at,
        origin=origin.origin,
        origin_is_stated=origin.stated,
        model_id=model.id,
        revision=revision,
        situation=situations.get(kind, ""),
        is_open=kind != "example" and not is_closed,
        closed=closed,
        left_at=next((entry.at for entry in reversed(closings) if entry.fact.why == "officer"), None),
        region=origin.region,
    )
