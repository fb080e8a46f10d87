"""An event's files, and what each group of them gave."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

from sqlalchemy import and_, func, select

from portquake.intensities import Intensity
from portquake.jma.telegram import Telegram
from portquake.journal.data import Uploaded, Withdrawn
from portquake.journal.entry import Entries, Entry, entries_of, facts_of
from portquake.readers.source import ReadOptions
from portquake.records import Reading, Rejection
from portquake.store import codec, facts, tables
from portquake.store.database import Journal

# Tsunami telegrams are stored under a format of their own, so that warnings are found without a search.
TSUNAMI = "tsunami"

_TSUNAMI_TELEGRAMS: dict[str, Telegram] = {}


@dataclass(frozen=True)
class StoredFile:
    """``upload`` is the revision that added it. A new file has neither that nor an id yet."""

    name: str
    sha256: str
    format: str
    group: str
    options: ReadOptions
    id: int = 0
    upload: int = 0
    withdrawn: bool = False


@dataclass(frozen=True)
class StoredOutcome:
    """``unusable`` holds the digests of the group's files that gave nothing."""

    readings: tuple[Reading, ...] = ()
    rejections: tuple[Rejection, ...] = ()
    unusable: frozenset[str] = frozenset()
    telegrams: tuple[Telegram, ...] = ()
    intensities: tuple[Intensity, ...] = ()


@dataclass(frozen=True)
class Upload:
    """Files that came together. ``rejections`` are of archives that could not be opened."""

    entry: Entry[Uploaded]
    files: tuple[StoredFile, ...]
    rejections: tuple[Rejection, ...]

    @property
    def live_files(self) -> list[StoredFile]:
        return [file for file in self.files if not file.withdrawn]


def fold_uploads(entries: Entries, files: Iterable[StoredFile]) -> list[Upload]:
    """Return an event's uploads, the newest first."""
    dismissed = {withdrawn.upload for withdrawn in facts_of(entries, Withdrawn)}
    by_upload: dict[int, list[StoredFile]] = {}
    for file in files:
        by_upload.setdefault(file.upload, []).append(file)
    return [
        Upload(
            entry,
            tuple(by_upload.get(entry.revision, ())),
            () if entry.revision in dismissed else entry.fact.rejections,
        )
        for entry in reversed(entries_of(entries, Uploaded))
    ]


def load_files(journal: Journal, event_id: str, until: int) -> list[StoredFile]:
    files, gone = tables.files, tables.withdrawals
    query = (
        select(files, gone.c.revision.label("gone"))
        .outerjoin(gone, and_(gone.c.file_id == files.c.id, gone.c.revision <= until))
        .where(files.c.event_id == event_id, files.c.revision <= until)
        .order_by(files.c.id)
    )
    return [
        StoredFile(
            r.name,
            r.sha256,
            r.format,
            r.group_key,
            codec.load_options(r.options),
            r.id,
            r.revision,
            bool(r.gone),
        )
        for r in journal.connection.execute(query)
    ]


def load_outcomes(journal: Journal, event_id: str, until: int) -> dict[str, StoredOutcome]:
    rows = tables.outcomes.c
    newest = (
        select(rows.group_key, func.max(rows.revision).label("revision"))
        .where(rows.event_id == event_id, rows.revision <= until)
        .group_by(rows.group_key)
        .subquery()
    )
    query = (
        select(rows.group_key, rows.data)
        .join(newest, and_(newest.c.group_key == rows.group_key, newest.c.revision == rows.revision))
        .where(rows.event_id == event_id)
        .order_by(rows.revision, rows.group_key)
    )
    return {group: _load_outcome(data) for group, data in journal.connection.execute(query)}


def _load_outcome(data: codec.Json) -> StoredOutcome:
    return StoredOutcome(
        tuple(map(codec.load_reading, data["readings"])),
        tuple(map(codec.load_rejection, data["rejections"])),
        frozenset(data["unusable"]),
        tuple(map(facts.loader(Telegram), data.get("telegrams", ()))),
        tuple(map(facts.loader(Intensity), data.get("intensities", ()))),
    )


def _dump_outcome(outcome: StoredOutcome) -> codec.Json:
    told = {"telegrams": outcome.telegrams, "intensities": outcome.intensities}
    return {
        "readings": [codec.dump_reading(reading) for reading in outcome.readings],
        "rejections": [codec.dump_rejection(rejection) for rejection in outcome.rejections],
        "unusable": sorted(outcome.unusable),
    } | {name: facts.dump_lean(values) for name, values in told.items() if values}


def load_tsunami_telegrams(journal: Journal, event_ids: Collection[str], until: int) -> dict[str, Telegram]:
    """Return those that some events have in use, by group. A group is a digest, so each is read once."""
    files, gone, rows = tables.files.c, tables.withdrawals.c, tables.outcomes.c
    withdrawn = select(gone.file_id).where(gone.revision <= until)
    query = select(files.event_id, files.group_key, files.revision).where(
        files.format == TSUNAMI, files.revision <= until, files.id.not_in(withdrawn)
    )
    found = {}
    for event_id, group, revision in journal.connection.execute(query).all():
        if event_id not in event_ids:
            continue
        if group not in _TSUNAMI_TELEGRAMS:
            same = rows.event_id == event_id, rows.group_key == group, rows.revision == revision
            data = journal.connection.execute(select(rows.data).where(*same)).scalar_one()
            (_TSUNAMI_TELEGRAMS[group],) = _load_outcome(data).telegrams
        found[group] = _TSUNAMI_TELEGRAMS[group]
    return found


def add_files(journal: Journal, event_id: str, revision: int, files: Sequence[StoredFile]) -> None:
    common = {"event_id": event_id, "revision": revision}
    rows = [
        common
        | {"name": f.name, "sha256": f.sha256, "format": f.format, "group_key": f.group}
        | {"options": codec.dump_options(f.options)}
        for f in files
    ]
    if rows:
        journal.connection.execute(tables.files.insert(), rows)


def withdraw_files(journal: Journal, revision: int, files: Iterable[StoredFile]) -> None:
    if rows := [{"file_id": file.id, "revision": revision} for file in files]:
        journal.connection.execute(tables.withdrawals.insert(), rows)


def add_outcomes(
    journal: Journal, event_id: str, revision: int, outcomes: Mapping[str, StoredOutcome]
) -> None:
    rows = [
        {"event_id": event_id, "group_key": group, "revision": revision, "data": _dump_outcome(outcome)}
        for group, outcome in outcomes.items()
    ]
    if rows:
        journal.connection.execute(tables.outcomes.insert(), rows)


def events_holding(journal: Journal, names: Collection[str] = (), form: str = "") -> set[str]:
    """Return the events that have had a file of one of some names, or of some format."""
    files = tables.files.c
    query = select(files.event_id).where(files.name.in_(names) | (files.format == form)).distinct()
    return set(journal.connection.scalars(query))


def load_watched(journal: Journal, prefix: str = "") -> set[tuple[str, int, int]]:
    """Return the path, size and time of each watched file that has been dealt with."""
    query = tables.watched.select().where(tables.watched.c.path.startswith(prefix))
    return {(row.path, row.size, row.modified_ns) for row in journal.connection.execute(query)}


def add_watched(journal: Journal, seen: Iterable[tuple[str, int, int]]) -> None:
    if rows := [{"path": path, "size": size, "modified_ns": time} for path, size, time in seen]:
        journal.connection.execute(tables.watched.insert(), rows)
