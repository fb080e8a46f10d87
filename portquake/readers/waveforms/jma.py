"""JMA's strong-motion CSV: seven header lines, then NS, EW and UD."""

import re
from dataclasses import dataclass, replace
from datetime import datetime

from portquake.errors import InputError
from portquake.readers.source import Source
from portquake.readers.text import decode, tidy
from portquake.readers.values import moment, number
from portquake.readers.waveforms import samples
from portquake.readers.waveforms.directions import direction
from portquake.readers.waveforms.notes import remarks
from portquake.readers.waveforms.stated import agreed_gal, agreed_site, agreed_step_s, if_readable
from portquake.records import Flag, Origin, Position, Site, Trace

_LABELS = ("SITE CODE", "LAT", "LON", "SAMPLING RATE", "UNIT", "INITIAL TIME")
_FIRST_LINE = re.compile(r'^[ ",;\t]*SITE CODE', re.M)
_MOST_LINES = 40


@dataclass(frozen=True)
class _Header:
    """The cells after each label's "=", with its row; the lines that are not JMA's; and the columns' row."""

    fields: dict[str, tuple[int, list[str]]]
    remarks: list[str]
    delimiter: str
    labels: list[str]
    lines: int

    def cells(self, label: str) -> list[str]:
        if label not in self.fields:
            raise InputError("read.missing_header", label=label)
        return self.fields[label][1] or [""]

    def error(self, label: str) -> InputError:
        return InputError("read.bad_header", row=self.fields[label][0], value=f"{label}= {self.text(label)}")

    def text(self, label: str) -> str:
        return ",".join(self.cells(label))

    def position(self) -> Position | None:
        lat, lon = (
            number(text, comma_groups=False) if text else None for text in map(self.text, ("LAT", "LON"))
        )
        return Position.given(lat, lon)

    def start(self) -> datetime | None:
        text = re.sub(
            r"^(\d+) (\d+) (\d+) (\d+) (\d+) (\d+)$", r"\1/\2/\3 \4:\5:\6", self.text("INITIAL TIME")
        )
        return moment(text) if text else None

    def origin(self) -> Origin | None:
        """Read line 1's earthquake: latitude, longitude, depth, magnitude and a spreadsheet serial time."""
        *figures, time = [*self.cells("SITE CODE")[1:], *[""] * 5][:5]
        lat, lon, depth_km, magnitude = (_figure(cell) for cell in figures)
        serial = _figure(time)
        when = if_readable(lambda: moment(f"{serial:.7f}" if serial else time))
        epicentre = if_readable(lambda: Position.given(lat, lon))
        return Origin(when, magnitude, epicentre, depth_km if epicentre else None) if when else None


def recognises(head: bytes) -> bool:
    text = decode(head, partial=True)
    first = _FIRST_LINE.search(text)
    # Under a title, it takes more than that label to tell this from a table or from plain columns.
    return bool(first and (first.start() == 0 or all(label in text for label in _LABELS)))


def group(source: Source, head: bytes) -> None:
    return None


def sites(source: Source) -> list[Site]:
    header = _read_header(decode(source.head(4096), partial=True))
    position, start = if_readable(header.position), if_readable(header.start)
    return [Site(header.cells("SITE CODE")[0], "surface", position, header.origin(), start)]


def read(source: Source) -> list[Trace]:
    text, options = decode(source.content()), source.options
    header = _read_header(text)
    if not header.labels:
        raise InputError("read.cut_header")
    found = [each for each in map(direction, header.labels) if each and not each.sensor]
    components = [each.component for each in found]
    if len(header.labels) != len(found) or sorted(components) != ["EW", "NS", "UD"]:
        raise InputError("read.bad_header", row=header.lines, value=",".join(header.labels))
    rate_hz = _figure(header.text("SAMPLING RATE").lower().removesuffix("hz").strip())
    if rate_hz is None or rate_hz < 1:
        raise header.error("SAMPLING RATE")
    dt_s, gal_per_unit = agreed_step_s(1 / rate_hz, options), agreed_gal(header.text("UNIT"), options)
    site = Site(header.cells("SITE CODE")[0], "surface", header.position(), header.origin(), header.start())
    sensor, flags = remarks("\n".join(header.remarks), gal_per_unit, dt_s)
    site = replace(agreed_site(site, options), sensor=sensor)

    body = text.split("\n", header.lines)[-1]
    values = samples.read_columns(body, header.lines + 1, header.delimiter, range(3))
    # The header states no length, but JMA's records are whole seconds long.
    if len(values) % round(rate_hz):
        raise InputError("read.partial_second", found=len(values))
    gal = samples.in_gal(values, gal_per_unit)
    flags |= samples.doubts(source, " ".join(header.remarks), gal)
    if site.origin is None and any(header.cells("SITE CODE")[5:6]):
        flags |= {Flag.UNREAD_TIME}
    return [samples.trace(site, c, column, dt_s, flags) for c, column in zip(components, gal.T, strict=True)]


def _read_header(text: str) -> _Header:
    lines = [line[:1000] for line in text.split("\n", _MOST_LINES)[:-1]]
    # A spreadsheet may have saved it with another mark between the cells.
    marks = (mark for line in reversed(lines) for mark in "\t;," if mark in line)
    delimiter = next(marks, ",")
    fields: dict[str, tuple[int, list[str]]] = {}
    others: list[str] = []
    for row, line in enumerate(lines, 1):
        cells = samples.split_cells(line, delimiter)
        label, equals, value = (cells or [""])[0].partition("=")
        if equals and label.strip(". ") in _LABELS and label.strip(". ") not in fields:
            rest = [value.strip(), *cells[1:]]
            fields[label.strip(". ")] = row, rest if rest[0] or len(fields) == 0 else rest[1:]
        elif _LABELS[-1] in fields and len(cells) > 1:
            return _Header(fields, others, delimiter, cells, row)
        elif cells:
            others.append(tidy(" ".join(cells)))
    return _Header(fields, others, delimiter, [], len(lines))


def _figure(cell: str) -> float | None:
    return if_readable(lambda: number(cell, comma_groups=False))
