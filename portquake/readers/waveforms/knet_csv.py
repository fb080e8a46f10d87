"""K-NET CSV: label and value lines behind ``#``, then a row a sample. KiK-net's has six components."""

from itertools import pairwise

from portquake.errors import InputError
from portquake.readers.source import Source
from portquake.readers.text import decode, tidy
from portquake.readers.values import moment, number
from portquake.readers.waveforms import samples
from portquake.readers.waveforms.knet import DIRECTIONS
from portquake.records import Origin, Position, Site, Trace

_HEADER_LINES = 16
_TIME_COLUMNS = 2


def recognises(head: bytes) -> bool:
    return decode(head, partial=True).lstrip('"').startswith("#K-NET CSV")


def group(source: Source, head: bytes) -> None:
    return None


def read(source: Source) -> list[Trace]:
    lines, body = samples.split_header(decode(source.content()), _HEADER_LINES)
    header = [[tidy(cell).strip('#"') for cell in line.rstrip(",").split(",")] for line in lines]
    time, lat, lon, _, magnitude = _values(header, "OriginTime", 5)
    origin = Origin(moment(time), number(magnitude), Position.given(number(lat), number(lon)))
    station, lat, lon = _values(header, "Code", 3)
    position = Position.given(number(lat), number(lon))
    rate_hz = number(_values(header, "SamplingFrequency(Hz)", 1)[0])
    expected = number(_values(header, "DurationTime(s)", 1)[0]) * rate_hz

    directions = [label.removesuffix("(gal)") for label in header[-1][_TIME_COLUMNS:]]
    if header[-1][0] != "Time" or not directions or not set(directions) <= set(DIRECTIONS):
        raise InputError("read.bad_header", row=_HEADER_LINES, value=lines[-1])
    gal = samples.read_columns(body, _HEADER_LINES + 1, ",", range(_TIME_COLUMNS, len(header[-1])))
    if abs(len(gal) - expected) > 0.5:
        raise InputError("read.wrong_count", found=len(gal), expected=f"{expected:.0f}")
    return [
        samples.trace(Site(station, sensor, position, origin), component, column, 1 / rate_hz)
        for (sensor, component), column in zip((DIRECTIONS[d] for d in directions), gal.T, strict=True)
    ]


def _values(header: list[list[str]], label: str, count: int) -> list[str]:
    for labels, values in pairwise(header):
        if labels[0] == label and len(values) >= count:
            return values[:count]
    raise InputError("read.missing_header", label=label)
