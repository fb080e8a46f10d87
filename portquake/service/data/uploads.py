"""Add files and withdraw them."""

import secrets
from collections.abc import Callable, Collection, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path

from portquake.errors import InputError, NotFoundError
from portquake.intake.ahead import Ahead
from portquake.intake.batch import Outcome, read_groups, read_waveforms, same_record
from portquake.intake.parts import INVENTORY, Part, grouped, identify
from portquake.journal.data import FilesChanged, RejectionsChecked, Uploaded, Withdrawn
from portquake.journal.events import Named, OriginSet
from portquake.motion.record import Waveform
from portquake.ports.stations import prevailing_origin
from portquake.readers.source import ReadOptions, Source
from portquake.records import Origin, Reading, Rejection
from portquake.service.data.changes import Change, commit, in_turn, measure_again, parts_of
from portquake.service.data.filing import Filing
from portquake.service.data.routing import Router, Shelf
from portquake.service.situation.closing import settle
from portquake.service.view import EventView
from portquake.service.workspace import Workspace, checked_text
from portquake.store.events import SITUATION
from portquake.store.files import StoredOutcome, Upload

Progress = Callable[[int, int], None]


@dataclass(frozen=True)
class Share:
    """The part of an upload that went to one event."""

    event_id: str
    upload: int
    readings: int
    is_new: bool
    telegrams: int = 0
    intensities: int = 0


@dataclass(frozen=True)
class Receipt:
    """What became of an upload. The first of ``shares`` is the event that it was put in, if it was."""

    files: int
    duplicates: tuple[str, ...]
    readings: tuple[Reading, ...]
    rejections: tuple[Rejection, ...]
    shares: tuple[Share, ...] = ()
    # Those of ``rejections`` that no event keeps.
    homeless: tuple[Rejection, ...] = ()

    @property
    def upload(self) -> int | None:
        """The number by which all of it is withdrawn. If nothing in it was new, it has none."""
        return self.shares[0].upload if self.shares else None


def with_options(part: Part, options: ReadOptions) -> Part:
    """Return a staged part with the user's answers. A station's name may change its group."""
    if options == part.source.options:
        return part
    source = replace(part.source, options=options)
    return identify(source) if options.station else replace(part, source=source)


def store_parts(
    workspace: Workspace,
    event_id: str | None,
    parts: Sequence[Part],
    unopened: Sequence[Rejection] = (),
    progress: Progress | None = None,
    *,
    situation: str = SITUATION,
    may_have_grown: bool = False,
    is_old: bool = False,
    is_from_feed: bool = False,
    ahead: Ahead | None = None,
) -> Receipt:
    """Store staged files, each under its own earthquake, and return once they are safe on disk and measured.

    What names no earthquake goes to ``event_id``. With None, nobody has said which it is of. The feed keeps
    its own account of the telegrams that could not be read.
    """
    parts, twins = _keep(workspace, parts, ahead.flushed if ahead else ())
    groups = _grouped(workspace, parts, event_id, situation)
    known = {group: outcome for group, same in groups.items() if ahead and (outcome := ahead.outcome(same))}
    known |= read_groups({group: same for group, same in groups.items() if group not in known}, progress)
    outcomes = {group: known[group] for group in groups}

    def attempt(seen: int) -> Receipt:
        target = workspace.event(event_id) if event_id else None
        filing = Filing(workspace, Router(workspace, target, situation))
        news = filing.without_repeats(groups, outcomes) if may_have_grown else outcomes
        filing.share_out(groups, news, has_unopened=bool(unopened), keeps_telegrams=not is_from_feed)
        return _commit_filing(workspace, seen, filing, tuple(unopened), twins, is_old=is_old)

    return in_turn(workspace, attempt)


def _keep(
    workspace: Workspace, parts: Sequence[Part], flushed: Collection[Path]
) -> tuple[list[Part], list[str]]:
    """Move files among the originals. Return them there, each once, and the names of any repeats."""
    with ThreadPoolExecutor(2) as pool:
        taken = pool.map(Source.sha256, [part.source for part in parts if not part.digest])
        digests = [part.digest or next(taken) for part in parts]
    paths = workspace.originals.keep(zip((part.source.path for part in parts), digests, strict=True), flushed)
    kept: dict[str, Part] = {}
    twins = []
    for part, sha256, path in zip(parts, digests, paths, strict=True):
        options = replace(part.source.options, every_earthquake=True)
        source = replace(part.source, path=path, options=options)
        if sha256 in kept:
            twins.append(source.name)
        kept.setdefault(sha256, replace(part, source=source, digest=sha256))
    return list(kept.values()), twins


def _grouped(
    workspace: Workspace, parts: Sequence[Part], event_id: str | None, situation: str
) -> dict[str, list[Part]]:
    """Group files, and hand those that need it the StationXML that came before."""
    earlier: list[Part] = []
    if any(part.format == "seed" for part in parts):
        events = (
            e for e in workspace.events() if e.id == event_id or (e.is_open and e.situation == situation)
        )
        files = [
            f for e in events for f in workspace.view(e.id).files if f.format == INVENTORY and not f.withdrawn
        ]
        new = {part.group for part in parts}
        earlier = [same[0] for same in parts_of(workspace, files, {f.group for f in files} - new).values()]
    return grouped([*parts, *earlier])


