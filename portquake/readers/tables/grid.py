"""A table as bare cells, before anything is known of what they mean."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from portquake import limits
from portquake.errors import InputError
from portquake.readers.text import tidy


class Line(NamedTuple):
    """A row's number in its file, counted from 1, and its tidied cells."""

    number: int
    cells: tuple[str, ...]


@dataclass(frozen=True)
class Grid:
    """The rows that hold anything. Where spaces part the cells, an empty cell leaves no trace."""

    lines: tuple[Line, ...]
    sheet: str = ""
    parted_by_spaces: bool = False


def collect(rows: Iterable[tuple[int, Iterable[str]]]) -> tuple[Line, ...]:
    """Tidy numbered rows, drop the empty ones, and stop at the limits."""
    lines: list[Line] = []
    total = 0
    for number, raw in rows:
        cells = list(raw)
        while cells and not cells[-1].strip():
            cells.pop()
        if len(cells) > limits.TABLE_COLUMNS:
            raise InputError("table.too_wide", row=number, limit=limits.TABLE_COLUMNS)
        if cells:
            lines.append(Line(number, tuple(tidy(cell) for cell in cells)))
            total += len(cells)
        if len(lines) > limits.TABLE_ROWS or total > limits.TABLE_CELLS:
            raise InputError("table.too_long", rows=limits.TABLE_ROWS, cells=limits.TABLE_CELLS)
    return tuple(lines)
