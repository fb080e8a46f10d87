"""What a header's free text says of a record. Patterns are compiled on first use: most batches need none."""

import re
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache

from portquake.errors import InputError
from portquake.readers import units
from portquake.readers.units import Dimension, Mention
from portquake.readers.values import degrees, moment
from portquake.readers.waveforms.stated import if_readable, same_step
from portquake.readers.waveforms.words import ACCELERATION, BOREHOLE, NOT_THE_GROUND, OTHER_MOTION, SURFACE
from portquake.records import Flag, Origin, Position, Sensor, Site

# A sensor in a shallow pit still records the surface.
SURFACE_DEPTH_M = 5.0
# The band that PSI mostly comes from. A filter that cuts into it lowers PSI.
_PSI_BAND_HZ = (0.3, 5.0)

STATION = r"(?:station|site|観測地?点名?|地点名?) ?(?:code|name)? ?[=:,] ?([^,;\s]+)"

_NUMBER = r"(\d*\.?\d+(?:e-?\d+)?)"
_OTHER_STATION = (
    r"(?:観測(?:地?点|所)(?:コード|名称)|観測所名?|港湾名|港名|^port|station[ _]?(?:id|name|code))"
    r" ?[=:,] ?([^,;\s]+)"
)
_MORE_NAME = r"(?:(?<=[A-Za-z])(?: [A-Z][a-z]+(?![a-z]| ?[=:]))+|(?: [^\s,;:=]+[港区](?![^\s,;]))+)"
_STEP = (
    r"(?:\bdt|\bdelta|time[ _]?step|interval|sampl\w* period|"
    r"increment|時間刻|刻み|(?:時間|サンプリング)間隔|"
    rf"サンプリング周期|δt)([^=:,;\d\n]{{0,8}})[=:,; ] ?(1/)?{_NUMBER} ?(ms|ミリ秒)?"
)
_RATE = (
    rf"(?:sampl|rate|サンプリング|標本化|\bfs\b)[^\d\n]{{0,20}}{_NUMBER} ?(k)?(?:hz|sps)"
    rf"|{_NUMBER} ?samples?(?:/| per )s"
    rf"|(?:sampl[a-z _.]*|サンプリング\w*) ?[(\[]hz[)\]][^\d\n]{{1,3}}{_NUMBER}"
    rf"|(?:sampl\w*[ _](?:rate|freq\w*)|サンプリング(?:周波数|レート)) ?[=:,] ?{_NUMBER}(?![\d.]| ?m?s)"
)
_BARE_RATE = r"(?<![a-z\d.-])(50|100|200|250|500|1000) ?(?:hz|sps)"
_LOW_PASS = r"ローパス|ハイカット|low[- ]?pass|high[- ]?cut|\blpf?\b"
_HIGH_PASS = r"ハイパス|ローカット|high[- ]?pass|low[- ]?cut|\bhpf?\b"
_FILTER = (
    rf"(?:{_LOW_PASS}|{_HIGH_PASS}|バンドパス|band[- ]?(?:pass|width)|\bbpf\b|フィルタ"
    r"|filter|cut-?off|corner|遮断|帯域"
    r"|固有|natural|nyquist|ナイキスト|alias|notch|電源)"
)
_CORNERS = rf"(?:{_NUMBER} ?(?:hz)? ?(?:[-~〜]|to) ?)?{_NUMBER} ?hz"
_COUNT = (
    r"(?:npts|number of (?:samples|points|data)|^samples|データ(?:個?数|点数)|サンプル数) ?[=:,] ?(\d{1,9})"
)
_PEAK = r"最大加速度|\bpga|(?:peak|max)[a-z. _]{0,12}acc[a-z.]*"
# Figures about the record or the instrument, whose units are not the samples'.
_ASIDE = (
    rf"(?:{_PEAK}|最大(?:速度|変位|値)?|最小値?|\bpg[vd]"
    r"|\b(?:peak|max|min)(?:imum)?\b(?:[a-z. _]{{0,9}}(?:vel|disp)[a-z]*)?"
    r"|[sp]波速度|wave velocity|\bvs(?:30)?\b|p?si値|\bpsi\b"
    r"|range|レンジ|範囲|full ?scale|フルスケール|trigger|トリガー?"
    r"|resolution|分解能|offset|オフセット)"
    rf"(?:(?:(?!単位|unit|{OTHER_MOTION})[^\d\n]|(?<=[s*^])2){{0,24}}+\d[\d.]*"
    r"(?: ?[(\[]?(?:m?g(?:al)?\b|ガル|kine|[cm]?m/s[\w/*^.]*)[)\]]?)?)+"
)
_TIME_UNIT = r"(?:units? of time|time units?|時[間刻]の?単位)[^,;\n]*"
_DEPTH = (
    rf"(?:g\.?l\.? ?-|地下|(?:設置|埋設|センサー?)深[度さ]|(?:sensor|station|instrument)[ _]depth)"
    rf"(?: ?\(m\))?[ =:,-]*{_NUMBER}"
    rf"|(?:(?<!water )depth|深度|深さ)(?: ?\(m\)[ =:,-]*{_NUMBER}|[ =:,-]*{_NUMBER} ?m\b)"
)
_DENIED = (
    rf"(?:{BOREHOLE})\w* ?[=:,]? ?(?:no\b|false|none|なし|無|ではな)|(?:not?|non)[- ](?:a )?(?:{BOREHOLE})"
)
_SCALED = (
    r"(?:scale|factor|gain|multipl|divi[ds]|sensitivity|calib\w*(?= ?[=:,] ?[\d.]+(?![-/\d年]))"
    r"|倍率|係数|感度|ゲイン|スケール|換算)"
    r"(?![^\d\n]{0,12}1(?:\.0*)?(?![\d.e/]))[^\d\n]{0,16}\d"
    r"|\d ?倍|\d分の1|(?<![a-z\d])[×x*] ?(?:10|0\.|1e)|10\^|(?<![\d/])1/10+(?![\d/])|/ ?(?:count|digit|lsb)"
)
_WHEN = r"[^\d\n]{0,20}?((?:[令平]\w|[rh])?\d{1,4} ?[-/.年] ?\d[^,;\n]*)"
_ORIGIN = r"(?:origin|event[ _](?:time|date)|発震|地震発生|発生[日時])"
_START = r"(?:start|begin|initial|record(?:ing)? (?:time|date)|開始|(?:記録|観測)(?:日時|時刻)|^日時|^date)"
_QUAKE = r"震源|震央|epicent|hypocent|event|origin"


