"""What is known of the intensities, sorted by how it can be used."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from portquake.intensities import AreaIntensity, Felt, Intensity
from portquake.ports.field.network import Network, network_of
from portquake.ports.field.process import Indices, Mask
from portquake.ports.field.relations import CLASS_MIDDLES
from portquake.ports.geodesy import points_km
from portquake.records import Floats


@dataclass(frozen=True, eq=False)
class Classes:
    """Stations with their points and figures, and the areas that say more than their stations do.

    ``area_rows`` are the network's stations in those areas, and ``area_values`` the class of each one's area.
    ``is_whole`` says that these are a telegram's full list, with nothing lost that could change its picture.
    """

    stations: tuple[Intensity, ...]
    points_km: Floats
    values: Floats
    at_least: Mask
    network: Network
    areas: dict[str, AreaIntensity]
    area_rows: Indices
    area_values: Floats
    is_whole: bool
    lists_stations: bool

    @property
    def highest(self) -> float | None:
        both = np.concatenate((self.values, self.area_values))
        return float(both.max()) if len(both) else None

    def silent_rows(self) -> Indices:
        """Return the network's points in the areas of which nothing at all was heard."""
        heard = {station.area_code for station in self.stations} | self.areas.keys()
        is_silent = np.array([code not in heard for code in self.network.codes], bool)
        return np.flatnonzero(is_silent[self.network.areas] & self.network.stands_for_area)


def sort_classes(felt: Felt) -> Classes:
    network = network_of(felt.network)
    stations = _one_a_place(felt.stations)
    values = np.array([_value(station) for station in stations])
    areas = _areas(felt)

    reached: dict[str, float] = {}
    for station in felt.stations:
        reached[station.area_code] = max(reached.get(station.area_code, 0.0), CLASS_MIDDLES[station.level])
    # An area's class is that of its worst station, so it is news only until that station is placed.
    news = {code: middle for code, a in areas.items() if (middle := _middle(a)) > reached.get(code, -1.0)}
    by_station = np.array([news.get(code, np.nan) for code in network.codes])[network.areas]
    area_rows = np.flatnonzero(np.isfinite(by_station))

    placed = np.concatenate((values, by_station[area_rows])).max(initial=0.0)
    lost = max([*map(_middle, felt.areas), *map(_middle, felt.unplaced)], default=0.0)
    return Classes(
        stations,
        points_km([station.position for station in stations if station.position]),
        values,
        np.array([station.at_least for station in stations], bool),
        network,
        areas,
        area_rows,
        by_station[area_rows],
        (felt.lists_areas or felt.lists_stations) and lost <= placed + 0.5,
        felt.lists_stations,
    )


def _middle(intensity: Intensity | AreaIntensity) -> float:
    return CLASS_MIDDLES[intensity.level]


def _value(station: Intensity) -> float:
    return _middle(station) if station.measured is None else station.measured


def _one_a_place(stations: Iterable[Intensity]) -> tuple[Intensity, ...]:
    """Keep the highest of each place, so that a class that came twice has no double weight."""
    highest: dict[tuple[float, float, bool], Intensity] = {}
    for station in stations:
        if station.position:
            place = (station.position.lat, station.position.lon, station.at_least)
            if place not in highest or _value(station) > _value(highest[place]):
                highest[place] = station
    return tuple(highest.values())


def _areas(felt: Felt) -> dict[str, AreaIntensity]:
    """Return each area's class by code. A station that could not be placed still speaks for its area."""
    unplaced = (AreaIntensity(s.area_code, "", s.level, s.at_least) for s in felt.unplaced if s.area_code)
    areas: dict[str, AreaIntensity] = {}
    for area in (*felt.areas, *unplaced):
        known = areas.setdefault(area.code, area)
        worse = area if _middle(area) > _middle(known) else known
        areas[area.code] = replace(worse, name=known.name, at_least=known.at_least or area.at_least)
    return areas
