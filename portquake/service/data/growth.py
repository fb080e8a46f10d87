"""A watched file that has grown, or been saved again: take what is new in it, and lose nothing."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from portquake.intake.batch import Outcome
from portquake.intake.parts import TABLE, Part
from portquake.intensities import Intensity
from portquake.records import Flag, Reading
from portquake.service.data.changes import Change
from portquake.service.workspace import Workspace
from portquake.store.files import StoredFile, StoredOutcome, events_holding


def earlier_versions(
    workspace: Workspace, parts: Sequence[Part], situation: str
) -> list[tuple[str, StoredFile]]:
    """Return the files in use that have the name of one of these and other content, with their events."""
    digests = {part.source.name: part.source.path.name for part in parts}
    with workspace.database.read() as journal:
        holders = events_holding(journal, list(digests))
    views = (workspace.view(e.id) for e in workspace.events() if e.id in holders and e.situation == situation)
    return [
        (view.event.id, file)
        for view in views
        for file in view.files
        if not file.withdrawn and digests.get(file.name, file.sha256) != file.sha256
    ]


def supersede(
    workspace: Workspace,
    part: Part,
    fresh: Outcome,
    olds: Sequence[tuple[str, StoredFile]],
    change_of: Callable[[str], Change],
) -> Outcome:
    """Correct what the earlier versions of a file gave, and return what only the new one gives."""
    content, held = part.source.path.read_bytes(), StoredOutcome()
    told: set[Intensity] = set()
    for event_id, old in olds:
        beginning = workspace.originals.path(old.sha256).read_bytes()
        has_grown = content.startswith(beginning)
        if TABLE not in (part.format, old.format):
            if has_grown:
                change_of(event_id).gone.append(old)
            continue
        before = workspace.view(event_id).outcomes.get(old.group, StoredOutcome())
        after = _corrected(before, fresh, is_cut=not beginning.endswith(b"\n")) if has_grown else before
        if after != before and (after.readings or after.rejections or after.intensities):
            change_of(event_id).outcomes[old.group] = after
        elif after != before:
            change_of(event_id).gone.append(old)
        # A row with no date that is saved again a week later is of another night.
        if has_grown or workspace.event(event_id).is_open:
            held = StoredOutcome((*held.readings, *after.readings), (*held.rejections, *after.rejections))
            told.update(after.intensities)
    known = set(map(_bare, held.readings))
    return replace(
        fresh,
        readings=[reading for reading in fresh.readings if _bare(reading) not in known],
        intensities=[intensity for intensity in fresh.intensities if intensity not in told],
        rejections=[rejection for rejection in fresh.rejections if rejection not in held.rejections],
    )


def _corrected(before: StoredOutcome, fresh: Outcome, *, is_cut: bool) -> StoredOutcome:
    """Drop what came only of its writer having paused. A version that cannot be read takes nothing away."""
    if fresh.is_empty:
        return before
    readings = before.readings
    if is_cut and readings and _bare(readings[-1]) not in set(map(_bare, fresh.readings)):
        last = readings[-1]
        is_outdone = any(r.site.station == last.site.station and r.psi >= last.psi for r in fresh.readings)
        readings = readings[:-1] if is_outdone else readings
    return replace(
        before, readings=readings, rejections=tuple(r for r in before.rejections if r in fresh.rejections)
    )


def _bare(reading: Reading) -> Reading:
    """Without what depends on the rest of the table, or on when it came."""
    return replace(
        reading, flags=reading.flags - {Flag.UNCERTAIN_SHOCK, Flag.CONFLICTING_COPIES}, partial_time=""
    )
