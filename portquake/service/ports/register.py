"""Change the register of ports, and say which stations are theirs."""

from collections.abc import Sequence
from dataclasses import replace

from portquake import bundled, limits
from portquake.errors import InputError
from portquake.journal.ports import (
    AboutPort,
    PortRemoved,
    PortsSaved,
    RegisterChanged,
    StationsAssigned,
    fold_register,
)
from portquake.ports.register import NO_PORT, Port, Register
from portquake.store.database import Database, Journal


def load_register(journal: Journal) -> Register:
    return fold_register(journal.entries(None, RegisterChanged))


def save_ports(database: Database, ports: Sequence[Port], *, keep_blanks: bool = True) -> None:
    """Add ports, or change those with the same codes. A file need not repeat what it leaves as it was."""
    with database.write() as journal:
        known = {port.code.upper(): port for port in load_register(journal).ports}
        if len(known.keys() | {port.code.upper() for port in ports}) > limits.PORTS:
            raise InputError("ports.too_many", limit=limits.PORTS)
        merged = [_merge(known.get(port.code.upper()), port, keep_blanks=keep_blanks) for port in ports]
        journal.append(None, PortsSaved(tuple(merged)))


def _merge(old: Port | None, new: Port, *, keep_blanks: bool) -> Port:
    if old is None:
        return new
    blanks = {name: getattr(old, name) for name, value in vars(new).items() if value == "" and keep_blanks}
    source = new.coord_source or (old.coord_source if new.position == old.position else "")
    return replace(replace(new, **blanks), code=old.code, coord_source=source)


def remove_port(database: Database, code: str) -> None:
    """Take a user's own port out. For a bundled port, go back to the bundled entry."""
    with database.write() as journal:
        load_register(journal).port(code)
        if original := bundled.register().by_code.get(code):
            journal.append(None, PortsSaved((original,)))
        elif any(entry.fact.port == code for entry in journal.of_all_events(AboutPort)):
            raise InputError("ports.in_use", code=code)
        else:
            journal.append(None, PortRemoved(code))


def assign_stations(database: Database, pairs: Sequence[tuple[str, str | None]]) -> None:
    """Remember stations' ports for every event. ``NO_PORT`` says there is none; None forgets the choice."""
    with database.write() as journal:
        register = load_register(journal)
        for station, code in pairs:
            if not station.strip() or len(station) > limits.TEXT_LENGTH:
                raise InputError("read.bad_station")
            if code is not None and code != NO_PORT:
                register.port(code)
        journal.append(None, StationsAssigned({station.strip(): code for station, code in pairs}))
