"""How a sheet shows its values, whichever format it is in: merged, hidden, struck through or commented."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

from portquake import limits
from portquake.errors import InputError
from portquake.readers.tables.grid import STRUCK, Grid, collect
from portquake.readers.text import tidy

MOST_SHEETS = 200

# A row and a column, counted from 0.
Place = tuple[int, int]


@dataclass(frozen=True)
class Style:
    is_struck: bool = False
    number_format: str = ""

    @cached_property
    def frame(self) -> tuple[str, str]:
        """Return the words that the format shows before and after a number, as 0"以上" does."""
        code = re.sub(r"\[[^\]]*\]|[_*].", "", self.number_format.partition(";")[0])
        found = re.fullmatch(r'((?:"[^"]*"|\\.)*)(?:[#0?,.]+|General)((?:"[^"]*"|\\.|%)*) *', code)
        before, after = (re.sub(r'["\\]', "", part) for part in (found.groups() if found else ("", "")))
        return before, after


@dataclass
class Sheet:
    """``shown`` is what some cells show in place of their values, and ``boxes`` is text that floats."""

    name: str = ""
    is_hidden: bool = False
    merged: list[tuple[Place, Place]] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    shown: dict[Place, str] = field(default_factory=dict)
    styles: dict[Place, Style] = field(default_factory=dict)
    comments: dict[Place, str] = field(default_factory=dict)
    boxes: list[str] = field(default_factory=list)
    _extent: Place = (0, 0)

    def reach(self, at: Place) -> None:
        """Note that a cell is filled, and refuse a sheet that is spread too far."""
        rows, columns = self._extent = max(self._extent[0], at[0] + 1), max(self._extent[1], at[1] + 1)
        if columns > limits.TABLE_COLUMNS:
            raise InputError("table.too_wide", row=at[0] + 1, limit=limits.TABLE_COLUMNS)
        if rows * columns > limits.TABLE_ROWS * limits.TABLE_COLUMNS:
            raise InputError("table.too_long", rows=limits.TABLE_ROWS, cells=limits.TABLE_CELLS)

    def style(self, at: Place, style: Style) -> None:
        if style.is_struck or any(style.frame):
            self.styles[at] = style

    def grid(self, values: Iterable[list[str]]) -> Grid:
        rows = list(values)
        for at, text in self.shown.items():
            _put(rows, at, text)
        for at, style in self.styles.items():
            if text := _get(rows, at):
                text = text.join(style.frame) if re.fullmatch(r"-?[\d.]+", text) else text
                _put(rows, at, f"{STRUCK}{text}{STRUCK}" if style.is_struck else text)
        self._undo_merges(rows)
        comments: dict[int, str] = {}
        for (row, _), text in self.comments.items():
            comments[row] = tidy(f"{comments.get(row, '')} {text}")
        lines = [
            line._replace(
                is_hidden=line.number - 1 in self.hidden_rows, comment=comments.pop(line.number - 1, "")
            )
            for line in collect(enumerate(rows, 1))
        ]
        floating = collect(enumerate(([text] for text in (*self.boxes, *comments.values())), len(rows) + 1))
        lines += [line._replace(is_prose=True) for line in floating]
        return Grid(
            tuple(lines), self.name, is_hidden=self.is_hidden, hidden_columns=frozenset(self.hidden_columns)
        )

    def _undo_merges(self, rows: list[list[str]]) -> None:
        """Give each row of a merged cell the value that it shows, and drop any that it covers."""
        covered = 0
        for (top, left), (bottom, right) in self.merged:
            text = _get(rows, (top, left))
            for row in range(top, min(bottom + 1, len(rows))):
                if (covered := covered + 1) > limits.TABLE_CELLS:
                    raise InputError("table.too_long", rows=limits.TABLE_ROWS, cells=limits.TABLE_CELLS)
                rows[row][left : right + 1] = [""] * len(rows[row][left : right + 1])
                if text:
                    _put(rows, (row, left), text)


def _get(rows: list[list[str]], at: Place) -> str:
    return rows[at[0]][at[1]] if at[0] < len(rows) and at[1] < len(rows[at[0]]) else ""


def _put(rows: list[list[str]], at: Place, text: str) -> None:
    rows += [[] for _ in range(len(rows), at[0] + 1)]
    rows[at[0]] += [""] * (at[1] + 1 - len(rows[at[0]]))
    rows[at[0]][at[1]] = text
