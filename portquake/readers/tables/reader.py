"""From a file to rows whose fields can be asked for by name."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from portquake import limits
from portquake.errors import InputError
from portquake.readers import values
from portquake.readers.source import Source
from portquake.readers.tables import delimited, xlsx
from portquake.readers.tables.grid import Grid, Line
from portquake.readers.tables.header import SEARCHED_ROWS, Header, find_header
from portquake.readers.tables.schema import Schema, split_label
from portquake.readers.text import decode
from portquake.records import Position, RejectedError, Rejection

T = TypeVar("T")

_MISSING = re.compile(
    r"[-ー*/?.]*|欠測|欠|不明|未観測|未計測|データなし|#?n/?a|nan|null|missing|no data", re.IGNORECASE
)
_RULE = re.compile(r"[-=_*:+─━ ]*|```\w*")
_SUMMARY = re.compile(r"(sub)?totals?|sum|average|mean|合計|小計|計|平均", re.IGNORECASE)
_WITH_UNIT = re.compile(r"([-+]?[\d.,]+) ?([^\d.,eE+\-\s].*)")
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_YES = {"1", "1.0", "true", "yes", "y", "あり", "有", "有り", "はい", "可", "可能", "○", "〇"}
_NO = {"0", "0.0", "false", "no", "n", "なし", "無", "無し", "いいえ", "否", "不可", "×"}


@dataclass(frozen=True)
class Table:
    """A file's rows and what its columns are taken to be. It may yet lack a field: see ``check``."""

    file: str
    schema: Schema
    header: Header
    lines: tuple[Line, ...]
    columns: Mapping[str, int]
    parted_by_spaces: bool = False
    # The workbook's sheets that hold such a table, and the one that was read, if it is clear which.
    sheets: tuple[str, ...] = ()
    sheet: str = ""
    chosen_by_user: bool = False

    @cached_property
    def width(self) -> int:
        return len(self.header.labels) or max((len(line.cells) for line in self.lines), default=0)

    @cached_property
    def has_decimal_commas(self) -> bool:
        return values.has_decimal_commas([cell for line in self.lines for cell in line.cells])

    @cached_property
    def comma_groups(self) -> bool | None:
        return values.comma_groups_thousands([cell for line in self.lines for cell in line.cells])

    def label(self, field: str) -> str:
        index = self.columns.get(field, len(self.header.labels))
        return self.header.labels[index] if index < len(self.header.labels) else ""

    def check(self) -> None:
        """Raise unless it is certain which column is which."""
        if len(self.sheets) > 1 and not self.sheet:
            raise InputError("table.which_sheet", sheets=", ".join(self.sheets))
        if missing := self.schema.missing(self.columns):
            raise InputError("table.missing_columns", columns=", ".join(missing))
        for field, indices in self.header.candidates.items():
            if len(indices) > 1 and field in self.columns and not self.chosen_by_user:
                raise InputError(
                    "table.twin_columns", field=field, first=indices[0] + 1, second=indices[1] + 1
                )
        if not self.lines:
            raise InputError("table.no_rows")

    def rows(self) -> Iterator["Row"]:
        return (Row(self, line) for line in self.lines)

    def parse(self, convert: Callable[["Row"], T]) -> tuple[list[T], list[Rejection]]:
        """Convert every row. One that cannot be is named with its cause, and the others still load."""
        self.check()
        items, rejections = [], []
        for row in self.rows():
            try:
                row.check_width()
                items.append(convert(row))
            except InputError as error:
                rejections.append(row.rejection(error))
        return items, rejections

    def parse_all(self, convert: Callable[["Row"], T]) -> list[T]:
        """Convert every row, for a table that is no use with any left out."""
        items, rejections = self.parse(convert)
        if rejections:
            raise RejectedError(rejections)
        return items


@dataclass(frozen=True)
class Row:
    """One row of a table. A field that is absent or marked missing reads as "" or None, never as zero."""

    table: Table
    line: Line

    def check_width(self) -> None:
        found, expected = len(self.line.cells), self.table.width
        if found > expected or (found < expected and self.table.parted_by_spaces):
            raise InputError("table.ragged_row", found=found, expected=expected)

    def rejection(self, error: InputError) -> Rejection:
        """Return the row's refusal, with whatever says whose row it is."""
        cells = dict(enumerate(self.line.cells))
        names = [cells.get(self.table.columns.get(field, -1), "") for field in ("station", "port")]
        if error.message.key == "table.ragged_row" or not any(names):
            names = [" ".join(self.line.cells).strip()]
        try:
            position = self.position()
        except InputError:
            position = None
        shown = tuple(name[: limits.TEXT_LENGTH] for name in names if name)
        return Rejection(self.table.file, error.message, self.line.number, shown, position)

    def text(self, field: str, longest: int = limits.TEXT_LENGTH) -> str:
        index = self.table.columns.get(field, len(self.line.cells))
        cell = self.line.cells[index] if index < len(self.line.cells) else ""
        if len(cell) > longest:
            raise InputError("table.long_text", field=field, limit=longest)
        # Exports put a quote before text that a spreadsheet would take for a formula.
        return "" if _MISSING.fullmatch(cell) else re.sub(r"^'(?=[-=+@])", "", cell)

    def number(self, field: str, low: float, high: float) -> float | None:
        """Return a field in the schema's unit, whichever unit the header or the cell states."""
        cell = self.text(field)
        if not cell:
            return None
        digits, factor = cell, None
        if (units := self.table.schema.columns[field].units) is not None:
            if (found := _WITH_UNIT.fullmatch(cell)) and (factor := units(found[2].lower())):
                digits = found[1]
            factor = factor or units(split_label(self.table.label(field))[1])
        if values.point_may_group(digits) and self.table.has_decimal_commas:
            raise InputError("read.ambiguous_number", value=digits)
        value = values.number(digits, comma_groups=self.table.comma_groups) * (factor or 1)
        if not low <= value <= high:
            raise InputError("table.out_of_range", field=field, value=cell, low=f"{low:g}", high=f"{high:g}")
        return value

    def required_number(self, field: str, low: float, high: float) -> float:
        return self._required(field, self.number(field, low, high))

    def required_text(self, field: str) -> str:
        return self._required(field, self.text(field) or None)

    def yes_or_no(self, field: str) -> bool | None:
        cell = self.text(field).lower()
        if cell and cell not in _YES | _NO:
            raise InputError("table.not_yes_or_no", field=field, value=cell)
        return cell in _YES if cell else None

    def required_yes_or_no(self, field: str) -> bool:
        return self._required(field, self.yes_or_no(field))

    def position(self, lat: str = "lat", lon: str = "lon") -> Position | None:
        north, east = (values.degrees(cell) if (cell := self.text(field)) else None for field in (lat, lon))
        return Position.given(north, east)

    @staticmethod
    def _required(field: str, value: T | None) -> T:
        if value is None:
            raise InputError("table.missing_value", field=field)
        return value


