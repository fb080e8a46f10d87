"""What a kind of table holds, and how its columns may be headed."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

_BRACKETED = re.compile(r"[(\[【]([^()\[\]【】]*)[)\]】]")
_DIRECTION = re.compile(r"n-?s|e-?w|u-?d|南北|東西|上下|水平")
_PUNCTUATION = re.compile(r"[\s_\-./:*#・'\"]")
# A unit written after the label with no brackets, as in "PSI cm/s^0.5".
_BARE_UNIT = re.compile(r"[\s,_/]+([cm]?m[/・·* ] ?s.*)$")


@dataclass(frozen=True)
class Column:
    """One field.

    ``labels`` are regular expressions for its heading as ``split_label`` leaves it, best first.
    ``units`` gives the factor from a unit's words to the field's own unit, or None for other words.
    """

    labels: tuple[str, ...]
    units: Callable[[str], float | None] | None = None


@dataclass(frozen=True, eq=False)
class Schema:
    """A kind of table. Of each group in ``required``, one field at least must be present.

    Fields in ``inline`` may also be written as "label: value" in running text, the first with no label.
    """

    name: str
    columns: Mapping[str, Column]
    required: tuple[tuple[str, ...], ...]
    inline: tuple[str, ...] = ()

    def candidates(self, header: Sequence[str]) -> dict[str, list[int]]:
        """Return, for each field that a header names, the columns that match it best."""
        keys = [split_label(label)[0] if len(label) < 100 else "" for label in header]
        found = {}
        for name, column in self.columns.items():
            for pattern in column.labels:
                if matches := [index for index, key in enumerate(keys) if re.fullmatch(pattern, key)]:
                    found[name] = matches
                    break
        return found

    def missing(self, fields: Mapping[str, object]) -> list[str]:
        """Return the required fields, one for each group, that are not among ``fields``."""
        return [group[0] for group in self.required if not any(name in fields for name in group)]


def split_label(label: str) -> tuple[str, str]:
    """Return a heading's bare words and its unit.

    >>> split_label("PSI (N-S) [cm/s^0.5]")
    ('psins', 'cm/s^0.5')
    """
    units: list[str] = []

    def take(found: re.Match[str]) -> str:
        if _DIRECTION.match(found[1]) or found[1] in ("ja", "en"):
            return found[1]
        units.append(found[1].strip())
        return ""

    # Twice, for brackets inside brackets; the outer pair holds the unit.
    words = _BARE_UNIT.sub(take, _BRACKETED.sub(take, _BRACKETED.sub(take, label.lower())))
    return _PUNCTUATION.sub("", words), " ".join(reversed(units))
