"""Assess every port for one earthquake, and rank them."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from portquake.fragility.posterior import Posterior
from portquake.i18n import Message
from portquake.ports.estimator import Estimator
from portquake.ports.gaussian_process import GaussianProcess
from portquake.ports.geodesy import distances_km
from portquake.ports.names import split_station
from portquake.ports.register import Port, Register
from portquake.ports.shaking import Shaking, shaking_at_ports
from portquake.ports.stations import Station, place_readings
from portquake.records import Flag, Origin, Reading, Rejection
from portquake.triage.cautions import Caution, cautions
from portquake.triage.inspection import Inspection
from portquake.triage.left_out import unused_by_port
from portquake.triage.reassurance import Doubt
from portquake.triage.reports import Filed
from portquake.triage.result import Pin, PortResult
from portquake.triage.sequential import Policy

ESTIMATOR = GaussianProcess()


@dataclass(frozen=True, eq=False)
class Assessment:
    """The ports in rank order, then those without data, with all that the answer was made from."""

    ports: tuple[PortResult, ...]
    stations: tuple[Station, ...]
    origin: Origin | None
    register: Register
    posterior: Posterior

    @cached_property
    def by_code(self) -> dict[str, PortResult]:
        return {result.port.code: result for result in self.ports}

    @property
    def ranked(self) -> list[PortResult]:
        return [result for result in self.ports if result.rank is not None]

    @cached_property
    def queue(self) -> list[PortResult]:
        """The ports as people see them: pinned, then affected, even with no data and so no rank."""
        return sorted(self.ports, key=lambda r: (r.pin.order if r.pin else math.inf, not r.affected))

    def inspected(self, reports: Sequence[Filed], policy: Policy) -> "Assessment":
        if not reports:
            return self
        by_port = defaultdict(list)
        for filed in reports:
            by_port[filed.report.port].append(filed)
        results = [
            replace(
                r,
                inspection=Inspection(tuple(own), r.grounds(policy)),
            )
            if (own := by_port[r.port.code])
            else r
            for r in self.ports
        ]
        return replace(self, ports=rank(results))

    def pinned(self, pins: Mapping[str, Pin]) -> "Assessment":
        if not pins:
            return self
        return replace(self, ports=rank([replace(r, pin=pins.get(r.port.code)) for r in self.ports]))

    def doubted(self, rejections: Sequence[Rejection], strays: Sequence[Station] = ()) -> "Assessment":
        """Put in doubt each port whose own reading may be among those that were left out."""
        unused = unused_by_port(self.by_code, self.register, rejections, [*self.unmatched, *strays])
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
    estimator: Estimator = ESTIMATOR,
) -> Assessment:
    """Return every port's class and damage probability, the most likely damaged first."""
    stations = place_readings([_marked(reading, origin) for reading in readings], register, origin)
    certain = [station for station in stations if Flag.UNCERTAIN_SHOCK not in station.flags]
    shakings = shaking_at_ports(register.ports, certain, estimator)
    # A reading that may be of another shock can raise a port's figure, but never lower it or clear it.
    doubtful: dict[str, Shaking] = {}
    if len(certain) < len(stations):
        for code, shaking in shaking_at_ports(register.ports, stations, estimator).items():
            if code not in shakings:
                doubtful[code] = shaking
            elif shaking.psi > shakings[code].psi:
                shakings[code] = shaking
    highest_psi = float(posterior.data.psi.max())

    def result(port: Port) -> PortResult:
        if (shaking := shakings.get(port.code) or doubtful.get(port.code)) is None:
            return PortResult(port)
        chance = posterior.chance(shaking.psi, shaking.ln_sd)
        flags = cautions(port, shaking, origin, highest_psi)
        if port.code in doubtful and Caution.MAY_UNDERSTATE not in flags:
            flags = (Caution.MAY_UNDERSTATE, *flags)
        return PortResult(port, shaking, chance, flags)

    return Assessment(
        rank([result(port) for port in _nearest_first(register.ports, origin)]),
        tuple(stations),
        origin,
        register,
        posterior,
    )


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
            -r.chance.value,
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
