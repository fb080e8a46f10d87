"""JMA's stations and areas, and how to find them by code or by name."""

import math
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from portquake.intensities import IntensityArea, IntensityStation
from portquake.records import Position

_KM_PER_DEGREE = 111.2
_LONGEST_PROVINCE = 4
_MOST = 0.8
_SPELLINGS = str.maketrans({"ヶ": "ケ", "ヵ": "ケ", "檜": "桧", "竈": "釜", "*": None, " ": None})
_FORMER = re.compile(r"\((旧\d*|臨時)\)$")


def place_key(name: str) -> str:
    """Reduce a place's name to what can be compared.

    >>> place_key("鎌ヶ谷市新鎌ヶ谷＊"), place_key("札幌中央区北２条")
    ('鎌ケ谷市新鎌ケ谷', '札幌中央区北2条')
    """
    return unicodedata.normalize("NFKC", name).translate(_SPELLINGS)


def apart_km(a: Position, b: Position) -> float:
    """Return a distance on the flat, which is good enough to tell near from far."""
    east = (a.lon - b.lon) * math.cos(math.radians((a.lat + b.lat) / 2))
    return _KM_PER_DEGREE * math.hypot(a.lat - b.lat, east)


@dataclass(frozen=True, eq=False)
class Network:
    """The station table and the areas. Keep one for as long as the table stands: it holds its indexes."""

    stations: tuple[IntensityStation, ...]
    areas: tuple[IntensityArea, ...] = ()

    def station(self, code: str, name: str) -> IntensityStation | None:
        """Find a station by its code, or else by its name. An open one comes before a closed one."""
        if found := self._by_code.get(code):
            return found
        key = place_key(name)
        return self._by_name.get(key) or self._by_name.get(_FORMER.sub("", key))

    def area(self, code: str) -> IntensityArea | None:
        return self._areas.get(code)

    def stations_in(self, area_code: str) -> list[IntensityStation]:
        return self._by_area.get(area_code, [])

    def areas_named(self, name: str) -> list[IntensityArea]:
        """Return the area that a name such as 石川県能登 or 能登地方 means, or all those of a prefecture."""
        return self._by_area_name.get(_area_key(name), [])

    def municipalities_named(self, name: str) -> list[list[IntensityStation]]:
        """Return the open stations of each municipality or ward that bears a name, such as 石川県七尾市."""
        prefecture, town = self.split_prefecture(name)
        if len(town) < 2 or town[-1] not in "市区町村":
            return []
        # Stations' names leave out the 市 before a ward: 新潟中央区.
        spellings = {town, re.sub("市(?=.+区$)", "", town)}
        found = defaultdict(list)
        for key, station in self._by_letters.get(town[:2], ()):
            area = self._areas.get(station.area_code)
            if prefecture and not (area and area.prefecture == prefecture):
                continue
            is_ward = station.code[2:3] == "1" and town.endswith("市") and key.startswith(town[:-1])
            if is_ward or any(_begins_with(key, spelling, area) for spelling in spellings):
                # A code begins with that of its municipality, or of its ward.
                found[station.code[:5] or station.area_code].append(station)
        return list(found.values())

    def split_prefecture(self, name: str) -> tuple[str, str]:
        """Return the prefecture that a name begins with, if any, and the rest."""
        key = place_key(name)
        prefecture = next((area.prefecture for area in self.areas if key.startswith(area.prefecture)), "")
        return prefecture, key.removeprefix(prefecture)

    @cached_property
    def _keyed(self) -> list[tuple[str, IntensityStation]]:
        """The open stations come last, so that they win in a dictionary."""
        return [(place_key(s.name), s) for s in sorted(self.stations, key=lambda s: s.is_open)]

    @cached_property
    def _open(self) -> list[tuple[str, IntensityStation]]:
        return [(key, station) for key, station in self._keyed if station.is_open]

    @cached_property
    def _by_code(self) -> dict[str, IntensityStation]:
        return {station.code: station for _, station in self._keyed if station.code}

    @cached_property
    def _by_name(self) -> dict[str, IntensityStation]:
        return {_FORMER.sub("", key): station for key, station in self._keyed} | dict(self._keyed)

    @cached_property
    def _by_area(self) -> dict[str, list[IntensityStation]]:
        found = defaultdict(list)
        for _, station in self._open:
            found[station.area_code].append(station)
        return dict(found)

    @cached_property
    def _by_letters(self) -> dict[str, list[tuple[str, IntensityStation]]]:
        """The open stations under each two letters with which their town's name might begin."""
        found = defaultdict(list)
        for key, station in self._open:
            for letters in {key[at : at + 2] for at in range(_LONGEST_PROVINCE + 1)}:
                found[letters].append((key, station))
        return dict(found)

    @cached_property
    def _by_area_name(self) -> dict[str, list[IntensityArea]]:
        local, whole = defaultdict(list), defaultdict(list)
        for area in self.areas:
            local[_area_key(area.name.removeprefix(area.prefecture))].append(area)
            for key in {_area_key(area.name), _area_key(area.prefecture)}:
                whole[key].append(area)
        # 北部 alone could be anywhere.
        return {key: areas for key, areas in local.items() if key and len(areas) == 1} | whole

    @cached_property
    def _areas(self) -> dict[str, IntensityArea]:
        return {area.code: area for area in self.areas}


def _area_key(name: str) -> str:
    """Drop what television drops. A prefecture alone keeps its ending, since 福岡 is also a city."""
    return re.sub("地方|支庁|・|([県府]|(?<=東京)都|^北海道)(?=.)", "", place_key(name))


def _begins_with(station: str, town: str, area: IntensityArea | None) -> bool:
    """JMA puts a province before a town's name that exists twice: 長崎対馬市, 渡島森町."""
    at = station.find(town)
    if at < 2 or area is None:
        return at == 0
    return area.name.startswith(station[:at]) or area.prefecture.startswith(station[:at])


def merged(
    table: Iterable[IntensityStation], update: Iterable[IntensityStation]
) -> tuple[IntensityStation, ...]:
    """Return a station table brought up to date. No code is lost, since old telegrams name them.

    An update that lists most of the open stations is taken as whole, and closes the rest. A shorter one
    only adds and corrects. JMA's own list has no codes or areas: those come from the station of the same
    name, and a new station takes the area of the nearest.
    """
    old = Network(tuple(table))
    neighbours = [station for station in old.stations if station.is_open and station.area_code]
    new = list(dict.fromkeys(_completed(station, old, neighbours) for station in update))
    rows = {(station.code, place_key(station.name)) for station in new}
    reopened = {station.code for station in new if station.is_open and station.code}
    were_open = {station.code or station.name for station in old.stations if station.is_open}
    is_whole = len(were_open & {s.code or s.name for s in new if s.is_open}) >= _MOST * len(were_open)
    kept = (
        replace(station, is_open=False) if is_whole or station.code in reopened else station
        for station in old.stations
        if (station.code, place_key(station.name)) not in rows
    )
    return (*kept, *new)


def _completed(
    station: IntensityStation, old: Network, neighbours: list[IntensityStation]
) -> IntensityStation:
    known = old.station(station.code, station.name)
    area_code = station.area_code or (known.area_code if known else "")
    if not area_code and station.is_open and neighbours:
        area_code = min(neighbours, key=lambda other: apart_km(other.position, station.position)).area_code
    # A closed station's code may have gone to another since.
    code = station.code or (known.code if known and known.is_open else "")
    return replace(station, code=code, area_code=area_code)
