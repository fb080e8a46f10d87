"""The register of ports: the bundled one, with users' changes on top."""

from collections.abc import Mapping
from dataclasses import dataclass

from portquake import bundled
from portquake.journal.entry import Entries, Fact, facts_of
from portquake.ports.register import Port, Register


@dataclass(frozen=True)
class RegisterChanged(Fact):
    """Any change to the ports, or to which stations are theirs."""


@dataclass(frozen=True)
class PortsSaved(RegisterChanged):
    kind = "ports"

    ports: tuple[Port, ...]


@dataclass(frozen=True)
class PortRemoved(RegisterChanged):
    kind = "port_removed"

    code: str


@dataclass(frozen=True)
class StationsAssigned(RegisterChanged):
    """A port's code by a station's name. None forgets an earlier choice."""

    kind = "assignments"

    stations: Mapping[str, str | None]


@dataclass(frozen=True)
class AboutPort(Fact):
    """What an officer or a team has said of one port, which must then stay in the register."""

    is_news = True
    changes_shaking = False

    port: str


def fold_register(entries: Entries) -> Register:
    ports = dict(bundled.register().by_code)
    assignments: dict[str, str] = {}
    for change in facts_of(entries, RegisterChanged):
        match change:
            case PortsSaved():
                ports |= {port.code: port for port in change.ports}
            case PortRemoved():
                ports.pop(change.code, None)
            case StationsAssigned():
                for station, code in change.stations.items():
                    # Removed first, so that the newest of two spellings of a name comes last and wins.
                    assignments.pop(station, None)
                    if code is not None:
                        assignments[station] = code
    return Register(tuple(ports.values()), bundled.register().sites, assignments)
