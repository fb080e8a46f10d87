"""K-NET CSV: label and value lines behind ``#``, then a row a sample. KiK-net's has six components."""

from dataclasses import replace
from datetime import datetime
from itertools import pairwise

import numpy as np

from portquake.errors import InputError
from portquake.readers.source import Source
from portquake.readers.text import decode
from portquake.readers.values import moment, number
from portquake.readers.waveforms import samples
from portquake.readers.waveforms.knet import DIRECTIONS, is_blank
from portquake.readers.waveforms.stated import agreed_gal, agreed_site, agreed_step_s, if_readable, same_step
from portquake.records import Origin, Position, Site, Trace

_HEADER_LINES = 16
_TIME_COLUMNS = 2

_Rows = list[list[str]]


def recognises(head: bytes) -> bool:
    return decode(head, partial=True).lstrip('"').startswith("#K-NET CSV")


def group(source: Source, head: bytes) -> None:
    return None


def sites(source: Source) -> list[Site]:
    header, _ = _rows(decode(source.head(), partial=True))
    position, origin = if_readable(lambda: _position(header)), if_readable(lambda: _origin(header))
    return [Site(_values(header, "Code", 1)[0], "surface", position, origin, _start(header))]


def read(source: Source) -> list[Trace]:
    text, options = decode(source.content()), source.options
    lines, body = samples.split_header(text, _HEADER_LINES)
    header, delimiter = _rows(text)
    site = Site(_values(header, "Code", 1)[0], "surface", _position(header), _origin(header), _start(header))
    site = agreed_site(site, options)
    rate_hz = number(_values(header, "SamplingFrequency(Hz)", 1)[0])
    expected = number(_values(header, "DurationTime(s)", 1)[0]) * rate_hz

    labels = header[_HEADER_LINES - 1]
    columns = [label.removesuffix(")").partition("(") for label in labels[_TIME_COLUMNS:]]
    if labels[:1] != ["Time"] or not columns or not all(name in DIRECTIONS for name, _, _ in columns):
        raise InputError("read.bad_header", row=_HEADER_LINES, value=lines[-1])
    if len({DIRECTIONS[name] for name, _, _ in columns}) < len(columns):
        raise InputError("waveform.repeated_column", labels=", ".join(labels[_TIME_COLUMNS:]))
    factors = np.array([agreed_gal(unit or "gal", options) for _, _, unit in columns])
    table = samples.read_columns(body, _HEADER_LINES + 1, delimiter, range(_TIME_COLUMNS - 1, len(labels)))
    if abs(len(table) - expected) > 0.5:
        raise InputError("read.wrong_count", found=len(table), expected=f"{expected:.0f}")
    dt_s, span_s = agreed_step_s(1 / rate_hz, options), float(table[-1, 0]) - float(table[0, 0])
    if not same_step(span_s + dt_s, len(table) * dt_s):
        raise InputError("waveform.two_steps", one=f"{dt_s:g}", other=f"{span_s / max(1, len(table) - 1):g}")
    return [
        samples.trace(replace(site, sensor=DIRECTIONS[name][0]), DIRECTIONS[name][1], gal, dt_s)
        for (name, _, _), gal in zip(columns, samples.in_gal(table[:, 1:], factors).T, strict=True)
    ]


def _rows(text: str) -> tuple[_Rows, str]:
    """Return the cells of the header and the first row, and the mark between them."""
    lines = [line[:1000] for line in text.split("\n", _HEADER_LINES + 1)[:-1]]
    delimiter = "\t" if any("\t" in line for line in lines) else ","
    return [[cell.lstrip("#") for cell in samples.split_cells(line, delimiter)] for line in lines], delimiter


def _origin(header: _Rows) -> Origin | None:
    time, lat, lon, depth, magnitude = _values(header, "OriginTime", 5)
    if is_blank(time):
        return None
    epicentre = Position.given(_optional(lat), _optional(lon))
    depth_km = if_readable(lambda: number(depth)) if epicentre else None
    return Origin(moment(time), _optional(magnitude), epicentre, depth_km)


def _position(header: _Rows) -> Position | None:
    _, lat, lon = _values(header, "Code", 3)
    return Position.given(_optional(lat), _optional(lon))


def _start(header: _Rows) -> datetime | None:
    first = header[_HEADER_LINES] if len(header) > _HEADER_LINES else []
    return if_readable(lambda: moment(first[0])) if first else None


def _optional(text: str) -> float | None:
    return None if is_blank(text) else number(text)


def _values(header: _Rows, label: str, count: int) -> list[str]:
    for labels, values in pairwise(header):
        if labels[:1] == [label]:
            return (values + [""] * count)[:count]
    raise InputError("read.missing_header", label=label)
