"""One row of a table, whose fields can be asked for by name."""

import re
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from portquake import limits
from portquake.errors import InputError
from portquake.readers import values
from portquake.readers.tables.grid import MISSING, STRUCK, Line, as_name
from portquake.readers.tables.measures import factor_of
from portquake.readers.tables.notes import Scope
from portquake.readers.tables.remarks import Remark, remark_of
from portquake.readers.tables.schema import PART_OF_ANGLE, split_label
from portquake.records import Position, Rejection

if TYPE_CHECKING:
    from portquake.readers.tables.table import Table

T = TypeVar("T")

_SUBJECT = r"(?:被害|被災|損傷|地盤改良|改良|[利使]用)?"
_YES = re.compile(
    rf"1|1\.0|true|yes|y|はい|[○〇◯◎●✓✔]|{_SUBJECT}(?:あり|有り?|可能?|済み?)|実施済?み?|被災|damaged"
)
_NO = re.compile(
    rf"0|0\.0|false|no?|いいえ|[×✕✖☓✗x]|{_SUBJECT}(?:なし|無し?|否|不可|不能)|未(?:実施|改良)?|無被[害災]|undamaged"
)
_ROMAN = ("0", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX")


class Figure(NamedTuple):
    """A number in its field's unit, how exact it is, and what its cell and its heading say of it."""

    value: float
    bound: str
    remarks: tuple[Remark, Remark]


@dataclass(frozen=True, eq=False)
class Row:
    """A field that is absent or marked missing reads as "" or None, never as zero."""

    table: "Table"
    line: Line

    @property
    def scope(self) -> Scope:
        return self.table.scopes[self.line.section]

    def check(self) -> None:
        """Raise if the row cannot be taken as it stands, whatever its fields hold."""
        found, expected = len(self.line.cells), self.table.width
        if self.line.is_hidden:
            raise InputError("table.hidden_row")
        if found > expected or (found < expected and self.table.grid.parted_by_spaces):
            raise InputError("table.ragged_row", found=found, expected=expected)

    def cell(self, field: str) -> str:
        """Return a field as it is written."""
        return self.line.cell(self.table.index(field))

    def rejection(self, error: InputError, *others: str) -> Rejection:
        """Return the row's refusal, with whatever says whose row it is."""
        names = [self.cell("station"), self.cell("port")]
        is_shifted = error.message.key == "table.ragged_row"
        if is_shifted or not any(names):
            names = [self.line.text]
        position = None
        with suppress(InputError):
            position = None if is_shifted else self.position()
        shown = tuple(dict.fromkeys(as_name(name) for name in (*names, *others) if name))
        return Rejection(self.table.title, error.message, self.line.number, shown, position)

    def text(self, field: str, longest: int = limits.TEXT_LENGTH) -> str:
        cell = self.cell(field)
        if len(cell) > longest:
            raise InputError("table.long_text", field=field, limit=longest)
        if STRUCK in cell:
            raise InputError("table.struck", value=as_name(cell))
        # Exports put a quote before text that a spreadsheet would take for a formula.
        return "" if MISSING.fullmatch(cell) else re.sub(r"^'(?=[-=+@])", "", cell)

    def figure(self, field: str, low: float, high: float) -> Figure | None:
        """Return a field in the schema's unit, whichever unit its cell, its heading or a note states."""
        cell = self.text(field)
        if not cell:
            return None
        if re.match(r"=[^\d.]|=$", cell):
            raise InputError("table.formula", field=field)
        digits, bound, rest = values.written(cell)
        remark = remark_of(rest)
        # Words in brackets qualify a number. Any others, or a second number, make it no number at all.
        if remark.rest and (re.search(r"\d", remark.rest) or remark_of(re.sub(r"\(.*\)", "", rest)).rest):
            raise InputError("read.not_a_number", value=cell)
        if values.point_may_group(digits) and self.table.has_decimal_commas:
            raise InputError("read.ambiguous_number", value=digits)
        value = values.number(digits, comma_groups=self.table.comma_groups) * factor_of(self, field, remark)
        if not low <= value <= high:
            raise InputError("table.out_of_range", field=field, value=cell, low=f"{low:g}", high=f"{high:g}")
        return Figure(value, bound, (remark, remark_of(split_label(self.table.label(field))[1])))

    def number(self, field: str, low: float, high: float) -> float | None:
        """Return a figure, where there is no way to pass on a doubt about it."""
        found = self.figure(field, low, high)
        if found is None:
            return None
        own = found.remarks[0]
        if (
            found.bound == "at_least"
            or own.rest
            or own.marks
            or re.search("[<≦≤~〜]|未満|以下", self.cell(field))
        ):
            raise InputError("read.not_a_number", value=self.cell(field))
        sensor = next((remark.sensor for remark in found.remarks if remark.sensor), self.scope.sensor)
        is_vertical = "ud" in (own.direction, found.remarks[1].direction, self.scope.direction)
        if self.table.schema.columns[field].is_shaking and (sensor == "borehole" or is_vertical):
            raise InputError("table.not_surface", field=field)
        return found.value

    def grade(self, field: str, worst: int) -> float | None:
        """Return a number that may be written in Roman numerals, as damage states are."""
        word = re.sub("^(被災度|被害程度|レベル) ?", "", self.text(field)).upper()
        return float(_ROMAN.index(word)) if word in _ROMAN[: worst + 1] else self.number(field, 0, worst)

    def required_number(self, field: str, low: float, high: float) -> float:
        return self._required(field, self.number(field, low, high))

    def required_text(self, field: str) -> str:
        return self._required(field, self.text(field) or None)

    def yes_or_no(self, field: str) -> bool | None:
        cell = self.text(field).lower().replace("\ufe0f", "")
        if cell and not _YES.fullmatch(cell) and not _NO.fullmatch(cell):
            raise InputError("table.not_yes_or_no", field=field, value=cell)
        return bool(_YES.fullmatch(cell)) if cell else None

    def required_yes_or_no(self, field: str) -> bool:
        return self._required(field, self.yes_or_no(field))

    def position(self, lat: str = "lat", lon: str = "lon") -> Position | None:
        return Position.given(self._angle(lat), self._angle(lon))

    def angle_columns(self, field: str) -> list[int]:
        """Return the columns that hold an angle's minutes and seconds, if they have their own."""
        labels, start = self.table.header.labels, self.table.index(field)
        found: list[int] = []
        for index in () if start is None else range(start + 1, min(start + 3, self.table.width)):
            label = Line(0, labels).cell(index)
            is_bare = not label and self.line.cell(index) and re.fullmatch(r"\d+ ?[°度]?", self.cell(field))
            if index in self.table.columns.values() or not (is_bare or PART_OF_ANGLE.search(label)):
                break
            found.append(index)
        return found

    def _angle(self, field: str) -> float | None:
        cell = self.text(field)
        parts = [self.line.cell(index) for index in self.angle_columns(field)]
        if cell and any(parts):
            pairs = zip((cell, *parts), "°′秒", strict=False)
            cell = "".join(f"{part.rstrip('°度′分秒') or 0}{sign}" for part, sign in pairs)
        return values.degrees(cell) if cell else None

    @staticmethod
    def _required(field: str, value: T | None) -> T:
        if value is None:
            raise InputError("table.missing_value", field=field)
        return value
