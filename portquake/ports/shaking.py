"""The PSI at each port: its own station's, an estimate from those around it, or nothing."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from portquake.ports.estimator import Estimate, Estimator
from portquake.ports.register import Port
from portquake.ports.stations import Station
from portquake.records import Z_95, Flag, Floats, Position

Basis = Literal["measured", "estimated", "no_data"]


@dataclass(frozen=True)
class Support:
    """A station that a port's PSI rests on, and by how much."""

    station: Station
    weight: float
    distance_km: float | None = None


@dataclass(frozen=True)
class Shaking:
    """A port's PSI, as a lognormal variable with median ``psi``. A measurement has no spread."""

    basis: Basis
    psi: float
    ln_sd: float
    supports: tuple[Support, ...]
    pga_gal: float | None = None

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
    """Return the shaking by port code. A port with no station within reach is left out."""
    own = defaultdict(list)
    for station in stations:
        if station.port and station.usable:
            own[station.port.code].append(station)
    shaking = {code: _measured(candidates) for code, candidates in own.items()}

    field = observed_field(stations)
    others = [port for port in ports if port.code not in shaking]
    estimates = estimator.estimate(field.positions, field.ln_psi, [port.position for port in others])
    for port, estimate in zip(others, estimates, strict=True):
        if estimate:
            shaking[port.code] = _estimated(estimate, field)
    return shaking


def _measured(stations: list[Station]) -> Shaking:
    """Take the largest reading, but never one of an unknown instrument over a known surface one."""
    best = max(stations, key=lambda s: (Flag.UNKNOWN_SUFFIX not in s.flags, s.psi, not s.may_understate))
    supports = tuple(Support(station, float(station is best)) for station in stations)
    return Shaking("measured", best.psi, 0.0, supports, best.reading.pga_gal)


def _estimated(estimate: Estimate, field: Field) -> Shaking:
    supports = tuple(Support(field.stations[n.index], n.weight, n.distance_km) for n in estimate.neighbours)
    return Shaking("estimated", math.exp(estimate.ln_mean), estimate.ln_sd, supports)
