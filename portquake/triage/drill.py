"""Invented shaking for drills. The model is ours, has been fitted to nothing, and forecasts nothing."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress, pairwise

import numpy as np

from portquake.intensities import AreaIntensity, Felt, Intensity, class_of, rank
from portquake.jma.network import Network
from portquake.motion.record import MAX_PGA_GAL, MAX_PSI
from portquake.ports.field.relations import combine, conversion_terms, fitted
from portquake.ports.geodesy import distances_km
from portquake.ports.register import Port, Register
from portquake.records import Floats, Position, Reading, Site

LN_SCATTER = 0.45

# Instruments do not trigger below about this.
_LEAST_PSI = 3.0
_GAL_PER_PSI = 4.0
_STATION_OFFSET_DEG = 0.04
# About that of the national strong-motion networks.
_STATION_SPACING_KM = 25.0
_INTENSITY_SCATTER = 0.3


@dataclass(frozen=True)
class Scenario:
    """An earthquake along a ``fault`` of one point or more, at some depth."""

    magnitude: float
    epicentre: Position
    fault: tuple[Position, ...] = ()
    depth_km: float = 15.0

    def median_psi(self, at: Sequence[Position]) -> Floats:
        to_trace_km = distances_km(at, _along(self.fault or (self.epicentre,))).min(axis=1)
        return median_psi(self.magnitude, np.hypot(to_trace_km, self.depth_km))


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
    """Return a reading in each port with a known station, and a network's worth near the other ports."""
    random, instrumented = np.random.default_rng(seed), set(register.sites.values())
    ports = _with_stations(register.ports, instrumented)
    offsets = random.normal(0, _STATION_OFFSET_DEG, (len(ports), 2)).tolist()
    points = [
        port.position
        if port.code in instrumented
        else Position(round(port.position.lat + north, 4), round(port.position.lon + east, 4))
        for port, (north, east) in zip(ports, offsets, strict=True)
    ]
    psi = np.minimum(scenario.median_psi(points) * random.lognormal(0, LN_SCATTER, len(ports)), MAX_PSI)
    pga_gal = np.minimum(_GAL_PER_PSI * psi * random.lognormal(0, 0.25, len(ports)), MAX_PGA_GAL)
    return [
        Reading(
            Site(f"DRILL{i + 1:03}", position=points[i]),
            round(float(psi[i]), 1),
            round(float(pga_gal[i]), 1),
            port=port.code if port.code in instrumented else "",
        )
        for i, port in enumerate(ports)
        if psi[i] >= _LEAST_PSI
    ]


def invented_felt(scenario: Scenario, network: Network, seed: int) -> Felt:
    """Return what a full telegram would list: each station of class 1 or more, and each area's highest.

    A station's class is the one that the estimator would convert to the scenario's PSI there, with scatter.
    """
    stations = [station for station in network.stations if station.is_open]
    points, measure = [station.position for station in stations], fitted().psi
    away_km = np.hypot(distances_km(points, [scenario.epicentre])[:, 0], scenario.depth_km)
    at_5, at_6 = (
        combine(measure.from_class, conversion_terms(i, scenario.magnitude, away_km)) for i in (0, 1)
    )
    intensities = 5 + (np.log(scenario.median_psi(points)) - measure.offset - at_5) / (at_6 - at_5)
    intensities += np.random.default_rng([seed, 1]).normal(0, _INTENSITY_SCATTER, len(stations))
    listed = tuple(
        Intensity(station.name, level, station.position, code=station.code, area_code=station.area_code)
        for station, level in zip(stations, map(class_of, intensities.tolist()), strict=True)
        if level != "0"
    )
    return full_list(listed, network)


def full_list(listed: tuple[Intensity, ...], network: Network) -> Felt:
    """Return some stations as a telegram's whole list, with each area's highest class."""
    highest = {each.area_code: each.level for each in sorted(listed, key=lambda each: rank(each.level))}
    names = {area.code: area.name for area in network.areas}
    areas = tuple(AreaIntensity(code, names.get(code, ""), highest[code]) for code in sorted(highest) if code)
    return Felt(listed, areas, network=network.stations, lists_areas=True, lists_stations=True)


def first_word(felt: Felt) -> Felt:
    """Return what JMA says first of the same shaking: only the areas, from class 3."""
    areas = tuple(area for area in felt.areas if rank(area.level) >= rank("3"))
    return Felt(areas=areas, network=felt.network, lists_areas=bool(areas))


def _with_stations(ports: Sequence[Port], instrumented: set[str]) -> list[Port]:
    """Keep the instrumented ports, and of the rest only those that no station kept so far is near."""
    positions = [port.position for port in ports]
    is_kept = np.array([port.code in instrumented for port in ports], bool)
    for index, row in enumerate(distances_km(positions, positions)):
        is_kept[index] |= not (row[is_kept] < _STATION_SPACING_KM).any()
    return list(compress(ports, is_kept))


def _along(fault: Sequence[Position]) -> list[Position]:
    stretches = (np.linspace((a.lat, a.lon), (b.lat, b.lon), 50).tolist() for a, b in pairwise(fault))
    return [*fault, *(Position(*point) for stretch in stretches for point in stretch)]
