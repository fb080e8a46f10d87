"""Estimate measured shaking from each kind of evidence, with its earthquake left out of the fit."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from portquake import bundled
from portquake.intensities import Felt
from portquake.ports.field import condition
from portquake.ports.field.hindcast import Accuracy, Checks
from portquake.ports.field.layer import REACH_KM
from portquake.ports.field.readings import LEAST_HARMFUL_PSI
from portquake.ports.geodesy import distances_km
from portquake.ports.register import Port
from portquake.ports.shaking import CrossCheck, Shaking
from portquake.ports.stations import Station
from portquake.records import Z_95, Origin, Reading, Site
from portquake.triage.drill import first_word
from scripts.field.fit import fit
from scripts.field.records import Record, port_readings, records
from scripts.field.samples import Past, earthquakes

# Weaker shaking decides nothing, and is most of the records.
LEAST_SCORED_PSI = 3.0

Knowledge = Callable[[Past], tuple[Origin | None, Felt | None]]

EVIDENCE: dict[str, Knowledge] = {
    "intensity": lambda past: (past.origin, past.felt),
    "area_and_source": lambda past: (past.origin, first_word(past.felt)),
    "area": lambda past: (None, first_word(past.felt)),
    "source": lambda past: (past.origin, None),
}


@dataclass(frozen=True)
class Trial:
    event: str
    measured: float
    median: float
    ln_sd: float


def score(case: str, trials: Iterable[Trial]) -> Accuracy:
    trials = list(trials)
    errors = np.log([trial.median / trial.measured for trial in trials])
    inside = np.abs(errors) <= [Z_95 * trial.ln_sd for trial in trials]
    figures = (round(float(x), 3) for x in (np.sqrt(np.mean(errors**2)), errors.mean(), inside.mean()))
    return Accuracy(case, len(trials), len({trial.event for trial in trials}), *figures)


def _by_event(some: Iterable[Record]) -> dict[str, list[Record]]:
    grouped = defaultdict(list)
    for record in some:
        grouped[record.event].append(record)
    return grouped


def _as_port(record: Record) -> Port:
    return Port(f"{record.station} {record.position}", "", record.station, record.position)


def _station(record: Record, port: Port | None = None) -> Station:
    reading = Reading(Site(record.station, position=record.position), record.psi, record.pga_gal)
    return Station(reading, port, record.position, frozenset())


def _withheld(is_near: bool, has_origin: bool = True) -> Iterator[tuple[Record, Shaking]]:
    """Estimate each record from the others of its earthquake: all of them, or only those beyond reach."""
    for event, own in _by_event(records()).items():
        positions = [record.position for record in own]
        apart_km = distances_km(positions, positions)
        for record, away_km in zip(own, apart_km, strict=True):
            others = [(_station(r), km) for r, km in zip(own, away_km, strict=True) if r is not record]
            stations = [station for station, km in others if is_near or km > REACH_KM]
            is_usable = any(km <= REACH_KM for _, km in others) if is_near else bool(stations)
            if record.psi >= LEAST_SCORED_PSI and is_usable:
                field = condition(stations, record.origin if has_origin else None, None, fit(event))
                yield record, field.shaking([_as_port(record)])[_as_port(record).code]


def _at_records(
    known: Callable[[Record], tuple[Origin | None, Felt | None] | None],
) -> Iterator[tuple[Record, Shaking]]:
    for event, own in _by_event(r for r in records() if r.psi >= LEAST_SCORED_PSI).items():
        if given := known(own[0]):
            shaking = condition([], *given, fit(event)).shaking([_as_port(record) for record in own])
            yield from ((record, shaking[_as_port(record).code]) for record in own)


def _psi(found: Iterable[tuple[Record, Shaking]]) -> list[Trial]:
    return [Trial(record.event, record.psi, shaking.psi, shaking.ln_sd) for record, shaking in found]


def _pga(found: Iterable[tuple[Record, Shaking]]) -> list[Trial]:
    estimates = ((record, shaking.pga_estimate) for record, shaking in found)
    return [Trial(r.event, r.pga_gal, pga.median_gal, pga.ln_sd) for r, pga in estimates if pga]


def from_records() -> list[Accuracy]:
    """Return the scores that need only the bundled records."""
    near, source = list(_withheld(True)), list(_at_records(lambda record: (record.origin, None)))
    return [
        score("psi_near", _psi(near)),
        score("psi_near_no_origin", _psi(_withheld(True, has_origin=False))),
        score("psi_far", _psi(_withheld(False))),
        score("source", _psi(source)),
        score("pga_near", _pga(near)),
        score("pga_source", _pga(source)),
    ]


def _at_ports(known: Knowledge, events: Sequence[str]) -> Iterator[Trial]:
    for event in events:
        readings = {code: psi for (name, code), psi in port_readings().items() if name == event}
        field = condition([], *known(earthquakes()[event]), fit(event))
        for code, shaking in field.shaking([bundled.register().by_code[code] for code in readings]).items():
            yield Trial(event, readings[code], shaking.psi, shaking.ln_sd)


def from_samples() -> list[Accuracy]:
    """Return the scores that need past earthquakes' intensities."""
    events = sorted({event for event, _ in port_readings()})
    great = [event for event in events if earthquakes()[event].origin.is_great]
    ordinary = [event for event in events if event not in great]

    def intensities(record: Record) -> tuple[Origin | None, Felt | None] | None:
        past = earthquakes().get(record.event)
        return EVIDENCE["intensity"](past) if past else None

    felt = list(_at_records(intensities))
    return [
        *(score(f"ports_{name}", _at_ports(known, ordinary)) for name, known in EVIDENCE.items()),
        score("ports_great", _at_ports(EVIDENCE["intensity"], great)),
        score("intensity", _psi(felt)),
        score("pga_intensity", _pga(felt)),
    ]


def record_checks() -> list[Checks]:
    """Take every record for a port's own, and count those that the rest contradict."""
    found = []
    for case, has_origin in (("records", True), ("records_no_origin", False)):
        checks = []
        for event, own in _by_event(records()).items():
            ports = [_as_port(record) for record in own]
            stations = [_station(record, port) for record, port in zip(own, ports, strict=True)]
            # The check cannot fire in a weak earthquake, so that is spared a fit of its own.
            relations = fit(event if max(record.psi for record in own) >= LEAST_SCORED_PSI else "")
            field = condition(stations, own[0].origin if has_origin else None, None, relations)
            checks += [shaking.check for shaking in field.shaking(ports).values() if shaking.check]
        found += _tally(case, checks)
    return found


def port_checks() -> list[Checks]:
    """Set what ports measured against their earthquake's telegram."""
    checks = []
    for (event, code), psi in port_readings().items():
        port, past = bundled.register().by_code[code], earthquakes()[event]
        station = Station(Reading(Site(code), psi), port, port.position, frozenset())
        checks.append(condition([station], past.origin, past.felt, fit(event)).shaking([port])[code].check)
    return _tally("ports", [check for check in checks if check])[:1]


def _tally(case: str, checks: Sequence[CrossCheck]) -> list[Checks]:
    """Count them all, and those where the rest imply enough for the check to be able to fire."""
    strong = [check for check in checks if check.implied_psi >= LEAST_HARMFUL_PSI]
    groups = ((case, checks), (f"{case}_strong", strong))
    return [Checks(name, len(some), sum(check.is_contradicted for check in some)) for name, some in groups]
