"""Drills: events of invented or borrowed readings, released all at once or over time."""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from portquake.errors import InputError, check_range
from portquake.exports.figures import DRILL_MARK
from portquake.exports.spreadsheet import to_csv
from portquake.i18n import LANGUAGES, Translator
from portquake.journal.briefing import Batch, DrillPlanned
from portquake.journal.entry import facts_of
from portquake.ports.geodesy import distance_km
from portquake.records import JST, Origin, Reading
from portquake.service.data.uploads import store_parts
from portquake.service.ports.register import load_register
from portquake.service.staging import temporary_staging
from portquake.service.view import EventView
from portquake.service.workspace import Workspace
from portquake.store.database import signed
from portquake.store.events import Event
from portquake.triage.drill import NANKAI, Scenario, invented_readings

LONGEST_MINUTES = 24 * 60

_BATCHES = 6


def drill_from_scenario(workspace: Workspace, scenario: Scenario, seed: int, minutes: float) -> Event:
    with workspace.database.read() as journal:
        readings = invented_readings(scenario, load_register(journal), seed)
    names = [Translator(lang)("drill.nankai") if scenario == NANKAI else "" for lang in LANGUAGES]
    return _create(
        workspace, names, Origin(_now(), scenario.magnitude, scenario.epicentre), readings, minutes
    )


def drill_from_event(workspace: Workspace, source_id: str, minutes: float) -> Event:
    """Play an event's readings again, as if it were happening now."""
    assessment = workspace.view(source_id).assessment
    origin = replace(assessment.origin or Origin(_now()), time=_now())
    readings = [
        replace(
            s.reading, site=replace(s.reading.site, position=s.position), port=s.port.code if s.port else ""
        )
        for s in assessment.stations
        if s.usable
    ]
    names = [workspace.event(source_id).title(Translator(lang)) for lang in LANGUAGES]
    return _create(workspace, names, origin, readings, minutes)


def _now() -> datetime:
    return datetime.now(JST).replace(microsecond=0)


def _create(
    workspace: Workspace, names: Sequence[str], origin: Origin, readings: Sequence[Reading], minutes: float
) -> Event:
    check_range("minutes", minutes, 0, LONGEST_MINUTES)
    if not readings:
        raise InputError("drill.drill_is_empty")

    def from_source_km(reading: Reading) -> float:
        position = reading.site.position
        return distance_km(position, origin.epicentre) if position and origin.epicentre else 0.0

    ordered = sorted(readings, key=from_source_km)
    size = math.ceil(len(ordered) / (_BATCHES if minutes else 1))
    lots = [ordered[start : start + size] for start in range(0, len(ordered), size)]
    batches = [
        Batch(
            f"DRILL-{number + 1}.csv",
            origin.time + timedelta(minutes=minutes * number / max(1, len(lots) - 1)),
            _table(lot),
        )
        for number, lot in enumerate(lots)
    ]
    name_ja, name_en = names
    event = workspace.create_event(name_en, origin, drill=DrillPlanned(tuple(batches)), name_ja=name_ja)
    release_next(workspace, event.id)
    return event


def _table(readings: Sequence[Reading]) -> str:
    rows = [
        {"mark": DRILL_MARK, "station": r.site.station, "port": r.port, "psi": r.psi, "pga_gal": r.pga_gal}
        | {
            "lat": p.lat if (p := r.site.position) else None,
            "lon": p.lon if p else None,
            "flags": sorted(r.flags),
        }
        for r in readings
    ]
    return to_csv(list(rows[0]), rows)


def waiting_batches(view: EventView) -> list[Batch]:
    released = {file.name for part in view.parts for file in part.files}
    plans = facts_of(view.entries, DrillPlanned)
    return [batch for plan in plans for batch in plan.batches if batch.name not in released]


def release_next(workspace: Workspace, event_id: str) -> None:
    for batch in waiting_batches(workspace.view(event_id))[:1]:
        with temporary_staging(workspace.folder) as staging, signed(DRILL_MARK):
            staging.add([staging.write(batch.name, batch.table.encode())])
            store_parts(workspace, event_id, staging.parts())


class DrillClock:
    """Releases the batches that have fallen due, also after a restart."""

    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self._finished: set[str] = set()

    def tick(self, now: datetime | None = None) -> None:
        for event in self.workspace.events():
            if event.kind == "drill" and event.is_open and event.id not in self._finished:
                batches = waiting_batches(self.workspace.view(event.id))
                if not batches:
                    self._finished.add(event.id)
                elif batches[0].due <= (now or datetime.now(JST)):
                    release_next(self.workspace, event.id)
