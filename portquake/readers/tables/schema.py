"""What a kind of table holds, and how its columns may be headed."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from portquake.readers import units
from portquake.readers.tables.grid import Grid
from portquake.readers.tables.remarks import EW, NS, UD, remark_of

_BRACKETED = re.compile(r"[(\[【〔<]((?:[^()\[\]【】〔〕<>]|\([^()]*\))*)[)\]】〕>]")
_DIRECTION = re.compile(rf"(?:{NS}|{EW}|{UD}|[zv]$|水平)(?:成分|方向|動)?(?![a-z])")
_PUNCTUATION = re.compile(r"[\s_\-./:*#・'\"]")
# What qualifies a label with no brackets, as in "PSI cm/s^0.5", 地中PSI値 and PSI値※1.
_BARE = re.compile(
    r"(?<=.)[\s,_/]*(単位.+)$|(?:[\s,_/]+|(?<=値))((?:[×x] ?)?[\d.^-]* ?[cm]?m(?:[/・·* ] ?[s√]|s\^?-).*)$"
    r"|(地中|地表面?|borehole|downhole|surface)の?|([※†]\d?|\^\d$|\*\d?$)"
)
PART_OF_ANGLE = re.compile(
    r"(?:^|緯度|経度|北緯|東経|[(_ ])(?:(?P<minutes>分|min|′|')|秒|sec|′′|\")\)?$", re.I
)


@dataclass(frozen=True)
class Column:
    """One field.

    ``labels`` are regular expressions for its heading as ``split_label`` leaves it, best first.
    ``units`` gives the factor from a unit's words to the field's own unit, or None for other words.
    ``is_shaking`` marks a measure that must be of horizontal motion at the surface.
    """

    labels: tuple[str, ...]
    units: Callable[[str], float | None] | None = None
    is_shaking: bool = False


@dataclass(frozen=True, eq=False)
class Schema:
    """A kind of table. Of each group in ``required``, one field at least must be present.

    ``context`` are columns that only qualify the others, and are always found by their headings.
    ``from_text`` makes a grid of running text, for a kind that may come so.
    ``is_of_readings`` marks a kind whose very titles are searched for what may change the values.
    """

    name: str
    columns: Mapping[str, Column]
    required: tuple[tuple[str, ...], ...]
    context: Mapping[str, Column] = field(default_factory=dict)
    from_text: Callable[[Grid], Grid] | None = None
    is_of_readings: bool = False

    def candidates(self, header: Sequence[str]) -> dict[str, list[int]]:
        """Return, for each field that a header names, the columns that match it best."""
        labels = [split_label(label) if len(label) < 100 else ("", "") for label in header]
        keys = [
            "" if index and PART_OF_ANGLE.search(label) and _is_angle(header[index - 1]) else key
            for index, (label, (key, _)) in enumerate(zip(header, labels, strict=True))
        ]
        # A borehole's columns are taken only where there are no others.
        above = [
            "" if aside and remark_of(aside).sensor == "borehole" else key
            for key, (_, aside) in zip(keys, labels, strict=True)
        ]
        found = _matches(self.columns, above)
        return _matches(self.columns, keys) if above != keys and self.missing(found) else found

    def context_in(self, header: Sequence[str], taken: Sequence[int]) -> dict[str, int]:
        keys = ["" if index in taken else split_label(label[:100])[0] for index, label in enumerate(header)]
        return {name: at[0] for name, at in _matches(self.context, keys).items()}

    def missing(self, fields: Mapping[str, object]) -> list[str]:
        """Return the required fields, one for each group, that are not among ``fields``."""
        return [group[0] for group in self.required if not any(name in fields for name in group)]


def metres(words: str) -> float | None:
    """Return the factor from a unit of length to metres."""
    centimetres = units.factor(words.lstrip("-"), units.Dimension.LENGTH)
    return centimetres and centimetres / 100


@lru_cache(maxsize=4096)
def split_label(label: str) -> tuple[str, str]:
    """Return a heading's bare words, and what qualifies them, each qualifier in brackets.

    >>> split_label("PSI (N-S) [cm/s^0.5]"), split_label("地中PSI値")
    (('psins', '(cm/s^0.5)'), ('psi値', '(地中)'))
    """
    asides: list[str] = []

    def take(found: re.Match[str]) -> str:
        words = found[found.lastindex or 0].strip()
        if words in ("ja", "en"):
            return words
        direction = _DIRECTION.match(words)
        # "NS, EW" and 水平2成分 are no one direction.
        if direction and (direction[0] == words or (remark_of(words).direction and direction[0] != "水平")):
            words = words[direction.end() :].strip(" ,、:")
        else:
            direction = None
        if words:
            asides.append(words)
        return direction[0] if direction else ""

    words = _BARE.sub(take, _BRACKETED.sub(take, re.sub(r"^【([^】]+)】$", r"\1", label.lower())))
    return _PUNCTUATION.sub("", words), " ".join(f"({aside})" for aside in asides)


def _is_angle(label: str) -> bool:
    return bool(re.search("[緯経度分°′]|lat|lon|deg|min", label.lower()))


def _matches(columns: Mapping[str, Column], keys: Sequence[str]) -> dict[str, list[int]]:
    found = {}
    for name, column in columns.items():
        for pattern in column.labels:
            if matches := [index for index, key in enumerate(keys) if key and re.fullmatch(pattern, key)]:
                found[name] = matches
                break
    return found
