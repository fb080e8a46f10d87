"""PEER AT2: four header lines, then one component in g. It has no position and no time of day."""

import re

from portquake.errors import InputError
from portquake.readers import units
from portquake.readers.source import Source
from portquake.readers.text import decode
from portquake.readers.values import number
from portquake.readers.waveforms import samples
from portquake.readers.waveforms.directions import direction
from portquake.readers.waveforms.notes import SURFACE_DEPTH_M, remarks
from portquake.readers.waveforms.stated import agreed_gal, agreed_site, agreed_step_s
from portquake.records import Flag, Site, Trace

_HEADER_LINES = 4
_SIZE = re.compile(r"NPTS ?= ?(\d{1,12}),? ?DT ?= ?([\d.E+-]+)|^(\d{1,12}),? ([\d.E+-]+),? NPTS, ?DT")


def recognises(head: bytes) -> bool:
    lines = decode(head, partial=True).upper().split("\n")
    return len(lines) >= _HEADER_LINES and "NPTS" in lines[3] and "DT" in lines[3]


def group(source: Source, head: bytes) -> str:
    header, _ = samples.split_header(decode(head, partial=True), _HEADER_LINES)
    return _title(header)[0]


def sites(source: Source) -> list[Site]:
    return [Site(_station(group(source, source.head())))]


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

    options, (record, label) = source.options, _title(header)
    unit = next((mention.text for mention in units.mentions(header[2]) if not mention.is_amount), None)
    gal_per_unit = agreed_gal(unit or options.unit or "g", options)
    gal, dt_s = samples.in_gal(values, gal_per_unit), agreed_step_s(dt_s, options)
    sensor, flags = remarks("\n".join(header[:3]), gal_per_unit, dt_s)
    found = direction(label)
    if found is None:
        flags |= {Flag.UNREAD_CONTEXT}
    # PEER writes an array's depths as in "Port Island (83 m)".
    depth = re.search(r"\(-?([0-9]+) ?m\)", header[1])
    if (found and found.sensor == "borehole") or (depth and int(depth[1]) > SURFACE_DEPTH_M):
        sensor = "borehole"
    # The title's name is free text that matches no port, so the user may put another in its place.
    site = agreed_site(Site(options.station or _station(record), sensor), options)
    flags |= samples.doubts(source, " ".join(header), gal)
    return [samples.trace(site, found.component if found else label, gal, dt_s, flags)]


def _station(record: str) -> str:
    return record.rpartition(",")[2].strip()


def _title(header: list[str]) -> tuple[str, str]:
    """Split "Kobe, 1/16/1995, Port Island, 090 (CUE)" into the record's name and the component."""
    record, _, last = re.sub(r" ?\([^()]*\)$", "", header[1]).rpartition(",")
    if not record or not last.strip():
        raise InputError("read.bad_header", row=2, value=header[1])
    return record, last.strip().upper()
