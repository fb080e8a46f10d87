"""A file as it was written, each cell marked as used, harmless or not understood."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from portquake.errors import InputError
from portquake.i18n import Message
from portquake.readers.tables.grid import Grid, Line
from portquake.readers.tables.row import Row
from portquake.readers.tables.table import Table
from portquake.records import Rejection

Use = Literal["used", "harmless", "unread"]


@dataclass(frozen=True)
class ShownLine:
    """``uses`` has one entry a cell, and ``reasons`` says what was not understood."""

    number: int
    cells: tuple[str, ...]
    uses: tuple[Use, ...]
    reasons: tuple[Message, ...] = ()

    @property
    def use(self) -> Use:
        return _worst(self.uses)


@dataclass(frozen=True)
class ShownSheet:
    """A sheet, a mail's text or attachment, or a whole text file, which has no name."""

    name: str
    lines: tuple[ShownLine, ...]


def account(
    table: Table, rejections: Sequence[Rejection], wanted: Collection[Row] | None = None
) -> list[ShownSheet]:
    """Return every line of a table's file, given the rejections that reading it gave.

    Rows that are not among ``wanted``, such as another earthquake's, are harmless.
    """
    parts = {id(part.grid): part for part in (table, *table.others)}
    kept = None if wanted is None else {(id(row.table.grid), row.line) for row in wanted}
    return [
        _sheet(part, rejections, kept)
        if (part := parts.get(id(grid)))
        else _other_sheet(grid, table, rejections)
        for grid in table.grids
    ]


def _sheet(table: Table, rejections: Sequence[Rejection], kept: set[tuple[int, Line]] | None) -> ShownSheet:
    refused: dict[int | None, list[Rejection]] = defaultdict(list)
    for rejection in rejections:
        if rejection.file == table.title:
            refused[rejection.row].append(rejection)
    marks = _Marks(table)
    try:
        table.check()
    except InputError as error:
        refused.update({line.number: [Rejection(table.title, error.message)] for line in table.lines})
    taken = {*table.columns.values(), *table.context.values()}
    head = {line.cells for line in table.grid.lines[table.header.start : table.header.body]}
    for line in (line for line in table.grid.lines if line.cells in head):
        marks.put(line, "used", taken)
    for note in table.notes:
        if not note.line.is_cover and (note.is_unread or note.is_used):
            marks.put(note.line, "unread" if note.is_unread else "used")
    rows: dict[int, list[Line]] = defaultdict(list)
    for line in table.lines:
        rows[line.number].append(line)
        if kept is None or (id(table.grid), line) in kept:
            angles = [at for name in ("lat", "lon") for at in Row(table, line).angle_columns(name)]
            marks.put(line, "used", {*taken, *angles})
    source = table.grid.source or table.grid.lines
    for line in source:
        for rejection in refused.get(line.number, ()):
            column = rejection.message.values.get("column")
            # Of rows side by side, it is the one that the rejection names.
            named = [row for row in rows[line.number] if set(rejection.names) & set(row.cells)]
            for part in named or rows[line.number] or [line]:
                marks.put(part, "unread", {column - 1} if isinstance(column, int) else None)
    reasons = {number: tuple(r.message for r in found) for number, found in refused.items()}
    lines = (
        ShownLine(line.number, line.cells, marks.of(line), reasons.get(line.number, ())) for line in source
    )
    return ShownSheet(table.grid.sheet or table.title.removeprefix(table.file).lstrip("/"), tuple(lines))


def _other_sheet(grid: Grid, table: Table, rejections: Sequence[Rejection]) -> ShownSheet:
    reasons = tuple(r.message for r in rejections if r.message.values.get("sheet") == grid.sheet)
    notes = {note.line.cells: note for note in table.notes if note.line.is_cover}
    lines = []
    for line in grid.source or grid.lines:
        note = notes.get(line.cells)
        use: Use = (
            "unread"
            if reasons or (note and note.is_unread)
            else "used"
            if note and note.is_used
            else "harmless"
        )
        lines.append(ShownLine(line.number, line.cells, tuple(use for _ in line.cells), reasons))
    return ShownSheet(grid.sheet, tuple(lines))


class _Marks:
    """The use of each cell of the source. Running text has one cell a line, whatever was made of it."""

    def __init__(self, table: Table) -> None:
        self._is_text = bool(table.grid.source) and all(len(line.cells) == 1 for line in table.grid.source)
        self._uses: dict[tuple[int, int], Use] = {}

    def put(self, line: Line, use: Use, columns: Iterable[int] | None = None) -> None:
        columns = range(len(line.cells)) if columns is None else columns
        for number in (line.number, *line.also):
            for column in [0] if self._is_text else [line.offset + column for column in columns]:
                self._uses[number, column] = _worst([use, self._uses.get((number, column), "harmless")])

    def of(self, line: Line) -> tuple[Use, ...]:
        return tuple(self._uses.get((line.number, column), "harmless") for column in range(len(line.cells)))


def _worst(uses: Collection[Use]) -> Use:
    return "unread" if "unread" in uses else "used" if "used" in uses else "harmless"
