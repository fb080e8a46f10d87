"""A table as bare cells, before anything is known of what they mean."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from portquake import limits
from portquake.errors import InputError
from portquake.readers.text import tidy

# Text that its source strikes through stands between two of these, so that it can never pass for a value.
STRUCK = "~~"
MISSING = re.compile(
    r"[-ー*/?.]*|欠測|欠|不明|未観測|未計測|データなし|記録なし|#?n/?a|nan|null|missing|no data",
    re.IGNORECASE,
)
_BOLD = re.compile(r"^\*\*([^*]+)\*\*$")
_FIGURE = re.compile(r"(?:[-+~(<>=≦≧≤≥▲△約'※*. ]|およそ|about|ca\.)*\d")


class Line(NamedTuple):
    """A row's number in its file, counted from 1, and its tidied cells."""

    number: int
    cells: tuple[str, ...]
    is_hidden: bool = False
    # What is written on the row but in none of its cells, such as a spreadsheet's comments.
    comment: str = ""
    # Of blocks side by side, the column at which this one starts.
    offset: int = 0
    # In running text: a line that gives no row, one that could not be parted, and all the lines of a row.
    is_prose: bool = False
    is_unread: bool = False
    also: tuple[int, ...] = ()
    # It is from a sheet or a mail that only covers the table.
    is_cover: bool = False
    # How many of its table's notes come before it.
    section: int = 0

    @property
    def text(self) -> str:
        return " ".join(filter(None, self.cells))

    def cell(self, index: int | None) -> str:
        return self.cells[index] if index is not None and index < len(self.cells) else ""


@dataclass(frozen=True)
class Grid:
    """The rows that hold anything. Where spaces part the cells, an empty cell leaves no trace.

    ``source`` has the lines as they were written, if ``lines`` had to be put together from them.
    """

    lines: tuple[Line, ...]
    sheet: str = ""
    parted_by_spaces: bool = False
    is_hidden: bool = False
    hidden_columns: frozenset[int] = frozenset()
    source: tuple[Line, ...] = ()


def is_figure(cell: str) -> bool:
    """Say whether a cell starts as a number does."""
    return bool(_FIGURE.match(cell))


def collect(rows: Iterable[tuple[int, Iterable[str]]]) -> tuple[Line, ...]:
    """Tidy numbered rows, drop the empty ones, and stop at the limits."""
    lines: list[Line] = []
    total = 0
    for number, raw in rows:
        cells = list(raw)
        while cells and not tidy(cells[-1]):
            cells.pop()
        if len(cells) > limits.TABLE_COLUMNS:
            raise InputError("table.too_wide", row=number, limit=limits.TABLE_COLUMNS)
        if cells:
            lines.append(Line(number, tuple(_BOLD.sub(r"\1", tidy(cell)) for cell in cells)))
            total += len(cells)
        if len(lines) > limits.TABLE_ROWS or total > limits.TABLE_CELLS:
            raise InputError("table.too_long", rows=limits.TABLE_ROWS, cells=limits.TABLE_CELLS)
    return tuple(lines)


def names_on(lines: Iterable[Line]) -> tuple[str, ...]:
    """Return the words that may name a port, on lines whose columns are not known."""
    texts = (" ".join(c for c in line.cells if re.search(r"[^\W\d]{2}", c)) for line in lines)
    return tuple(dict.fromkeys(as_name(text) for text in texts if text))[: limits.PORTS]


def as_name(text: str) -> str:
    return text.replace(STRUCK, " ").strip()[: 2 * limits.TEXT_LENGTH]
