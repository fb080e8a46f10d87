"""Cells from text: CSV, TSV, columns lined up with spaces, and "label: value" lines from an e-mail."""

import csv
import io
import re
from collections.abc import Iterator

from portquake import limits
from portquake.errors import InputError
from portquake.readers.tables.grid import Grid, Line, collect
from portquake.readers.tables.schema import Schema
from portquake.readers.text import tidy

WIDE_SPACES = "  "
SPACE = " "
DELIMITERS = ("\t", ",", ";", "|", "，", "、", WIDE_SPACES, SPACE)

_LONGEST_LINE = 20_000
_QUOTED_REPLY = re.compile(r"^(?:[>＞] ?)+", re.MULTILINE)
# Units in brackets stay with their label, and a time with its date.
_WORD = re.compile(r"\d{4}[-/]\d\d?[-/]\d\d? \d\d?:\S+|\S+(?: ?[(\[][^()\[\]]*[)\]])*")


def split(text: str, delimiter: str) -> Grid:
    """Return a text's cells, as one of ``DELIMITERS`` parts them."""
    text = _QUOTED_REPLY.sub("", text)
    if delimiter == WIDE_SPACES:
        rows = ((n, re.split(r"\s{2,}|[\t\u3000]", line.strip())) for n, line in _lines(text))
        return Grid(collect(rows), parted_by_spaces=True)
    if delimiter == SPACE:
        return Grid(
            collect((n, _WORD.findall(tidy(line))) for n, line in _lines(text)), parted_by_spaces=True
        )
    try:
        return Grid(collect(_csv_rows(text, delimiter)))
    except csv.Error:
        # A stray quote would swallow the rows after it, so quotes are then only trimmed.
        return Grid(
            collect((n, [c.strip(' "\n') for c in line.split(delimiter)]) for n, line in _lines(text))
        )


def labelled(text: str, schema: Schema) -> Grid:
    """Return a grid, its header in a row 0, from lines such as "金沢-C PSI=64.5"."""
    records: list[tuple[int, dict[str, tuple[str, str]]]] = []
    for number, line in _lines(_QUOTED_REPLY.sub("", text)):
        pairs = _pairs(line, schema)
        if pairs and (not records or pairs.keys() & records[-1][1].keys()):
            records.append((number, {}))
        if pairs:
            records[-1][1].update(pairs)
    fields = [name for name in schema.inline if any(name in pairs for _, pairs in records)]
    rows = ((number, [pairs.get(name, ("", ""))[1] for name in fields]) for number, pairs in records)
    labels = [{pairs[name][0] for _, pairs in records if name in pairs} for name in fields]
    # One field under two labels may be in two units, which no single header can say.
    if any(len(forms - {name}) > 1 for name, forms in zip(fields, labels, strict=True)):
        return Grid(())
    return Grid((Line(0, tuple(max(forms, key=len) for forms in labels)), *collect(rows)))


def _pairs(line: str, schema: Schema) -> dict[str, tuple[str, str]]:
    """Return the label and the value of each field that a line states."""
    words = _WORD.findall(re.sub(r"[:=、]|,(?!\d)", " ", tidy(line)).lstrip("-*・●■ "))[
        : limits.TABLE_COLUMNS
    ]
    starts = {at[0]: name for name, at in schema.candidates(words[:-1]).items() if name in schema.inline}
    pairs = {name: (words[at], words[at + 1]) for at, name in starts.items() if at + 1 not in starts}
    if pairs and 0 < min(starts) <= 2 and schema.inline[0] not in pairs:
        pairs[schema.inline[0]] = (schema.inline[0], " ".join(words[: min(starts)]))
    return pairs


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
