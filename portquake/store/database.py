"""The database, and the journal in it."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any

from sqlalchemy import (
    URL,
    ColumnElement,
    Connection,
    Engine,
    create_engine,
    event,
    func,
    make_url,
    or_,
    select,
    true,
)
from sqlalchemy.exc import ArgumentError, DBAPIError, OperationalError

from portquake.errors import InputError, StoreError
from portquake.journal.entry import Entry, F, Fact
from portquake.records import JST
from portquake.store import facts, tables
from portquake.store.migrations import migrate
from portquake.store.recent import Recent

FILE_NAME = "portquake.sqlite"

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
class Journal:
    """The journal, through one connection."""

    connection: Connection

    def append(self, event_id: str | None, fact: Fact) -> int:
        """Add an entry, and return its revision."""
        return self.copy(Entry(0, event_id, datetime.now(JST), author.get(), fact))

    def copy(self, entry: Entry[Fact]) -> int:
        """Add an entry with its own time and author, under the next revision."""
        self.connection.execute(tables.counter.update().values(revision=tables.counter.c.revision + 1))
        revision = self.latest()
        self.connection.execute(
            tables.entries.insert().values(
                revision=revision,
                event_id=entry.event_id,
                at=entry.at.isoformat(),
                author=entry.author,
                kind=entry.kind,
                data=facts.dump(entry.fact),
            )
        )
        return revision

    def latest(self) -> int:
        revision: int = self.connection.execute(select(tables.counter.c.revision)).scalar_one()
        return revision

    def entries(
        self, event_id: str | None, *kinds: type[F], after: int = 0, until: int | None = None
    ) -> list[Entry[F]]:
        """Return an event's entries, with those that bear on every event, oldest first."""
        return self._select(kinds, _bears_on(event_id), tables.entries.c.revision > after, _up_to(until))

    def of_all_events(self, *kinds: type[F], after: int = 0, until: int | None = None) -> list[Entry[F]]:
        return self._select(kinds, tables.entries.c.revision > after, _up_to(until))

    def revision(self, event_id: str, until: int | None = None) -> int:
        """Return a number that grows whenever anything that bears on an event changes."""
        newest = select(func.max(tables.entries.c.revision)).where(_bears_on(event_id), _up_to(until))
        return self.connection.scalar(newest) or 0

    def revision_at(self, time: datetime) -> int:
        """Return the last revision that was written by some time."""
        rows = self.connection.execute(select(tables.entries.c.revision, tables.entries.c.at))
        return max((row.revision for row in rows if datetime.fromisoformat(row.at) <= time), default=0)

    def revisions(self, until: int | None = None, *, after: int = 0) -> dict[str | None, int]:
        """Return each event's own newest revision, and under None that of the entries for all."""
        return self._newest(_up_to(until), tables.entries.c.revision > after)

    def news(self, until: int | None = None, event_id: str | None = None) -> dict[str | None, int]:
        """Return the revision of the last news of each event, or of one."""
        entries, kinds = tables.entries.c, {member.kind for member in facts.fact_classes() if member.is_news}
        return self._newest(
            entries.kind.in_(kinds), _up_to(until), entries.event_id == event_id if event_id else true()
        )

    def _newest(self, *conditions: ColumnElement[bool]) -> dict[str | None, int]:
        entries = tables.entries.c
        query = select(entries.event_id, func.max(entries.revision)).where(*conditions)
        rows = self.connection.execute(query.group_by(entries.event_id))
        return {event_id: revision for event_id, revision in rows}  # noqa: C416

    def _select(self, kinds: tuple[type[Fact], ...], *conditions: ColumnElement[bool]) -> list[Entry[Any]]:
        query = tables.entries.select().where(*conditions).order_by("revision")
        if Fact not in kinds:
            names = {member.kind for member in facts.fact_classes() if issubclass(member, kinds)}
            query = query.where(tables.entries.c.kind.in_(names))
        found = (
            Entry(
                r.revision,
                r.event_id,
                datetime.fromisoformat(r.at),
                r.author,
                facts.load_fact(r.kind, r.data),
            )
            for r in self.connection.execute(query)
        )
        return [entry for entry in found if isinstance(entry.fact, kinds)]


def _up_to(revision: int | None) -> ColumnElement[bool]:
    return true() if revision is None else tables.entries.c.revision <= revision


def _bears_on(event_id: str | None) -> ColumnElement[bool]:
    return or_(tables.entries.c.event_id == event_id, tables.entries.c.event_id.is_(None))


class Database:
    """A store's database at the current format: SQLite in its folder, or PostgreSQL at a URL."""

    def __init__(self, folder: Path, url: str | None = None) -> None:
        options: dict[str, Any] = {
            "pool_size": 20,
            "max_overflow": 64,
            "json_serializer": partial(json.dumps, allow_nan=False),
        }
        self.recent = Recent()
        if url:
            self.engine = _postgresql(url, options)
        else:
            address = URL.create("sqlite", database=str(folder / FILE_NAME))
            self.engine = create_engine(address, connect_args={"timeout": 60}, **options)
            event.listen(self.engine, "connect", _prepare_sqlite)
        try:
            migrate(self.engine)
        except DBAPIError as error:
            place = self.engine.url.render_as_string() if url else str(folder / FILE_NAME)
            raise InputError("store.cannot_open", path=place, cause=str(error.orig)) from None

    def close(self) -> None:
        self.engine.dispose()

    @contextmanager
    def read(self) -> Iterator[Journal]:
        with _told_plainly(), self.engine.connect() as connection:
            yield Journal(connection)

    @contextmanager
    def snapshot(self) -> Iterator[Journal]:
        """Read every table as of one moment, without holding up any writer."""
        with self.read() as journal:
            is_sqlite = self.engine.dialect.name == "sqlite"
            journal.connection.exec_driver_sql(
                "BEGIN" if is_sqlite else "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ"
            )
            yield journal

    @contextmanager
    def write(self) -> Iterator[Journal]:
        """Wait for any other writer, then do all that follows or none of it."""
        try:
            with _told_plainly(), self.engine.begin() as connection:
                connection.execute(tables.counter.update().values(revision=tables.counter.c.revision))
                yield Journal(connection)
        finally:
            self.recent.forget()

    def latest(self) -> int:
        with self.read() as journal:
            return journal.latest()

    def record(self, event_id: str | None, fact: Fact) -> int:
        """Add one entry that depends on nothing else in the store."""
        with self.write() as journal:
            return journal.append(event_id, fact)


@contextmanager
def _told_plainly() -> Iterator[None]:
    try:
        yield
    except OperationalError as error:
        cause = str(error.orig).partition("\n")[0]
        is_full = "disk is full" in cause or "No space left" in cause
        raise (
            StoreError("store.disk_full") if is_full else StoreError("store.unavailable", cause=cause)
        ) from error


def _postgresql(url: str, options: dict[str, Any]) -> Engine:
    try:
        address = make_url(url)
        if address.get_backend_name() not in ("postgres", "postgresql"):
            raise ValueError(address.drivername)
        address = address.set(drivername="postgresql+psycopg")
        return create_engine(address, pool_pre_ping=True, connect_args={"connect_timeout": 5}, **options)
    except (ArgumentError, ValueError):
        raise InputError("store.bad_url") from None
    except ImportError:
        raise InputError("store.needs_psycopg") from None


def _prepare_sqlite(connection: Any, _: object) -> None:
    connection.execute("PRAGMA foreign_keys = ON")
    connection.execute("PRAGMA synchronous = FULL")
