"""Of several servers on one database, the one that does the background work."""

import zlib

from sqlalchemy import Connection, Engine, func, select
from sqlalchemy.exc import DBAPIError


class Leader:
    """Holds a PostgreSQL advisory lock, which passes to another server when this one's connection ends."""

    def __init__(self, engine: Engine, task: str) -> None:
        self._engine, self._key = engine, zlib.crc32(f"portquake {task}".encode())
        self._connection: Connection | None = None

    def leads(self) -> bool:
        if self._engine.dialect.name == "sqlite":
            return True
        try:
            if self._connection is None:
                self._connection = self._engine.connect().execution_options(isolation_level="AUTOCOMMIT")
            # Asking again for a lock that one holds succeeds, and shows that the connection still lives.
            return bool(self._connection.scalar(select(func.pg_try_advisory_lock(self._key))))
        except DBAPIError:
            self.resign()
            raise

    def resign(self) -> None:
        if self._connection is not None:
            self._connection.invalidate()
            self._connection.close()
            self._connection = None
