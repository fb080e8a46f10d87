"""JMA's tables of stations and areas that ship with Portquake; ``data/README.md`` gives their sources."""

import csv
from collections.abc import Mapping
from functools import cache

from portquake.i18n import Translator
from portquake.intensities import IntensityArea, IntensityStation
from portquake.jma.network import Network
from portquake.records import Position
from portquake.resources import shipped


def _cells(name: str) -> list[list[str]]:
    return list(csv.reader((shipped("data") / name).read_text(encoding="utf-8").splitlines()[1:]))


@cache
def network() -> Network:
    stations = tuple(
        IntensityStation(code, name, Position(float(lat), float(lon)), area_code, is_open == "1")
        for code, name, lat, lon, area_code, is_open in _cells("intensity_stations.csv")
    )
    return Network(stations, tuple(IntensityArea(*row) for row in _cells("intensity_areas.csv")))


@cache
def tsunami_areas() -> Mapping[str, tuple[str, str]]:
    """Return each tsunami forecast area's Japanese and English name, by its code, from north to south."""
    return {code: (name_ja, name_en) for code, name_ja, name_en in _cells("tsunami_areas.csv")}


def area_name(code: str, t: Translator) -> str:
    return t.pick(*tsunami_areas()[code]) if code in tsunami_areas() else t("tsunami.unknown_area", code=code)
