"""The tables as they are now. Any change here needs a migration in ``migrations/versions``."""

from sqlalchemy import JSON, BigInteger, Column, ForeignKey, Integer, MetaData, Table, Text

metadata = MetaData()

# One row. Every write begins by updating it, which puts writers in a queue on any database.
counter = Table("counter", metadata, Column("revision", Integer, nullable=False))

events = Table(
    "events",
    metadata,
    Column("id", Text, primary_key=True),
    Column("kind", Text, nullable=False),
)

# The journal. An entry with no event, such as a change to the ports, bears on every event.
entries = Table(
    "entries",
    metadata,
    Column("revision", Integer, primary_key=True, autoincrement=False),
    Column("event_id", Text, ForeignKey("events.id"), index=True),
    Column("at", Text, nullable=False),
    Column("author", Text, nullable=False),
    Column("kind", Text, nullable=False, index=True),
    Column("data", JSON, nullable=False),
)

files = Table(
    "files",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("event_id", Text, ForeignKey("events.id"), nullable=False, index=True),
    Column("revision", Integer, ForeignKey("entries.revision"), nullable=False),
    Column("name", Text, nullable=False),
    Column("sha256", Text, nullable=False),
    Column("format", Text, nullable=False),
    Column("group_key", Text, nullable=False),
    Column("options", JSON, nullable=False),
)

withdrawals = Table(
    "withdrawals",
    metadata,
    Column("file_id", Integer, ForeignKey("files.id"), primary_key=True, autoincrement=False),
    Column("revision", Integer, ForeignKey("entries.revision"), nullable=False),
)

# What a group of files gave when it last changed. A group's newest row is the one in force.
outcomes = Table(
    "outcomes",
    metadata,
    Column("event_id", Text, ForeignKey("events.id"), primary_key=True),
    Column("group_key", Text, primary_key=True),
    Column("revision", Integer, ForeignKey("entries.revision"), primary_key=True),
    Column("data", JSON, nullable=False),
)

# The files of a watched folder that have been dealt with, as they were at the time, and the feed's.
watched = Table(
    "watched",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("path", Text, nullable=False),
    Column("size", BigInteger, nullable=False),
    Column("modified_ns", BigInteger, nullable=False),
)

# These four are the only tables whose rows are ever changed or removed.
inputs = Table(
    "inputs",
    metadata,
    Column("name", Text, primary_key=True),
    Column("data", JSON, nullable=False),
)

accounts = Table(
    "accounts",
    metadata,
    Column("name", Text, primary_key=True),
    Column("kind", Text, nullable=False),
    Column("role", Text, nullable=False),
    Column("secret_hash", Text, nullable=False),
    # What a session knows its account by. A new password changes it, which ends the sessions.
    Column("stamp", Text, nullable=False),
)

attempts = Table(
    "attempts",
    metadata,
    Column("name", Text, nullable=False),
    Column("address", Text, nullable=False),
    Column("at_s", BigInteger, nullable=False),
)

session_key = Table("session_key", metadata, Column("key", Text, nullable=False))
