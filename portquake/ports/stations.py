"""Give each reading its port, if it has one, and decide what it may be used for."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from portquake.ports.geodesy import distance_km
from portquake.ports.names import SURFACE_SUFFIXES, split_station
from portquake.ports.register import Port, Register
from portquake.records import UNDERSTATING, Flag, Origin, Position, Reading

# Towns share their names with ports, and with each other; a station further off than this is not the port's.
_SAME_PLACE_KM = 15.0


@dataclass(frozen=True)
class Station:
    """A reading, placed. A port's station that states no position stands at the port."""

    reading: Reading
    port: Port | None
    position: Position | None
    flags: frozenset[Flag]
    # Nobody has said where this reading belongs, so it may be a port's that is now missing it.
    unmatched: bool = False

    @property
    def name(self) -> str:
        return self.reading.site.station

    @property
    def psi(self) -> float:
        return self.reading.psi

    @property
    def usable(self) -> bool:
        return self.reading.site.sensor == "surface" and Flag.OTHER_EARTHQUAKE not in self.flags

    @property
    def may_understate(self) -> bool:
        return not UNDERSTATING.isdisjoint(self.flags)


def prevailing_origin(readings: Iterable[Reading]) -> Origin | None:
    """Return the earthquake that most of some readings are of; the larger, if two are level."""
    counts = Counter(reading.site.origin for reading in readings if reading.site.origin)

    def support(origin: Origin) -> tuple[int, float, int]:
        votes = sum(count for other, count in counts.items() if origin.same_earthquake(other))
        return votes, origin.magnitude or 0, counts[origin]

    return max(counts, key=support, default=None)


def place_readings(readings: Sequence[Reading], register: Register, origin: Origin | None) -> list[Station]:
    """Return a station for each reading, the strongest first."""
    stations = [_place(reading, register, origin) for reading in readings]
    return sorted(stations, key=lambda station: (-station.psi, station.name))


def _place(reading: Reading, register: Register, origin: Origin | None) -> Station:
    name, position = reading.site.station, reading.site.position
    site, suffix = (name, "") if register.find(name) else split_station(name)
    port, is_settled = _port_of(reading, site, register)
    # A drill is marked as a whole, and that is no doubt about any one of its stations.
    flags = set(reading.flags) - {Flag.DRILL}
    # The suffix is the port network's convention, and says nothing of a station outside it.
    if suffix and suffix not in SURFACE_SUFFIXES and (port or not site.isascii()):
        flags.add(Flag.UNKNOWN_SUFFIX)
    if origin and not origin.explains(reading.site):
        flags.add(Flag.OTHER_EARTHQUAKE)
    unmatched = not is_settled and (position is None or bool(reading.port))
    return Station(reading, port, position or (port.position if port else None), frozenset(flags), unmatched)


def _port_of(reading: Reading, site: str, register: Register) -> tuple[Port | None, bool]:
    """Return the reading's port, and whether the question is settled, as it is by "no port"."""
    for name in (reading.site.station, site):
        if (code := register.assigned(name)) is not None:
            return register.by_code.get(code), True
    if reading.port and reading.port != reading.site.station and (port := register.find(reading.port)):
        return port, True
    port, position = register.find(site), reading.site.position
    if port and position and not reading.port and distance_km(port.position, position) > _SAME_PLACE_KM:
        return None, False
    return port, port is not None
