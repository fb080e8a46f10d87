"""A store, or part of one, as a single zip file: a SQLite database and the original files.

Whatever database it came from, the one inside is SQLite, so that later versions can migrate it as any other.
"""

import hashlib
import shutil
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from sqlalchemy import Connection, Table, func, select

from portquake import limits
from portquake.errors import InputError
from portquake.store import tables
from portquake.store.database import FILE_NAME, Database
from portquake.store.originals import DIGEST, Originals, flush, patiently

BACKUP = b"Portquake backup"
EVENT = b"Portquake event"

_ROWS_AT_ONCE = 2000


def copy_rows(source: Connection, target: Connection, table: Table, *conditions: object) -> None:
    query = table.select().where(*conditions)  # type: ignore[arg-type]
    for rows in source.execute(query).mappings().partitions(_ROWS_AT_ONCE):
        target.execute(table.insert(), [dict(row) for row in rows])


def copy_store(source: Connection, target: Connection) -> None:
    """Copy every row into an empty store."""
    for table in (tables.counter, tables.session_key):
        target.execute(table.delete())
    for table in tables.metadata.sorted_tables:
        copy_rows(source, target, table)
        if target.dialect.name == "postgresql" and (serial := table.autoincrement_column) is not None:
            following = select(func.coalesce(func.max(serial), 0) + 1).scalar_subquery()
            target.execute(
                select(func.setval(func.pg_get_serial_sequence(table.name, serial.name), following, False))
            )


def write_archive(
    path: Path, kind: bytes, database: Path, originals: Originals, digests: Iterable[str]
) -> None:
    """Write under another name first, so that ``path`` is whole or as it was."""
    partial = path.with_name(f"{path.name}.part")
    try:
        partial.touch(0o600)
        with zipfile.ZipFile(partial, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            archive.comment = kind
            archive.write(database, FILE_NAME)
            for digest in sorted(digests):
                archive.write(originals.path(digest), digest)
        flush(partial)
        patiently(lambda: partial.replace(path))
    finally:
        patiently(lambda: partial.unlink(missing_ok=True))


@contextmanager
def read_archive(path: Path, kind: bytes, scratch: Path) -> Iterator[tuple[Database, list[tuple[Path, str]]]]:
    """Unpack and check an archive. Give its database, at the current format, and its files by digest."""
    try:
        with zipfile.ZipFile(path) as archive:
            if archive.comment != kind:
                raise InputError(
                    "store.not_backup" if kind == BACKUP else "store.not_event_file", name=path.name
                )
            members = [
                m for m in archive.infolist() if m.filename == FILE_NAME or DIGEST.fullmatch(m.filename)
            ]
            if (size := sum(member.file_size for member in members)) > shutil.disk_usage(scratch).free:
                raise InputError("store.no_room", size=size // limits.MB)
            archive.getinfo(FILE_NAME)
            files = [(Path(archive.extract(member, scratch)), member.filename) for member in members]
        files = [(file, digest) for file, digest in files if digest != FILE_NAME]
        if any(hashlib.sha256(file.read_bytes()).hexdigest() != digest for file, digest in files):
            raise zipfile.BadZipFile("checksum")
    except (zipfile.BadZipFile, zlib.error, KeyError, EOFError, RuntimeError) as error:
        raise InputError("store.bad_archive", name=path.name, cause=str(error)) from None
    with closing(Database(scratch)) as database:
        yield database, files
