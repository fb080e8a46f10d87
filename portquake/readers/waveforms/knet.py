"""K-NET and KiK-net ASCII: one component a file, with two checks in its header."""

import re
from datetime import datetime, timedelta

import numpy as np

from portquake.errors import InputError
from portquake.readers.source import Source
from portquake.readers.text import decode, tidy
from portquake.readers.values import moment, number
from portquake.readers.waveforms import samples
from portquake.readers.waveforms.fixed_width import read_counts
from portquake.readers.waveforms.stated import agreed_gal, agreed_site, agreed_step_s, if_readable
from portquake.readers.waveforms.words import BOREHOLE, NOT_THE_GROUND, OTHER_MOTION
from portquake.records import Flag, Floats, Origin, Position, Sensor, Site, Trace

DIRECTIONS: dict[str, tuple[Sensor, str]] = {
    "N-S": ("surface", "NS"),
    "E-W": ("surface", "EW"),
    "U-D": ("surface", "UD"),
    "1": ("borehole", "NS"),
    "2": ("borehole", "EW"),
    "3": ("borehole", "UD"),
    "4": ("surface", "NS"),
    "5": ("surface", "EW"),
    "6": ("surface", "UD"),
}

_HEADER_LINES = 17
_HEADER = re.compile(rb"(?:[^\n]{0,400}\n){17}")
_VALUE_COLUMN = 18
# Labels are spelt in more than one way, so a value is known by its line.
_ORIGIN, _LAT, _LON, _DEPTH, _MAGNITUDE, _STATION, _STATION_LAT, _STATION_LON = range(8)
_RECORD_TIME, _RATE, _DURATION, _DIRECTION, _SCALE, _PEAK = range(9, 15)
_MEMO = 16
_PRE_TRIGGER = timedelta(seconds=15)
_PEAK_TOLERANCE_GAL = 0.0011


class _Header:
    def __init__(self, data: bytes) -> None:
        found = _HEADER.match(data)
        if found is None:
            raise InputError("read.cut_header")
        self.size = found.end()
        self.lines = found[0].decode("cp932", "replace").split("\n")

    def text(self, line: int) -> str:
        return self.lines[line][_VALUE_COLUMN:].strip()

    def error(self, line: int) -> InputError:
        return InputError("read.bad_header", row=line + 1, value=self.lines[line].strip())

    def number(self, line: int, suffix: str = "") -> float:
        try:
            return number(self.text(line).removesuffix(suffix))
        except InputError:
            raise self.error(line) from None

    def optional(self, line: int) -> float | None:
        return None if is_blank(self.text(line)) else self.number(line)

    def time(self, line: int) -> datetime:
        try:
            return moment(self.text(line))
        except InputError:
            raise self.error(line) from None

    def direction(self) -> tuple[Sensor, str]:
        if self.text(_DIRECTION) not in DIRECTIONS:
            raise self.error(_DIRECTION)
        return DIRECTIONS[self.text(_DIRECTION)]

    def gal_per_count(self) -> float:
        found = re.fullmatch(r"([0-9]{1,9}(?:\.[0-9]+)?)\((.+)\)/([1-9][0-9]{0,11})", self.text(_SCALE))
        if found is None or found[2].lower() not in ("gal", "cm/s2", "cm/s/s", "cm/s^2"):
            raise self.error(_SCALE)
        return float(found[1]) / float(found[3])

    def position(self) -> Position | None:
        return Position.given(self.optional(_STATION_LAT), self.optional(_STATION_LON))

    def origin(self) -> Origin | None:
        """Return None for NIED's quickest files, which go out before the earthquake is located."""
        if is_blank(self.text(_ORIGIN)):
            return None
        epicentre = Position.given(self.optional(_LAT), self.optional(_LON))
        depth_km = if_readable(lambda: self.number(_DEPTH)) if epicentre else None
        return Origin(self.time(_ORIGIN), self.optional(_MAGNITUDE), epicentre, depth_km)

    def start(self) -> datetime:
        return self.time(_RECORD_TIME) - _PRE_TRIGGER

    def doubts(self) -> frozenset[Flag]:
        """NIED leaves the memo empty, but others who write this format say there what they changed."""
        memo = tidy(self.text(_MEMO)).lower()
        is_other = memo and re.search(f"{OTHER_MOTION}|{BOREHOLE}|{NOT_THE_GROUND}", memo)
        found = {Flag.UNREAD_CONTEXT: is_other, Flag.SMAC_EQUIVALENT: "smac" in memo}
        return frozenset(flag for flag, present in found.items() if present)


