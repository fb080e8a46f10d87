"""Units as people write them, for every reader.

``parse`` reads a text that is a unit and nothing else. ``mentions`` finds those in a title, a heading or a
note, among them any that look like a unit and are not understood.
"""

import math
import re
from dataclasses import dataclass
from enum import StrEnum
from functools import lru_cache

from portquake.readers.text import tidy


class Dimension(StrEnum):
    """What a unit measures. The value is the unit that its factor leads to."""

    ACCELERATION = "gal"
    VELOCITY = "cm/s"
    PSI = "cm/s^0.5"
    LENGTH = "cm"
    TIME = "s"
    FREQUENCY = "Hz"
    COUNT = "count"


@dataclass(frozen=True)
class Unit:
    """A value times ``factor`` is in the dimension's own unit."""

    dimension: Dimension
    factor: float

    def __post_init__(self) -> None:
        # So that one unit, spelt in two ways, compares equal.
        object.__setattr__(self, "factor", float(f"{self.factor:.12g}"))


@dataclass(frozen=True)
class Mention:
    """A unit within a text. ``unit`` is None if it looks like one and is not understood.

    ``is_amount`` marks "400 gal": the unit of that one number, which may not be the unit of anything else.
    ``is_declared`` marks one that follows 単位 or "unit".
    """

    text: str
    unit: Unit | None
    is_amount: bool = False
    is_declared: bool = False


_G_GAL = 980.665
# The choices that a user is offered.
GAL_PER_UNIT = {"gal": 1.0, "m/s2": 100.0, "g": _G_GAL, "mm/s2": 0.1, "mg": _G_GAL / 1000}

_CM = {"km": 1e5, "m": 100.0, "cm": 1.0, "mm": 0.1, "um": 1e-4, "nm": 1e-7, "in": 2.54, "ft": 30.48}
_NAMED = {
    **{name: Unit(Dimension.LENGTH, cm) for name, cm in _CM.items() if name != "in"},
    "gal": Unit(Dimension.ACCELERATION, 1),
    "mgal": Unit(Dimension.ACCELERATION, 1e-3),
    "ugal": Unit(Dimension.ACCELERATION, 1e-6),
    "g": Unit(Dimension.ACCELERATION, _G_GAL),
    "%g": Unit(Dimension.ACCELERATION, _G_GAL / 100),
    "mg": Unit(Dimension.ACCELERATION, _G_GAL / 1e3),
    "ug": Unit(Dimension.ACCELERATION, _G_GAL / 1e6),
    "kine": Unit(Dimension.VELOCITY, 1),
    "mkine": Unit(Dimension.VELOCITY, 1e-3),
    "s": Unit(Dimension.TIME, 1),
    "ms": Unit(Dimension.TIME, 1e-3),
    "us": Unit(Dimension.TIME, 1e-6),
    "hz": Unit(Dimension.FREQUENCY, 1),
    "khz": Unit(Dimension.FREQUENCY, 1e3),
    "count": Unit(Dimension.COUNT, 1),
}
_BY_POWER = {"0.5": Dimension.PSI, "1": Dimension.VELOCITY, "2": Dimension.ACCELERATION}

# Patterns are left to be compiled on first use, since a batch of K-NET files needs none.
# In this order, these bring every spelling to one.
_SPELLINGS = (
    (r"[∕⁄]| per |毎", "/"),
    (r"\*\*|<sup>", "^"),
    (r"</sup>|[{}$]", ""),
    (r"ミリ|milli-?", "m"),
    (r"マイクロ|micro-?|μ", "u"),
    (r"センチ(?:メートル)?|centimet(?:er|re)s?", "cm"),
    (r"メートル|met(?:er|re)s?", "m"),
    (r"inch(?:es)?", "in"),
    (r"ガル|gals", "gal"),
    (r"カイン|kines", "kine"),
    (r"g's", "g"),
    (r"counts|カウント|digits?|lsb", "count"),
    (r"sps|ヘルツ", "hz"),
    (r"sec(?:ond)?s?\.?|秒", "s"),
    (r" squared", "2"),
    (r"(?:√|sqrt) ?(?:\(s\)|s)", "s0.5"),
    (r"s ?\^? ?\(([-\d./]+)\)", r"s\1"),
    (r"(?<=s) ?\^? ?(-?)(?:1/2|0?[.,]5)(?![\d.])", r"\g<1>0.5"),
    (r"/ ?s ?/ ?s|/ ?\(?s[·・*]?s\)?", "/s2"),
)
_SUPERSCRIPT = "[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+"
_RATE = rf"({'|'.join(_CM)})(/|[·・⋅*.]?)s\^?(-?)(0\.5|1|2)?"
_SCALE = (
    r"[×x*]? ?(?:(?:1 ?[×x*] ?)?10 ?(?:\^ ?\(?(?P<power>[-+]?\d\d?)\)?|(?P<minus>-\d\d?))"
    r"|1/(?P<part>10{1,9})|(?P<plain>1(?:\.0)?e[-+]?\d\d?|0?\.0{0,9}1|10{0,9}))(?![\d.]) ?[×x*·・]? ?"
)
_DECLARES = r"(?:単位|(?<![a-z])units?(?![a-z]))"
_LEAD = rf"{_DECLARES} ?(?:of |in |are |is |は)? ?[:=,]? ?|in (?=\S)"
_OPENS, _CLOSES = r"(\[【〔《<「", r")\]】〕》>」"
_TWICE = rf"(.+?) ?(?:[{_OPENS}]=?(.+)[{_CLOSES}]|= ?(.+))"

