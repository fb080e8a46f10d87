"""An event as the shocks that it adds to its situation, each with the moment when it became known."""

from collections import defaultdict
from datetime import datetime
from weakref import WeakKeyDictionary

from portquake.intensities import rank
from portquake.jma.earthquake import fold_earthquake
from portquake.journal.entry import entries_of
from portquake.journal.events import OriginSet
from portquake.journal.stations import fold_network
from portquake.ports.geodesy import distances_km
from portquake.ports.register import Port
from portquake.ports.stations import Station
from portquake.records import JST, Flag, Origin, Reading
from portquake.service.view import EventView, Shaken
from portquake.triage.assessment import assess
from portquake.triage.judgement import LEAST_PSI
from portquake.triage.left_out import ports_of_rejection, ports_of_station
from portquake.triage.sequence import Shock

_MATERIAL_WEIGHT = 0.15
_TYPED_REACH_KM = 30
_KEPT: WeakKeyDictionary[Shaken, list[Shock]] = WeakKeyDictionary()


def shocks_of(view: EventView) -> list[Shock]:
    """Return the event's own shock, then any others that its records turn out to be of."""
    if view.shaken not in _KEPT:
        _KEPT[view.shaken] = _shocks(view)
    return _KEPT[view.shaken]


def _shocks(view: EventView) -> list[Shock]:
    shaken, assessment = view.shaken, view.shaken.assessment
    arrivals = {
        (reading.site, reading.psi): shaken.arrivals.get(group, 0)
        for group, outcome in shaken.outcomes.items()
        for reading in outcome.readings
    }
    arrived = {station: arrivals[station.reading.site, station.psi] for station in assessment.stations}
    shocks = [Shock(view.event.id, assessment, _known_at(view), _late(view, arrived))]

    # An earlier version set these aside, or the event's time has been changed since they came.
    strays: defaultdict[Origin, list[Station]] = defaultdict(list)
    for station in assessment.stray_stations:
        origin = _origin_of(station.reading)
        strays[next((known for known in strays if known.same_earthquake(origin)), origin)].append(station)
    for origin, stations in strays.items():
        other = assess([s.reading for s in stations], assessment.register, assessment.posterior, origin)
        shocks.append(Shock(view.event.id, other, min(arrived[station] for station in stations)))
    return shocks


def _origin_of(reading: Reading) -> Origin:
    """Only a record with an origin or a start can be known to be of another earthquake."""
    return reading.site.origin or Origin(reading.site.start or datetime.now(JST))


def _known_at(view: EventView) -> int:
    """An event can be made ahead of its earthquake, so it is the first word of the shaking that counts."""
    origin = view.event.origin
    revisions = [file.upload for file in view.files if not file.withdrawn]
    for entry in entries_of(view.entries, OriginSet):
        if origin and entry.fact.origin and origin.same_earthquake(entry.fact.origin):
            revisions.append(entry.revision)
    return min(revisions, default=view.event.revision)


def _late(view: EventView, arrived: dict[Station, int]) -> dict[str, int]:
    """Return, by port, when something last came that may be of a later shock than the event's."""
    shaken, assessment = view.shaken, view.shaken.assessment
    register = assessment.register
    found = [(port, at) for refused, at in shaken.left_out for port in ports_of_rejection(refused, register)]
    for station, at in arrived.items():
        site = station.reading.site
        if not station.usable or station.psi < LEAST_PSI["slight"]:
            continue
        decides = station.port is not None and station.psi == assessment.by_code[station.port.code].psi
        is_unsure = Flag.UNCERTAIN_SHOCK in station.flags or (decides and not site.origin and not site.start)
        if station.port and is_unsure:
            found.append((station.port, at))
        if station.unmatched:
            found += [(port, at) for port in ports_of_station(station, register)]
    for result in assessment.ports:
        for support in result.shaking.supports if result.shaking else ():
            is_high = support.weight >= _MATERIAL_WEIGHT and support.station.psi >= LEAST_PSI["slight"]
            if is_high and Flag.UNCERTAIN_SHOCK in support.station.flags:
                found.append((result.port, arrived[support.station]))
    found += _typed_late(view)
    return {port.code: at for port, at in sorted(found, key=lambda pair: pair[1])}


def _typed_late(view: EventView) -> list[tuple[Port, int]]:
    """Return the ports near each strong intensity that was typed with no date, and when that came."""
    assessment, found = view.shaken.assessment, []
    register, shaken = assessment.register, [result.port for result in assessment.ports if result.is_shaken]
    for group, outcome in view.outcomes.items():
        strong = [i for i in outcome.intensities if i.origin is None and rank(i.level) >= rank("4")]
        if not strong:
            continue
        felt = fold_earthquake((), strong, fold_network(view.entries), register.position_of).felt
        areas = {area.code for area in felt.unexplained_areas}
        places = [station.position for station in felt.stations if station.position]
        for port in shaken:
            is_near = bool(places) and distances_km([port.position], places).min() <= _TYPED_REACH_KM
            if is_near or not areas.isdisjoint(register.intensity_areas(port)):
                found.append((port, view.shaken.arrivals.get(group, 0)))
    return found
