"""Every sentence that a user reads, in Japanese and English.

A key such as ``read.empty`` names the catalogue ``read.toml`` and the entry ``empty`` in it.
"""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Literal

Lang = Literal["ja", "en"]
LANGUAGES: tuple[Lang, ...] = ("ja", "en")


@cache
def catalogue(area: str) -> dict[str, dict[str, str]]:
    """Return one catalogue's entries, each with its text by language."""
    return tomllib.loads((Path(__file__).parent / f"{area}.toml").read_text(encoding="utf-8"))


def language(*wishes: str | None) -> Lang:
    """Return the first of some tags (``ja-JP``, ``en_US.UTF-8``) that we speak, or English."""
    for wish in wishes:
        tag = (wish or "").lower()[:2]
        if tag == "ja":
            return "ja"
        if tag == "en":
            return "en"
    return "en"


@dataclass(frozen=True)
class Translator:
    """Looks keys up in one language. "(s)" in an English text agrees with its ``count``.

    >>> Translator("en")("read.at_row", row=3, reason="empty")
    'Row 3: empty'
    """

    lang: Lang

    def __call__(self, key: str, /, **values: object) -> str:
        area, _, entry = key.partition(".")
        plural = "" if values.get("count") == 1 else "s"
        return catalogue(area)[entry][self.lang].replace("(s)", plural).format_map(values)

    def term(self, word: str) -> str:
        """Return a bureau, prefecture or port class in this language, or a user's own word as it is."""
        return catalogue("term").get(word, {}).get(self.lang, word)

    def pick(self, ja: str, en: str) -> str:
        """Return whichever of a name's two forms is in this language, or else the other."""
        return (ja or en) if self.lang == "ja" else (en or ja)


@dataclass(frozen=True)
class Message:
    """A sentence whose language is chosen by its reader, later."""

    key: str
    values: Mapping[str, str | int | float] = field(default_factory=dict)

    def __hash__(self) -> int:
        return hash((self.key, *sorted(self.values)))

    def text(self, t: Translator) -> str:
        # A program's own mistakes are told by the names that it sent.
        if t.lang == "en" or self.key.startswith("api."):
            return t(self.key, **self.values)
        named = {
            name: _in_japanese(str(value), as_heading=name == "columns")
            for name, value in self.values.items()
            if name in ("field", "fields", "columns")
        }
        return t(self.key, **{**self.values, **named})


def _in_japanese(names: str, *, as_heading: bool) -> str:
    """Put fields' names into words. A heading keeps its name too, since that is what must be typed.

    >>> _in_japanese("lat, lon", as_heading=False), _in_japanese("length_m", as_heading=True)
    ('緯度、経度', '延長（length_m）')
    """

    def words(name: str) -> str:
        if name not in catalogue("field"):
            return name
        # What follows ※ is a hint for a form.
        label = catalogue("field")[name]["ja"].partition("※")[0]
        return f"{label.partition('（')[0]}（{name}）" if as_heading else label

    return "、".join(map(words, names.split(", ")))


ENGLISH = Translator("en")
