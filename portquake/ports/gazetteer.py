"""What Portquake knows of Japan's ports, whichever of them a register holds."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, fields, replace
from functools import cache, cached_property

from portquake.ports.geodesy import between_km, distance_km, unit_vectors
from portquake.ports.names import name_keys
from portquake.ports.port import Port, UnplacedPort
from portquake.ports.prefectures import prefecture_named, table_rows
from portquake.records import Floats, Position

# Two points for one port differ by a few kilometres; the nearest two ports of one name are 39 apart.
SAME_PORT_KM = 20.0

_LOCAL_CODE = re.compile(r"P\d\d-\d\d")


@dataclass(frozen=True)
class Alias:
    """Another name for the port with the code ``port``; with no code, the name of a harbour that we lack."""

    name_ja: str
    name_en: str
    reading: str
    kind: str
    port: str
    prefecture: str


@dataclass(frozen=True, eq=False)
class Gazetteer:
    """The bundled ports, those still to be placed, and the other names that they go by."""

    ports: tuple[Port, ...]
    unplaced: tuple[UnplacedPort, ...]
    aliases: tuple[Alias, ...]

    @cached_property
    def by_code(self) -> dict[str, Port | UnplacedPort]:
        return {entry.code: entry for entry in self.entries}

    @property
    def entries(self) -> list[Port | UnplacedPort]:
        return [*self.ports, *self.unplaced]

    def is_local(self, code: str) -> bool:
        """Say whether this is one of the local ports that have a code of ours, for want of a UN/LOCODE."""
        return code in self.by_code and bool(_LOCAL_CODE.fullmatch(code))

    def nearest(self, position: Position) -> Port:
        return self.ports[int(between_km(unit_vectors([position]), self._vectors).argmin())]

    def km_to_prefectures(self, position: Position, names: Collection[str]) -> float:
        """Return the distance to the nearest port of some prefectures; infinite if they are inland."""
        distances = between_km(unit_vectors([position]), self._vectors)[0]
        return float(distances[[port.prefecture in names for port in self.ports]].min(initial=float("inf")))

    def prefecture(self, port: Port) -> str:
        """Return the prefecture that a port states or, failing that, the nearest bundled port's."""
        return prefecture_named(port.prefecture) or self.nearest(port.position).prefecture

    def bureau(self, prefecture: str) -> str:
        """Return the bureau of a prefecture's local ports, or "" if we know of none there."""
        local = (e for e in self.entries if e.prefecture == prefecture and self.is_local(e.code))
        return next((entry.bureau for entry in local), "")

    def entry(self, port: Port) -> Port | UnplacedPort | None:
        """Return the entry that a register's port is, by its code or else by its name and place."""
        known = self.by_code.get(port.code)
        # A user may have chosen a code of the same shape as ours, for another port, before we shipped it.
        if known and (known is port or have_one_name(known, port) or self._is_at(known, port)):
            return known
        namesakes = (entry for key in bare_names(port) for entry in self._by_name.get(key, ()))
        return next(
            (entry for entry in namesakes if have_one_name(entry, port) and self._is_at(entry, port)), None
        )

    def merged(self, own: Iterable[Port], keep: Collection[str] = ()) -> tuple[Port, ...]:
        """Return the bundled ports with users' ports, and their edits of ours, on top.

        A user's port that is also a bundled local port takes its place, under the user's code, unless
        ``keep`` has the bundled code because something is recorded against it.
        """
        changed = {port.code: port for port in own}
        ports = {port.code: port for port in self.ports}
        for port in changed.values():
            entry, slot = self.entry(port), port.code
            if entry and self.is_local(entry.code) and entry.code not in (*changed, *keep):
                is_free = ports.get(entry.code) is entry
                slot = entry.code if is_free and port.code not in ports else slot
            ports[slot] = _completed(port, entry) if entry else port
        return tuple(ports.values())

    def _is_at(self, entry: Port | UnplacedPort, port: Port) -> bool:
        if isinstance(entry, Port):
            return is_near(entry, port)
        return entry.prefecture == self.prefecture(port)

    @cached_property
    def _vectors(self) -> Floats:
        return unit_vectors([port.position for port in self.ports])

    @cached_property
    def _by_name(self) -> Mapping[str, list[Port | UnplacedPort]]:
        index = defaultdict(list)
        for entry in self.entries:
            for key in bare_names(entry):
                index[key].append(entry)
        return index


def bare_names(port: Port | UnplacedPort) -> list[str]:
    """Return the spellings of a port's names, without brackets or the word for "port"."""
    names = (re.split("[(（]", name)[0].strip() for name in (port.name_ja, port.name_en))
    return [name_keys(name)[1] for name in names if name]


def have_one_name(a: Port | UnplacedPort, b: Port | UnplacedPort) -> bool:
    """Compare the Japanese names if both have one: 児島 and 小島 are one in romaji."""
    if a.name_ja and b.name_ja:
        return bare_names(a)[0] == bare_names(b)[0]
    return not set(bare_names(a)).isdisjoint(bare_names(b))


def is_near(a: Port, b: Port) -> bool:
    return distance_km(a.position, b.position) <= SAME_PORT_KM


def _completed(port: Port, entry: Port | UnplacedPort) -> Port:
    """Give a stored port what the store does not keep. One that was moved far has left its areas.

    Tsunami areas that it comes with are a user's correction, and stand.
    """
    port = replace(port, reading=port.reading or entry.reading)
    if port.code != entry.code:
        port = replace(
            port,
            prefecture=port.prefecture or entry.prefecture,
            port_class=port.port_class or entry.port_class,
            bureau=port.bureau or entry.bureau,
        )
    if isinstance(entry, Port) and is_near(entry, port):
        areas = port.tsunami_areas or entry.tsunami_areas
        port = replace(port, tsunami_areas=areas, intensity_areas=entry.intensity_areas)
    # A port that was restored, or imported again unchanged, is the bundled one.
    return entry if isinstance(entry, Port) and port == entry else port


@cache
def shipped_gazetteer() -> Gazetteer:
    def named(row: Mapping[str, str]) -> UnplacedPort:
        return UnplacedPort(**{field.name: row[field.name] for field in fields(UnplacedPort)})

    ports = tuple(
        Port(
            **vars(named(row)),
            position=Position(float(row["lat"]), float(row["lon"])),
            coord_source=row["coord_source"],
            tsunami_areas=tuple(row["tsunami_areas"].split()),
            intensity_areas=tuple(row["intensity_areas"].split()),
        )
        for row in table_rows("ports.csv")
    )
    unplaced = tuple(map(named, table_rows("ports_unplaced.csv")))
    return Gazetteer(ports, unplaced, tuple(Alias(**row) for row in table_rows("port_aliases.csv")))
