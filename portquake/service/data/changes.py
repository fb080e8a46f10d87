"""Change the files of some events, all or none, measuring again only the records that need it."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import TypeVar

from portquake.intake.batch import Outcome, read_groups
from portquake.intake.parts import INVENTORY, Part, grouped
from portquake.intensities import rank
from portquake.jma.earthquake import located
from portquake.journal.data import FilesChanged
from portquake.journal.events import Named, OriginSet
from portquake.journal.situation import Closed, Joined
from portquake.ports.stations import prevailing_origin
from portquake.readers.source import Source
from portquake.records import Flag, Origin, Reading
from portquake.service.data.routing import Shelf
from portquake.service.situation.closing import close_if_harmless, settle
from portquake.service.view import EventView, as_of_kind
from portquake.service.workspace import Workspace
from portquake.store.database import Journal
from portquake.store.events import DRILL_SITUATION, SITUATION, begin_event, load_event
from portquake.store.files import StoredFile, StoredOutcome, add_files, add_outcomes, withdraw_files

T = TypeVar("T")


@dataclass(eq=False)
class Change:
    """What is to happen to one event's files. ``view`` is the event before it, or None for a new one."""

    shelf: Shelf
    view: EventView | None
    new: list[StoredFile] = field(default_factory=list)
    gone: list[StoredFile] = field(default_factory=list)
    outcomes: dict[str, StoredOutcome] = field(default_factory=dict)

    @property
    def kept(self) -> list[StoredFile]:
        """The files that it had, and will still have."""
        gone_ids = {file.id for file in self.gone}
        return [f for f in (self.view.files if self.view else ()) if not f.withdrawn and f.id not in gone_ids]

    @property
    def outcomes_after(self) -> list[StoredOutcome]:
        return list({**(self.view.outcomes if self.view else {}), **self.outcomes}.values())


class _OvertakenError(Exception):
    """Another server changed some files while these were being measured."""


def in_turn(workspace: Workspace, attempt: Callable[[int], T]) -> T:
    """Run an attempt, given the revision that it starts from, until no other server overtakes it."""
    with workspace.lock("files"):
        while True:
            with workspace.database.read() as journal:
                seen = journal.latest()
            with suppress(_OvertakenError):
                return attempt(seen)


def parts_of(workspace: Workspace, files: Iterable[StoredFile], wanted: set[str]) -> dict[str, list[Part]]:
    parts = (
        Part(Source(file.name, workspace.originals.path(file.sha256), file.options), file.format, file.group)
        for file in files
        if file.group in wanted or file.format == INVENTORY
    )
    return {group: parts for group, parts in grouped(parts).items() if group in wanted}


def stored(outcome: Outcome) -> StoredOutcome:
    unusable = frozenset(path.name for path in outcome.unusable)
    told = tuple(outcome.telegrams), tuple(outcome.intensities)
    return StoredOutcome(tuple(outcome.readings), tuple(outcome.rejections), unusable, *told)


def as_unsure(reading: Reading) -> Reading:
    return replace(reading, flags=reading.flags | {Flag.UNCERTAIN_SHOCK})


def measure_again(workspace: Workspace, change: Change) -> None:
    """Read the groups whose new files join older ones, or that lose some, or whose StationXML changes."""
    kept, moved = change.kept, (*change.new, *change.gone)
    groups = {file.group for file in moved} & {file.group for file in kept}
    if any(file.format == INVENTORY for file in moved):
        groups |= {file.group for file in kept if file.format == "seed"}
    for file in change.gone:
        change.outcomes.setdefault(file.group, StoredOutcome())
    elsewhere = [e.origin for e in workspace.events() if e.origin and e.situation == change.shelf.situation]
    for group, outcome in read_groups(parts_of(workspace, (*kept, *change.new), groups)).items():
        earlier = (change.outcomes.get(group), change.view.outcomes.get(group) if change.view else None)
        was_unsure = any(Flag.UNCERTAIN_SHOCK in r.flags for o in earlier if o for r in o.readings)
        outcome.readings = [
            as_unsure(reading) if was_unsure else reading
            for reading in outcome.readings
            if not _is_filed_elsewhere(reading, change.shelf.origin, elsewhere)
        ]
        change.outcomes[group] = stored(outcome)


def _is_filed_elsewhere(reading: Reading, own: Origin | None, others: Sequence[Origin]) -> bool:
    """One file can hold the records of several earthquakes, and is then kept under each."""
    is_stray = own is not None and not own.explains(reading.site)
    return is_stray and any(other.explains(reading.site) for other in others)


def commit(workspace: Workspace, seen: int, changes: Sequence[tuple[Change, FilesChanged]]) -> list[int]:
    """Write the changes together, and return their revisions."""
    revisions = []
    with workspace.database.write() as journal:
        if journal.of_all_events(FilesChanged, OriginSet, after=seen):
            raise _OvertakenError
        for change, fact in changes:
            event_id = change.shelf.event_id
            if change.shelf.is_new:
                _begin(journal, change.shelf)
            revisions.append(revision := journal.append(event_id, fact))
            add_files(journal, event_id, revision, change.new)
            withdraw_files(journal, revision, change.gone)
            add_outcomes(journal, event_id, revision, change.outcomes)
            _settle_origin(journal, change)
            if _is_small_news(change):
                close_if_harmless(journal, event_id)
    for change, _ in changes:
        settle(workspace, change.shelf.event_id)
    return revisions


def _begin(journal: Journal, shelf: Shelf) -> None:
    if shelf.situation == SITUATION:
        begin_event(journal, shelf.event_id, "real", Named(shelf.name))
    else:
        drill = Joined(shelf.situation.removesuffix(DRILL_SITUATION))
        begin_event(journal, shelf.event_id, "drill", Named(shelf.name), drill)
    if shelf.for_study:
        journal.append(shelf.event_id, Closed("study"))


def _settle_origin(journal: Journal, change: Change) -> None:
    """Keep the origin while any record bears it out, so that a flood of aftershock files cannot take over."""
    event, outcomes = load_event(journal, change.shelf.event_id), change.outcomes_after
    readings = [reading for outcome in outcomes for reading in outcome.readings]
    telegrams = as_of_kind((each for outcome in outcomes for each in outcome.telegrams), event.kind)
    quake = located(telegrams, (each for outcome in outcomes for each in outcome.intensities))
    guide = event.origin or change.shelf.origin
    dated = [reading for reading in readings if reading.site.origin]
    supporters = [reading for reading in dated if guide and guide.match_site(reading.site) == "same"]
    origin = prevailing_origin(supporters)
    if quake.origin:
        origin = quake.origin.filled_from(origin)
    if (
        origin is None
        and guide
        and (change.new or telegrams or any(_started_with(guide, r) for r in readings))
    ):
        origin = guide
    origin = origin or prevailing_origin(dated)
    if not event.origin_is_stated and (origin, quake.region) != (event.origin, event.region):
        journal.append(event.id, OriginSet(origin, stated=False, region=quake.region))


def _is_small_news(change: Change) -> bool:
    """Say whether an earthquake that no screen shows has only got telegrams of weak shaking."""
    outcomes = change.outcomes.values()
    is_unseen = change.shelf.situation == SITUATION and (change.view is None or not change.view.event.is_open)
    areas = (area for outcome in outcomes for telegram in outcome.telegrams for area in telegram.areas)
    return is_unseen and all(o.telegrams for o in outcomes) and all(rank(a.level) < rank("6-") for a in areas)


def _started_with(origin: Origin, reading: Reading) -> bool:
    return reading.site.start is not None and origin.explains(reading.site)