_EDGE = r"(?<![a-zμァ-ー])"
_END = r"(?![a-zァ-ー])"
_SECOND = r"(?:sec(?:ond)?s?|s|秒)"
_POWER = r"(?: ?(?:\^|\*\*) ?[({]?-?[\d./⁄]+[)}]?|-?\d[\d./⁄]*)"
_COMPOUND = (
    rf"(?:[kcmuμn]?m|in|ft)(?:(?: ?[/∕] ?(?:√ ?|sqrt ?)?(?:\({_SECOND}\)|{_SECOND}|min|ss|h){_POWER}?)+"
    rf"|[·・⋅*. ]?{_SECOND}(?=\^|\*\*|-\d|0\.5|1[/⁄]2){_POWER})"
)
_WORD = r"(?:[mμu]|ミリ)?(?:gals?|ガル|kines?|カイン)|% ?g"
_AMOUNT = r"(?:[×x*] ?)?(?:1/)?\d*\.?\d+(?:e[-+]?\d+|(?:\^|\*\*)\(?[-+]?\d+\)?|(?<=10)-\d)?"
_TIMES = r"(?: ?[×x*/] ?\d[-\d.^]*)"
# A lone letter is a unit only behind a number, in brackets or where declared: station names end in "-G".
_IN_TEXT = (
    rf"(?:(?<![a-z\d.])(?P<amount>{_AMOUNT}) ?)?{_EDGE}"
    rf"(?P<unit>(?:{_COMPOUND}|{_WORD}|(?(amount)(?:[mμu]?g|[kcm]?m|m?{_SECOND}|k?hz)|(?!))){_END}{_TIMES}?)"
)
_BRACKETED = rf"[{_OPENS}]((?:[^{_OPENS}{_CLOSES}]|\([^()]*\))*)[{_CLOSES}]"
_DECLARED = (
    rf"{_DECLARES}(?P<mark> ?(?:of |in |are |is |は|[:=,\t]) ?[:=]?)? ?"
    rf"(?P<words>(?:[^,;、。\n{_OPENS}{_CLOSES}]|\([^()]*\))+)"
)
_UNIT_LIKE = (
    rf"{_EDGE}(?:{_COMPOUND}|(?:{_WORD}){_END}|[a-zμ]{{2,4}} ?/ ?(?:√|{_SECOND}{_END}))"
    r"|^[×x*] ?\d|^10\^|^1/10+$|\d倍|^[mμu]?g ?[×x*/] ?\d|^[\d.]+ ?[mμu]?g$|^(?:mv|volts?)$"
)


def _fold(text: str) -> str:
    return tidy(re.sub(_SUPERSCRIPT, r"^\g<0>", text)).lower().replace("^^", "^").replace("^-^", "^-")


@lru_cache(maxsize=1024)
def parse(text: str) -> Unit | None:
    """Return the unit that a text is, with any scale before it, or None.

    >>> parse("m/s**2").factor, parse("単位：0.1gal").factor, parse("×10^-3 m/s²").factor
    (100.0, 0.1, 0.1)
    >>> parse("ms^-0.5")
    Unit(dimension=<Dimension.PSI: 'cm/s^0.5'>, factor=100.0)
    """
    words = _fold(text).strip(' ".。') if len(text) < 100 else ""
    if whole := re.fullmatch(_BRACKETED, words):
        return parse(whole[1])
    if lead := re.match(_LEAD, words):
        return parse(words[lead.end() :])
    if unit := _scaled(words):
        return unit
    # As in JMA's "gal(cm/s/s)".
    twice = re.fullmatch(_TWICE, words)
    return parse(twice[1]) if twice and parse(twice[1]) == parse(twice[2] or twice[3]) else None


