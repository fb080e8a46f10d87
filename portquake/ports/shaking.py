"""The PSI at each port: its own station's, an estimate from those around it, or nothing."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from portquake.intensities import AreaIntensity, Intensity
from portquake.ports.estimator import Estimate, Estimator
from portquake.ports.register import Port
from portquake.ports.stations import Station
from portquake.records import Z_95, Flag, Floats, Position

Basis = Literal["measured", "estimated", "no_data"]
Evidence = Literal["psi", "intensity", "area", "source"]
# Why a source makes an estimate less sure: it is unlike those fitted, the observations had to supply its
# place or its size, or it is of unknown size and may not yet have shaken the port.
SourceLimit = Literal["great", "deep", "unlocated", "resized", "spreading"]


@dataclass(frozen=True)
class Support:
    """A station that a port's PSI rests on, and by how much."""

    station: Station
    weight: float
    distance_km: float | None = None


@dataclass(frozen=True)
class IntensitySupport:
    """An intensity station near a port, and its share in the port's PSI."""

    station: Intensity
    weight: float
    distance_km: float


@dataclass(frozen=True)
class PgaEstimate:
    """An estimate of PGA, as a lognormal variable."""

    median_gal: float
    ln_sd: float

    @property
    def low_gal(self) -> float:
        return self.median_gal * math.exp(-Z_95 * self.ln_sd)

    @property
    def high_gal(self) -> float:
        return self.median_gal * math.exp(Z_95 * self.ln_sd)


@dataclass(frozen=True)
class CrossCheck:
    """A port's own reading and stations, beside what everything else implies there."""

    measured_psi: float
    own: tuple[Support, ...]
    implied_psi: float
    implied_ln_sd: float
    is_contradicted: bool


@dataclass(frozen=True)
class Shaking:
    """A port's PSI, as a lognormal variable with median ``psi``. A measurement has no spread.

    ``supports`` and ``intensities`` of an estimate are in order of distance, and either may be empty.
    ``pga_gal`` is only ever a measurement; ``pga_estimate`` stands in where there is none.
    A port with a station has a ``check`` if anything else is known, even when that overrules the station.
    """

    basis: Basis
    psi: float
    ln_sd: float
    supports: tuple[Support, ...]
    pga_gal: float | None = None
    evidence: Evidence = "psi"
    intensities: tuple[IntensitySupport, ...] = ()
    area: AreaIntensity | None = None
    pga_estimate: PgaEstimate | None = None
    check: CrossCheck | None = None
    uses_source: bool = False
    source_limits: frozenset[SourceLimit] = frozenset()

    @property
    def is_contradicted(self) -> bool:
        return self.check is not None and self.check.is_contradicted

    @property
    def psi_low(self) -> float:
        return self.psi * math.exp(-Z_95 * self.ln_sd)

    @property
    def psi_high(self) -> float:
        return self.psi * math.exp(Z_95 * self.ln_sd)


@dataclass(frozen=True, eq=False)
class Field:
    """The stations that estimates are made from: one for each place, known to be at the surface."""

    stations: tuple[Station, ...]
    positions: tuple[Position, ...]
    ln_psi: Floats


def observed_field(stations: Sequence[Station]) -> Field:
    """Keep the largest reading of each place, so that a record that came twice has no double weight."""
    largest: dict[Position, Station] = {}
    for station in stations:
        if (
            station.usable
            and station.position
            and station.psi > 0
            and Flag.UNKNOWN_SUFFIX not in station.flags
        ):
            place = Position(round(station.position.lat, 4), round(station.position.lon, 4))
            if place not in largest or station.psi > largest[place].psi:
                largest[place] = station
    return Field(tuple(largest.values()), tuple(largest), np.log([s.psi for s in largest.values()]))


def shaking_at_ports(
    ports: Sequence[Port], stations: Sequence[Station], estimator: Estimator
) -> dict[str, Shaking]:
    """Return the shaking by port code, from PSI alone. A port with no station within reach is left out."""
    shaking, field = measured_shaking(stations), observed_field(stations)
    others = [port for port in ports if port.code not in shaking]
    estimates = estimator.estimate(field.positions, field.ln_psi, [port.position for port in others])
    for port, estimate in zip(others, estimates, strict=True):
        if estimate:
            shaking[port.code] = _estimated(estimate, field)
    return shaking


def measured_shaking(stations: Sequence[Station]) -> dict[str, Shaking]:
    """Return the shaking of the ports that have a station, by code."""
    own = defaultdict(list)
    for station in stations:
        if station.port and station.usable:
            own[station.port.code].append(station)
    return {code: _measured(candidates) for code, candidates in own.items()}


def _measured(stations: list[Station]) -> Shaking:
    """Take the largest reading, but never one of an unknown instrument over a known surface one."""
    best = max(stations, key=lambda s: (Flag.UNKNOWN_SUFFIX not in s.flags, s.psi, not s.may_understate))
    supports = tuple(Support(station, float(station is best)) for station in stations)
    return Shaking("measured", best.psi, 0.0, supports, best.reading.pga_gal)


def _estimated(estimate: Estimate, field: Field) -> Shaking:
    supports = tuple(Support(field.stations[n.index], n.weight, n.distance_km) for n in estimate.neighbours)
    return Shaking("estimated", math.exp(estimate.ln_mean), estimate.ln_sd, supports)