def read_table(source: Source, schema: Schema) -> Table:
    """Read CSV, TSV, xlsx or pasted text, in any usual encoding, as a table of some kind."""
    data = source.content(limits.TABLE_BYTES)
    if data.startswith(_OLD_EXCEL):
        raise InputError("table.old_excel")
    if not data.startswith(b"PK\x03\x04"):
        return table_from(source, schema, _text_grid(decode(data), schema))

    fitting, chosen = [], None
    for grid in xlsx.read_sheets(data):
        fits = not schema.missing(find_header(grid, schema).candidates)
        fitting += [grid.sheet] * fits
        is_first = (fits and len(fitting) == 1) or (chosen is None and bool(grid.lines))
        if grid.sheet == source.options.sheet or (
            is_first and (not chosen or chosen.sheet != source.options.sheet)
        ):
            chosen = grid
    if source.options.sheet and (chosen is None or chosen.sheet != source.options.sheet):
        raise InputError("table.which_sheet", sheets=", ".join(fitting))
    return table_from(source, schema, chosen or Grid(()), tuple(fitting))


def table_from(source: Source, schema: Schema, grid: Grid, sheets: tuple[str, ...] = ()) -> Table:
    """Find the header in some cells, and apply the user's choice of columns if there is one."""
    if not grid.lines:
        raise InputError("read.empty")
    header = find_header(grid, schema)
    chosen = source.options.columns
    if not header.candidates and not any(
        _MISSING.fullmatch(c) or re.search(r"\d", c) for c in grid.lines[0].cells
    ):
        header = Header(grid.lines[0].cells, {}, 1) if len(grid.lines[0].cells) > 1 else header
    columns = {name: at[0] for name, at in header.candidates.items()} if chosen is None else chosen
    return Table(
        file=source.name,
        schema=schema,
        header=header,
        lines=tuple(_data_lines(grid, header, schema)),
        columns={name: index for name, index in columns.items() if name in schema.columns and index >= 0},
        parted_by_spaces=grid.parted_by_spaces,
        sheets=sheets,
        sheet=grid.sheet if len(sheets) < 2 or source.options.sheet else "",
        chosen_by_user=chosen is not None,
    )


def _data_lines(grid: Grid, header: Header, schema: Schema) -> Iterator[Line]:
    """Leave out ruled lines, totals and a repeated header. A different header begins another table."""
    above = {line.cells for line in grid.lines[: header.body]}
    for line in grid.lines[header.body :]:
        if line.cells in above or all(_RULE.fullmatch(cell) for cell in line.cells):
            continue
        if _SUMMARY.fullmatch(next(filter(None, line.cells))):
            continue
        could_be_header = len(line.cells) > 1 and not any(cell[:1].isdigit() for cell in line.cells)
        if (
            could_be_header
            and not grid.parted_by_spaces
            and not schema.missing(schema.candidates(line.cells))
        ):
            raise InputError("table.second_table", row=line.number)
        yield line


def _text_grid(text: str, schema: Schema) -> Grid:
    """Part the text with the delimiter that gives the best header, or else the most regular rows."""
    start = "\n".join(text.lstrip().split("\n", 4 * SEARCHED_ROWS)[: 4 * SEARCHED_ROWS])

    def merit(delimiter: str) -> tuple[bool, int, int]:
        try:
            grid = delimited.split(start, delimiter)
        except InputError:
            return False, -1, 0
        header = find_header(grid, schema)
        # In "金沢港 PSI 64.5" every line looks like a header with a number in it.
        is_whole = not schema.missing(header.candidates) and not any(
            c[:1].isdigit() for c in header.labels[-1:]
        )
        return (
            is_whole,
            len(header.candidates) * is_whole,
            min(2, sum(len(row.cells) > 1 for row in grid.lines)),
        )

    merits = {delimiter: merit(delimiter) for delimiter in delimited.DELIMITERS}
    best = max(merits, key=merits.__getitem__)
    if not merits[best][0] and schema.inline:
        grid = delimited.labelled(text, schema)
        if grid.lines and not schema.missing(schema.candidates(grid.lines[0].cells)):
            return grid
    return delimited.split(text, best)
