"""An event as the shocks that it adds to its situation, each with the moment when it became known."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from itertools import compress
from weakref import WeakKeyDictionary

from portquake.intensities import rank
from portquake.jma.earthquake import fold_earthquake
from portquake.journal.entry import entries_of
from portquake.journal.events import OriginSet
from portquake.journal.situation import Imported
from portquake.journal.stations import fold_network
from portquake.ports.geodesy import distances_km
from portquake.ports.register import Port
from portquake.ports.stations import Station
from portquake.records import JST, Flag, Origin, Reading, Site
from portquake.service.view import EventView, Shaken
from portquake.store.files import StoredOutcome
from portquake.triage.assessment import assess
from portquake.triage.judgement import LEAST_PSI
from portquake.triage.left_out import ports_of_rejection, ports_of_station
from portquake.triage.sequence import Shock

_MATERIAL_WEIGHT = 0.15
_NEXT_DOOR_KM = 10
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
    """An event can be made ahead of its earthquake, so it is the first word of this shaking that counts."""
    origin, origins = view.event.origin, entries_of(view.entries, OriginSet)
    # An origin that records brought to an undated event may be of a later shock than what it held.
    trusts_undated = next((entry.fact.stated for entry in origins if entry.fact.origin), True)

    def tells_of_it(outcome: StoredOutcome) -> bool:
        sites = [
            *(r.site for r in outcome.readings),
            *(Site("", origin=i.origin) for i in outcome.intensities),
        ]
        return bool(outcome.telegrams) or any(
            origin.match_site(site) == "same" if origin and (site.origin or site.start) else trusts_undated
            for site in sites
        )

    groups = {group for group, outcome in view.outcomes.items() if tells_of_it(outcome)}
    revisions = [file.upload for file in view.files if not file.withdrawn and file.group in groups]
    for entry in origins:
        if origin and entry.fact.origin and origin.same_earthquake(entry.fact.origin):
            revisions.append(entry.revision)
    return min(revisions, default=view.event.revision)


def unseen_by_imports(shock: Shock, views: Sequence[EventView]) -> Shock:
    """Reports that were made on another machine knew nothing of this one's earthquakes."""
    late = {
        filed.report.port: max(entry.revision, shock.late.get(filed.report.port, 0))
        for view in views
        if view.event.id != shock.event_id and view.reports
        for entry in entries_of(view.entries, Imported)
        for filed in view.reports
        if filed.first_id < entry.revision
    }
    return replace(shock, late={**shock.late, **late}) if late else shock


def _late(view: EventView, arrived: dict[Station, int]) -> dict[str, int]:
    """Return, by port, when something last came that may be of a later shock than the event's."""
    shaken, assessment = view.shaken, view.shaken.assessment
    register = assessment.register
    found = [(port, at) for refused, at in shaken.left_out for port in ports_of_rejection(refused, register)]
    for station, at in arrived.items():
        if not station.usable or station.psi < LEAST_PSI["slight"]:
            continue
        if station.port and _is_unsure(station):
            found.append((station.port, at))
        if station.position and _is_unsure(station):
            near = (
                distances_km([station.position], [port.position for port in register.ports])[0]
                <= _NEXT_DOOR_KM
            )
            found += [(port, at) for port in compress(register.ports, near)]
        if station.unmatched:
            found += [(port, at) for port in ports_of_station(station, register)]
    for result in assessment.ports:
        for support in result.shaking.supports if result.shaking else ():
            is_high = support.weight >= _MATERIAL_WEIGHT and support.station.psi >= LEAST_PSI["slight"]
            if is_high and _is_unsure(support.station):
                found.append((result.port, arrived[support.station]))
    found += _typed_late(view)
    return {port.code: at for port, at in sorted(found, key=lambda pair: pair[1])}


def _is_unsure(station: Station) -> bool:
    site = station.reading.site
    return Flag.UNCERTAIN_SHOCK in station.flags or not (site.origin or site.start)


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
