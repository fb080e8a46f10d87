"""What a title or a line of a mail says of an earthquake: when, how large and where."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from enum import IntEnum

from portquake.errors import InputError
from portquake.readers.times import Stamp, stamps_in, years_in
from portquake.readers.values import degrees


class Bearing(IntEnum):
    """How surely a time is the earthquake's."""

    OF_WRITING = 0
    UNSAID = 1
    BESIDE_QUAKE = 2
    ORIGIN = 3


_PAPERWORK = "作成|送信|配信|発信|受信|発表|更新|報告|出力|印刷|集計|通知|取得|検索"
_WRITING_BEFORE = re.compile(
    rf"(?:(?:{_PAPERWORK})(?:日時|時刻|年?月?日)?|as of|exported|generated|downloaded|sent|issued"
    r"|updated|created|printed"
    r"|(?:^|\W)(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*)[\s:,=】\])]*$",
    re.IGNORECASE,
)
_WRITING_AFTER = re.compile(rf" ?(?:現在|時点|まで|{_PAPERWORK})")
_WRITING_LINE = re.compile(r"@|wrote|書きました|^date:.*\([月火水木金土日]\)", re.IGNORECASE)
_NO_EVENT = re.compile("予定|次回|次報|受付|営業|開庁|会議|期限|締め?切|next (report|update)", re.IGNORECASE)
_ORIGIN = re.compile("発生|発震|origin|occurred", re.IGNORECASE)
_QUAKE = re.compile("地震|本震|余震|前震|震源|quake|shock", re.IGNORECASE)

_MAGNITUDE = re.compile(
    r"(?:(?:マグニチュード|規模|magnitude)(?: ?\(M[jw]?\))?[\s:=,は】]*(?:M[jw]? ?)?"
    r"|(?<![a-z\d\-])M[jw]?[ :=]{0,2}"
    r"(?=\d\.\d)|(?<![a-z\d\-])(?-i:M))(\d(?:\.\d\d?)?)(?![\d.]\d|\d)",
    re.IGNORECASE,
)
_DEPTH = re.compile(
    r"(?:深さ|depth)(?: ?\(km\)[\s:=,]*(\d{1,3})|[\s:=,は約】]*(\d{1,3}(?:\.\d+)?) ?(?:km|キロ))", re.I
)
_ANGLE = r"\d{2,3}(?:\.\d+)?(?: ?[°度](?: ?\d\d?(?:\.\d+)? ?[′'分](?: ?\d\d?(?:\.\d+)? ?(?:′′|\"|秒))?)?)?"
_LAT, _LON = (
    re.compile(
        rf"(?:{words})[\s:=,]*({_ANGLE})|(?<![a-z\d.])({_ANGLE}) ?{side}\b|\b{side} ?(\d\d+\.\d+)", re.I
    )
    for words, side in (("北緯|緯度|latitude|lat", "N"), ("東経|経度|longitude|lon", "E"))
)


@dataclass(frozen=True)
class Facts:
    """``words`` are those that the facts were read from, and ``rest`` is the text without them."""

    stamps: tuple[tuple[Bearing, Stamp], ...] = ()
    years: frozenset[int] = frozenset()
    magnitudes: tuple[float, ...] = ()
    depth_km: float | None = None
    lat: float | None = None
    lon: float | None = None
    words: str = ""
    rest: str = ""

    @property
    def of_quake(self) -> list[tuple[Bearing, Stamp]]:
        return [(bearing, stamp) for bearing, stamp in self.stamps if bearing]

    def __bool__(self) -> bool:
        return bool(self.of_quake or self.magnitudes or self.lat or self.lon) or self.depth_km is not None


def facts_in(text: str) -> Facts:
    """Return the facts in a tidied line.

    >>> facts = facts_in("1月1日16時10分頃の地震(M7.6、深さ16km) 16:30現在")
    >>> facts.of_quake[0][1].outline, len(facts.of_quake), facts.magnitudes, facts.depth_km
    ('????-01-01 16:10', 1, (7.6,), 16.0)
    """
    found, rest = stamps_in(text), text
    for _, start, end in reversed(found):
        rest = f"{rest[:start]} {rest[end:]}"
    words = [text[start:end] for _, start, end in found]
    taken: list[list[float]] = []
    for pattern in (_MAGNITUDE, _DEPTH, _LAT, _LON):
        taken.append([])
        for match in pattern.finditer(rest):
            with suppress(InputError):
                taken[-1].append(degrees(match[match.lastindex or 0]))
                words.append(match[0])
        rest = pattern.sub(" ", rest)
    if re.search("観測|設置|station", text, re.IGNORECASE) and not re.search("震[源央]", text):
        taken[2:] = [[], []]
    depth_km, lat, lon = (values[0] if values else None for values in taken[1:])
    years, rest = years_in(rest)
    stamps = tuple(
        (_bearing(text, start, end, has_magnitude=bool(taken[0])), stamp)
        for stamp, start, end in found
        if _ORIGIN.search(text) or not _NO_EVENT.search(text)
    )
    return Facts(stamps, frozenset(years), tuple(taken[0]), depth_km, lat, lon, " ".join(words), rest)


def time_of_writing(facts: Sequence[Facts]) -> datetime | None:
    """Return when a mail was sent or a table made. Of a forwarded mail it is the first time."""
    stamps = (stamp for each in facts for bearing, stamp in each.stamps if not bearing)
    return min(
        filter(None, (stamp.over(Stamp(hour=23, minute=59)).moment() for stamp in stamps)), default=None
    )


def _bearing(text: str, start: int, end: int, *, has_magnitude: bool) -> Bearing:
    before = text[max(0, start - 30) : start]
    if _WRITING_AFTER.match(text, end) or (_WRITING_BEFORE.search(before) and not _ORIGIN.search(before)):
        return Bearing.OF_WRITING
    if _ORIGIN.search(text):
        return Bearing.ORIGIN
    if has_magnitude or _QUAKE.search(text):
        return Bearing.BESIDE_QUAKE
    return Bearing.OF_WRITING if _WRITING_LINE.search(text) else Bearing.UNSAID
