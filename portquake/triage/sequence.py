"""Several earthquakes as one situation. Giving each port its largest shock is ours, not a paper's."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import timedelta
from functools import cached_property, lru_cache

from portquake import intensities
from portquake.intensities import Intensity
from portquake.ports.geodesy import distances_km
from portquake.ports.register import Port, Register
from portquake.ports.stations import Station
from portquake.triage.assessment import Assessment, rank
from portquake.triage.cautions import Caution
from portquake.triage.inspection import Inspection, inspection_of
from portquake.triage.judgement import LEAST_PSI
from portquake.triage.reassurance import Doubt, gravity
from portquake.triage.reports import Filed
from portquake.triage.result import Cause, PortResult
from portquake.triage.sequential import Policy

# An earthquake under this magnitude is not taken to have reached PSI 10, unless a reading says so.
_HARMLESS_MAGNITUDE = 5.0
# In 2011, PSI passed 50 at 380 km.
_REACH_KM = 500.0
# From this magnitude, a few stations say little of where an unlocated earthquake reached.
_FAR_MAGNITUDE = 7.5
_STRONG_RANK = intensities.rank("5-")
_FORESHOCK = timedelta(days=2)


@dataclass(frozen=True, eq=False)
class Shock:
    """One earthquake's shaking, and the revision at which it became known.

    ``late`` gives the ports for which something came in later that may be of a later shock.
    """

    event_id: str
    shaken: Assessment
    known_at: int
    late: Mapping[str, int] = field(default_factory=dict)

    @cached_property
    def cause(self) -> Cause:
        return Cause(self.event_id, self.shaken.origin)

    @cached_property
    def unknown_ports(self) -> frozenset[str]:
        """The ports that it has no figure for, and may well have shaken."""
        unknown = [result.port for result in self.shaken.ports if result.shaking is None]
        origin, stations = self.shaken.origin, [s for s in self.shaken.stations if s.usable]
        strong: list[Station | Intensity] = [
            station for station in stations if station.psi >= LEAST_PSI["slight"]
        ]
        felt = self.shaken.felt
        if origin and origin.size is not None:
            is_large = origin.size >= _HARMLESS_MAGNITUDE
        else:
            is_large = origin is not None and not (stations or felt.stations or felt.areas)
        strong += [place for place in felt.stations if intensities.rank(place.level) >= _STRONG_RANK]
        if not unknown or not (strong or is_large):
            return frozenset()
        centres = [origin.epicentre] if origin and origin.epicentre else [s.position for s in strong]
        is_boundless = origin is not None and not origin.epicentre and (origin.size or 0) >= _FAR_MAGNITUDE
        if not centres or None in centres or is_boundless:
            return frozenset(port.code for port in unknown)
        nearest_km = distances_km([p.position for p in unknown], list(filter(None, centres))).min(axis=1)
        return frozenset(p.code for p, km in zip(unknown, nearest_km, strict=True) if km <= _REACH_KM)

    @cached_property
    def reached(self) -> frozenset[str]:
        """The ports that it shook to PSI 10, or may have."""
        return self.unknown_ports | {result.port.code for result in self.shaken.ports if result.is_shaken}

    def result(self, port: Port) -> PortResult:
        return self.shaken.by_code.get(port.code) or PortResult(port)


def combine(
    shocks: Sequence[Shock], reports: Sequence[Filed], policy: Policy, closed: Sequence[Shock] = ()
) -> Assessment:
    """Return the situation. The first shock lends it its origin and its curve.

    The ``closed`` shocks give no port its figure, but closing one inspects no quay.
    """
    sequence = _sequence(tuple(shocks), tuple(closed))
    by_port: dict[str, list[Filed]] = {}
    for filed in reports:
        by_port.setdefault(filed.report.port, []).append(filed)
    results = [sequence.result(port, by_port.get(port.code, []), policy) for port in sequence.ports]
    fields = tuple(dict.fromkeys(result.field for result in results if result.field))
    return replace(sequence.frame, ports=rank(results), fields=fields)


class _Sequence:
    """Some shocks, which outlast many reports. Each port is worked out again only when its own change."""

    def __init__(self, shocks: tuple[Shock, ...], closed: tuple[Shock, ...]) -> None:
        self._shocks, self._closed, lead = shocks, closed, shocks[0].shaken
        ports = {r.port.code: r.port for shock in shocks for r in shock.shaken.ports}
        register = lead.register
        if ports.keys() != register.by_code.keys():
            register = Register(tuple(ports.values()), register.sites, register.assignments)
        stations = {id(s.reading): s for shock in shocks for s in shock.shaken.stations if s.usable}
        strongest_first = tuple(sorted(stations.values(), key=lambda station: -station.psi))
        self.ports = list(ports.values())
        self.frame = replace(lead, stations=strongest_first, register=register)
        self._last: dict[str, tuple[list[Filed], Policy, PortResult]] = {}

    def result(self, port: Port, filed: list[Filed], policy: Policy) -> PortResult:
        last = self._last.get(port.code)
        if last is None or last[:2] != (filed, policy):
            result = _carried(port, self._shocks, self._closed, filed, policy)
            last = self._last[port.code] = filed, policy, result
        return last[2]


_sequence = lru_cache(maxsize=4)(_Sequence)


def _carried(
    port: Port, shocks: Sequence[Shock], closed: Sequence[Shock], filed: Sequence[Filed], policy: Policy
) -> PortResult:
    """Return the worst that a port has had since it was last inspected in full, with its reports."""
    every = (*shocks, *closed)
    times = {shock: _shaken_at(port, shock, every) for shock in every if port.code in shock.reached}
    shocks_at, shaken_at = tuple(sorted(times.values())), max(times.values(), default=0)
    if not filed:
        return replace(_beside(_worst(port, shocks), closed), shaken_at=shaken_at)
    inspection = Inspection(tuple(filed), filed[-1].grounds, shocks_at)
    since = [shock for shock in shocks if times.get(shock, shock.known_at) > inspection.last_full_at]
    result = _worst(port, since)
    if result.shaking is None and not any(port.code in shock.reached for shock in since):
        result = _worst(port, shocks)
    result = _beside(result, [shock for shock in closed if times.get(shock, 0) > inspection.last_full_at])
    inspection = inspection_of(inspection.filed, result.grounds(policy), shocks_at)
    return replace(result, inspection=inspection, shaken_at=shaken_at)


def _beside(result: PortResult, closed: Sequence[Shock]) -> PortResult:
    """Put a low figure in doubt if a closed earthquake called for an inspection that was never finished."""
    is_owed = any(_is_urgent(shock.result(result.port)) for shock in closed)
    if is_owed and not _is_urgent(result):
        return replace(result, flags=(*result.flags, Doubt.CLOSED_SHOCK))
    return result


def _shaken_at(port: Port, shock: Shock, shocks: Sequence[Shock]) -> int:
    """Return the revision from which an inspection covers a shock.

    The order in which things became known decides, since a date can be mistyped and a report can be late.
    Only a weaker foreshock is taken as covered by the inspection of a shock that followed it.
    """
    origin, psi = shock.shaken.origin, shock.result(port).psi
    covering = [
        other.known_at
        for other in shocks
        if origin
        and other.shaken.origin
        and timedelta(0) < other.shaken.origin.time - origin.time <= _FORESHOCK
        and psi is not None
        and psi <= (other.result(port).psi or 0)
    ]
    return max(min([shock.known_at, *covering]), shock.late.get(port.code, 0))


def _worst(port: Port, shocks: Sequence[Shock]) -> PortResult:
    known = [(result, shock) for shock in shocks if (result := shock.result(port)).shaking]
    unknown = [shock for shock in shocks if port.code in shock.reached and not shock.result(port).shaking]
    if known:
        worst, shock = max(known, key=lambda pair: pair[0].psi or 0)
        # A small shock's low figure says nothing of what a larger one did.
        if worst.is_shaken or not unknown:
            others = (result for result, _ in known if result is not worst)
            is_doubted = bool(unknown) or any(_could_outdo(other, worst) for other in others)
            flags = (*worst.flags, Doubt.OTHER_SHOCK) if is_doubted and not _is_urgent(worst) else worst.flags
            return replace(worst, flags=flags, cause=shock.cause)
    if unknown:
        shock = max(unknown, key=lambda shock: shock.result(port).in_doubt)
        return replace(shock.result(port), cause=shock.cause)
    return PortResult(port)


def _is_urgent(result: PortResult) -> bool:
    return (result.psi or 0) >= LEAST_PSI["substantial"]


def _could_outdo(other: PortResult, worst: PortResult) -> bool:
    """Say whether the doubt about a lesser shock reaches past the class of the greatest."""
    if not other.in_doubt or other.shaking is None:
        return False
    next_class_psi = LEAST_PSI["slight" if worst.psi_class == "none" else "substantial"]
    return other.doubts != [Caution.COULD_BE_HIGHER] or other.shaking.psi_high >= next_class_psi


def within(alone: Assessment, situation: Assessment) -> Assessment:
    """Return one earthquake's figures, under the situation's reports and pins and never milder advice."""
    results = []
    for own in alone.ports:
        whole = situation.by_code.get(own.port.code, own)
        result = replace(own, inspection=whole.inspection or own.inspection, pin=whole.pin or own.pin)
        if gravity(result.action) < gravity(whole.action):
            result = replace(result, inspection=whole.inspection, overruled_by=whole)
        results.append(replace(result, shaken_at=whole.shaken_at))
    return replace(alone, ports=rank(results))
