"""Add files to an event and withdraw them, measuring again only the records that change."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TypeVar

from portquake.errors import NotFoundError
from portquake.intake.batch import Outcome, read_groups, read_waveforms
from portquake.intake.parts import Part, grouped, identify
from portquake.journal.data import FilesChanged, Uploaded, Withdrawn
from portquake.journal.events import Named, OriginSet
from portquake.motion.record import Waveform
from portquake.ports.stations import prevailing_origin
from portquake.readers.source import ReadOptions, Source
from portquake.records import Origin, Reading, Rejection
from portquake.service.view import EventView
from portquake.service.workspace import Workspace, checked_text
from portquake.store.database import Journal
from portquake.store.events import load_event
from portquake.store.files import StoredFile, StoredOutcome, Upload, add_files, add_outcomes, withdraw_files

T = TypeVar("T")
Progress = Callable[[int, int], None]


@dataclass(frozen=True)
class Receipt:
    """What became of an upload. If nothing in it was new, it has no ``upload`` number."""

    upload: int | None
    files: int
    duplicates: tuple[str, ...]
    readings: tuple[Reading, ...]
    rejections: tuple[Rejection, ...]


def with_options(part: Part, options: ReadOptions) -> Part:
    """Return a staged part with the user's answers. A station's name may change its group."""
    source = replace(part.source, options=options)
    return identify(source) if options.station else replace(part, source=source)


def store_parts(
    workspace: Workspace,
    event_id: str,
    parts: Sequence[Part],
    unopened: Sequence[Rejection] = (),
    progress: Progress | None = None,
) -> Receipt:
    """Store staged files in an event, and return once they are safe on disk and measured."""
    with ThreadPoolExecutor(2) as pool:
        digests = list(pool.map(lambda part: part.source.sha256(), parts))
    workspace.originals.keep(zip((part.source.path for part in parts), digests, strict=True))

    def attempt(view: EventView) -> Receipt:
        live = {file.sha256: file for file in view.files if not file.withdrawn}
        failed = {sha256 for outcome in view.outcomes.values() for sha256 in outcome.unusable}
        new: dict[str, StoredFile] = {}
        duplicates = []
        for part, sha256 in zip(parts, digests, strict=True):
            # A file that failed is tried again: it may now come with a unit, or its StationXML.
            if sha256 in new or (sha256 in live and sha256 not in failed):
                duplicates.append(part.source.name)
            else:
                new[sha256] = StoredFile(
                    part.source.name, sha256, part.format, part.group, part.source.options
                )
        if not new and not unopened:
            return Receipt(None, 0, tuple(duplicates), (), ())
        retried = [live[sha256] for sha256 in new if sha256 in live]
        fact = Uploaded(len(new), tuple(unopened))
        revision, outcomes = _change(workspace, view, list(new.values()), retried, fact, progress)
        names = {file.name for file in new.values()}
        readings = tuple(reading for outcome in outcomes for reading in outcome.readings)
        rejections = (*unopened, *(r for outcome in outcomes for r in outcome.rejections if r.file in names))
        return Receipt(revision, len(new), tuple(duplicates), readings, rejections)

    return _in_turn(workspace, event_id, attempt)


def find_upload(view: EventView, number: int) -> Upload:
    found = next((upload for upload in view.uploads if upload.entry.revision == number), None)
    if found is None:
        raise NotFoundError("store.no_upload")
    return found


def withdraw(workspace: Workspace, event_id: str, upload: int, file_id: int | None = None) -> None:
    """Stop using an upload, or one file of it. The files stay in the store."""
    workspace.own_event(event_id)

    def attempt(view: EventView) -> None:
        found = find_upload(view, upload)
        gone = [file for file in found.live_files if file_id in (None, file.id)]
        if gone or (file_id is None and found.rejections):
            fact = Withdrawn(len(gone), upload if file_id is None else None)
            _change(workspace, view, [], gone, fact, None)

    _in_turn(workspace, event_id, attempt)


def edit_event(workspace: Workspace, event_id: str, name: str, origin: Origin | None) -> None:
    """Rename an event and state its origin or, with None, leave that to its records."""
    workspace.own_event(event_id)
    with workspace.lock("files", event_id):
        view = workspace.view(event_id)
        with workspace.database.write() as journal:
            if (name := checked_text(name, "name")) != view.event.name:
                journal.append(event_id, Named(name))
            if origin != view.event.origin:
                from_records = prevailing_origin(station.reading for station in view.assessment.stations)
                journal.append(event_id, OriginSet(origin or from_records, stated=origin is not None))


def waveform_of(workspace: Workspace, view: EventView, reading: Reading) -> Waveform | None:
    """Read a stored record again, for its plots."""
    group = next((key for key, outcome in view.outcomes.items() if reading in outcome.readings), None)
    if group is None or not reading.has_waveform:
        return None
    files = (file for file in view.files if not file.withdrawn)
    parts = _groups(workspace, files, {group})[group]
    return next((w for w in read_waveforms(parts, Outcome()) if w.reading.site == reading.site), None)


class _OvertakenError(Exception):
    """Another server changed the event's files while these were being measured."""


