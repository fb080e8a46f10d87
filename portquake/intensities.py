"""JMA's seismic intensities, which are known minutes before any PSI."""

from dataclasses import dataclass

from portquake.records import Origin, Position

# In rising order, as the telegrams write them.
CLASSES = ("0", "1", "2", "3", "4", "5-", "5+", "6-", "6+", "7")


@dataclass(frozen=True)
class IntensityStation:
    """A row of JMA's table of stations. Closed ones stay, since old telegrams name them."""

    code: str
    name: str
    position: Position
    area_code: str
    is_open: bool = True


@dataclass(frozen=True)
class Intensity:
    """The intensity at one place: one of ``CLASSES``, and the decimal figure if that is known.

    ``at_least`` is 未入電: the station has not reported, and JMA takes it to be of this class or more.
    ``port`` is a port's name as a table wrote it, not yet matched to the register.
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
    """

    stations: tuple[Intensity, ...] = ()
    areas: tuple[AreaIntensity, ...] = ()
    unplaced: tuple[Intensity, ...] = ()
    network: tuple[IntensityStation, ...] = ()
    lists_areas: bool = False
    lists_stations: bool = False
