"""The database, and the journal in it."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any

from sqlalchemy import URL, ColumnElement, Connection, create_engine, event, func, or_, select
from sqlalchemy.exc import DBAPIError

from portquake.errors import InputError
from portquake.records import JST
from portquake.store import tables
from portquake.store.migrations import migrate

Json = Mapping[str, Any]

# Who is making the changes of the current request or thread, as far as that is known.
author: ContextVar[str] = ContextVar("author", default="")


@contextmanager
def signed(name: str) -> Iterator[None]:
    """Put a name that a user gave for herself on what follows, unless the author is known already."""
    token = author.set(author.get() or name)
    try:
        yield
    finally:
        author.reset(token)


@dataclass(frozen=True)
class Entry:
    """One line of the journal. ``docs/storage.md`` lists the kinds and their data."""

    revision: int
    event_id: str | None
    at: datetime
    author: str
    kind: str
    data: Json


@dataclass(frozen=True)
class Journal:
    """The journal, through one connection."""

    connection: Connection

    def append(self, event_id: str | None, kind: str, data: Json) -> int:
        """Add an entry, and return its revision."""
        step = tables.counter.update().values(revision=tables.counter.c.revision + 1)
        self.connection.execute(step)
        revision = self.latest()
        row = {
            "event_id": event_id,
            "at": datetime.now(JST).isoformat(),
            "author": author.get(),
            "kind": kind,
        }
        self.connection.execute(tables.entries.insert().values(revision=revision, data=data, **row))
        return revision

    def latest(self) -> int:
        revision: int = self.connection.execute(select(tables.counter.c.revision)).scalar_one()
        return revision

    def entries(self, event_id: str | None, *kinds: str, until: int | None = None) -> list[Entry]:
        """Return an event's entries, with those that bear on every event, oldest first."""
        conditions = [_bears_on(event_id)]
        if kinds:
            conditions.append(tables.entries.c.kind.in_(kinds))
        if until is not None:
            conditions.append(tables.entries.c.revision <= until)
        return self._select(*conditions)

    def of_all_events(self, *kinds: str) -> list[Entry]:
        return self._select(tables.entries.c.kind.in_(kinds))

    def revision(self, event_id: str) -> int:
        """Return a number that grows whenever anything that bears on an event changes."""
        return (
            self.connection.scalar(select(func.max(tables.entries.c.revision)).where(_bears_on(event_id)))
            or 0
        )

    def revisions(self) -> dict[str | None, int]:
        """Return each event's own newest revision, and under None that of the entries for all."""
        entries = tables.entries.c
        query = select(entries.event_id, func.max(entries.revision)).group_by(entries.event_id)
        return {event_id: revision for event_id, revision in self.connection.execute(query)}  # noqa: C416

    def _select(self, *conditions: ColumnElement[bool]) -> list[Entry]:
        rows = self.connection.execute(tables.entries.select().where(*conditions).order_by("revision"))
        return [
            Entry(r.revision, r.event_id, datetime.fromisoformat(r.at), r.author, r.kind, r.data)
            for r in rows
        ]


def _bears_on(event_id: str | None) -> ColumnElement[bool]:
    return or_(tables.entries.c.event_id == event_id, tables.entries.c.event_id.is_(None))


class Database:
    """A SQLite file at the current format."""

    def __init__(self, path: Path) -> None:
        self.engine = create_engine(
            URL.create("sqlite", database=str(path)),
            connect_args={"timeout": 60},
            max_overflow=64,
            json_serializer=partial(json.dumps, allow_nan=False),
        )
        event.listen(self.engine, "connect", _prepare_sqlite)
        try:
            migrate(self.engine)
        except DBAPIError as error:
            raise InputError("store.cannot_open", path=str(path), cause=str(error.orig)) from None

    @contextmanager
    def read(self) -> Iterator[Journal]:
        with self.engine.connect() as connection:
            yield Journal(connection)

    @contextmanager
    def write(self) -> Iterator[Journal]:
        """Wait for any other writer, then do all that follows or none of it."""
        with self.engine.begin() as connection:
            connection.execute(tables.counter.update().values(revision=tables.counter.c.revision))
            yield Journal(connection)


def _prepare_sqlite(connection: Any, _: object) -> None:
    connection.execute("PRAGMA foreign_keys = ON")
    connection.execute("PRAGMA synchronous = FULL")
