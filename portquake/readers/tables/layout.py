"""Part the lines under a header into rows, notes and lines that say nothing."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from portquake.readers.tables import prose
from portquake.readers.tables.facts import facts_in
from portquake.readers.tables.grid import MISSING, Grid, Line, is_figure
from portquake.readers.tables.header import Header
from portquake.readers.tables.notes import Place
from portquake.readers.tables.remarks import remark_of
from portquake.readers.tables.schema import Schema

NAME_FIELDS = ("station", "port")

_RULE = re.compile(r"[-=_*:+~─━┼┬┴├┤┌┐└┘・ ]*|```\w*")
_TUCKED_IN = re.compile(r"\W*(?:単位|units?) ?[:は=]|※", re.IGNORECASE)
_PART_OF_NAME = re.compile(rf"(?:{prose.PREFECTURE}) \S+|\S+港 \S+(?:港区|地区)")
_SUMMARY = re.compile(r"(sub)?totals?|sum|average|mean|合計|小計|計|平均値?|最[大小]値?|件数", re.IGNORECASE)
_DITTO = re.compile(r"〃|同上?|同前|仝|々|↑|′′|''|\"|”|ditto|do\.", re.IGNORECASE)
# The first of a few cells that are no row, as in "マグニチュード 7.6".
_LEAD_IN = re.compile(
    r"\W*(?:[※*]|注\d?|備考|出典|単位|凡例|tel|fax|電話|内線|担当|〒|(?:地震)?(?:発[生震])?(?:日時|時刻)|マグニチュード|規模|m[jw]?"
    r"|(?:震源の?)?深さ|震[源央]地?名?|(?:最大)?震度|.*(?:基準値?|閾値|しきい値)|notes?|source|units?|magnitude|depth)\W*",
    re.IGNORECASE,
)


@dataclass
class Layout:
    """``strays`` are the rows under a header of some other kind, and ``second`` one of the same kind."""

    rows: list[Line] = field(default_factory=list)
    asides: list[tuple[Line, Place]] = field(default_factory=list)
    strays: list[Line] = field(default_factory=list)
    second: Line | None = None


def lay_out(grid: Grid, header: Header, schema: Schema, columns: Mapping[str, int]) -> Layout:
    head = {line.cells for line in grid.lines[header.start : header.body]}
    layout = Layout(asides=[(line, "above") for line in grid.lines[: header.start] if not _is_rule(line)])
    for line in grid.lines[header.start : header.body]:
        # A unit may be tucked in beside the headings.
        spare = (
            cell
            for at, cell in enumerate(line.cells)
            if at not in columns.values() and _TUCKED_IN.match(cell)
        )
        layout.asides += [(Line(line.number, (text,)), "above") for text in (line.comment, *spare) if text]
    body = [line for line in grid.lines[header.body :] if not _is_rule(line) and not _is_summary(line)]
    sorter = _Sorter(
        schema, columns, body, is_narrow=len(header.labels) == 1, parted_by_spaces=grid.parted_by_spaces
    )
    above, is_astray = Line(grid.lines[header.body - 1].number if header.body else 0, ()), False
    for line in body:
        if grid.parted_by_spaces:
            line = _with_whole_names(line, len(header.labels))
        if line.cells in head:
            is_astray = False
        elif found := sorter.as_header(line):
            is_astray = True
            layout.second = layout.second or (None if schema.missing(found) else line)
        elif not sorter.is_row(line, follows_row=line.number == max((above.number, *above.also)) + 1):
            layout.asides.append((line, "among"))
        elif is_astray:
            layout.strays.append(line)
        else:
            cells = tuple(above.cell(i) or c if _DITTO.fullmatch(c) else c for i, c in enumerate(line.cells))
            above = line._replace(cells=cells, section=len(layout.asides))
            layout.rows.append(above)
    last = above.section if layout.rows else 0
    layout.asides[last:] = [(line, "below" if at == "among" else at) for line, at in layout.asides[last:]]
    return layout


def _with_whole_names(line: Line, width: int) -> Line:
    """Join again what a space parted, as in "高知県 清水港", while the line has more cells than headings."""
    cells = list(line.cells)
    for at in reversed(range(len(cells) - 1)):
        if len(cells) > width and _PART_OF_NAME.fullmatch(f"{cells[at]} {cells[at + 1].partition(' ')[0]}"):
            cells[at : at + 2] = [" ".join(cells[at : at + 2])]
    return line._replace(cells=tuple(cells))


def _is_rule(line: Line) -> bool:
    return all(_RULE.fullmatch(cell) for cell in line.cells)


def _is_summary(line: Line) -> bool:
    first, *others = filter(None, line.cells)
    return bool(_SUMMARY.fullmatch(first)) and not any(map(prose.NAME.search, others))


class _Sorter:
    def __init__(
        self,
        schema: Schema,
        columns: Mapping[str, int],
        body: list[Line],
        *,
        is_narrow: bool,
        parted_by_spaces: bool,
    ) -> None:
        self._schema, self._is_narrow, self._parted_by_spaces = schema, is_narrow, parted_by_spaces
        self._named = [columns[name] for name in NAME_FIELDS if name in columns]
        self._needed = [
            columns[name]
            for group in schema.required
            for name in group
            if name in columns and name not in NAME_FIELDS
        ]
        filled = [line for line in body if self._has_value(line)]
        self._has_values = bool(filled)
        names = [line.cell(index) for line in filled[:100] for index in self._named]
        self._names_tell = bool(names) and all(prose.NAME.search(name) for name in names if name)
        self._names_are_ports = "port" in columns or any(name.endswith("港") for name in names)

    def as_header(self, line: Line) -> dict[str, list[int]]:
        """Return the fields that a line heads, if it starts another table."""
        if line.is_prose or len(line.cells) < 2 or any(cell[:1].isdigit() for cell in line.cells):
            return {}
        found = self._schema.candidates(line.cells)
        heads_names = any(name in found for name in NAME_FIELDS) and not prose.NAME.search(line.text)
        return found if heads_names or not self._schema.missing(found) else {}

    def is_row(self, line: Line, *, follows_row: bool) -> bool:
        first, *others = filter(None, line.cells)
        if line.also:
            return True
        if line.is_prose or (
            len(others) < 3 and _LEAD_IN.fullmatch(first) and not self._is_named(line, besides=first)
        ):
            return False
        if not others:
            return (
                self._is_narrow or (self._has_value(line) and not facts_in(first)) or self._is_bare_name(line)
            )
        if self._has_value(line):
            return not self._parted_by_spaces or not self._is_text(line)
        is_signed = self._has_values and prose.is_courtesy(first) and not follows_row
        if (prose.is_footnote(first) and not self._is_named(line, first)) or self._is_text(line) or is_signed:
            return False
        if self._parted_by_spaces and self._has_values:
            return self._is_named(line) or (follows_row and not self._names_tell)
        if self._schema.is_of_readings and self._has_values:
            return follows_row or self._is_named(line)
        return follows_row or not remark_of(line.text).qualifies

    def _has_value(self, line: Line) -> bool:
        return any(
            is_figure(cell) or (cell and MISSING.fullmatch(cell)) for cell in map(line.cell, self._needed)
        )

    def _is_named(self, line: Line, besides: str = "") -> bool:
        return any(prose.NAME.search(cell) for cell in map(line.cell, self._named) if cell != besides)

    def _is_text(self, line: Line) -> bool:
        """Say whether a line is a sentence, an address or an earthquake's heading that fell into cells."""
        if self._is_named(line) and prose.NAME.fullmatch(line.cell(self._named[0])):
            return False
        if not self._has_values or not (self._parted_by_spaces or self._schema.is_of_readings):
            return False
        names = list(filter(None, map(line.cell, self._named)))
        if (
            not self._parted_by_spaces
            and names
            and not any(facts_in(n) or prose.is_sentence(n) or prose.is_courtesy(n) for n in names)
        ):
            return False
        facts = facts_in(line.text)
        is_told = (facts.words or prose.is_courtesy(line.text)) and not prose.has_free_number(
            prose.substance(facts.rest)
        )
        return bool(is_told) or prose.is_sentence(line.cells[0]) or prose.is_footnote(line.text)

    def _is_bare_name(self, line: Line) -> bool:
        """Say whether a line's one cell is a row whose other cells are empty, and not a sub-heading."""
        text = line.text
        if (
            not any(map(line.cell, self._named))
            or text != prose.bare(text)
            or re.fullmatch(prose.PREFECTURE, text)
        ):
            return False
        if prose.NAME.fullmatch(text):
            # Over stations, a port's name is their heading.
            return not text.endswith("港") or self._names_are_ports
        remark = remark_of(text)
        is_plain = remark.rest and not (
            remark.qualifies or remark.alters or remark.may_alter or facts_in(text)
        )
        return bool(is_plain and re.fullmatch(r"\w{1,8}", text)) and not (
            self._names_tell or self._parted_by_spaces or prose.is_courtesy(text) or prose.is_sentence(text)
        )
