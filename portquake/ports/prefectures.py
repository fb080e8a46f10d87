"""Prefectures and their municipalities, which tell ports of one name apart."""

import csv
import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cache

from portquake.ports.names import spelling
from portquake.resources import shipped

# From north to south, as the ministry lists them.
BUREAUS = (
    "北海道開発局",
    "東北地方整備局",
    "関東地方整備局",
    "北陸地方整備局",
    "中部地方整備局",
    "近畿地方整備局",
    "中国地方整備局",
    "四国地方整備局",
    "九州地方整備局",
    "沖縄総合事務局",
)


@dataclass(frozen=True)
class Prefecture:
    """``code`` is that of JIS X 0401, which also gives the official order."""

    code: str
    name_ja: str
    name_en: str
    reading: str
    municipalities: tuple[str, ...]


def table_rows(name: str) -> list[dict[str, str]]:
    """Return the rows of a table that ships with Portquake."""
    with (shipped("data") / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@cache
def prefectures() -> dict[str, Prefecture]:
    """Return the 47 by name, in official order."""
    return {
        row["name_ja"]: Prefecture(
            row["pref_code"],
            row["name_ja"],
            row["name_en"],
            row["reading"],
            tuple(row["municipalities"].split()),
        )
        for row in table_rows("prefectures.csv")
    }


def prefecture_named(word: str) -> str:
    """Return the full name of the prefecture that a word is, or "".

    >>> prefecture_named("石川"), prefecture_named("Kochi Pref."), prefecture_named("金沢")
    ('石川県', '高知県', '')
    """
    return _by_spelling().get(spelling(word), "")


def region_named(word: str) -> frozenset[str] | None:
    """Return the prefectures that a word puts a place in, if it is a prefecture or a municipality."""
    if prefecture := prefecture_named(word):
        return frozenset({prefecture})
    return regions().get(spelling(word))


def prefecture_of_code(code: str) -> str:
    """Return the prefecture of a two-digit code or of a municipality's five digits, or ""."""
    width = 2 if len(code) <= 2 else 5
    return next((p.name_ja for p in prefectures().values() if p.code == code.zfill(width)[:2]), "")


@cache
def regions() -> dict[str, frozenset[str]]:
    """Return the prefectures that each full name of a prefecture or municipality may lie in, by spelling."""
    found = defaultdict(set)
    for prefecture in prefectures().values():
        for name in (prefecture.name_ja, *prefecture.municipalities):
            found[spelling(name)].add(prefecture.name_ja)
    return {key: frozenset(names) for key, names in found.items()}


@cache
def _by_spelling() -> dict[str, str]:
    endings = ("", "prefecture", "pref", "ken")
    return {
        spelling(form): name
        for name, prefecture in prefectures().items()
        for form in (name, re.sub("[都府県]$", "", name), *(prefecture.name_en + end for end in endings))
    }