def factor(text: str, dimension: Dimension) -> float | None:
    """Return what takes a value in this unit to the dimension's own, or None if it is no unit of that."""
    unit = parse(text)
    return unit.factor if unit and unit.dimension is dimension else None


def looks_like_unit(text: str) -> bool:
    """Say whether some words are meant as a unit or a scale, understood or not.

    >>> looks_like_unit("cm/s^3"), looks_like_unit("gal×100"), looks_like_unit("速報値")
    (True, True, False)
    """
    words = _fold(text)
    declared = re.search(_DECLARED, words)
    return bool(parse(text) or re.search(_UNIT_LIKE, words) or (declared and declared["mark"]))


def mentions(text: str) -> list[Mention]:
    """Return the units in a line of text: the declared, then the bracketed, then the rest.

    >>> [(m.text, m.is_amount) for m in mentions("最大 400 gal の記録 (単位: m/s**2) 釧路-G")]
    [('m/s**2', False), ('400 gal', True)]
    """
    found: list[Mention] = []

    def declared(match: re.Match[str]) -> str:
        words = match["words"].strip(' "')
        if unit := _leading(words):
            found.append(Mention(unit, parse(unit), is_declared=True))
            return " " + words.removeprefix(unit)
        if inner := mentions(words):
            # As in "単位: PSI cm/s^0.5 加速度 gal". A number there may be a scale, so it is not passed over.
            found.extend(Mention(m.text, parse(m.text), is_declared=True) for m in inner)
        elif match["mark"] and words:
            found.append(Mention(words, None, is_declared=True))
        return " "

    def bracketed(match: re.Match[str]) -> str:
        words = match[1].strip()
        if parse(words) or (re.search(_UNIT_LIKE, words) and not re.search(_IN_TEXT, words)):
            found.append(Mention(words, parse(words)))
            return " "
        return match[0]

    rest = re.sub(_BRACKETED, bracketed, re.sub(_DECLARED, declared, _fold(text[:2000])))
    for match in re.finditer(_IN_TEXT, rest):
        is_scale = re.match(r"[×x*]|1/|10(?:\^|\*\*|-)", match["amount"] or "")
        is_amount = bool(match["amount"]) and not is_scale and not rest.startswith("単位", match.end())
        found.append(Mention(match[0], parse(match["unit"] if is_amount else match[0]), is_amount))
    return found


def _leading(words: str) -> str | None:
    """Return the longest start of some words that is a unit, unless what follows may alter it."""
    ends = [match.start() for match in re.finditer(r" |(?<=[ -~])[ぁ-んァ-ヶ一-龥]|$", words[:60])]
    unit = next((words[:end] for end in reversed(ends) if parse(words[:end])), None)
    return (
        unit if unit and not re.match(r" ?(?:[×x*/^] ?[-\d]|の?\d+(?:倍|分))", words[len(unit) :]) else None
    )


def _scaled(words: str) -> Unit | None:
    for pattern, plain in _SPELLINGS:
        words = re.sub(pattern, plain, words)
    # A scale behind the unit, as in "gal×100", is written for both multiplied and divided values.
    scale = re.match(_SCALE, words)
    unit = _plain(words[scale.end() if scale else 0 :].replace(" ", ""))
    if unit is None or scale is None:
        return unit
    if power := scale["power"] or scale["minus"]:
        times = math.pow(10, int(power))
    else:
        times = 1 / float(scale["part"]) if scale["part"] else float(scale["plain"])
    return Unit(unit.dimension, unit.factor * times)


def _plain(words: str) -> Unit | None:
    if words in _NAMED:
        return _NAMED[words]
    rate = re.fullmatch(_RATE, words)
    if rate is None:
        return None
    length, joint, minus, power = rate.groups()
    # PSI's unit is often written with its sign lost or doubled, and can be nothing else.
    if power != "0.5" and (joint == "/") == bool(minus and power):
        return None
    return Unit(_BY_POWER[power or "1"], _CM[length])
