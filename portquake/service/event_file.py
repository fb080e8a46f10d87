"""One event as one file, to be opened on another machine."""

import json
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from sqlalchemy import Table
from sqlalchemy.exc import IntegrityError

from portquake.errors import InputError
from portquake.service.staging import temporary_staging
from portquake.service.view import load_view
from portquake.service.workspace import Workspace
from portquake.store import tables
from portquake.store.archive import EVENT, copy_rows, read_archive, write_archive
from portquake.store.database import FILE_NAME, Database, Journal
from portquake.store.events import EVENT_ID, insert_event, list_events
from portquake.store.originals import DIGEST

# Who is mailed, and what has been, is the sending machine's own business.
_LEFT_BEHIND = ("recipients", "notice", "notice_tried", "default_model")
# The keys of entries' data that hold a revision, which changes on the way in.
_REFERENCES = ("replaces", "upload")


def export_event(workspace: Workspace, event_id: str, path: Path) -> None:
    view, entries, files = workspace.view(event_id), tables.entries.c, tables.files.c
    kept = [entry for entry in view.entries if entry.kind not in _LEFT_BEHIND]
    with temporary_staging(workspace.folder) as scratch:
        with (
            closing(Database(scratch.folder)) as copy,
            copy.write() as into,
            workspace.database.read() as journal,
        ):
            source, target, until = journal.connection, into.connection, view.event.revision
            copy_rows(source, target, tables.events, tables.events.c.id == event_id)
            bears = (entries.event_id == event_id) | entries.event_id.is_(None)
            copy_rows(
                source,
                target,
                tables.entries,
                bears,
                entries.kind.not_in(_LEFT_BEHIND),
                entries.revision <= until,
            )
            copy_rows(source, target, tables.files, files.event_id == event_id, files.revision <= until)
            gone = tables.withdrawals.c
            copy_rows(
                source,
                target,
                tables.withdrawals,
                gone.revision <= until,
                gone.file_id == files.id,
                files.event_id == event_id,
            )
            outcomes = tables.outcomes.c
            copy_rows(
                source, target, tables.outcomes, outcomes.event_id == event_id, outcomes.revision <= until
            )
        named = {digest for entry in kept for digest in DIGEST.findall(json.dumps(entry.data))}
        digests = {file.sha256 for file in view.files} | named.intersection(workspace.originals.digests())
        write_archive(path, EVENT, scratch.folder / FILE_NAME, workspace.originals, digests)


def import_event(workspace: Workspace, path: Path) -> str:
    """Add the event in a file, and return its id. Its sender's ports and settings apply to it alone."""
    with (
        temporary_staging(workspace.folder) as scratch,
        read_archive(path, EVENT, scratch.folder) as (copy, files),
    ):
        try:
            with copy.read() as source, workspace.database.write() as target:
                (event,) = list_events(source)
                if any(known.id == event.id for known in list_events(target)):
                    raise InputError("store.event_exists", id=event.id)
                if not EVENT_ID.fullmatch(event.id):
                    raise ValueError(event.id)
                workspace.originals.keep(files)
                insert_event(target, event.id, event.kind)
                _replay(source, target, event.id)
                # Nothing is committed unless it can be shown.
                load_view(target, event.id, target.latest())
        except (ValueError, KeyError, TypeError, IndexError, IntegrityError) as error:
            raise InputError("store.bad_archive", name=path.name, cause=repr(error)) from None
    return event.id


def _replay(source: Journal, target: Journal, event_id: str) -> None:
    revisions: dict[int, int] = {}
    for entry in source.entries(event_id):
        data = {**entry.data} | {
            key: revisions[entry.data[key]] for key in _REFERENCES if entry.data.get(key)
        }
        revisions[entry.revision] = target.copy(replace(entry, event_id=event_id, data=data))

    def rows(table: Table) -> list[dict[str, object]]:
        found = source.connection.execute(table.select().order_by(*table.primary_key)).mappings()
        return [{**row, "revision": revisions[row["revision"]]} for row in found]

    file_ids = {}
    for row in rows(tables.files):
        old_id = row.pop("id")
        file_ids[old_id] = target.connection.execute(
            tables.files.insert().values(row).returning(tables.files.c.id)
        ).scalar_one()
    for row in rows(tables.withdrawals):
        target.connection.execute(
            tables.withdrawals.insert().values(row | {"file_id": file_ids[row["file_id"]]})
        )
    for row in rows(tables.outcomes):
        target.connection.execute(tables.outcomes.insert().values(row))
