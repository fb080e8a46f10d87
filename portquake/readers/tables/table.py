"""A table that has been found in a file: its columns, its rows, and the notes around them."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeVar

from portquake.errors import InputError
from portquake.readers import values
from portquake.readers.tables.grid import Grid, Line, as_name, names_on
from portquake.readers.tables.header import Header
from portquake.readers.tables.notes import Note, Scope, scopes
from portquake.readers.tables.row import Row
from portquake.readers.tables.schema import Schema
from portquake.records import RejectedError, Rejection

T = TypeVar("T")


@dataclass(frozen=True)
class Table:
    """A file's rows and what its columns are taken to be. It may yet lack a field: see ``check``."""

    file: str
    schema: Schema
    grid: Grid
    header: Header
    lines: tuple[Line, ...]
    columns: Mapping[str, int]
    context: Mapping[str, int] = field(default_factory=dict)
    notes: tuple[Note, ...] = ()
    chosen_by_user: bool = False
    # The workbook's sheets that hold such a table, and the one that was read, if it is clear which.
    sheets: tuple[str, ...] = ()
    sheet: str = ""
    # What rejections call it: in a mail, the attachment.
    title: str = ""
    # What is known not to have been read: rows of another kind of table, and sheets.
    left_out: tuple[Rejection, ...] = ()
    second_header: int | None = None
    # A mail's further tables, which are read with this one; and all the sheets or parts of the file.
    others: tuple["Table", ...] = ()
    grids: tuple[Grid, ...] = ()

    @cached_property
    def width(self) -> int:
        return len(self.header.labels) or max((len(line.cells) for line in self.lines), default=0)

    @cached_property
    def has_decimal_commas(self) -> bool:
        return values.has_decimal_commas([cell for line in self.lines for cell in line.cells])

    @cached_property
    def comma_groups(self) -> bool | None:
        return values.comma_groups_thousands([cell for line in self.lines for cell in line.cells])

    @cached_property
    def scopes(self) -> tuple[Scope, ...]:
        """Return what the notes say of the rows, by ``Line.section``."""
        return tuple(scopes(self.notes))

    @cached_property
    def footnotes(self) -> dict[str, Note]:
        return {note.mark: note for note in self.notes if note.mark}

    @cached_property
    def doubted_names(self) -> frozenset[str]:
        return frozenset(name for note in self.notes for name in note.names)

    @property
    def names(self) -> tuple[str, ...]:
        """Return all in the file that may name a port, for when the whole of it is refused."""
        return names_on(line for grid in self.grids or (self.grid,) for line in grid.source or grid.lines)

    def index(self, field: str) -> int | None:
        return self.columns.get(field, self.context.get(field))

    def label(self, field: str) -> str:
        return Line(0, self.header.labels).cell(self.index(field))

    def check(self) -> None:
        """Raise unless it is certain which column is which."""
        if len(self.sheets) > 1 and not self.sheet:
            raise InputError("table.which_sheet", sheets=", ".join(self.sheets))
        if missing := self.schema.missing(self.columns):
            raise InputError("table.missing_columns", columns=", ".join(missing))
        for name, indices in self.header.candidates.items():
            if len(indices) > 1 and name in self.columns and not self.chosen_by_user:
                raise InputError(
                    "table.twin_columns", field=name, first=indices[0] + 1, second=indices[1] + 1
                )
        if self.second_header is not None:
            raise InputError("table.second_table", row=self.second_header)
        if not self.lines:
            raise InputError("table.no_rows")
        for other in self.others:
            other.check()

    def rows(self) -> Iterator[Row]:
        return (Row(table, line) for table in (self, *self.others) for line in table.lines)

    def unread(self) -> list[Rejection]:
        """Return what is outside the rows, may bear on them, and was not understood."""
        found = [rejection for table in (self, *self.others) for rejection in table.left_out]
        for table in (self, *self.others):
            for note in (note for note in table.notes if note.is_unread):
                text = as_name(note.line.text)
                message = InputError("table.unread_line", value=text).message
                # A line of the covering text is one line, however many tables it covers.
                file = self.file if note.line.is_cover else table.title
                found.append(Rejection(file, message, note.line.number or None, (text,)))
        return list({(r.file, r.row, r.names): r for r in found}.values())

    def parse(self, convert: Callable[[Row], T]) -> tuple[list[T], list[Rejection]]:
        """Convert every row. One that cannot be is named with its cause, and the others still load."""
        self.check()
        items, rejections = [], []
        for row in self.rows():
            try:
                row.check()
                items.append(convert(row))
            except InputError as error:
                rejections.append(row.rejection(error))
        return items, sorted([*rejections, *self.unread()], key=lambda r: (r.file, r.row or 0))

    def parse_all(self, convert: Callable[[Row], T]) -> list[T]:
        """Convert every row, for a table that is no use with any left out."""
        items, rejections = self.parse(convert)
        if rejections:
            raise RejectedError(rejections)
        return items