def _in_turn(workspace: Workspace, event_id: str, attempt: Callable[[EventView], T]) -> T:
    """Change an event's files. This server's changes queue; one overtaken by another server starts again."""
    with workspace.lock("files", event_id):
        while True:
            with suppress(_OvertakenError):
                return attempt(workspace.view(event_id))


def _groups(workspace: Workspace, files: Iterable[StoredFile], wanted: set[str]) -> dict[str, list[Part]]:
    parts = (
        Part(Source(file.name, workspace.originals.path(file.sha256), file.options), file.format, file.group)
        for file in files
        if file.group in wanted or file.format == "stationxml"
    )
    return {group: parts for group, parts in grouped(parts).items() if group in wanted}


def _change(
    workspace: Workspace,
    view: EventView,
    new: list[StoredFile],
    gone: list[StoredFile],
    fact: FilesChanged,
    progress: Progress | None,
) -> tuple[int, list[StoredOutcome]]:
    gone_ids = {file.id for file in gone}
    files = [*(file for file in view.files if not file.withdrawn and file.id not in gone_ids), *new]
    changed = {file.group for file in (*new, *gone)}
    if any(file.format == "stationxml" for file in (*new, *gone)):
        changed |= {file.group for file in files if file.format == "seed"}
    outcomes = dict.fromkeys(changed, StoredOutcome()) | {
        group: StoredOutcome(
            tuple(o.readings), tuple(o.rejections), frozenset(path.name for path in o.unusable)
        )
        for group, o in read_groups(_groups(workspace, files, changed), progress).items()
    }
    with workspace.database.write() as journal:
        if journal.entries(view.event.id, FilesChanged, after=view.event.revision):
            raise _OvertakenError
        revision = journal.append(view.event.id, fact)
        add_files(journal, view.event.id, revision, new)
        withdraw_files(journal, revision, gone)
        add_outcomes(journal, view.event.id, revision, outcomes)
        readings = [r for outcome in {**view.outcomes, **outcomes}.values() for r in outcome.readings]
        _settle_origin(journal, view.event.id, readings, keep_unconfirmed=bool(new))
    return revision, list(outcomes.values())


def _settle_origin(
    journal: Journal, event_id: str, readings: list[Reading], *, keep_unconfirmed: bool
) -> None:
    """Keep the origin while any record bears it out, so that a flood of aftershock files cannot take over."""
    event = load_event(journal, event_id)
    dated = [reading for reading in readings if reading.site.origin]
    supporters = [reading for reading in dated if event.origin and event.origin.explains(reading.site)]
    origin = prevailing_origin(supporters or dated)
    if not event.origin_is_stated and origin != event.origin and (origin or not keep_unconfirmed):
        journal.append(event_id, OriginSet(origin, stated=False))
