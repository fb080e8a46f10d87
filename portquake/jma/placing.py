"""Put intensities on the map: a telegram's by their station, and typed ones by whatever they name."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

from portquake.intensities import AreaIntensity, Intensity, IntensityStation, rank
from portquake.jma.network import Network, apart_km
from portquake.records import Position

LocatePort = Callable[[str], Position | None]

# Of two towns with one name, the farther is left out only if it is this much more than twice as far.
_CLEARLY_FARTHER_KM = 100


def strength(intensity: Intensity) -> tuple[int, float, bool]:
    """Order intensities so that the highest wins, and within a class a decimal figure, then 未入電."""
    measured = -99.0 if intensity.measured is None else intensity.measured
    return rank(intensity.level), measured, intensity.at_least


@dataclass
class Placing:
    """Gathers intensities, and keeps the strongest for each place whatever the order."""

    network: Network
    stations: dict[str, Intensity] = field(default_factory=dict)
    areas: dict[str, AreaIntensity] = field(default_factory=dict)
    unplaced: dict[str, Intensity] = field(default_factory=dict)

    def add_area(self, area: AreaIntensity) -> None:
        known = self.areas.get(area.code)
        if known is None or (rank(area.level), area.at_least) > (rank(known.level), known.at_least):
            self.areas[area.code] = area

    def add_reported(self, intensity: Intensity) -> None:
        """Add a telegram's station."""
        station = self.network.station(intensity.code, intensity.name)
        if station:
            self._add_at(station, intensity)
        else:
            self._keep(self.unplaced, intensity.code or intensity.name, intensity)

    def add_typed(self, typed: Iterable[Intensity], locate: LocatePort, epicentre: Position | None) -> None:
        """Add a table's rows. Towns come last, as they only fill in for stations that are not known."""
        towns = []
        for intensity in sorted(set(typed), key=lambda each: (strength(each), repr(each)), reverse=True):
            if self._add_exactly(intensity, locate):
                continue
            name = intensity.name or intensity.port
            named = (self.network.municipalities_named(name + end) for end in ("", "市", "町", "村"))
            if found := next(filter(None, named), None):
                towns.append((intensity, found))
            else:
                self._keep(self.unplaced, intensity.code or name, intensity)

        sure = [found[0][0].position for _, found in towns if len(found) == 1]
        strongest = max(self.stations.values(), key=strength, default=None)
        anchor = epicentre or (strongest.position if strongest else next(iter(sure), None))
        for intensity, found in towns:
            for stations in _likely(found, anchor):
                self._add_town(intensity, stations)

    def _add_exactly(self, intensity: Intensity, locate: LocatePort) -> bool:
        name = intensity.name
        station = self.network.station(intensity.code, name) or self.network.station(
            "", self.network.split_prefecture(name)[1]
        )
        if station:
            self._add_at(station, replace(intensity, name=name or station.name))
            return True
        position = intensity.position or (locate(intensity.port) if intensity.port else None)
        areas = [] if position else self.network.areas_named(name)
        # 北九州 may be the port as well as the area, but 横浜市 is a town whatever ports it has.
        if not position and name and not name.endswith(tuple("都道府県市区町村")):
            position = locate(name)
            intensity = replace(intensity, port=name) if position else intensity
        for area in areas:
            self.add_area(AreaIntensity(area.code, area.name, intensity.level, intensity.at_least))
        if position:
            placed = replace(intensity, name=name or intensity.port, position=position)
            self._keep(self.stations, f"{placed.name} {position}", placed)
        return bool(position or areas)

    def _add_town(self, intensity: Intensity, stations: list[IntensityStation]) -> None:
        """A town's class is that of its worst station. Not knowing which, give it to all that have none."""
        known = [self.stations[key] for station in stations if (key := _key(station)) in self.stations]
        if any(rank(each.level) >= rank(intensity.level) for each in known):
            return
        named = replace(intensity, name=intensity.name or intensity.port, code="", measured=None)
        for station in stations:
            self._raise_area(replace(named, area_code=station.area_code))
            if _key(station) not in self.stations:
                self._add_at(station, named)

    def _add_at(self, station: IntensityStation, intensity: Intensity) -> None:
        placed = replace(
            intensity,
            position=intensity.position or station.position,
            code=intensity.code or station.code,
            area_code=intensity.area_code or station.area_code,
        )
        self._keep(self.stations, placed.code or _key(station), placed)

    def _keep(self, kept: dict[str, Intensity], key: str, intensity: Intensity) -> None:
        known = kept.get(key)
        if known is None or strength(intensity) > strength(known):
            kept[key] = intensity
        self._raise_area(intensity)

    def _raise_area(self, intensity: Intensity) -> None:
        known = self.areas.get(intensity.area_code) or self.network.area(intensity.area_code)
        if intensity.area_code:
            name = known.name if known else ""
            self.add_area(AreaIntensity(intensity.area_code, name, intensity.level, intensity.at_least))


def _key(station: IntensityStation) -> str:
    return station.code or station.name


def _likely(towns: list[list[IntensityStation]], anchor: Position | None) -> list[list[IntensityStation]]:
    """Choose among towns of one name. With nothing to go by all are taken, which errs on the safe side."""
    if anchor is None:
        return towns
    distances = [apart_km(stations[0].position, anchor) for stations in towns]
    reach_km = 2 * min(distances) + _CLEARLY_FARTHER_KM
    return [stations for stations, km in zip(towns, distances, strict=True) if km <= reach_km]
