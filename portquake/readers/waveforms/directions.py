"""The names that people and instruments give to a sensor's components."""

import re
from dataclasses import dataclass

from portquake.records import VERTICAL, Sensor

_CHANNEL = "[bhesc][nlg]"
_NAMES = {
    "NS": rf"n[-/_]?s|s-?n|north(?:[- ]?south)?|south(?:[- ]?north)?|南北|{_CHANNEL}n",
    "EW": rf"e[-/_]?w|w-e|east(?:[- ]?west)?|west(?:[- ]?east)?|東西|{_CHANNEL}e",
    VERTICAL: rf"u[-/_]?d|d-u|up(?:[- ]?down)?|dwn|down|vertical|vert?|vrt|上下|鉛直|垂直"
    rf"|{_CHANNEL}[zu]|[bhes]hz",
    "H1": rf"h[-_]?1|(?:水平|horizontal|hor)[-_ ]?1|{_CHANNEL}[1x]|long(?:itudinal)?(?=$|_)|radial|平行",
    "H2": rf"h[-_]?2|(?:水平|horizontal|hor)[-_ ]?2|{_CHANNEL}[2y]|trans(?:verse)?|tran|直角|直交",
    "H": "水平|horizontal",
}
# These are directions only where one is expected: elsewhere they are anything.
_SHORT = {
    "NS": "n|s|x|北",
    "EW": "e|w|y|東",
    VERTICAL: "u|v|z",
    "H1": "l|r|fn|ln",
    "H2": "t|fp|tr",
    "H": "h",
}
_WORD = "(?<![a-z])(?:{})(?![a-z])".format("|".join(_NAMES.values())) + r"(?:[12](?!\d))?"
# KiK-net's convention.
_SENSORS: dict[str, Sensor] = {"1": "borehole", "2": "surface"}


@dataclass(frozen=True)
class Direction:
    component: str
    sensor: Sensor | None = None


def direction(name: str) -> Direction | None:
    """Return the direction that a component's name is, or None.

    >>> [direction(name).component for name in ("鉛直", "HNZ", "090", "N45E")], direction("NS1").sensor
    (['UD', 'UD', 'EW', '045'], 'borehole')
    """
    name = name.strip().lower()
    for component, names in _NAMES.items():
        if re.fullmatch(f"{names}|{_SHORT[component]}", name):
            return Direction(component)
    if numbered := re.fullmatch(r"(n-?s|e-?w|u-?d|南北|東西|上下)([12])", name):
        whole = direction(numbered[1])
        return whole and Direction(whole.component, _SENSORS[numbered[2]])
    if bearing := re.fullmatch(r"([ns])(\d{1,3})([ew])", name):
        return _azimuth(int(bearing[2]) if bearing[1] + bearing[3] in ("ne", "sw") else -int(bearing[2]))
    # One digit is more likely a channel's number than an azimuth.
    return _azimuth(int(name)) if re.fullmatch(r"0|[0-9]{2,3}", name) and int(name) <= 360 else None


def directions_in(text: str) -> list[Direction]:
    """Return the directions that a longer text names in so many words, in order and each once."""
    words = re.findall(_WORD, text.lower())
    return list(dict.fromkeys(found for word in words if (found := direction(word))))


def without_directions(text: str) -> str:
    return re.sub(_WORD, " ", text.lower())


def _azimuth(degrees: int) -> Direction:
    return Direction({0: "NS", 90: "EW"}.get(degrees % 180, f"{degrees % 180:03}"))
