"""The ports, and the stations that are known to stand in them."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from portquake.errors import InputError, NotFoundError
from portquake.ports.gazetteer import Gazetteer, have_one_name, is_near, shipped_gazetteer
from portquake.ports.lexicon import Lexicon, lexicon_of
from portquake.ports.matching import Meaning, meaning_of
from portquake.ports.mentions import mentioned, resembling
from portquake.ports.names import loose_spelling, name_key, spelling, split_station
from portquake.ports.port import Port, UnplacedPort
from portquake.ports.prefectures import BUREAUS, prefecture_named, prefectures
from portquake.records import Position

__all__ = ["NO_PORT", "Port", "Register"]

# Assigned to a station to say that it is in no port, whatever its name suggests.
NO_PORT = ""

_SUGGESTIONS = 3
# Half a word may not yet be spelt as the whole is: "Tokac" is no part of "tokati".
_SEARCH_SPELLINGS = (name_key, spelling, loose_spelling)


@dataclass(frozen=True, eq=False)
class Register:
    """``sites`` and ``assignments`` give a port's code for a station's name: ours, and the users'.

    Every register has the gazetteer, so that none can mistake a port for its namesake for want of it.
    """

    ports: tuple[Port, ...]
    sites: Mapping[str, str] = field(default_factory=dict)
    assignments: Mapping[str, str] = field(default_factory=dict)
    gazetteer: Gazetteer = field(default_factory=shipped_gazetteer, repr=False)

    @cached_property
    def by_code(self) -> dict[str, Port]:
        return {port.code: port for port in self.ports}

    @cached_property
    def bureaus(self) -> list[str]:
        """Its ports' bureaus in official order, then any that a user named."""
        return _in_order([port.bureau for port in self.ports], list(BUREAUS))

    @cached_property
    def prefectures(self) -> list[str]:
        """Its ports' prefectures, likewise."""
        return _in_order([port.prefecture for port in self.ports], list(prefectures()))

    @cached_property
    def unplaced(self) -> list[UnplacedPort]:
        """The named ports that nobody has placed yet."""
        taken = self._lexicon.held.keys() | self.by_code.keys()
        return [port for port in self.gazetteer.unplaced if port.code not in taken]

    def port(self, code: str) -> Port:
        """Return a port by its code, or by the code of the bundled port whose place it has taken."""
        if port := self.by_code.get(code) or self._lexicon.held.get(code):
            return port
        raise NotFoundError("ports.unknown", name=code)

    def tsunami_areas(self, port: Port) -> tuple[str, ...]:
        """Return JMA's tsunami forecast areas for a port: its own, or else the nearest bundled port's."""
        return port.tsunami_areas or self.usual_tsunami_areas(port)

    def usual_tsunami_areas(self, port: Port) -> tuple[str, ...]:
        """Return the areas that a port has unless a user corrects them."""
        return self._like(port).tsunami_areas

    def corrected_tsunami_areas(self, port: Port) -> tuple[str, ...]:
        """Return the areas that a user gave a port in place of the usual ones, if any."""
        return () if port.tsunami_areas == self.usual_tsunami_areas(port) else port.tsunami_areas

    def intensity_areas(self, port: Port) -> tuple[str, ...]:
        """Return JMA's intensity areas for a port, likewise."""
        return port.intensity_areas or self._like(port).intensity_areas

    def same_place(self, port: Port) -> Port | None:
        """Return the port already here that has this one's name and lies close by, whatever its code."""
        namesakes = (known for name in (port.name_ja, port.name_en) for known in self.meaning(name).ports)
        return next(
            (known for known in namesakes if have_one_name(known, port) and is_near(known, port)), None
        )

    def assigned(self, name: str) -> str | None:
        """Return the code, or ``NO_PORT``, that a user gave a station or site; None if nobody has."""
        return self._assigned.get(spelling(name))

    def meaning(self, name: str) -> Meaning:
        return meaning_of(name, self._lexicon)

    def find(self, name: str) -> Port | None:
        """Return the port that a name or code certainly means. 小木 and "Sendai" mean two, so neither."""
        return self.meaning(name).port

    def position_of(self, name: str) -> Position | None:
        port = self.by_code.get(name) or self.find(name)
        return port.position if port else None

    def named(self, name: str) -> Port:
        """Return the port that a name certainly means, or raise with suggestions."""
        if port := self.by_code.get(name) or self.find(name):
            return port
        if near := self.suggest(name):
            raise InputError(
                "ports.near_miss", name=name, near=", ".join(f"{p.name} [{p.code}]" for p in near)
            )
        if any(sense.unplaced for sense in self.meaning(name).senses):
            raise InputError("names.unplaced", name=name)
        raise InputError("ports.unknown", name=name)

    def code_of(self, name: str) -> str:
        return self.named(name).code

    def suggest(self, name: str) -> list[Port]:
        """Return every port that a name may mean or, failing that, up to three that it resembles."""
        meaning = self.meaning(name)
        if meaning.ports:
            return meaning.ports
        near = mentioned(name, self._lexicon, {})
        if not near and not meaning.is_known:
            near = resembling(name, self._lexicon)
        return near[:_SUGGESTIONS]

    def could_mean(self, text: str) -> list[Port]:
        """Return the ports that a name, or a line of text that nobody could read, may be about."""
        codes = (self.assigned(name) for name in (text, split_station(text)[0]))
        if (code := next((code for code in codes if code is not None), None)) is not None:
            return [] if code == NO_PORT else [self.by_code[code]]
        return sorted(mentioned(text, self._lexicon, self._assigned), key=lambda port: port.code)

    def matches(self, port: Port | UnplacedPort, query: str) -> bool:
        """Say whether every word in a search box is part of a port's code, names, aliases or prefecture."""
        words = _search_words(self._lexicon).get(port.code, "")
        typed = re.findall(r"[^\s()（）]+", query)
        return all(any(spell(word) in words for spell in _SEARCH_SPELLINGS) for word in typed)

    def _like(self, port: Port) -> Port:
        entry = self._lexicon.entries.get(port.code)
        if isinstance(entry, Port) and is_near(entry, port):
            return entry
        return self.gazetteer.nearest(port.position)

    @cached_property
    def _assigned(self) -> dict[str, str]:
        codes = {spelling(name): code for name, code in self.assignments.items()}
        return {key: code for key, code in codes.items() if code == NO_PORT or code in self.by_code}

    @cached_property
    def _lexicon(self) -> Lexicon:
        return lexicon_of(self.ports, self.sites, self.gazetteer)


def _in_order(words: list[str], official: list[str]) -> list[str]:
    used = dict.fromkeys(filter(None, words))
    return [word for word in official if word in used] + [word for word in used if word not in official]


@lru_cache(maxsize=4)
def _search_words(lexicon: Lexicon) -> dict[str, str]:
    words = defaultdict(list)
    for key, senses in lexicon.index.items():
        for sense in senses:
            if sense.port:
                words[sense.port.code].append(key)
    held = {port.code for port in lexicon.ports}
    ports: list[Port | UnplacedPort] = [p for p in lexicon.gazetteer.unplaced if p.code not in held]
    for port in (*ports, *lexicon.ports):
        words[port.code] += [port.code, port.name_ja, port.name_en, f"{port.reading}こう", port.prefecture]
        if known := prefectures().get(prefecture_named(port.prefecture)):
            words[port.code] += [known.name_ja, known.name_en, known.reading]
    return {
        code: " ".join({spell(word) for word in found for spell in _SEARCH_SPELLINGS})
        for code, found in words.items()
    }
