"""Every name that a register's ports go by, and what each name may mean."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache

from portquake.ports.gazetteer import Alias, Gazetteer
from portquake.ports.names import name_keys, spelling
from portquake.ports.port import Port, UnplacedPort

# The codes that ``Coder`` makes for a list that has none.
_MADE_CODE = re.compile(r"U\d\d-[0-9A-F]{6}")


@dataclass(frozen=True)
class Sense:
    """One thing that a name may mean: a port of the register or, with no ``port``, a place outside it.

    A name that ``leads`` is the port's own, and the port is a major one or the user's: it wins over
    namesakes. One that is not ``enough`` may cast doubt or be suggested, but never matches by itself.
    """

    port: Port | None
    prefecture: str
    leads: bool = False
    enough: bool = True
    is_alias: bool = False
    unplaced: UnplacedPort | None = None


Senses = tuple[Sense, ...]


@dataclass(frozen=True, eq=False)
class Lexicon:
    """The names of some ports. ``sites`` pairs a site of the port network with its port's code."""

    ports: tuple[Port, ...]
    sites: tuple[tuple[str, str], ...]
    gazetteer: Gazetteer

    def senses(self, name: str) -> Senses:
        """Return what a name, taken whole, may mean."""
        as_written, bare = (self.index.get(key, ()) for key in name_keys(name))
        # 境港 is a name as written, and 仙台港 is the site 仙台 as well as a district.
        return as_written if any(sense.leads for sense in as_written) else (*as_written, *bare)

    @cached_property
    def entries(self) -> dict[str, Port | UnplacedPort]:
        """The gazetteer's entry for each port that has one, by the port's code."""
        return {port.code: entry for port in self.ports if (entry := self.gazetteer.entry(port))}

    @cached_property
    def held(self) -> dict[str, Port]:
        """The port that stands for each of the gazetteer's codes: the one with that code, if it is there."""
        ports = sorted(
            (port for port in self.ports if port.code in self.entries),
            key=lambda port: self.entries[port.code].code == port.code,
        )
        return {self.entries[port.code].code: port for port in ports}

    @cached_property
    def index(self) -> dict[str, Senses]:
        found = defaultdict(list)
        for keys, sense in self._own_names():
            for key in keys:
                found[key].append(sense)
        own = {key: tuple(senses) for key, senses in found.items()}
        for keys, sense in self._other_names():
            for key in keys if sense.port or self._is_nationwide else ():
                if not any(_displaces(other, sense) for other in own.get(key, ())):
                    found[key].append(sense)
        return {key: tuple(senses) for key, senses in found.items() if key}

    @cached_property
    def place_names(self) -> frozenset[str]:
        """Names that are right for some place, and so are no slip of the pen for another."""
        return frozenset(key for keys, _ in self._other_names() for key in keys)

    @cached_property
    def _is_nationwide(self) -> bool:
        """False for a list of the user's own, where a name means its port, whatever else Japan has."""
        return any(self.entries.get(port.code) is port for port in self.ports)

    def _leads(self, port: Port) -> bool:
        # Hundreds of ports from an imported list would otherwise take the names of the bundled ones.
        if _MADE_CODE.fullmatch(port.code):
            return not self._is_nationwide
        return not (self.gazetteer.is_local(port.code) and port.code in self.entries)

    def _own_names(self) -> Iterator[tuple[Iterable[str], Sense]]:
        senses = {}
        for port in self.ports:
            prefecture = self.gazetteer.prefecture(port)
            leads = self._leads(port)
            senses[port.code] = Sense(port, prefecture, leads)
            yield _keys(port.code, port.name_ja, port.name_en), senses[port.code]
            if "-" in port.name_en:
                # So "Sendai" is never 川内 for certain, while there is a Sendai-Shiogama.
                halves = map(spelling, port.name_en.split("-"))
                yield halves, Sense(port, prefecture, leads, enough=False)
        for site, code in self.sites:
            if code in senses:
                yield [spelling(site)], senses[code]

    def _other_names(self) -> Iterator[tuple[Iterable[str], Sense]]:
        for entry in self.gazetteer.entries:
            port = self.held.get(entry.code)
            unplaced = entry if isinstance(entry, UnplacedPort) and not port else None
            keys = {spelling(entry.code), *_known_keys(entry)}
            yield keys, Sense(port, entry.prefecture, unplaced=unplaced)
        for alias in self.gazetteer.aliases:
            port, enough = self.held.get(alias.port), alias.kind != "several"
            yield _known_keys(alias), Sense(port, alias.prefecture, enough=enough, is_alias=True)


@lru_cache(maxsize=8)
def _lexicon(ports: tuple[Port, ...], sites: tuple[tuple[str, str], ...], gazetteer: Gazetteer) -> Lexicon:
    return Lexicon(ports, sites, gazetteer)


def lexicon_of(ports: tuple[Port, ...], sites: Mapping[str, str], gazetteer: Gazetteer) -> Lexicon:
    """Return the names of some ports. A register is made afresh on every change, and its ports seldom are."""
    return _lexicon(ports, tuple(sites.items()), gazetteer)


def _displaces(own: Sense, other: Sense) -> bool:
    """Say whether a register has, as a port of its own, what we know only as a district or a harbour."""
    return other.is_alias and own.enough and own.prefecture == other.prefecture and own.port is not other.port


def _keys(code: str, *names: str) -> set[str]:
    forms = [*names, *(re.split("[(（]", name)[0].strip() for name in names)]
    return {spelling(code), *(key for form in forms if form for key in name_keys(form))}


def _known_keys(known: Port | UnplacedPort | Alias) -> set[str]:
    kana = (known.reading + "港", known.reading + "こう") if known.reading else ()
    return _keys("", known.name_ja, known.name_en, *kana)
