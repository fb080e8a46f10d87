"""Give each reading its port, if it has one, and decide what it may be used for."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from portquake.ports.matching import PORT_REACH_KM, SAME_PLACE_KM, Meaning
from portquake.ports.names import SURFACE_SUFFIXES, calls_itself_port, split_station
from portquake.ports.prefectures import region_named
from portquake.ports.register import Port, Register
from portquake.records import UNDERSTATING, Flag, Origin, Position, Reading

# Most small ports and districts are named after a town, whose K-NET station may stand well inland.
_SAME_TOWN_KM = 5.0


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
    site, suffix = (name, "") if register.meaning(name).is_known else split_station(name)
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
    station, position = reading.site.station, reading.site.position
    stated = register.meaning(_beside_the_station(reading))
    for name in (station, site):
        code = register.assigned(name)
        if code is not None and not _is_a_namesake(code, register.meaning(name), stated):
            return register.by_code.get(code), True
    if reading.port in register.by_code:
        return register.by_code[reading.port], True
    if port := _certain(stated, position, PORT_REACH_KM):
        return port, True

    own = register.meaning(site).within(stated.prefectures)
    if reading.port == station or stated.is_known:
        port = _certain(own, position, PORT_REACH_KM)
    elif site != station or calls_itself_port(site) or own.leads:
        port = _certain(own, position, SAME_PLACE_KM)
    else:
        # A town's name alone, with no position, could be any town of that name.
        port = own.near(position, _SAME_TOWN_KM).port if position else None
    # The station may say which port of 京浜港 is meant, but may not overrule the port that is stated.
    if stated.is_known and port not in stated.ports:
        return None, False
    return port, port is not None


def _beside_the_station(reading: Reading) -> str:
    """Return what the stated port adds to the station's name: 宮城県 石巻 may still be the town of 石巻."""
    rest = reading.port.removesuffix(reading.site.station)
    return rest if not rest or region_named(rest) else reading.port


def _certain(meaning: Meaning, position: Position | None, reach_km: float) -> Port | None:
    return (meaning.near(position, reach_km) if position else meaning).port


def _is_a_namesake(code: str, name: Meaning, stated: Meaning) -> bool:
    """Say whether a user chose this port for a shared name, and this reading's prefecture is another's."""
    allowed = {port.code for port in name.within(stated.prefectures).ports}
    return code not in allowed and any(port.code == code for port in name.ports)
