"""Cells from text: CSV, TSV, or columns lined up with spaces."""

import csv
import io
import re
from collections.abc import Iterator

from portquake import limits
from portquake.errors import InputError
from portquake.readers.tables.grid import Grid, collect
from portquake.readers.text import tidy

WIDE_SPACES = "  "
SPACE = " "
DELIMITERS = ("\t", ",", ";", "|", "｜", "│", "，", "、", WIDE_SPACES, SPACE)

_LONGEST_LINE = 20_000
_QUOTED_REPLY = re.compile(r"^(?:[>＞] ?)+", re.MULTILINE)
# Brackets stay with their label, a unit with its number, and a time with its date.
_WORD = re.compile(
    r"\S*\d(?:[-/.]\d\d?|日) \d\d?[:時]\S+|\S+(?:(?<=\d) (?:[cm]?m/\S+|[Gg]al\b))?(?: ?[(\[][^()\[\]]*[)\]])*"
)


def split(text: str, delimiter: str) -> Grid:
    """Return a text's cells, as one of ``DELIMITERS`` parts them."""
    text = _QUOTED_REPLY.sub("", text)
    if delimiter == WIDE_SPACES:
        rows = ((n, re.split(r"\s{2,}|[\t\u3000]", line.strip())) for n, line in _lines(text))
        return Grid(collect(rows), parted_by_spaces=True)
    if delimiter == SPACE:
        return Grid(collect((n, _words(line)) for n, line in _lines(text)), parted_by_spaces=True)
    try:
        return Grid(collect(_csv_rows(text, delimiter)))
    except csv.Error:
        # A stray quote would swallow the rows after it, so quotes are then only trimmed.
        return Grid(
            collect((n, [c.strip(' "\n') for c in line.split(delimiter)]) for n, line in _lines(text))
        )


def whole_lines(text: str) -> Grid:
    """Return a text's lines, each as one cell."""
    return Grid(collect((number, [line]) for number, line in _lines(_QUOTED_REPLY.sub("", text))))


def _words(line: str) -> list[str]:
    return _WORD.findall(re.sub(r"^[・●○■□◆◇*-] (?=\D)", "", tidy(line)))


def _lines(text: str) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(io.StringIO(text), 1):
        if len(line) > _LONGEST_LINE:
            raise InputError("table.too_wide", row=number, limit=limits.TABLE_COLUMNS)
        yield number, line


def _csv_rows(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    lines = (line for _, line in _lines(text))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    number = 1
    for cells in reader:
        yield number, cells
        number = reader.line_num + 1