def is_blank(text: str) -> bool:
    """Say whether a header's value is left open: empty, or nothing but dashes and zeros."""
    return not text.strip("0-/:.* ")


def recognises(head: bytes) -> bool:
    # The padding, or the next line, tells this from a table whose first column is headed "Origin Time".
    start = _as_ascii(head, partial=True)[:40].lower()
    return start.startswith(b"origin time".ljust(_VALUE_COLUMN)) or bool(
        re.match(rb"origin time\s*\nlat", start)
    )


def group(source: Source, head: bytes) -> str:
    header = _Header(_as_ascii(head, partial=True))
    when = header.text(_RECORD_TIME if is_blank(header.text(_ORIGIN)) else _ORIGIN)
    return " ".join((header.text(_STATION), header.direction()[0], when))


def sites(source: Source) -> list[Site]:
    # Padded, so that a file which is cut inside its header still gives the lines that it has.
    header = _Header(_as_ascii(source.head(), partial=True).rpartition(b"\n")[0] + b"\n" * _HEADER_LINES)
    sensor, _ = if_readable(header.direction) or DIRECTIONS["N-S"]
    position, origin = if_readable(header.position), if_readable(header.origin)
    return [Site(header.text(_STATION), sensor, position, origin, if_readable(header.start))]


def read(source: Source) -> list[Trace]:
    data = _as_ascii(source.content())
    header = _Header(data)
    (sensor, component), rate_hz = header.direction(), header.number(_RATE, "Hz")
    if rate_hz <= 0:
        raise header.error(_RATE)
    site = Site(header.text(_STATION), sensor, header.position(), header.origin(), header.start())
    site, dt_s = agreed_site(site, source.options), agreed_step_s(1 / rate_hz, source.options)
    if source.options.unit:
        agreed_gal("gal", source.options)
    expected = round(min(header.number(_DURATION) * rate_hz, 1e12), 0)
    samples.check_length(int(max(expected, 0)))
    counts = _counts(data, header.size, expected)

    # Counts fit 24 bits, which single precision holds exactly; the offset goes before any rounding.
    mean, scale = float(counts.mean(dtype=np.float64)), header.gal_per_count()
    peak_gal = max(float(counts.max()) - mean, mean - float(counts.min())) * scale
    if abs(peak_gal - header.number(_PEAK)) > _PEAK_TOLERANCE_GAL:
        raise InputError("read.peak_mismatch", found=f"{peak_gal:.3f}", stated=header.text(_PEAK))
    counts -= np.float32(mean)
    counts *= np.float32(scale)
    return [samples.trace(site, component, counts, dt_s, header.doubts())]


def _counts(data: bytes, start: int, expected: float) -> Floats:
    fast = read_counts(data, start) if len(data) - start <= 10 * expected + 100 else None
    if fast is not None:
        counts = fast.astype(np.float32)
    else:
        values = samples.read_stream(
            data[start:].decode("ascii", "replace").rstrip("\x1a"), _HEADER_LINES + 1
        )
        counts = np.clip(values, -1e12, 1e12).astype(np.float32)
    if len(counts) != expected or not len(counts):
        raise InputError("read.wrong_count", found=len(counts), expected=f"{expected:.0f}")
    # A file cut inside its last number has the right count, but that number is short of its column.
    if not data[-1:].isspace() and len(data.rpartition(b"\n")[2]) % 9 != 8:
        raise InputError("read.cut_last_line")
    return counts


def _as_ascii(data: bytes, *, partial: bool = False) -> bytes:
    """Undo what an editor does in saving the file: a byte-order mark, or UTF-16."""
    if data[:2].isalpha() and b"\n" in data[:100]:
        return data
    try:
        return decode(data, partial=partial).encode("cp932", "replace")
    except InputError:
        return data
