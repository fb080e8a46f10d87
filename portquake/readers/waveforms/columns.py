"""What a column of plain numbers holds, from its label."""

import re
from dataclasses import dataclass
from typing import Literal

from portquake.readers import units
from portquake.readers.units import Dimension, Mention
from portquake.readers.waveforms.directions import direction, directions_in, without_directions
from portquake.readers.waveforms.notes import sensor_in
from portquake.readers.waveforms.words import ACCELERATION, BOREHOLE, OTHER_MOTION, SURFACE
from portquake.records import Sensor

# "other" is a velocity or a displacement, and "aside" is known to have no bearing on the samples.
Kind = Literal["time", "index", "acceleration", "other", "aside", "unknown"]

_KINDS: dict[Kind, str] = {
    "time": r"(?:relative|rel|elapsed|経過|相対|観測|記録)?"
    r"(?:times?|timestamp|date(?:time)?|時間|時刻|日時|日付|年月日|秒)(?:utc|jst)?"
    r"|t|sec|seconds?|utc|jst",
    "index": r"no|num|number|index|idx|i|id|row|step|samples?(?:no)?"
    r"|(?:データ|サンプル|行)?番号|連番|通番|ステップ",
    "aside": r"notes?|memo|remarks?|comments?|備考|メモ|注記?"
    r"|temp(?:erature)?c?|温度c?|気温c?|(?:3|水平)?合成値?|vector|resultant",
}
_FILLER = (
    r"成分|方向|波形|法線|軸|(?<= )動|値"
    r"|(?<![a-z])(?:comp(?:onent)?|dir(?:ection)?|axis|data|value|ground|ch ?\d)(?![a-z])"
)


@dataclass(frozen=True)
class Column:
    """``unread`` is whatever of the label was not understood."""

    label: str
    kind: Kind
    component: str | None = None
    sensor: Sensor | None = None
    unit: Mention | None = None
    unread: str = ""

    @property
    def is_understood(self) -> bool:
        return not self.unread and bool(self.kind != "unknown" or self.sensor or self.unit)


def read_label(label: str) -> Column:
    """Read a tidied label.

    >>> column = read_label("地中 上下動(0.1gal)")
    >>> column.kind, column.component, column.sensor, column.unit.unit.factor
    ('acceleration', 'UD', 'borehole', 0.1)
    """
    words, unit = _take_unit(label.lower())
    dimension = unit.unit.dimension if unit and unit.unit else None
    bare = re.sub(r"[\W_]", "", words)
    for kind, names in _KINDS.items():
        if re.fullmatch(names, bare) and (kind != "time" or dimension in (None, Dimension.TIME)):
            return Column(label, kind, unit=unit)
    if dimension is Dimension.TIME and not directions_in(words):
        return Column(label, "time", unit=unit)

    sensor: Sensor | None = None
    if sensor_in(words)[0] == "borehole":
        sensor = "borehole"
    elif re.search(SURFACE, words) and not re.search(BOREHOLE, words):
        sensor = "surface"
    is_other = bool(re.search(OTHER_MOTION, words)) or dimension in (
        Dimension.VELOCITY,
        Dimension.LENGTH,
    )
    is_acceleration = bool(re.search(ACCELERATION, words)) or dimension is Dimension.ACCELERATION
    known = f"{ACCELERATION}|{OTHER_MOTION}|{BOREHOLE}|{SURFACE}"
    words = re.sub(known, " ", re.sub(r"(?<![a-z])(?:acc(?:el)?|a)(?=(?:[xyz]|ns|ew|ud)\b)", " ", words))
    named = directions_in(words)
    rest = " ".join(re.findall(r"[^\W_]+", re.sub(_FILLER, " ", without_directions(words))))
    if len(named) == 2 and named[0].component == "H":
        named = named[1:]
    if not named and (short := direction(rest)):
        named, rest = [short], ""
    found = named[0] if len(named) == 1 else None
    if is_other:
        return Column(label, "other", unit=unit)
    return Column(
        label,
        "acceleration" if found or is_acceleration else "unknown",
        found.component if found else None,
        sensor or (found.sensor if found else None),
        unit,
        label if len(named) > 1 else rest,
    )


def _take_unit(label: str) -> tuple[str, Mention | None]:
    """Return a label without its unit, and the unit. A number before a label's unit can only be a scale."""
    label = re.sub(r"(?<![a-z])([cm]?m)_?p?s_?([2s])\b", r"\1/s\2", label)
    found = [
        m
        for m in units.mentions(label)
        if not (m.is_amount and m.unit and m.unit.dimension is Dimension.LENGTH)
    ]
    if found:
        words = label
        for mention in found:
            words = re.sub(rf"(?:単位|units?)?[ :=]*(?<![a-z]){re.escape(mention.text)}(?![a-z])", " ", words)
        readings = {units.parse(mention.text) for mention in found}
        unit = readings.pop() if len(readings) == 1 else None
        return words, Mention(found[0].text if unit else label, unit)
    if volts := re.fullmatch(r"(.+)[(\[]v[)\]]", label):
        # After a direction it is not "vertical".
        return (volts[1], Mention("V", None)) if directions_in(volts[1]) else (label, None)
    # As in "ns_g" and "time/ms". A lone "s" after "n/" is south.
    ending = re.fullmatch(r"(?:(.*)[_/ ])?([^_/ ]+)", label)
    if ending and ending[1] != "n" and (unit := units.parse(ending[2])):
        return ending[1] or "", Mention(ending[2], unit)
    return label, None
