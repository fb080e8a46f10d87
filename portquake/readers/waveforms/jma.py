"""JMA's strong-motion CSV: seven header lines, then NS, EW and UD."""

import re

from portquake.errors import InputError
from portquake.readers.source import Source
from portquake.readers.text import decode
from portquake.readers.values import acceleration_unit, moment, number
from portquake.readers.waveforms import samples
from portquake.records import Origin, Position, Site, Trace

_HEADER_LINES = 7
_COMPONENTS = ["NS", "EW", "UD"]


def recognises(head: bytes) -> bool:
    return decode(head, partial=True).lstrip(' "').startswith("SITE CODE")


def group(source: Source, head: bytes) -> None:
    return None


def read(source: Source) -> list[Trace]:
    header, body = samples.split_header(decode(source.content()), _HEADER_LINES)
    name, lat, lon, rate, unit, start, _ = (line.partition("=")[2].strip(' ,"') for line in header)
    components = [label.strip(' "') for label in header[-1].rstrip(",").split(",")]
    if sorted(components) != sorted(_COMPONENTS):
        raise InputError("read.bad_header", row=_HEADER_LINES, value=header[-1])
    rate_hz = number(rate.removesuffix("Hz").strip())
    if rate_hz < 1:
        raise InputError("read.bad_header", row=4, value=header[3])
    station, *quake = (cell.strip(' "') for cell in name.split(","))
    site = Site(
        station=station,
        position=Position.given(number(lat), number(lon)),
        origin=_origin(quake),
        start=moment(re.sub(r"^(\d+) (\d+) (\d+) (\d+) (\d+) (\d+)$", r"\1/\2/\3 \4:\5:\6", start)),
    )
    values = samples.read_columns(body, _HEADER_LINES + 1, ",", range(3))
    # The header states no length, but JMA's records are whole seconds long.
    if len(values) % round(rate_hz):
        raise InputError("read.partial_second", found=len(values))
    gal = samples.in_gal(values, acceleration_unit(unit) or unit)
    flags = samples.doubts(source, "", gal)
    return [
        samples.trace(site, c, column, 1 / rate_hz, flags)
        for c, column in zip(components, gal.T, strict=True)
    ]


def _origin(cells: list[str]) -> Origin | None:
    """Read line 1's earthquake: latitude, longitude, depth, magnitude and a spreadsheet serial time."""
    try:
        lat, lon, _, magnitude = (number(cell) for cell in cells[:4])
        return Origin(moment(cells[4]), magnitude, Position.given(lat, lon))
    except (InputError, ValueError, IndexError):
        return None
