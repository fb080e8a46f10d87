"""Numbers, angles, times and units as people write them."""

import math
import re
from datetime import UTC, datetime, timedelta, timezone
from functools import lru_cache

from portquake.errors import InputError
from portquake.records import JST

GAL_PER_UNIT = {"gal": 1.0, "m/s2": 100.0, "g": 980.665, "mm/s2": 0.1, "mg": 0.980665}

_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_GROUPED = re.compile(
    r"[+-]?[1-9][0-9]{0,2}((,[0-9]{3})+\.[0-9]+|(,[0-9]{3}){2,}|([ '][0-9]{3})+([.,][0-9]+)?)"
)
_EITHER_WAY = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}")
_DECIMAL_COMMA = re.compile(r"[+-]?([0-9]+|[1-9][0-9]{0,2}(\.[0-9]{3})+),[0-9]+([eE][+-]?[0-9]+)?")
_ANGLE = re.compile(
    r"(?:[NE]|北緯|東経)? ?([0-9]+(?:\.[0-9]+)?) ?(?:[°度] ?(?:([0-9]+(?:\.[0-9]+)?) ?['′分]? ?"
    r"(?:([0-9]+(?:\.[0-9]+)?) ?(?:\"|′′|''|秒))?)?)? ?[NE]?"
)
_TIME = re.compile(
    r"(\d{4}) ?[-/.年] ?(\d\d?) ?[-/.月] ?(\d\d?)日? ?(?:\(.\))?[T ]*"
    r"(\d\d?)[:時](\d\d?)(?:[:分](\d\d?)(?:\.\d+)?秒?|分)?"
    r"頃? ?\(?(Z|UTC|JST|[+-]\d\d:?\d\d)?\)?"
)
_SERIAL = re.compile(r"[1-7][0-9]{4}\.[0-9]+")
_SERIAL_DAY_ZERO = datetime(1899, 12, 30, tzinfo=JST)
_UNIT = re.compile(
    r"(?<![a-z])(?:(?P<gal>gal|ガル|cm/s(?:ec)?(?:\^?2|/s))|(?P<mm>mm/s(?:ec)?(?:\^?2|/s))"
    r"|(?P<m>m/s(?:ec)?(?:\^?2|/s))|(?P<mg>mg)|(?P<g>g))(?![a-z0-9])"
)


def number(text: str, *, comma_groups: bool | None = None) -> float:
    """Read a finite number.

    "1,430" reads as 1430 or 1.43 only if ``comma_groups`` says which the file means.

    >>> number("1,430.5"), number("64,5")
    (1430.5, 64.5)
    """
    plain = text.removeprefix("'")
    if _NUMBER.fullmatch(plain) and math.isfinite(value := float(plain)):
        return value
    if _EITHER_WAY.fullmatch(plain):
        if comma_groups is None:
            raise InputError("read.ambiguous_number", value=text)
        plain = plain.replace(",", "" if comma_groups else ".")
    elif _GROUPED.fullmatch(plain):
        plain = (
            re.sub("[ ']", "", plain).replace(",", ".")
            if re.search("[ ']", plain)
            else plain.replace(",", "")
        )
    elif _DECIMAL_COMMA.fullmatch(plain):
        plain = plain.replace(".", "").replace(",", ".")
    if not _NUMBER.fullmatch(plain) or not math.isfinite(float(plain)):
        raise InputError("read.not_a_number", value=text)
    return float(plain)


def comma_groups_thousands(cells: list[str]) -> bool | None:
    """Say what the comma in "1,430" is, from how a table writes its other numbers, if they tell."""
    points = any("." in cell and (_NUMBER.fullmatch(cell) or _GROUPED.fullmatch(cell)) for cell in cells)
    return None if points == has_decimal_commas(cells) else points


def has_decimal_commas(cells: list[str]) -> bool:
    return any(
        "," in cell and _DECIMAL_COMMA.fullmatch(cell) and not _EITHER_WAY.fullmatch(cell) for cell in cells
    )


def point_may_group(text: str) -> bool:
    """Say whether this is like "5.000", which is five thousand where decimals take a comma."""
    return "." in text and bool(_EITHER_WAY.fullmatch(text.replace(".", ",")))


def degrees(text: str) -> float:
    """Read decimal degrees, or degrees, minutes and seconds north or east.

    >>> degrees("137°16.2'E"), degrees("37,500")
    (137.27, 37.5)
    """
    if found := _ANGLE.fullmatch(text):
        whole, minutes, seconds = (float(part or 0) for part in found.groups())
        if minutes < 60 and seconds < 60:
            return whole + minutes / 60 + seconds / 3600
    return number(text, comma_groups=False)


@lru_cache(maxsize=256)
def moment(text: str) -> datetime:
    """Read a date and time, year first or as a spreadsheet's serial number. It is JST by default.

    >>> moment("2024年1月1日 16時10分").isoformat()
    '2024-01-01T16:10:00+09:00'
    """
    if _SERIAL.fullmatch(text):
        return _SERIAL_DAY_ZERO + timedelta(seconds=round(float(text) * 86_400))
    found = _TIME.fullmatch(text)
    try:
        if found and 1900 <= int(found[1]) <= 2200:
            year, month, day, hour, minute, second = (int(part or 0) for part in found.groups()[:6])
            return datetime(year, month, day, hour, minute, second, tzinfo=_zone(found[7])).astimezone(JST)
    except ValueError:
        pass
    raise InputError("read.not_a_time", value=text)


def _zone(text: str | None) -> timezone:
    if text in (None, "JST"):
        return JST
    if text is None or text in ("Z", "UTC"):
        return UTC
    return timezone(int(text[0] + "1") * timedelta(hours=int(text[1:3]), minutes=int(text[-2:])))


def acceleration_unit(text: str) -> str | None:
    """Return the key of ``GAL_PER_UNIT`` that some words name, if any.

    >>> acceleration_unit("gal(cm/s/s)"), acceleration_unit("NS (m/s^2)"), acceleration_unit("counts")
    ('gal', 'm/s2', None)
    """
    found = _UNIT.search(text.lower())
    if found is None or found.lastgroup is None:
        return None
    return {"m": "m/s2", "mm": "mm/s2"}.get(found.lastgroup, found.lastgroup)
