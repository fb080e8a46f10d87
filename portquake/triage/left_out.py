"""Which ports a reading that was not used could belong to."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from portquake.i18n import Message
from portquake.intensities import Felt, Intensity
from portquake.ports.geodesy import distances_km
from portquake.ports.register import Port, Register
from portquake.ports.stations import Station
from portquake.records import Rejection
from portquake.triage.judgement import LEAST_PSI, classify
from portquake.triage.result import PortResult

# A station this near a port could have been its own, or would have ruled its estimate.
_OWN_KM = 5.0


def ports_of_rejection(rejection: Rejection, register: Register) -> list[Port]:
    """A file that could not be read at all is known only by its name."""
    stem = rejection.file.rpartition("/")[2].rpartition(".")[0]
    names = rejection.names or ((stem,) if rejection.row is None else ())
    ports = [port for name in names if name for port in register.could_mean(name)]
    if rejection.position:
        distances = distances_km([rejection.position], [port.position for port in register.ports])[0]
        ports += [port for port, km in zip(register.ports, distances, strict=True) if km <= _OWN_KM]
    return ports


def ports_of_station(station: Station, register: Register) -> list[Port]:
    if station.port:
        return [station.port]
    names = dict.fromkeys(filter(None, (station.reading.port, station.name)))
    return [port for name in names for port in register.could_mean(name)]


def unused_by_port(
    results: Mapping[str, PortResult],
    register: Register,
    rejections: Iterable[Rejection],
    stations: Sequence[Station],
) -> dict[str, list[Rejection | Station]]:
    """Return what was left out by port code. A reading counts only if it is of a worse class."""
    found: defaultdict[str, list[Rejection | Station]] = defaultdict(list)
    for rejection in rejections:
        for port in ports_of_rejection(rejection, register):
            found[port.code].append(rejection)
    for station in stations:
        if station.psi >= LEAST_PSI["slight"]:
            for port in ports_of_station(station, register):
                if LEAST_PSI[classify(station.psi)] > (results[port.code].psi or 0):
                    found[port.code].append(station)
    return dict(found)


def unplaced_rows(file: str, typed: Iterable[Intensity], felt: Felt) -> list[Rejection]:
    """Return a table's intensities that name no known place, and so may be some port's own."""
    lost = {(each.code, each.name, each.port) for each in felt.unplaced}
    return [
        Rejection(
            file,
            Message(
                "telegram.unplaced_row", {"name": each.name or each.port or each.code, "level": each.level}
            ),
            names=tuple(filter(None, (each.name, each.port))),
        )
        for each in typed
        if (each.code, each.name, each.port) in lost
    ]
