"""JMA's seismic intensities, which are known minutes before any PSI."""

import math
from bisect import bisect_right
from dataclasses import dataclass

from portquake.records import Origin, Position

# In rising order, as the telegrams write them.
CLASSES = ("0", "1", "2", "3", "4", "5-", "5+", "6-", "6+", "7")
# The least class of a station that is marked 未入電.
UNREPORTED = "5-"

# Where each class but the first begins, in tenths of measured intensity.
_FLOORS = (5, 15, 25, 35, 45, 50, 55, 60, 65)


def rank(level: str) -> int:
    return CLASSES.index(level)


def class_of(measured: float) -> str:
    """Return a measured intensity's class. JMA rounds to two decimals and then drops the second.

    >>> class_of(4.49), class_of(4.496), class_of(6.5)
    ('4', '5-', '7')
    """
    return CLASSES[bisect_right(_FLOORS, math.floor(measured * 100 + 0.5 + 1e-9) // 10)]


@dataclass(frozen=True)
class IntensityStation:
    """A row of JMA's table of stations. Closed ones stay, since old telegrams name them."""

    code: str
    name: str
    position: Position
    area_code: str
    is_open: bool = True


@dataclass(frozen=True)
class IntensityArea:
    """One of the areas (細分区域) by which JMA first gives intensities."""

    code: str
    name: str
    prefecture: str


@dataclass(frozen=True)
class Intensity:
    """The intensity at one place: one of ``CLASSES``, and the decimal figure if that is known.

    ``at_least`` is 未入電: the station has not reported, and JMA takes it to be of this class or more.
    ``port`` is a port's name as a table wrote it, not yet matched to the register.
    ``is_assumed`` says that a table gave a bare 5 or 6, of which the upper class was taken.
    ``unread_time`` is a time of origin that its table gave and that could not be read.
    """

    name: str
    level: str
    position: Position | None = None
    measured: float | None = None
    at_least: bool = False
    code: str = ""
    area_code: str = ""
    port: str = ""
    origin: Origin | None = None
    is_assumed: bool = False
    unread_time: str = ""


@dataclass(frozen=True)
class AreaIntensity:
    """The highest class in one of JMA's areas (細分区域)."""

    code: str
    name: str
    level: str
    at_least: bool = False


@dataclass(frozen=True, eq=False)
class Felt:
    """All that is known of one earthquake's intensities. Every one of ``stations`` has a position.

    ``lists_areas`` says that a telegram gave every area of class 3 or more that JMA had heard from, and
    ``lists_stations`` that one gave every such station. Typed intensities promise neither.

    An area's class is never below that of a station in it, placed or not.
    """

    stations: tuple[Intensity, ...] = ()
    areas: tuple[AreaIntensity, ...] = ()
    unplaced: tuple[Intensity, ...] = ()
    network: tuple[IntensityStation, ...] = ()
    lists_areas: bool = False
    lists_stations: bool = False

    @property
    def unexplained_areas(self) -> tuple[AreaIntensity, ...]:
        """Return the areas whose class no placed station reaches: shaking that ``stations`` does not show."""
        reached: dict[str, int] = {}
        for station in self.stations:
            reached[station.area_code] = max(rank(station.level), reached.get(station.area_code, 0))
        return tuple(area for area in self.areas if rank(area.level) > reached.get(area.code, -1))
