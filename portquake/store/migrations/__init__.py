"""Bring a store up to the current format."""

from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Engine

from portquake.errors import InputError


def migrate(engine: Engine) -> None:
    """Apply every missing migration in one transaction. A newer store is refused before any write."""
    config = Config()
    config.set_main_option("script_location", str(Path(__file__).parent).replace("%", "%%"))
    scripts = ScriptDirectory.from_config(config)
    with engine.connect() as connection:
        found = MigrationContext.configure(connection).get_current_revision()
    if found == scripts.get_current_head():
        return
    if found is not None and found not in {script.revision for script in scripts.walk_revisions()}:
        raise InputError("store.newer", found=found)
    with engine.begin() as connection:
        if engine.dialect.name == "sqlite":
            # Python's SQLite driver starts no transaction for a change of tables.
            connection.exec_driver_sql("PRAGMA journal_mode = WAL")
            connection.exec_driver_sql("BEGIN IMMEDIATE")
        else:
            # Two servers may start at once.
            connection.exec_driver_sql("SELECT pg_advisory_xact_lock(1301)")
        config.attributes["connection"] = connection
        command.upgrade(config, "head")
