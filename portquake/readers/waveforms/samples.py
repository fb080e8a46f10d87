"""What all waveform readers share: rows of numbers, and the checks on a trace."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from portquake import limits
from portquake.errors import InputError
from portquake.readers.source import Source
from portquake.readers.text import tidy
from portquake.readers.values import comma_groups_thousands, number
from portquake.records import Flag, Floats, Site, Trace

_SHORTEST_S = 2.0
_DT_RANGE_S = (0.0005, 0.1)
# Instruments trigger at about 1 gal or more, so a lower peak is more likely in g or m/s².
_LEAST_LIKELY_PEAK_GAL = 1.0
# Far past any earthquake, but it keeps single-precision sums finite until the peak is judged.
_LARGEST_GAL = 1e9


@dataclass(frozen=True)
class Refused:
    """One station of a file that could not be read, where the file's others could."""

    site: Site
    error: InputError


def trace(
    site: Site, component: str, gal: Floats, dt_s: float, flags: frozenset[Flag] = frozenset()
) -> Trace:
    """Return a trace, if its length, time step and values can be those of a strong-motion record."""
    if not site.station or len(site.station) > limits.TEXT_LENGTH:
        raise InputError("read.bad_station")
    if not _DT_RANGE_S[0] <= dt_s <= _DT_RANGE_S[1]:
        raise InputError("read.bad_time_step", dt=str(dt_s))
    check_length(len(gal))
    if len(gal) * dt_s < _SHORTEST_S:
        raise InputError("read.too_short", samples=len(gal))
    if not -_LARGEST_GAL < gal.min() <= gal.max() < _LARGEST_GAL:
        raise InputError("read.absurd_samples")
    return Trace(site, component, gal, dt_s, flags)


def check_length(samples: int) -> None:
    if samples > limits.SAMPLES:
        raise InputError("read.too_many_samples", limit=limits.SAMPLES)


def in_gal(values: Floats, gal_per_unit: float | Floats) -> Floats:
    return np.clip(values, -1e30, 1e30) * gal_per_unit


def doubts(source: Source, header: str, gal: Floats) -> frozenset[Flag]:
    """Return the flags of a file that has no check of its own; ``gal`` has time down its first axis."""
    found = {
        Flag.SMAC_EQUIVALENT: "smac" in tidy(f"{source.name} {header}").lower(),
        Flag.SUSPECT_UNIT: gal.size > 0 and np.abs(gal - gal.mean(axis=0)).max() < _LEAST_LIKELY_PEAK_GAL,
    }
    return frozenset(flag for flag, present in found.items() if present)


def split_header(text: str, lines: int) -> tuple[list[str], str]:
    """Return a text's first lines, tidied, and the rest."""
    *header, body = text.split("\n", lines)
    if len(header) < lines:
        raise InputError("read.cut_header")
    return [tidy(line[:1000]) for line in header], body


def split_cells(line: str, delimiter: str | None) -> list[str]:
    """Return a line's tidied cells, without the empty ones at its end. None divides it at spaces."""
    if delimiter is None:
        cells = _join_stamps(line).split()
    elif '"' in line:
        cells = next(csv.reader([line[:10_000]], delimiter=delimiter, skipinitialspace=True))
    else:
        cells = line.split(delimiter)
    cells = [tidy(cell).strip('"') for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _join_stamps(text: str) -> str:
    return re.sub(r"(\d[-/]\d\d?) +(?=\d\d?:)", r"\1T", text) if ":" in text else text


def read_columns(
    body: str, first_row: int, delimiter: str | None, columns: Sequence[int], width: int | None = None
) -> Floats:
    """Return some columns of a block of numbers, time down the first axis, or name the bad row.

    A row may hold nothing past ``width`` cells, which by default is past the last of the columns.
    """
    check_length(body.count("\n") - 1)
    body = body.rstrip("\n\t ,;")
    if not body:
        raise InputError("read.too_short", samples=0)
    width = width or max(columns) + 1
    if delimiter is None:
        body = _join_stamps(body)
        too_wide = rf"^(?:[^\S\n]*+\S++){{{width + 1}}}"
    else:
        mark = re.escape(delimiter)
        too_wide = rf'^(?:[^{mark}\n]*+{mark}){{{width}}}[{mark} "]*+[^\n]'
    try:
        values = np.loadtxt(
            io.StringIO(body), delimiter=delimiter, usecols=columns, ndmin=2, comments=None, quotechar='"'
        )
    except ValueError:
        values = None
    if values is not None and np.isfinite(values).all() and not re.search(too_wide, body, re.M):
        return values
    return np.fromiter(_each_cell(body, first_row, delimiter, columns, width), float).reshape(
        -1, len(columns)
    )


def _each_cell(
    body: str, first_row: int, delimiter: str | None, columns: Sequence[int], width: int
) -> Iterator[float]:
    first = [cell for line in body[:20_000].split("\n")[:-1] for cell in split_cells(line, delimiter)]
    comma_groups = comma_groups_thousands(first)
    for row, line in enumerate(io.StringIO(body), first_row):
        cells = split_cells(line.rstrip("\n"), delimiter)
        if not cells:
            continue
        if len(cells) <= max(columns):
            raise InputError("read.short_row", row=row, found=len(cells), expected=max(columns) + 1)
        if len(cells) > width:
            raise InputError("waveform.extra_cell", row=row, value=cells[-1], expected=width)
        for column in columns:
            yield _cell(cells[column], row, comma_groups=comma_groups)


def read_stream(body: str, first_row: int) -> Floats:
    """Return numbers that run on from line to line, or name the bad row."""

    def each() -> Iterator[float]:
        count = 0
        for row, line in enumerate(io.StringIO(body), first_row):
            # Fixed-width Fortran output leaves no space before a minus sign.
            for word in re.finditer(r"\S(?:[Ee]-|[^\s-])*", line):
                check_length(count := count + 1)
                yield _cell(word[0], row)

    return np.fromiter(each(), float)


def _cell(text: str, row: int, *, comma_groups: bool | None = False) -> float:
    try:
        return number(text, comma_groups=comma_groups)
    except InputError as error:
        is_ambiguous = error.message.key == "read.ambiguous_number"
        raise InputError(
            error.message.key if is_ambiguous else "read.bad_sample", row=row, value=text
        ) from None