def _commit_filing(
    workspace: Workspace,
    seen: int,
    filing: Filing,
    unopened: tuple[Rejection, ...],
    twins: Sequence[str],
    *,
    is_old: bool,
) -> Receipt:
    changes = [change for change in filing.changes.values() if change.new or change.gone or change.outcomes]
    first = filing.router.target or (filing.home if unopened else None)
    if first and (unopened or any(change.shelf.situation == first.situation for change in changes)):
        changes = [filing.change(first), *(change for change in changes if change.shelf is not first)]
    for change in changes:
        measure_again(workspace, change)
    lot = secrets.token_hex(8) if len(changes) > 1 else ""
    facts: list[tuple[Change, FilesChanged]] = [
        (change, Uploaded(len(change.new), unopened if change.shelf is first else (), lot, index > 0, is_old))
        for index, change in enumerate(changes)
    ]
    revisions = commit(workspace, seen, facts) if changes else []

    names = {file.name for change in changes for file in change.new}
    added = [[c.outcomes[group] for group in {f.group for f in c.new} & c.outcomes.keys()] for c in changes]
    refused = (r for outcomes in added for outcome in outcomes for r in outcome.rejections if r.file in names)
    views = [
        workspace.view(c.shelf.event_id) for c in changes if any(o.intensities for o in c.outcomes.values())
    ]
    unplaced = (
        r for view in views for rows in view.shaken.unplaced.values() for r in rows if r.file in names
    )
    return Receipt(
        files=len(names),
        duplicates=tuple(dict.fromkeys((*twins, *(name for name in filing.duplicates if name not in names)))),
        readings=tuple(r for outcomes in added for outcome in outcomes for r in outcome.readings),
        rejections=tuple(dict.fromkeys((*unopened, *refused, *unplaced, *filing.homeless))),
        homeless=(*(() if first else unopened), *filing.homeless),
        shares=tuple(
            _share(change.shelf, revision, outcomes)
            for change, revision, outcomes in zip(changes, revisions, added, strict=True)
        ),
    )


def _share(shelf: Shelf, revision: int, outcomes: Sequence[StoredOutcome]) -> Share:
    telegrams = [telegram for outcome in outcomes for telegram in outcome.telegrams]
    typed = sum(len(outcome.intensities) for outcome in outcomes)
    return Share(
        shelf.event_id,
        revision,
        readings=sum(len(outcome.readings) for outcome in outcomes),
        is_new=shelf.is_new,
        telegrams=len(telegrams),
        intensities=typed + sum(len(telegram.stations or telegram.areas) for telegram in telegrams),
    )


def find_upload(view: EventView, number: int) -> Upload:
    found = next((upload for upload in view.uploads if upload.entry.revision == number), None)
    if found is None:
        raise NotFoundError("store.no_upload")
    return found


def withdraw(workspace: Workspace, event_id: str, upload: int, file_id: int | None = None) -> None:
    """Stop using an upload, or one file of it, with what it gave to other earthquakes. The files stay."""
    workspace.own_event(event_id)

    def attempt(seen: int) -> None:
        found = find_upload(workspace.view(event_id), upload)
        digests = {file.sha256 for file in found.files if file_id in (None, file.id)}
        changes: list[tuple[Change, FilesChanged]] = []
        for share_id, number in _shares(workspace, found):
            view = workspace.view(share_id)
            share = find_upload(view, number)
            gone = [file for file in share.live_files if file_id is None or file.sha256 in digests]
            if gone or (file_id is None and share.rejections):
                measure_again(workspace, change := Change(Shelf.of(view.event), view, gone=gone))
                changes.append((change, Withdrawn(len(gone), number if file_id is None else None)))
        if changes:
            commit(workspace, seen, changes)

    in_turn(workspace, attempt)


def _shares(workspace: Workspace, upload: Upload) -> list[tuple[str, int]]:
    """Return the events and numbers of an upload's parts. One that is only a share goes by itself."""
    entries, fact = [upload.entry], upload.entry.fact
    if fact.lot and not fact.is_share:
        with workspace.database.read() as journal:
            later = journal.of_all_events(Uploaded, after=upload.entry.revision)
        entries += [entry for entry in later if entry.fact.lot == fact.lot]
    return [(entry.event_id or "", entry.revision) for entry in entries]


def check_rejections(workspace: Workspace, event_id: str, seen: int) -> None:
    """Take an officer's word that what was left out up to a revision hides no reading."""
    workspace.own_event(event_id)
    with workspace.database.write() as journal:
        if journal.entries(event_id, Uploaded, after=seen):
            raise InputError("data.more_came")
        journal.append(event_id, RejectionsChecked())
    settle(workspace, event_id)


def edit_event(workspace: Workspace, event_id: str, name: str, origin: Origin | None) -> None:
    """Rename an event and state its origin or, with None, leave that to its records."""
    workspace.own_event(event_id)
    with workspace.lock("files"):
        view = workspace.view(event_id)
        with workspace.database.write() as journal:
            if (name := checked_text(name, "name")) != view.event.name:
                journal.append(event_id, Named(name))
            if origin != view.event.origin:
                told = view.shaken.quake.origin if view.shaken.quake else None
                from_records = prevailing_origin(station.reading for station in view.assessment.stations)
                journal.append(
                    event_id, OriginSet(origin or told or from_records, origin is not None, view.event.region)
                )
    settle(workspace, event_id)


def waveform_of(workspace: Workspace, view: EventView, reading: Reading) -> Waveform | None:
    """Read a stored record again, for its plots."""
    for part in view.parts if reading.has_waveform else ():
        for group, outcome in part.outcomes.items():
            if any(known.site == reading.site and known.psi == reading.psi for known in outcome.readings):
                files = parts_of(workspace, (file for file in part.files if not file.withdrawn), {group})[
                    group
                ]
                return next(
                    (
                        w
                        for w in read_waveforms(files, Outcome())
                        if same_record(w.reading.site, reading.site)
                    ),
                    None,
                )
    return None
