"""Change the register of ports, and say which stations are theirs."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from portquake import bundled, limits
from portquake.errors import InputError, NotFoundError, ask
from portquake.journal.berths import BerthsSaved
from portquake.journal.entry import Entries, Fact
from portquake.journal.ports import (
    AboutPort,
    PortRemoved,
    PortsSaved,
    RegisterChanged,
    StationsAssigned,
    codes_in_use,
    fold_register,
)
from portquake.ports.gazetteer import is_near
from portquake.ports.geodesy import distance_km
from portquake.ports.prefectures import prefecture_named
from portquake.ports.register import NO_PORT, Port, Register
from portquake.readers.jma_tables import tsunami_areas
from portquake.store.database import Database, Journal

# Further than this from every bundled port of its prefecture or its tsunami area, a port is likely a slip.
_ODD_KM = 60.0


def load_register(journal: Journal) -> Register:
    register = fold_register(journal.entries(None, RegisterChanged))
    # Only where a user's port has taken a bundled one's place can the rest of the journal matter.
    if bundled.register().by_code.keys() <= register.by_code.keys():
        return register
    return fold_register(_about_ports(journal))


def _about_ports(journal: Journal) -> Entries:
    kinds: tuple[type[Fact], ...] = (RegisterChanged, AboutPort, BerthsSaved)
    return journal.of_all_events(*kinds)


def save_ports(database: Database, ports: Sequence[Port], *, keep_blanks: bool = True) -> None:
    """Add ports, or change those with the same codes. A file need not repeat what it leaves as it was."""
    if unknown := {code for port in ports for code in port.tsunami_areas} - tsunami_areas().keys():
        raise NotFoundError("ports.unknown_area", code=min(unknown))
    with database.write() as journal:
        register = load_register(journal)
        known = {port.code.upper(): port for port in register.ports}
        if len(known.keys() | {port.code.upper() for port in ports}) > limits.PORTS:
            raise InputError("ports.too_many", limit=limits.PORTS)
        _refuse_twins(journal, register, [port for port in ports if port.code.upper() not in known])
        merged = (_merge(register, known.get(p.code.upper()), p, keep_blanks=keep_blanks) for p in ports)
        journal.append(None, PortsSaved(tuple(merged)))


def _refuse_twins(journal: Journal, register: Register, new: Sequence[Port]) -> None:
    """A port listed twice would have its reading under one code and "no data", or a calm, under the other.

    A bundled local port that nobody has touched is no twin: it gives way to the user's.
    """
    twins = [(port, twin) for port in new if (twin := register.same_place(port))]
    in_use = codes_in_use(_about_ports(journal)) if twins else set()
    for port, twin in twins:
        is_untouched = bundled.register().by_code.get(twin.code) is twin and twin.code not in in_use
        if not (is_untouched and register.gazetteer.is_local(twin.code)):
            raise InputError("ports.already_there", name=port.name, code=twin.code)


def _merge(register: Register, old: Port | None, new: Port, *, keep_blanks: bool) -> Port:
    if old is None:
        return new
    blanks = {name: getattr(old, name) for name, value in vars(new).items() if value == "" and keep_blanks}
    source = new.coord_source or (old.coord_source if new.position == old.position else "")
    # A file has no column for the areas, so a correction outlasts it, unless the port is moved away.
    kept = register.corrected_tsunami_areas(old) if keep_blanks and is_near(old, new) else ()
    return replace(
        replace(new, **blanks), code=old.code, coord_source=source, tsunami_areas=new.tsunami_areas or kept
    )


def question_port(register: Register, port: Port, answered: Collection[str]) -> None:
    """Ask about a position or an area that would give a port another place's shaking or tsunami warning."""
    old, gazetteer = register.by_code.get(port.code), register.gazetteer
    is_moved, prefecture = old is None or old.position != port.position, prefecture_named(port.prefecture)
    if is_moved and prefecture and gazetteer.km_to_prefectures(port.position, [prefecture]) > _ODD_KM:
        ask(answered, "ports.ask_position", name=port.name, lat=port.position.lat, lon=port.position.lon)
    is_changed = is_moved or (old is not None and old.tsunami_areas != port.tsunami_areas)
    for code in port.tsunami_areas if is_changed else ():
        ports = (other for other in gazetteer.ports if code in other.tsunami_areas)
        if all(distance_km(other.position, port.position) > _ODD_KM for other in ports):
            ask(answered, "ports.ask_area", name=port.name, code=code)


def remove_port(database: Database, code: str) -> None:
    """Take a user's own port out. For a bundled port, go back to the bundled entry."""
    with database.write() as journal:
        load_register(journal).port(code)
        if original := bundled.register().by_code.get(code):
            # Areas are stored only as a correction.
            journal.append(None, PortsSaved((replace(original, tsunami_areas=()),)))
        elif code in codes_in_use(journal.of_all_events(AboutPort)):
            raise InputError("ports.in_use", code=code)
        elif code in codes_in_use(journal.entries(None, BerthsSaved)):
            raise InputError("ports.has_berths", code=code)
        else:
            journal.append(None, PortRemoved(code))


def assign_stations(database: Database, pairs: Sequence[tuple[str, str | None]]) -> None:
    """Remember stations' ports for every event. ``NO_PORT`` says there is none; None forgets the choice."""
    with database.write() as journal:
        register, codes = load_register(journal), {}
        for station, code in pairs:
            if not station.strip() or len(station) > limits.TEXT_LENGTH:
                raise InputError("read.bad_station")
            codes[station.strip()] = code if code is None or code == NO_PORT else register.port(code).code
        journal.append(None, StationsAssigned(codes))
