"""Invented shaking for drills. The model is ours, has been fitted to nothing, and forecasts nothing."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from portquake.motion.record import MAX_PGA_GAL, MAX_PSI
from portquake.ports.geodesy import distances_km
from portquake.ports.register import Register
from portquake.records import Floats, Position, Reading, Site

LN_SCATTER = 0.45

# Instruments do not trigger below about this.
_LEAST_PSI = 3.0
_GAL_PER_PSI = 4.0
_STATION_OFFSET_DEG = 0.04


@dataclass(frozen=True)
class Scenario:
    """An earthquake along a ``fault`` of one point or more, at some depth."""

    magnitude: float
    epicentre: Position
    fault: tuple[Position, ...] = ()
    depth_km: float = 15.0


# From Suruga Bay to Hyuga-nada, drawn by eye. It is not the government's scenario.
NANKAI = Scenario(
    magnitude=8.7,
    epicentre=Position(33.2, 135.7),
    fault=tuple(
        Position(*point)
        for point in ((34.7, 138.4), (33.9, 137.0), (33.4, 135.6), (32.9, 133.7), (31.9, 132.2))
    ),
    depth_km=25.0,
)


def median_psi(magnitude: float, distance_km: Floats) -> Floats:
    """Return 0.7·s·exp(−0.004·R) / (R + 0.003·s), with s = 10^(M/2) and R the distance to the fault."""
    size = 10 ** (magnitude / 2)
    return np.asarray(0.7 * size * np.exp(-0.004 * distance_km) / (distance_km + 0.003 * size))


def invented_readings(scenario: Scenario, register: Register, seed: int) -> list[Reading]:
    """Return a reading in each port with a known station, and one a few kilometres from each other port."""
    random, instrumented = np.random.default_rng(seed), set(register.sites.values())
    ports = register.ports
    offsets = random.normal(0, _STATION_OFFSET_DEG, (len(ports), 2)) * [
        [p.code not in instrumented] for p in ports
    ]
    points = [
        Position(round(p.position.lat + y, 4), round(p.position.lon + x, 4))
        for p, (y, x) in zip(ports, offsets.tolist(), strict=True)
    ]
    to_fault = np.hypot(
        distances_km(points, _along(scenario.fault or (scenario.epicentre,))).min(axis=1), scenario.depth_km
    )
    psi = np.minimum(
        median_psi(scenario.magnitude, to_fault) * random.lognormal(0, LN_SCATTER, len(ports)), MAX_PSI
    )
    pga_gal = np.minimum(_GAL_PER_PSI * psi * random.lognormal(0, 0.25, len(ports)), MAX_PGA_GAL)
    return [
        Reading(
            Site(f"DRILL{i + 1:03}", position=points[i]),
            round(float(psi[i]), 1),
            round(float(pga_gal[i]), 1),
            port=port.code * (port.code in instrumented),
        )
        for i, port in enumerate(ports)
        if psi[i] >= _LEAST_PSI
    ]


def _along(fault: Sequence[Position]) -> list[Position]:
    stretches = (np.linspace((a.lat, a.lon), (b.lat, b.lon), 50).tolist() for a, b in pairwise(fault))
    return [*fault, *(Position(*point) for stretch in stretches for point in stretch)]
