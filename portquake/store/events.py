"""Events, as their entries in the journal leave them."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Literal, get_args

from sqlalchemy import select

from portquake.errors import NotFoundError
from portquake.i18n import Translator
from portquake.records import Origin
from portquake.store import codec, tables
from portquake.store.database import Entry, Journal

EventKind = Literal["real", "drill", "example"]

EVENT_ID = re.compile("[0-9a-z-]{1,40}")

_KINDS = ("named", "origin", "model")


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


def set_origin(journal: Journal, event_id: str, origin: Origin | None, *, stated: bool) -> None:
    journal.append(event_id, "origin", {"origin": codec.dump_origin(origin), "stated": stated})


def load_event(journal: Journal, event_id: str, until: int | None = None) -> Event:
    kind = journal.connection.scalar(select(tables.events.c.kind).where(tables.events.c.id == event_id))
    revision = journal.revision(event_id) if until is None else min(until, journal.revision(event_id))
    entries = journal.entries(event_id, *_KINDS, until=revision)
    if kind is None or not any(entry.kind == "model" for entry in entries):
        raise NotFoundError("store.no_event", id=event_id)
    return _fold(event_id, kind, entries, revision)


def list_events(journal: Journal) -> list[Event]:
    """Return the real events, then the drills, then the examples, each with the newest first.

    The first is what a page opens on and a wall screen follows, so a drill never displaces a real event.
    """
    kinds = journal.connection.execute(tables.events.select()).all()
    revisions = journal.revisions()
    entries = defaultdict(list)
    for entry in journal.of_all_events(*_KINDS):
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


def _fold(event_id: str, kind: EventKind, entries: Sequence[Entry], revision: int) -> Event:
    latest = {entry.kind: entry.data for entry in entries}
    origin = latest.get("origin", {})
    return Event(
        id=event_id,
        kind=kind,
        name=latest["named"]["name"],
        name_ja=latest["named"].get("name_ja", ""),
        created_at=entries[0].at,
        origin=codec.load_origin(origin.get("origin")),
        origin_is_stated=origin.get("stated", False),
        model_id=latest["model"]["id"],
        revision=revision,
    )