@dataclass(frozen=True)
class Notes:
    """``units`` are those that may be the samples'. ``other_motion`` is a word such as 速度, if there is one.

    ``likely_steps_s`` come from a rate such as "100Hz" with nothing to say what it is the rate of.
    """

    site: Site
    units: tuple[Mention, ...]
    steps_s: tuple[float, ...]
    likely_steps_s: tuple[float, ...]
    samples: int | None
    peak: float | None
    peak_gal_per_unit: float | None
    other_motion: str
    says_acceleration: bool
    flags: frozenset[Flag]


@lru_cache(maxsize=64)
def read_notes(header: str) -> Notes:
    """Read some tidied lines."""
    # JMA writes a time as six numbers.
    text = re.sub(r"\b(\d{4}) (\d\d) (\d\d) (\d\d) (\d\d) (\d\d)\b", r"\1/\2/\3 \4:\5:\6", header.lower())
    rest = re.sub(f"{_ASIDE}|{_TIME_UNIT}", " ", text)
    rest = re.sub(r"\bin (m?g)\b", r"(\1)", rest)
    steps_s, rest = _steps_s(text)[0], _steps_s(rest)[1]
    rest, is_narrow = _without_filters(rest)
    mentions = [mention for line in rest.split("\n") for mention in units.mentions(line)]
    sensor, is_unsure = sensor_in(text)
    origin, start = _time(_ORIGIN, text), _time(_START, text)
    place = re.sub(f"{STATION}|{_OTHER_STATION}", " ", rest, flags=re.M)
    found = {
        Flag.UNREAD_CONTEXT: is_narrow
        or is_unsure
        or any(map(_may_be_scale, mentions))
        or bool(re.search(_SCALED, rest) or re.search(NOT_THE_GROUND, place)),
        Flag.UNREAD_TIME: not (origin or start)
        and bool(re.search(f"(?:{_ORIGIN}|{_START}){_WHEN}", text, re.M)),
    }
    count, other = re.search(_COUNT, text, re.M), re.search(OTHER_MOTION, rest)
    peak, peak_gal_per_unit = _peak(text)
    return Notes(
        site=Site(_station(header), sensor, _position(text), Origin(origin) if origin else None, start),
        units=tuple(filter(_may_be_the_samples, mentions)),
        steps_s=steps_s,
        likely_steps_s=tuple({1 / int(rate): None for rate in re.findall(_BARE_RATE, rest)}),
        samples=int(count[1]) if count else None,
        peak=peak,
        peak_gal_per_unit=peak_gal_per_unit,
        other_motion=other[0] if other else "",
        says_acceleration=bool(re.search(ACCELERATION, rest)),
        flags=frozenset(flag for flag, present in found.items() if present),
    )


