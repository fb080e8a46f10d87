"""Events, as their entries in the journal leave them."""

import re
from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime
from typing import Literal, get_args

from sqlalchemy import select

from portquake.errors import NotFoundError
from portquake.i18n import Translator
from portquake.journal.entry import Entries, latest
from portquake.journal.events import Named, OriginSet
from portquake.journal.model import ModelChosen
from portquake.records import Origin
from portquake.store import tables
from portquake.store.database import Journal

EventKind = Literal["real", "drill", "example"]

EVENT_ID = re.compile("[0-9a-z-]{1,40}")

# What an ``Event`` is folded from.
_PARTS = (Named, OriginSet, ModelChosen)


@dataclass(frozen=True)
class Event:
    """One earthquake. Unless a user stated it, its origin is the one that its records agree on."""

    id: str
    kind: EventKind
    name: str
    name_ja: str
    created_at: datetime
    origin: Origin | None
    origin_is_stated: bool
    model_id: str
    revision: int

    def title(self, t: Translator) -> str:
        if self.name:
            return t.pick(self.name_ja, self.name)
        if self.origin:
            return t("app.event_of", time=f"{self.origin.time:%Y-%m-%d %H:%M}")
        return t("app.event_made", time=f"{self.created_at:%Y-%m-%d %H:%M}")


def insert_event(journal: Journal, event_id: str, kind: EventKind) -> None:
    journal.connection.execute(tables.events.insert().values(id=event_id, kind=kind))


def load_event(journal: Journal, event_id: str, until: int | None = None) -> Event:
    kind = journal.connection.scalar(select(tables.events.c.kind).where(tables.events.c.id == event_id))
    revision = journal.revision(event_id) if until is None else min(until, journal.revision(event_id))
    entries = journal.entries(event_id, *_PARTS, until=revision)
    return _fold(event_id, kind, entries, revision)


def list_events(journal: Journal) -> list[Event]:
    """Return the real events, then the drills, then the examples, each with the newest first.

    The first is what a page opens on and a wall screen follows, so a drill never displaces a real event.
    """
    kinds = journal.connection.execute(tables.events.select()).all()
    revisions = journal.revisions()
    entries = defaultdict(list)
    for entry in journal.of_all_events(*_PARTS):
        entries[entry.event_id].append(entry)
    events = [
        _fold(key, kind, entries[key], max(revisions[key], revisions.get(None, 0))) for key, kind in kinds
    ]
    return sorted(
        events,
        key=lambda event: (
            get_args(EventKind).index(event.kind),
            -event.created_at.timestamp(),
            -entries[event.id][0].revision,
        ),
    )


def _fold(event_id: str, kind: EventKind | None, entries: Entries, revision: int) -> Event:
    named, model = latest(entries, Named), latest(entries, ModelChosen)
    if kind is None or named is None or model is None:
        raise NotFoundError("store.no_event", id=event_id)
    origin = latest(entries, OriginSet) or OriginSet(None, stated=False)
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
    )
