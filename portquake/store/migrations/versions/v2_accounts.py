"""Format 2: accounts, failed sign-ins, and the key that signs sessions."""

import sqlalchemy as sa
from alembic import op

revision = "2"
down_revision = "1"


def upgrade() -> None:
    op.create_table(
        "accounts",
        sa.Column("name", sa.Text, primary_key=True),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("kind", "role", "secret_hash", "stamp")),
    )
    op.create_table(
        "attempts",
        *(sa.Column(name, sa.Text, nullable=False) for name in ("name", "address")),
        sa.Column("at_s", sa.BigInteger, nullable=False),
    )
    op.create_table("session_key", sa.Column("key", sa.Text, nullable=False))