def remarks(text: str, gal_per_unit: float, dt_s: float) -> tuple[Sensor, frozenset[Flag]]:
    """Return the sensor and the doubts in text beside a format that states its own unit and time step."""
    if not text:
        return "surface", frozenset()
    notes = read_notes(text)
    own = units.Unit(Dimension.ACCELERATION, gal_per_unit)
    disagrees = (
        (notes.other_motion and not notes.says_acceleration)
        or any(mention.unit != own for mention in notes.units)
        or not all(same_step(step_s, dt_s) for step_s in notes.steps_s)
    )
    return notes.site.sensor, frozenset({Flag.UNREAD_CONTEXT} if disagrees else ()) | (
        notes.flags - {Flag.UNREAD_TIME}
    )


def sensor_in(text: str) -> tuple[Sensor, bool]:
    """Return the sensor that lower-case text speaks of, and whether it speaks of both."""
    text = re.sub(f"{_DENIED}|(?:地下水|water (?:table|level))[^,;\n]*", " ", text)
    depths_m = [float("".join(groups)) for groups in re.findall(_DEPTH, text)]
    is_deep = any(depth_m > SURFACE_DEPTH_M for depth_m in depths_m)
    if not is_deep and not re.search(BOREHOLE, re.sub(_DEPTH, " ", text)):
        return "surface", False
    if re.search(f"(?<!below )(?<!below the )(?:{SURFACE})(?!下|から|より)", text):
        return "surface", True
    return "borehole", False


def _may_be_the_samples(mention: Mention) -> bool:
    if mention.is_amount or mention.unit is None:
        return not mention.is_amount
    if mention.unit.dimension is Dimension.LENGTH:
        return mention.is_declared
    return mention.unit.dimension in (Dimension.ACCELERATION, Dimension.VELOCITY, Dimension.COUNT)


def _may_be_scale(mention: Mention) -> bool:
    """Say whether this is like the "0.1 gal" of "1 = 0.1 gal"."""
    return (
        mention.is_amount
        and mention.text.startswith(("0.", "10"))
        and units.factor(mention.text, Dimension.ACCELERATION) is not None
    )


def _steps_s(text: str) -> tuple[tuple[float, ...], str]:
    """Return the different time steps that a text states, and the text without them."""
    steps_s = []
    for between, over, value, milli in re.findall(_STEP, text):
        step = 1 / float(value) if over and float(value) else float(value)
        steps_s.append(step / 1000 if milli or re.search("ms|ミリ", between) else step)
    steps_s += map(float, re.findall(rf"{_NUMBER} ?(?:秒|s|sec) ?(?:間隔|刻み|ごと|interval)", text))
    text = re.sub(_STEP, " ", text)
    for with_unit, kilo, *bare in re.findall(_RATE, _without_filters(text)[0]):
        if rate_hz := float(with_unit or "".join(bare)):
            steps_s.append(1 / (rate_hz * 1000 if kilo else rate_hz))
    distinct = [s for i, s in enumerate(steps_s) if s and not any(same_step(s, seen) for seen in steps_s[:i])]
    return tuple(distinct), text


