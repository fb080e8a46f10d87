"""One event as one file, to be opened on another machine."""

from contextlib import closing
from pathlib import Path

from sqlalchemy.exc import IntegrityError

from portquake.errors import InputError
from portquake.journal.situation import Closed, Imported
from portquake.service.staging import temporary_staging
from portquake.service.view import load_view
from portquake.service.workspace import Workspace
from portquake.store.archive import EVENT, read_archive, write_archive
from portquake.store.database import FILE_NAME, Database
from portquake.store.events import EVENT_ID, insert_event, list_events
from portquake.store.transfer import copy_event, digests_in, replay_event


def export_event(workspace: Workspace, event_id: str, path: Path) -> None:
    view = workspace.view(event_id)
    with temporary_staging(workspace.folder) as scratch:
        with (
            closing(Database(scratch.folder)) as copy,
            copy.write() as into,
            workspace.database.read() as journal,
        ):
            copy_event(journal, into, event_id, view.event.revision)
        named = digests_in(view.entries)
        digests = {file.sha256 for file in view.files} | named.intersection(workspace.originals.digests())
        write_archive(path, EVENT, scratch.folder / FILE_NAME, workspace.originals, digests)


def import_event(workspace: Workspace, path: Path, *, for_study: bool = False) -> str:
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
                replay_event(source, target, event.id)
                target.append(event.id, Imported())
                if for_study:
                    target.append(event.id, Closed("study"))
                # Nothing is committed unless it can be shown.
                load_view(target, event.id, target.latest())
        except (ValueError, KeyError, TypeError, IndexError, IntegrityError) as error:
            raise InputError("store.bad_archive", name=path.name, cause=repr(error)) from None
    return event.id
