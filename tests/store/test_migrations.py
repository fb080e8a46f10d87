import sqlite3
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext

from portquake.errors import InputError
from portquake.service.workspace import Workspace
from portquake.store import tables

pytestmark = pytest.mark.both_databases


def test_the_migrations_build_the_tables_that_the_code_uses(workspace):
    with workspace.database.read() as journal:
        assert compare_metadata(MigrationContext.configure(journal.connection), tables.metadata) == []


def test_a_newer_store_is_refused_untouched(tmp_path):
    Workspace(tmp_path).close()
    path = tmp_path / "portquake.sqlite"
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.execute("UPDATE alembic_version SET version_num = '999'")
    before = path.read_bytes()
    with pytest.raises(InputError, match="newer Portquake"):
        Workspace(tmp_path)
    assert path.read_bytes() == before


def test_a_file_that_is_no_database_gets_a_clear_error(tmp_path):
    (tmp_path / "portquake.sqlite").write_bytes(b"not a database" * 100)
    with pytest.raises(InputError, match="Cannot open"):
        Workspace(tmp_path)
