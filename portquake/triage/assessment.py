"""Assess every port for one earthquake, and rank them."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from portquake.fragility.posterior import Chance, Posterior
from portquake.i18n import Message
from portquake.ports.estimator import Estimator
from portquake.ports.gaussian_process import GaussianProcess
from portquake.ports.geodesy import distances_km
from portquake.ports.names import split_station
from portquake.ports.register import Port, Register
from portquake.ports.shaking import Basis, Shaking, shaking_at_ports
from portquake.ports.stations import Station, place_readings
from portquake.records import Flag, Origin, Reading, Rejection
from portquake.triage.cautions import DOUBTS, Caution, cautions
from portquake.triage.inspection import Finding, Inspection
from portquake.triage.judgement import CALLS_FOR_INSPECTION, PsiClass, classify
from portquake.triage.reports import Filed, Grounds
from portquake.triage.sequential import Policy

ESTIMATOR = GaussianProcess()


@dataclass(frozen=True)
class Pin:
    """An officer's reason for putting a port on top. Pins stand in the ``order`` that they were set in."""

    reason: str
    order: int


@dataclass(frozen=True)
class PortResult:
    """One port's answer. Without data it has no shaking, chance or rank, and is never called safe.

    ``curve_chance`` is what the shaking alone gives, and ``chance`` what the reports make of that.
    """

    port: Port
    shaking: Shaking | None = None
    curve_chance: Chance | None = None
    flags: tuple[Caution | Flag, ...] = ()
    rank: int | None = None
    pin: Pin | None = None
    inspection: Inspection | None = None

    @cached_property
    def chance(self) -> Chance | None:
        return self.inspection.chance(self.curve_chance) if self.inspection else self.curve_chance

    @property
    def finding(self) -> Finding | None:
        return self.inspection.finding if self.inspection else None

    @property
    def standing(self) -> Finding | Basis:
        """The firmest thing that is known of it."""
        return self.finding or self.basis

    def grounds(self, policy: Policy) -> Grounds:
        field_only = self.psi_class in CALLS_FOR_INSPECTION or self.in_doubt
        return Grounds(self.curve_chance.value if self.curve_chance else None, field_only, policy)

    @property
    def basis(self) -> Basis:
        return self.shaking.basis if self.shaking else "no_data"

    @property
    def psi(self) -> float | None:
        return self.shaking.psi if self.shaking else None

    @property
    def psi_class(self) -> PsiClass | None:
        return classify(self.shaking.psi) if self.shaking else None

    @property
    def in_doubt(self) -> bool:
        """Whether the class is a low one that the evidence may be too weak to support."""
        return self.psi_class not in CALLS_FOR_INSPECTION and any(flag in DOUBTS for flag in self.flags)

    @property
    def affected(self) -> bool:
        """Whether it is worth an officer's thought: shaken past PSI 10, perhaps so, or reported on."""
        return self.inspection is not None or self.psi_class not in (None, "none") or self.in_doubt

    @property
    def action(self) -> str:
        """The key, in the ``triage`` catalogue's ``action_`` entries, of what to do."""
        if self.inspection and self.inspection.verdict == "respond" and self.finding == "damaged":
            return "respond"
        if self.finding or self.psi_class is None:
            return self.standing
        return f"{self.psi_class}_in_doubt" if self.in_doubt else self.psi_class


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

    @property
    def queue(self) -> list[PortResult]:
        """The ports as people see them: a pinned one is on top even if it has no data, and so no rank."""
        return sorted(self.ports, key=lambda result: result.pin.order if result.pin else math.inf)

    def inspected(self, reports: Sequence[Filed], policy: Policy) -> "Assessment":
        by_port = defaultdict(list)
        for filed in reports:
            by_port[filed.report.port].append(filed)
        results = [
            replace(r, inspection=Inspection(tuple(own), r.grounds(policy)))
            if (own := by_port[r.port.code])
            else r
            for r in self.ports
        ]
        return replace(self, ports=rank(results))

    def pinned(self, pins: Mapping[str, Pin]) -> "Assessment":
        return replace(self, ports=rank([replace(r, pin=pins.get(r.port.code)) for r in self.ports]))

    @property
    def unmatched(self) -> list[Station]:
        return [station for station in self.stations if station.unmatched and station.usable]

    @property
    def strays(self) -> list[Rejection]:
        """The files whose records are of another earthquake, and so count for no port."""
        others = (s.reading for s in self.stations if Flag.OTHER_EARTHQUAKE in s.flags)
        names = dict.fromkeys(name for reading in others for name in reading.files)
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
    stations = place_readings(readings, register, origin)
    shakings = shaking_at_ports(register.ports, stations, estimator)
    highest_psi = float(posterior.data.psi.max())

    def result(port: Port) -> PortResult:
        if (shaking := shakings.get(port.code)) is None:
            return PortResult(port)
        chance = posterior.chance(shaking.psi, shaking.ln_sd)
        return PortResult(port, shaking, chance, cautions(port, shaking, origin, highest_psi))

    return Assessment(
        rank([result(port) for port in _nearest_first(register.ports, origin)]),
        tuple(stations),
        origin,
        register,
        posterior,
    )


def _nearest_first(ports: Sequence[Port], origin: Origin | None) -> Sequence[Port]:
    """Of the ports without data, those near the epicentre are the ones to worry about."""
    if origin is None or origin.epicentre is None:
        return ports
    distances = distances_km([origin.epicentre], [port.position for port in ports])[0]
    return [ports[index] for index in distances.argsort(kind="stable")]


def rank(results: Sequence[PortResult]) -> tuple[PortResult, ...]:
    """Number the ports by probability, under any pins. Ties go to the higher PSI; the unknown come last."""
    known = [
        (r.pin.order if r.pin else math.inf, -r.chance.value, -(r.psi or 0), r.port.code, r)
        for r in results
        if r.chance
    ]
    ranked = [replace(entry[-1], rank=number) for number, entry in enumerate(sorted(known), 1)]
    return (*ranked, *(result for result in results if not result.chance))
