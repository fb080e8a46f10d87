"""Events, as their entries in the journal leave them."""

import re
import secrets
from collections import defaultdict
from contextlib import suppress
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

_MOST_REFOLDED = 50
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
    first_revision: int = 0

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
    revision = journal.revision(event_id, until)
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
    return _listed(journal, events, until)


def updated_events(journal: Journal, events: list[Event], since: int, until: int) -> list[Event]:
    """Return ``list_events`` at a revision from that at an earlier one, folding only what has changed."""
    changed = journal.revisions(until, after=since)
    if len(changed) > _MOST_REFOLDED:
        return list_events(journal, until)
    for_all = changed.pop(None, 0)
    kept = (event for event in events if event.id not in changed)
    kept = (replace(event, revision=for_all) if for_all else event for event in kept)
    return _listed(journal, [*kept, *(load_event(journal, key, until) for key in changed if key)], until)


def events_then(journal: Journal, unchanged: list[Event], changed: list[str], until: int) -> list[Event]:
    """Return ``list_events`` at an earlier revision, given the events that have not changed since."""
    if len(changed) > _MOST_REFOLDED:
        return list_events(journal, until)
    events = list(unchanged)
    for key in changed:
        # A revision can fall between the entries that make an event.
        with suppress(NotFoundError):
            events.append(load_event(journal, key, until))
    return _listed(journal, events, until)


def _listed(journal: Journal, events: list[Event], until: int | None) -> list[Event]:
    is_new = all(event.kind != "real" for event in events) and not journal.of_all_events(
        FeedTurned, until=until
    )
    order = {kind: place for place, kind in enumerate(get_args(EventKind))}
    return sorted(
        (replace(event, greets=is_new) if event.kind == "example" else event for event in events),
        key=lambda event: (order[event.kind], -event.created_at.timestamp(), -event.first_revision),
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
        first_revision=entries[0].revision,
    )
