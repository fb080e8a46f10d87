"""The register of ports: the bundled one, with users' changes on top."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from portquake import bundled
from portquake.journal.berths import fold_berths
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
    """Every event asks for this, so the same changes give the same object, with its indexes built."""
    own: dict[str, Port] = {}
    assignments: dict[str, str] = {}
    for change in facts_of(entries, RegisterChanged):
        match change:
            case PortsSaved():
                own |= {port.code: port for port in change.ports}
            case PortRemoved():
                own.pop(change.code, None)
            case StationsAssigned():
                for station, code in change.stations.items():
                    # Removed first, so that the newest of two spellings of a name comes last and wins.
                    assignments.pop(station, None)
                    if code is not None:
                        assignments[station] = code
    if not own and not assignments:
        return bundled.register()
    ports, pairs = tuple(own.values()), tuple(assignments.items())
    register = _register(ports, pairs, frozenset())
    displaced = bundled.register().by_code.keys() - register.by_code.keys()
    keep = displaced & {*codes_in_use(entries), *assignments.values()} if displaced else set()
    return _register(ports, pairs, frozenset(keep)) if keep else register


def codes_in_use(entries: Entries) -> set[str]:
    """Return the codes of the ports that have reports, teams, pins or berths."""
    berths = fold_berths(entries).values()
    return {fact.port for fact in facts_of(entries, AboutPort)} | {berth.port for berth in berths}


@lru_cache(maxsize=8)
def _register(
    own: tuple[Port, ...], assignments: tuple[tuple[str, str], ...], keep: frozenset[str]
) -> Register:
    shipped = bundled.register()
    return Register(shipped.gazetteer.merged(own, keep), shipped.sites, dict(assignments))
