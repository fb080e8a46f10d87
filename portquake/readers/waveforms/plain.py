"""Plain columns of acceleration. The unit, time step and station come from the file or from the user."""

import re
from dataclasses import dataclass

import numpy as np

from portquake.errors import InputError
from portquake.readers.source import Source
from portquake.readers.text import decode, tidy
from portquake.readers.values import acceleration_unit, number
from portquake.readers.waveforms import samples
from portquake.records import Floats, Position, Site, Trace

_TIME = "time"
_HEAD_BYTES = 8192
_LEAST_ROWS = 12
_NUMERIC_ROW = re.compile(r'[\s",;]*[-+]?\.?\d[-+.\deE\s",;]*')
_NUMBER = r"(\d*\.?\d+(?:e-?\d+)?)"
_STEP = re.compile(
    rf"(?:\bdt|\bdelta|time ?step|interval|時間刻み|時間間隔)[^=:,\d]{{0,8}}[=:, ] ?{_NUMBER} ?(ms)?", re.I
)
_RATE = re.compile(
    rf"(?:sampl|rate|サンプリング)\D{{0,20}}{_NUMBER} ?hz|sampl[a-z ]*\(hz\)\D{{1,3}}{_NUMBER}", re.I
)
_BARE_RATE = re.compile(r"(?<![\w.-])(50|100|200|250|500|1000) ?hz", re.I)
_STATION = re.compile(r"(?:station|site|観測地?点名?|地点名?) ?(?:code|name)? ?[=:,] ?([^,;\s]+)", re.I)
_LAT = re.compile(r"(?:^|station )lat(?:itude|\.)? ?[=:,] ?(-?[\d.]+)", re.I | re.M)
_LON = re.compile(r"(?:^|station )lon(?:g|gitude)?\.? ?[=:,] ?(-?[\d.]+)", re.I | re.M)
_NOT_ACCELERATION = re.compile(r"velocity|displacement|(?<!加)速度|変位|kine|cm/s(?:ec)?(?![\^/2e])", re.I)
_LABELS = {
    _TIME: r"t|time|sec|時間|時刻|経過時間",
    "NS": r"ns|n-s|n|north|南北|x",
    "EW": r"ew|e-w|e|east|東西|y",
    "UD": r"ud|u-d|u|up|vertical|上下|z",
}


@dataclass(frozen=True)
class Layout:
    """What a file of columns states about itself."""

    header: str
    header_lines: int
    delimiter: str | None
    labels: tuple[str, ...]
    unit: str | None
    dt_s: float | None
    station: str | None

    @property
    def unstated(self) -> list[str]:
        """The fields of ``ReadOptions`` that the user must supply."""
        known = {"unit": self.unit, "dt_s": self.dt_s or _TIME in self.labels, "station": self.station}
        return [name for name, value in known.items() if not value]


def recognises(head: bytes) -> bool:
    lines = decode(head, partial=True).split("\n")[:-1]
    last = [tidy(line) for line in lines if line.strip()][-_LEAST_ROWS:]
    is_numeric = len(last) == _LEAST_ROWS and all(_NUMERIC_ROW.fullmatch(line) for line in last)
    return is_numeric and not any("psi" in tidy(line).lower() for line in lines)


def group(source: Source, head: bytes) -> str | None:
    layout = read_layout(source)
    if len(set(layout.labels) - {_TIME}) == 3:
        return None
    return layout.station or source.options.station


def read_layout(source: Source) -> Layout:
    lines = decode(source.head(_HEAD_BYTES), partial=True).split("\n")[:-1]
    numeric = [bool(_NUMERIC_ROW.fullmatch(tidy(line))) for line in lines]
    start = next((i for i in range(len(lines)) if numeric[i : i + 3] == [True] * 3), None)
    if start is None:
        raise InputError("read.unknown_format")
    delimiter = next((mark for mark in ";\t," if mark in lines[start].strip()), None)
    rows = [line.strip().rstrip(",;").split(delimiter) for line in lines[start : start + _LEAST_ROWS]]
    header = [tidy(line).lstrip("# ").replace('"', "") for line in lines[:start] if line.strip()]
    text = "\n".join(header)
    if _NOT_ACCELERATION.search(text) and not re.search("acc|加速度|gal", text, re.I):
        raise InputError("read.not_acceleration", value=text)
    station = _STATION.search(text)
    return Layout(
        header=text,
        header_lines=start,
        delimiter=delimiter,
        labels=_labels(source, header[-1] if header else "", rows),
        unit=_unit(text),
        dt_s=_time_step(text),
        station=station[1] if station else None,
    )


