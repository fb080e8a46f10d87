"""The ports, and the stations that are known to stand in them."""

import difflib
import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from portquake import limits
from portquake.errors import InputError, NotFoundError
from portquake.i18n import Translator
from portquake.ports.names import name_key, split_station, without_port_word
from portquake.records import Position

# Assigned to a station to say that it is in no port, whatever its name suggests.
NO_PORT = ""


@dataclass(frozen=True)
class Port:
    """One port, as one point."""

    code: str
    name_ja: str
    name_en: str
    position: Position
    prefecture: str = ""
    port_class: str = ""
    bureau: str = ""
    coord_source: str = ""

    def __post_init__(self) -> None:
        if not self.code:
            raise InputError("table.missing_value", field="code")
        if not self.name_ja and not self.name_en:
            raise InputError("table.missing_value", field="name_ja, name_en")
        for name, value in vars(self).items():
            if isinstance(value, str) and len(value) > limits.TEXT_LENGTH:
                raise InputError("table.long_text", field=name, limit=limits.TEXT_LENGTH)

    def title(self, t: Translator) -> str:
        """Return its name. Where the English one needs brackets to be unique, the Japanese gets them too."""
        if t.lang == "ja" and self.name_ja and self.prefecture and "(" in self.name_en:
            return f"{self.name_ja}（{self.prefecture}）"
        return t.pick(self.name_ja, self.name_en)

    @property
    def name(self) -> str:
        """The name that any reader knows it by, for messages that are made before their language is."""
        return " ".join(filter(None, (self.name_ja, self.name_en)))


@dataclass(frozen=True, eq=False)
class Register:
    """``sites`` and ``assignments`` give a port's code for a station's name: ours, and the users'."""

    ports: tuple[Port, ...]
    sites: Mapping[str, str] = field(default_factory=dict)
    assignments: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def by_code(self) -> dict[str, Port]:
        return {port.code: port for port in self.ports}

    @cached_property
    def bureaus(self) -> list[str]:
        return list(dict.fromkeys(port.bureau for port in self.ports if port.bureau))

    def port(self, code: str) -> Port:
        if code not in self.by_code:
            raise NotFoundError("ports.unknown", name=code)
        return self.by_code[code]

    def assigned(self, name: str) -> str | None:
        """Return the code, or ``NO_PORT``, that a user gave a station or site; None if nobody has."""
        code = self._assigned.get(name_key(name))
        return code if code == NO_PORT or code in self.by_code else None

    def find(self, name: str) -> Port | None:
        """Return the port that a name or code certainly means. 小木 and "Sendai" mean two, so neither."""
        for key in (name_key(name), name_key(without_port_word(name))):
            exact = self._exact.get(key, set())
            if exact:
                is_clear = len(exact | self._partial.get(key, set())) == 1
                return self.by_code[min(exact)] if is_clear else None
        return None

    def named(self, name: str) -> Port:
        """Return the port that a name certainly means, or raise with suggestions."""
        if port := self.by_code.get(name) or self.find(name):
            return port
        if near := self.suggest(name):
            raise InputError(
                "ports.near_miss", name=name, near=", ".join(f"{p.name} [{p.code}]" for p in near)
            )
        raise InputError("ports.unknown", name=name)

    def code_of(self, name: str) -> str:
        return self.named(name).code

    def suggest(self, name: str) -> list[Port]:
        """Return up to three ports that a name resembles, the nearest first."""
        key = name_key(without_port_word(name))
        keys = [*self._exact, *self._partial]
        inside = [
            k for k in keys if len(key) > 1 and len(k) > 1 and not key.isascii() and (key in k or k in key)
        ]
        near = difflib.get_close_matches(key, keys, 3, 0.7 if key.isascii() else 0.5)
        found = [self._exact.get(k, set()) | self._partial.get(k, set()) for k in (key, *inside, *near)]
        codes = sorted(found[0]) or list(dict.fromkeys(code for codes in found for code in sorted(codes)))
        return [self.by_code[code] for code in codes[:3]]

    def could_mean(self, text: str) -> list[Port]:
        """Return the ports that a name, or a line of text that nobody could read, may be about."""
        words = {text, *(split_station(word)[0] for word in re.split(r"[\s,、:=]+", text) if word)}
        keys = {name_key(without_port_word(word)) for word in words}
        codes = {code for key in keys for code in (*self._exact.get(key, ()), *self._partial.get(key, ()))}
        codes.update(filter(None, map(self.assigned, words)))
        return [self.by_code[code] for code in sorted(codes)]

    @cached_property
    def _assigned(self) -> dict[str, str]:
        return {name_key(name): code for name, code in self.assignments.items()}

    @cached_property
    def _exact(self) -> dict[str, set[str]]:
        index = defaultdict(set)
        for port in self.ports:
            names = [name for name in (port.name_ja, port.name_en) if name]
            names += [name.partition("(")[0].strip() for name in names]
            for name in (port.code, *names, *map(without_port_word, names)):
                index[name_key(name)].add(port.code)
        for site, code in self.sites.items():
            if code in self.by_code:
                index[name_key(site)].add(code)
        return {key: codes for key, codes in index.items() if key}

    @cached_property
    def _partial(self) -> dict[str, set[str]]:
        """The halves of names such as Sendai-Shiogama: enough to cast doubt or suggest, not to match."""
        index = defaultdict(set)
        for port in self.ports:
            for part in re.split("-", port.name_en) if "-" in port.name_en else ():
                index[name_key(part)].add(port.code)
        return dict(index)
