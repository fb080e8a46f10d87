"""Drills: events of invented or borrowed shaking, released all at once or over time."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from portquake.errors import InputError, check_range
from portquake.exports.figures import DRILL_MARK
from portquake.i18n import LANGUAGES, Translator
from portquake.jma.drill_telegrams import ISSUED, JUST_BEFORE
from portquake.journal.briefing import Batch, BatchReleased, DrillPlanned
from portquake.journal.entry import facts_of
from portquake.readers.jma_tables import network
from portquake.records import JST, Origin
from portquake.service.briefing.drill_script import FIRST_WORD, Story, batches_of
from portquake.service.data.uploads import store_parts
from portquake.service.ports.register import load_register
from portquake.service.staging import temporary_staging
from portquake.service.view import EventView
from portquake.service.workspace import Workspace
from portquake.store.database import signed
from portquake.store.events import Event
from portquake.triage.drill import NANKAI, Scenario, invented_felt, invented_readings

LONGEST_MINUTES = 24 * 60


def drill_from_scenario(workspace: Workspace, scenario: Scenario, seed: int, minutes: float) -> Event:
    with workspace.database.read() as journal:
        readings = invented_readings(scenario, load_register(journal), seed)
    if not readings:
        raise InputError("drill.drill_is_empty")
    names = [Translator(lang)("drill.nankai") if scenario == NANKAI else "" for lang in LANGUAGES]
    origin = Origin(_now() - FIRST_WORD, scenario.magnitude, scenario.epicentre, scenario.depth_km)
    story = Story(origin, invented_felt(scenario, network(), seed), readings, scenario == NANKAI, seed)
    return _create(workspace, names, story, minutes)


def drill_from_event(workspace: Workspace, source_id: str, minutes: float) -> Event:
    """Play an event's shaking again, as if it were happening now."""
    assessment = workspace.view(source_id).assessment
    origin = replace(assessment.origin or Origin(_now()), time=_now() - FIRST_WORD)
    readings = [
        replace(
            s.reading, site=replace(s.reading.site, position=s.position), port=s.port.code if s.port else ""
        )
        for s in assessment.stations
        if s.usable
    ]
    if not (readings or assessment.felt.stations):
        raise InputError("drill.drill_is_empty")
    names = [workspace.event(source_id).title(Translator(lang)) for lang in LANGUAGES]
    return _create(workspace, names, Story(origin, assessment.felt, readings), minutes)


def _now() -> datetime:
    return datetime.now(JST).replace(microsecond=0)


def _create(workspace: Workspace, names: Sequence[str], story: Story, minutes: float) -> Event:
    check_range("minutes", minutes, 0, LONGEST_MINUTES)
    plan, (name_ja, name_en) = DrillPlanned(tuple(batches_of(story, minutes))), names
    event = workspace.create_event(name_en, drill=plan, name_ja=name_ja)
    _release(workspace, event.id, plan.batches[:1] if minutes else plan.batches)
    return workspace.event(event.id)


def waiting_batches(view: EventView) -> list[Batch]:
    # Format 2 knew a batch to be released by its file alone.
    released = {file.name for part in view.parts for file in part.files}
    released.update(name for fact in facts_of(view.entries, BatchReleased) for name in fact.names)
    plans = facts_of(view.entries, DrillPlanned)
    return [batch for plan in plans for batch in plan.batches if batch.name not in released]


def release_next(workspace: Workspace, event_id: str) -> None:
    with workspace.lock("drill", event_id):
        _release(workspace, event_id, waiting_batches(workspace.view(event_id))[:1])


def _release(workspace: Workspace, event_id: str, batches: Sequence[Batch]) -> None:
    if not batches:
        return
    # However fast they are released, no two telegrams are of the same second.
    earlier = (
        telegram.issued + timedelta(seconds=1) for telegram in workspace.view(event_id).shaken.telegrams
    )
    issued = max([_now(), *earlier])
    with temporary_staging(workspace.folder) as staging, signed(DRILL_MARK):
        staging.add(
            staging.write(batch.name, _dated(batch, issued + timedelta(seconds=n)))
            for n, batch in enumerate(batches)
        )
        store_parts(workspace, event_id, staging.parts())
        workspace.database.record(event_id, BatchReleased(tuple(batch.name for batch in batches)))


def _dated(batch: Batch, issued: datetime) -> bytes:
    just_before = issued - timedelta(seconds=1)
    return (
        batch.table.replace(ISSUED, issued.isoformat()).replace(JUST_BEFORE, just_before.isoformat()).encode()
    )


class DrillClock:
    """Releases the batches that have fallen due, also after a restart."""

    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self._finished: set[str] = set()

    def tick(self, now: datetime | None = None) -> None:
        for event in self.workspace.events():
            if event.kind == "drill" and event.is_open and event.id not in self._finished:
                view = self.workspace.view(event.id)
                batches = waiting_batches(view)
                if not batches:
                    self._finished.add(event.id)
                # The first batch is released by whoever makes the drill.
                elif view.files and batches[0].due <= (now or datetime.now(JST)):
                    release_next(self.workspace, event.id)