def read(source: Source) -> list[Trace]:
    layout, options = read_layout(source), source.options
    if missing := [name for name in layout.unstated if not getattr(options, name)]:
        raise InputError("read.unstated", fields=", ".join(name.removesuffix("_s") for name in missing))
    _, body = samples.split_header(decode(source.content()), layout.header_lines)
    values = samples.read_columns(body, layout.header_lines + 1, layout.delimiter, range(len(layout.labels)))
    dt_s = layout.dt_s or options.dt_s or 0.0
    if _TIME in layout.labels:
        dt_s = _step_of(values[:, layout.labels.index(_TIME)], layout)
    keep = [index for index, label in enumerate(layout.labels) if label != _TIME]
    gal = samples.in_gal(values[:, keep], layout.unit or options.unit or "")

    lat, lon = _LAT.search(layout.header), _LON.search(layout.header)
    position = Position.given(number(lat[1]), number(lon[1])) if lat and lon else None
    site = Site(
        layout.station or options.station or "", position=position or Position.given(options.lat, options.lon)
    )
    flags = samples.doubts(source, layout.header, gal)
    return [
        samples.trace(site, layout.labels[i], column, dt_s, flags)
        for i, column in zip(keep, gal.T, strict=True)
    ]


def _labels(source: Source, last_header: str, rows: list[list[str]]) -> tuple[str, ...]:
    """Name the columns from the header or, failing that, as time if it counts up, then NS, EW, UD."""
    width = len(rows[0])
    words = re.split(r"[,;\s]+", re.sub(r"\(.*?\)|\[.*?\]", "", last_header))
    named = [label for word in words if (label := _label(word))]
    if len(named) == len(set(named)) == width and set(named) != {_TIME}:
        return tuple(named)
    time = (_TIME,) if width > 1 and _counts_up([row[0] for row in rows if row]) else ()
    components = [label for label in named if label != _TIME]
    if len(components) == len(set(components)) == width - len(time):
        return (*time, *components)
    if width - len(time) in (2, 3):
        return (*time, *("NS", "EW", "UD")[: width - len(time)])
    in_name = re.findall(r"(?<![A-Z])(NS|EW|UD)(?![A-Z])", source.basename.upper())
    if width - len(time) == 1 and len(set(in_name)) == 1:
        return (*time, in_name[0])
    raise InputError("read.unnamed_columns", count=width)


def _label(word: str) -> str | None:
    parts = re.split(r"_|成分|方向", word.lower())
    return next((label for label, names in _LABELS.items() for p in parts if re.fullmatch(names, p)), None)


def _counts_up(cells: list[str]) -> bool:
    try:
        steps = np.diff([min(number(tidy(cell).strip('"'), comma_groups=False), 1e12) for cell in cells])
    except InputError:
        return False
    return bool(steps[0] > 0 and np.allclose(steps, steps[0], rtol=0.01, atol=0))


def _unit(header: str) -> str | None:
    # A bare "g" counts only where a unit is expected: station names end in "-G".
    stated = re.findall(r"[(\[]([^()\[\]]*)[)\]]|(?:units?|単位) ?(?:of|[=:,])? ?(\S+)", header, re.I)
    units = {
        acceleration_unit("".join(words)) for words in stated if not re.search(r"-g\b", "".join(words), re.I)
    }
    units = units - {None} or {acceleration_unit(header)} - {"g", "mg", None}
    if len(units) > 1:
        raise InputError("read.mixed_units")
    return units.pop() if units else None


def _time_step(header: str) -> float | None:
    if step := _STEP.search(header):
        return float(step[1]) * (0.001 if step[2] else 1)
    rate = _RATE.search(header) or _BARE_RATE.search(header)
    rate_hz = float(next(value for value in rate.groups() if value)) if rate else 0
    return 1 / rate_hz if rate_hz else None


def _step_of(time: Floats, layout: Layout) -> float:
    steps = np.diff(np.clip(time, -1e12, 1e12))
    if not len(steps):
        raise InputError("read.too_short", samples=len(time))
    uneven = np.flatnonzero(np.abs(steps - np.median(steps)) > 0.25 * abs(np.median(steps)))
    if len(uneven):
        raise InputError("read.uneven_time", row=layout.header_lines + int(uneven[0]) + 2)
    # A column that counts samples or milliseconds is no time step; the header's own then holds.
    return layout.dt_s or round(float(steps.mean()), 9)
