"""Assess every port for one earthquake, and rank them."""

import dataclasses
import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from portquake.fragility.posterior import Chance, Posterior
from portquake.i18n import Message
from portquake.intensities import Felt
from portquake.jma.tsunami import Tsunami
from portquake.ports.field import ShakingField, condition
from portquake.ports.geodesy import distances_km
from portquake.ports.names import split_station
from portquake.ports.register import Port, Register
from portquake.ports.shaking import Shaking
from portquake.ports.stations import Station, place_readings
from portquake.records import Flag, Origin, Reading, Rejection
from portquake.triage.cautions import Caution, cautions
from portquake.triage.inspection import inspection_of
from portquake.triage.left_out import unused_by_port
from portquake.triage.reassurance import Doubt
from portquake.triage.reports import Filed
from portquake.triage.result import Pin, PortResult
from portquake.triage.sequential import Policy

_FLAT_BELOW_PSI = 10.0


@dataclass(frozen=True, eq=False)
class Assessment:
    """The ports in rank order, then those without data, with all that the answer was made from."""

    ports: tuple[PortResult, ...]
    stations: tuple[Station, ...]
    origin: Origin | None
    register: Register
    posterior: Posterior
    fields: tuple[ShakingField, ...] = ()
    felt: Felt = dataclasses.field(default_factory=Felt)

    @cached_property
    def by_code(self) -> dict[str, PortResult]:
        return {result.port.code: result for result in self.ports}

    @property
    def ranked(self) -> list[PortResult]:
        return [result for result in self.ports if result.rank is not None]

    @cached_property
    def queue(self) -> list[PortResult]:
        """The ports as people see them: pinned, then affected, even with no data and so no rank."""

        def place(r: PortResult) -> tuple[float, bool, float]:
            # A port that only another earthquake has a figure for stands by that figure.
            return (
                r.pin.order if r.pin else math.inf,
                not r.affected,
                -r.told.chance.value if r.told.chance else 1,
            )

        return sorted(self.ports, key=place)

    def inspected(self, reports: Sequence[Filed], policy: Policy) -> "Assessment":
        if not reports:
            return self
        by_port = defaultdict(list)
        for filed in reports:
            by_port[filed.report.port].append(filed)
        results = [
            replace(r, inspection=inspection_of(tuple(own), r.grounds(policy)))
            if (own := by_port[r.port.code])
            else r
            for r in self.ports
        ]
        return replace(self, ports=rank(results))

    def pinned(self, pins: Mapping[str, Pin]) -> "Assessment":
        if not pins:
            return self
        return replace(self, ports=rank([replace(r, pin=pins.get(r.port.code)) for r in self.ports]))

    def under(self, tsunami: Tsunami) -> "Assessment":
        """Give each port the state of its forecast area, or the worse of two."""
        areas = [self.register.tsunami_areas(result.port) for result in self.ports]
        states = {codes: tsunami.worst_of(codes) for codes in set(areas)}
        results = (
            r if r.tsunami == states[codes] else replace(r, tsunami=states[codes])
            for r, codes in zip(self.ports, areas, strict=True)
        )
        return replace(self, ports=tuple(results))

    def doubted(self, rejections: Sequence[Rejection], strays: Sequence[Station] = ()) -> "Assessment":
        """Put in doubt each port whose own reading may be among those that were left out."""
        # The surface shakes more than the rock beneath it, so a borehole can contradict a low figure.
        below = [
            s
            for s in self.stations
            if s.reading.site.sensor != "surface" and Flag.OTHER_EARTHQUAKE not in s.flags
        ]
        unused = unused_by_port(self.by_code, self.register, rejections, [*self.unmatched, *strays, *below])
        results = [
            replace(r, flags=(*r.flags, Doubt.UNUSED_READING)) if r.port.code in unused else r
            for r in self.ports
        ]
        return replace(self, ports=tuple(results))

    @property
    def unmatched(self) -> list[Station]:
        return [station for station in self.stations if station.unmatched and station.usable]

    @property
    def stray_stations(self) -> list[Station]:
        return [station for station in self.stations if Flag.OTHER_EARTHQUAKE in station.flags]

    @property
    def strays(self) -> list[Rejection]:
        """The files whose records are of another earthquake, and so count for no port."""
        names = dict.fromkeys(name for station in self.stray_stations for name in station.reading.files)
        return [Rejection(name, Message("flag.other_earthquake")) for name in names]

    def suggestions(self, station: Station) -> list[Port]:
        return self.register.suggest(split_station(station.reading.port or station.name)[0])


