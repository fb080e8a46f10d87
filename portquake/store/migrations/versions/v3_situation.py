"""Format 3: events open and close. Old ones start closed, and a length whose report is gone is forgotten."""

from datetime import datetime, timedelta, timezone
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "3"
down_revision = "2"

_COUNTER = sa.table("counter", sa.column("revision", sa.Integer))
_EVENTS = sa.table("events", sa.column("id"), sa.column("kind"))
_ENTRIES = sa.table(
    "entries",
    sa.column("revision", sa.Integer),
    *(sa.column(name, sa.Text) for name in ("event_id", "at", "author", "kind")),
    sa.column("data", sa.JSON),
)


def upgrade() -> None:
    op.create_table(
        "inputs", sa.Column("name", sa.Text, primary_key=True), sa.Column("data", sa.JSON, nullable=False)
    )
    connection, now = op.get_bind(), datetime.now(timezone(timedelta(hours=9)))
    kinds = {row.id: row.kind for row in connection.execute(_EVENTS.select())}
    rows = connection.execute(_ENTRIES.select().order_by("revision")).all()
    touched = {row.event_id: datetime.fromisoformat(row.at) for row in rows if row.event_id}
    added: list[tuple[str | None, str, dict[str, Any]]] = [
        (event_id, "closed", {"why": "stale"})
        for event_id, at in touched.items()
        if kinds[event_id] != "example" and now - at > timedelta(days=7)
    ]

    reports = [row for row in rows if row.kind == "report" and kinds[row.event_id] == "real"]
    replaced = {row.data["replaces"] for row in reports}
    # Later reports copied a total, so only the one that came with its entry gave it.
    givers = {row.revision + 1 for row in rows if row.kind == "quay_length"}
    for row in reports:
        if row.data["replaces"] in givers:
            givers.add(row.revision)
    standing = {
        (row.data["port"], row.data["report"]["total_m"])
        for row in reports
        if row.data["report"] and row.revision in givers - replaced
    }
    lengths = {
        row.data["port"]: row.data["total_m"]
        for row in rows
        if row.kind == "quay_length" and not row.event_id
    }
    added += [
        (None, "quay_length", {"port": port, "total_m": None})
        for port, total_m in lengths.items()
        if (port, total_m) not in standing
    ]

    last: int = connection.execute(sa.select(_COUNTER.c.revision)).scalar_one()
    for number, (event_id, kind, data) in enumerate(added, last + 1):
        values = {"event_id": event_id, "at": now.isoformat(), "author": "", "kind": kind, "data": data}
        connection.execute(_ENTRIES.insert().values(revision=number, **values))
    connection.execute(_COUNTER.update().values(revision=last + len(added)))
