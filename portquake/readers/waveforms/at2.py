"""PEER AT2: four header lines, then one component in g. It has no position and no time of day."""

import re

from portquake.errors import InputError
from portquake.readers.source import Source
from portquake.readers.text import decode
from portquake.readers.values import acceleration_unit, number
from portquake.readers.waveforms import samples
from portquake.records import VERTICAL, Position, Site, Trace

_HEADER_LINES = 4
_VERTICALS = {"UP", "DWN", "DOWN", "UD", "V", "VER", "VRT", "VERT", "Z", "HNZ", "HLZ", "BHZ", "HHZ", "UD2"}
_SIZE = re.compile(r"NPTS ?= ?(\d{1,12}),? ?DT ?= ?([\d.E+-]+)|^(\d{1,12}),? ([\d.E+-]+),? NPTS, ?DT")


def recognises(head: bytes) -> bool:
    lines = decode(head, partial=True).upper().split("\n")
    return len(lines) >= _HEADER_LINES and "NPTS" in lines[3] and "DT" in lines[3]


def group(source: Source, head: bytes) -> str:
    header, _ = samples.split_header(decode(head, partial=True), _HEADER_LINES)
    return _title(header)[0]


def read(source: Source) -> list[Trace]:
    header, body = samples.split_header(decode(source.content()), _HEADER_LINES)
    if not header[2].upper().startswith("ACCEL"):
        raise InputError("read.not_acceleration", value=header[2])
    size = _SIZE.search(header[3].upper())
    if size is None:
        raise InputError("read.bad_header", row=4, value=header[3])
    count, dt_s = int(size[1] or size[3]), number(size[2] or size[4])
    values = samples.read_stream(body, _HEADER_LINES + 1)
    if len(values) != count:
        raise InputError("read.wrong_count", found=len(values), expected=count)
    # Without its exponent, a last value that was cut would read as a large acceleration.
    words = body[-200:].upper().split()
    if len(words) > 1 and "E" in words[-2] and not re.search(r"E[+-]\d\d$", words[-1]):
        raise InputError("read.cut_last_line")

    record, component = _title(header)
    options = source.options
    site = Site(record.rpartition(",")[2].strip(), position=Position.given(options.lat, options.lon))
    unit = acceleration_unit(header[2].upper().partition("UNITS OF")[2]) or "g"
    gal = samples.in_gal(values, unit)
    return [samples.trace(site, component, gal, dt_s, samples.doubts(source, "", gal))]


def _title(header: list[str]) -> tuple[str, str]:
    """Split "Kobe, 1/16/1995, Port Island, 090 (CUE)" into the record's name and the component."""
    record, _, last = re.sub(r" ?\([^()]*\)$", "", header[1]).rpartition(",")
    if not record or not last.strip():
        raise InputError("read.bad_header", row=2, value=header[1])
    component = last.strip().upper()
    return record, VERTICAL if component in _VERTICALS else component