def assess(
    readings: Sequence[Reading],
    register: Register,
    posterior: Posterior,
    origin: Origin | None = None,
    felt: Felt | None = None,
) -> Assessment:
    """Return every port's class and damage probability, the most likely damaged first."""
    stations = place_readings([_marked(reading, origin) for reading in readings], register, origin)
    certain = [station for station in stations if Flag.UNCERTAIN_SHOCK not in station.flags]
    fields = [condition(certain, origin, felt)]
    results = _results(fields[0], register, posterior, origin)
    # A reading that may be of another shock can raise a port's figure, but never lower it or clear it.
    if len(certain) < len(stations):
        fields.append(condition(stations, origin, felt))
        for code, result in _results(fields[1], register, posterior, origin).items():
            results[code] = _raised(results.get(code), result)
    ordered = [results.get(port.code) or PortResult(port) for port in _nearest_first(register.ports, origin)]
    return Assessment(
        rank(ordered), tuple(stations), origin, register, posterior, tuple(fields), felt or Felt()
    )


def _results(
    field: ShakingField, register: Register, posterior: Posterior, origin: Origin | None
) -> dict[str, PortResult]:
    highest_psi, results = float(posterior.data.psi.max()), {}
    for code, shaking in field.shaking(register.ports).items():
        port = register.by_code[code]
        flags = cautions(port, shaking, origin, highest_psi)
        results[code] = PortResult(port, shaking, _chance(posterior, shaking), flags, field=field)
    return results


def _chance(posterior: Posterior, shaking: Shaking) -> Chance:
    """A source gives hundreds of far ports a figure, at which the curve is flat. They share answers."""
    if shaking.uses_source and shaking.ln_sd and shaking.psi_high < _FLAT_BELOW_PSI:
        return _kept_chance(posterior, float(f"{shaking.psi:.2g}") or 1e-9, round(shaking.ln_sd, 1))
    return posterior.chance(shaking.psi, shaking.ln_sd)


@lru_cache(maxsize=20_000)
def _kept_chance(posterior: Posterior, psi: float, ln_sd: float) -> Chance:
    return posterior.chance(psi, ln_sd)


def _raised(certain: PortResult | None, with_all: PortResult) -> PortResult:
    if certain and (certain.psi or 0) >= (with_all.psi or 0):
        return certain
    if Caution.MAY_UNDERSTATE in with_all.flags or (certain and not certain.in_doubt):
        return with_all
    return replace(with_all, flags=(Caution.MAY_UNDERSTATE, *with_all.flags))


def _marked(reading: Reading, origin: Origin | None) -> Reading:
    if origin and origin.match_site(reading.site) == "unsure":
        return replace(reading, flags=reading.flags | {Flag.UNCERTAIN_SHOCK})
    return reading


def _nearest_first(ports: Sequence[Port], origin: Origin | None) -> Sequence[Port]:
    """Of the ports without data, those near the epicentre are the ones to worry about."""
    if origin is None or origin.epicentre is None:
        return ports
    distances = distances_km([origin.epicentre], [port.position for port in ports])[0]
    return [ports[index] for index in distances.argsort(kind="stable")]


def rank(results: Sequence[PortResult]) -> tuple[PortResult, ...]:
    """Number the ports by probability, under any pins. Ties go to a call to respond, then to PSI."""
    known = [
        (
            r.pin.order if r.pin else math.inf,
            -(r.told.chance or r.chance).value,
            r.action != "respond",
            -(r.psi or 0),
            r.port.code,
            r,
        )
        for r in results
        if r.chance
    ]
    ranked = [replace(entry[-1], rank=number) for number, entry in enumerate(sorted(known), 1)]
    return (*ranked, *(result for result in results if not result.chance))
