"""Back a whole store up, even while it serves, and bring it back."""

from contextlib import closing
from pathlib import Path

from portquake.errors import InputError
from portquake.service.staging import temporary_staging
from portquake.service.workspace import Workspace
from portquake.store import tables
from portquake.store.archive import BACKUP, copy_store, read_archive, write_archive
from portquake.store.database import FILE_NAME, Database


def back_up(workspace: Workspace, path: Path) -> None:
    with temporary_staging(workspace.folder) as scratch:
        with (
            closing(Database(scratch.folder)) as copy,
            copy.write() as target,
            workspace.database.snapshot() as source,
        ):
            copy_store(source.connection, target.connection)
        # Files are kept before the rows that name them and never removed, so all that the rows need are here.
        write_archive(
            path, BACKUP, scratch.folder / FILE_NAME, workspace.originals, workspace.originals.digests()
        )


def restore(workspace: Workspace, path: Path) -> None:
    """Fill an empty store. One that holds anything is refused, so that restoring can lose nothing."""
    with (
        temporary_staging(workspace.folder) as scratch,
        read_archive(path, BACKUP, scratch.folder) as (copy, files),
        copy.read() as source,
        workspace.database.write() as target,
    ):
        if target.latest() or target.connection.execute(tables.accounts.select()).first():
            raise InputError("store.not_empty", path=str(workspace.folder))
        workspace.originals.keep(files)
        copy_store(source.connection, target.connection)
