"""Format 1: events, the journal, files and their outcomes."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "1"
down_revision = None


def _required(name: str, kind: Any, *references: str, **options: Any) -> sa.Column[Any]:
    return sa.Column(name, kind, *map(sa.ForeignKey, references), nullable=False, **options)


def upgrade() -> None:
    counter = op.create_table("counter", _required("revision", sa.Integer))
    op.bulk_insert(counter, [{"revision": 0}])
    op.create_table("events", _required("id", sa.Text, primary_key=True), _required("kind", sa.Text))
    op.create_table(
        "entries",
        _required("revision", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("event_id", sa.Text, sa.ForeignKey("events.id"), index=True),
        _required("at", sa.Text),
        _required("author", sa.Text),
        _required("kind", sa.Text, index=True),
        _required("data", sa.JSON),
    )
    op.create_table(
        "files",
        _required("id", sa.Integer, primary_key=True),
        _required("event_id", sa.Text, "events.id", index=True),
        _required("revision", sa.Integer, "entries.revision"),
        *(_required(name, sa.Text) for name in ("name", "sha256", "format", "group_key")),
        _required("options", sa.JSON),
    )
    op.create_table(
        "withdrawals",
        _required("file_id", sa.Integer, "files.id", primary_key=True, autoincrement=False),
        _required("revision", sa.Integer, "entries.revision"),
    )
    op.create_table(
        "outcomes",
        _required("event_id", sa.Text, "events.id", primary_key=True),
        _required("group_key", sa.Text, primary_key=True),
        _required("revision", sa.Integer, "entries.revision", primary_key=True),
        _required("data", sa.JSON),
    )
    op.create_table(
        "watched",
        _required("id", sa.Integer, primary_key=True),
        _required("path", sa.Text),
        _required("size", sa.BigInteger),
        _required("modified_ns", sa.BigInteger),
    )