def _without_filters(text: str) -> tuple[str, bool]:
    """Take out the frequencies of filters, and say whether any of those cuts into PSI's band."""
    is_narrow = False
    after = rf"{_FILTER}(?:(?!sampl|サンプリング)[^\d\n]){{0,16}}{_CORNERS}"
    before = rf"{_CORNERS}[ の]?{_FILTER}(?![^\d\n,;/]{{0,16}}\d)"
    for pattern in (before, after):
        for found in re.finditer(pattern, text):
            low_hz, high_hz = float(found[1] or 0), float(found[2])
            if re.search(_HIGH_PASS, found[0]) and not found[1]:
                is_narrow |= high_hz > _PSI_BAND_HZ[0]
            elif found[1] or re.search(_LOW_PASS, found[0]) or high_hz > _PSI_BAND_HZ[0]:
                is_narrow |= low_hz > _PSI_BAND_HZ[0] or high_hz < _PSI_BAND_HZ[1]
        text = re.sub(pattern, " ", text)
    return text, is_narrow


def _peak(text: str) -> tuple[float | None, float | None]:
    """Return the peak acceleration that a text states, and the gal in its unit."""
    found = re.search(rf"(?:{_PEAK})((?:[^\d\n]|(?<=[s*^])2){{0,24}}+){_NUMBER} ?([^\s,;]*)", text)
    if found is None or re.search("時刻|time", found[1]):
        return None, None
    named = (mention.unit for mention in units.mentions(f"{found[1]} {found[2]} {found[3]}"))
    unit = next((unit for unit in named if unit and unit.dimension is Dimension.ACCELERATION), None)
    return float(found[2]), unit.factor if unit else None


def _station(header: str) -> str:
    found = re.search(STATION, header, re.I) or re.search(_OTHER_STATION, header, re.I | re.M)
    if found is None:
        return ""
    more = re.compile(_MORE_NAME).match(header, found.end())
    return found[1] + more[0] if more and not re.search(r"\d", found[1]) else found[1]


def _position(text: str) -> Position | None:
    lat, lon = _angle(r"lat(?:itude|\.)?", "緯度", text), _angle(r"lon(?:g|gitude)?\.?", "経度", text)
    return None if lat is None or lon is None else Position.given(lat, lon)


def _angle(english: str, japanese: str, text: str) -> float | None:
    """Return the station's latitude or longitude, which a bare label may not be beside an earthquake's."""
    value = r" ?(?:\((?:deg|度|°)\w*\))? ?[=:,] ?((?:北緯|東経)?-?\d+(?:,\d+(?![\d.])|[\d.°度'′分\"秒]*))"
    own = re.findall(rf"(?:station|site|観測地?点)[ _の]?(?:{english}|{japanese}){value}", text)
    if not re.search(_QUAKE, text):
        own = own or re.findall(rf"(?<![a-z])(?:{english}|{japanese}){value}", text)
    elif not re.search(rf"(?:{_QUAKE})[^\n:=,]*\n(?:{english})", text):
        own = own or re.findall(rf"^{english}{value}", text, re.M)
    return if_readable(lambda: degrees(own[0])) if len(set(own)) == 1 else None


def _time(label: str, text: str) -> datetime | None:
    found = re.search(label + _WHEN, text, re.M)
    if found is None:
        return None
    words = found[1].upper().split()
    zone = " UTC" if re.search("utc|gmt|世界時", text) and "jst" not in found[0] else ""
    # The time may be followed by other words.
    for count in range(min(len(words), 5), 0, -1):
        for ending in (zone, ""):
            try:
                return moment(" ".join(words[:count]) + ending) if re.search("[:時]", found[1]) else None
            except InputError:
                continue
    return None
