"""Numbers, angles and times as people write them."""

import math
import re
from datetime import datetime
from typing import Literal, NamedTuple

from portquake.errors import InputError
from portquake.readers.times import stamp_of

_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_GROUPED = re.compile(
    r"[+-]?[1-9][0-9]{0,2}((,[0-9]{3})+\.[0-9]+|(,[0-9]{3}){2,}|([ '][0-9]{3})+([.,][0-9]+)?)"
)
_EITHER_WAY = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}")
_DECIMAL_COMMA = re.compile(r"[+-]?([0-9]+|[1-9][0-9]{0,2}(\.[0-9]{3})+),[0-9]+([eE][+-]?[0-9]+)?")
_ANGLE = re.compile(
    r"(?:[NE]|北緯|東経)? ?([0-9]+(?:\.[0-9]+)?) ?(?:(?:[°度o\u030a\u309a]|[-: ](?=[0-9]+[-:. ][0-9])) ?"
    r"(?:([0-9]+(?:\.[0-9]+)?) ?[-:'′’分]? ?(?:([0-9]+(?:\.[0-9]+)?) ?(?:[\"”秒]|′′|''|’’)?)?)?)? ?[NE]?"
)
_PACKED_ANGLE = re.compile(r"([0-9]{2,3})([0-5][0-9])([0-5][0-9](?:\.[0-9]+)?)")
_DIGITS = r"[-+]?(?:[0-9](?:[0-9.,']| (?=[0-9]))*(?<![,'])|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_FIGURE = re.compile(
    r"'?(?P<mark>[※*]*) ?(?:(?P<about>約|およそ|≒|ca\.|about|approx\.?|[<≦≤~〜]=?)"
    r"|(?P<over>[>≧≥]=?)|(?P<minus>[▲△]))?"
    rf" ?(?:(?P<low>[0-9.]+) ?[~〜] ?)?(?P<digits>{_DIGITS})(?P<rest>.*)"
)
_AT_LEAST = re.compile(r"以上|超え?過?|オーバー|or more|^ ?[+~〜↑] ?$")
_ABOUT = re.compile("以下|未満|程度|前後|くらい|or less")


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


class Written(NamedTuple):
    """A number as it was written. A range or an upper bound is "about" its top, to be on the safe side."""

    digits: str
    bound: Literal["", "about", "at_least", "bracketed"] = ""
    rest: str = ""


def written(cell: str) -> Written:
    """Part a cell into its number, how exact that is, and whatever else it holds.

    >>> written("100以上※"), written("40~60").digits
    (Written(digits='100', bound='at_least', rest='※'), '60')
    """
    if _NUMBER.fullmatch(cell):
        return Written(cell)
    is_bracketed = bool(re.fullmatch(r"\([^()]*\)", cell))
    found = _FIGURE.fullmatch(cell[1:-1] if is_bracketed else cell)
    if not found or (found["low"] and number(found["low"]) > number(found["digits"])):
        raise InputError("read.not_a_number", value=cell)
    digits = f"-{found['digits']}" if found["minus"] else found["digits"]
    rest = f"{_ABOUT.sub('', _AT_LEAST.sub('', found['rest']))} {found['mark']}".strip()
    if found["over"] or _AT_LEAST.search(found["rest"]):
        return Written(digits, "at_least", rest)
    if is_bracketed:
        return Written(digits, "bracketed", rest)
    return Written(
        digits, "about" if found["about"] or found["low"] or _ABOUT.search(found["rest"]) else "", rest
    )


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
    if found := _PACKED_ANGLE.fullmatch(text) or _ANGLE.fullmatch(text):
        whole, minutes, seconds = (float(part or 0) for part in found.groups())
        if minutes < 60 and seconds < 60:
            return whole + minutes / 60 + seconds / 3600
    return number(text, comma_groups=False)


def moment(text: str) -> datetime:
    """Read a date and time, in any era or as a spreadsheet's serial number. It is JST by default.

    >>> moment("令和6年1月1日 16時10分").isoformat()
    '2024-01-01T16:10:00+09:00'
    """
    if time := stamp_of(text).moment():
        return time
    raise InputError("read.not_a_time", value=text)
