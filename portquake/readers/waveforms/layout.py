"""What the start of a file of plain columns states about it: its columns, and the notes above them."""

import re
from dataclasses import dataclass, replace

from portquake.errors import InputError
from portquake.readers.source import Source
from portquake.readers.text import tidy
from portquake.readers.units import Dimension, Mention
from portquake.readers.waveforms import clock
from portquake.readers.waveforms.columns import Column, read_label
from portquake.readers.waveforms.directions import Direction, direction, directions_in
from portquake.readers.waveforms.notes import STATION, Notes, read_notes, sensor_in
from portquake.readers.waveforms.rows import (
    Rows,
    check_first_row,
    find_rows,
    is_number,
    is_stamp,
    odd_first_row,
)
from portquake.readers.waveforms.samples import split_cells
from portquake.readers.waveforms.words import OTHER_MOTION
from portquake.records import VERTICAL

_HEAD_BYTES = 8192
_SPACED_LABEL = r"[(\[][^)\]]*[)\]]|(?i:date time|日付 時刻)|[^\s(\[]+(?: ?[(\[][^)\]]*[)\]])*"
_COMPONENT = (
    r"(?:comp(?:onent)?s?|dir(?:ection|\.)?|channels?|columns?|orientation|order|成分|方向|列|順)"
    r"\w* ?[=:,] ?(.+)"
)


@dataclass(frozen=True)
class Layout:
    """``header`` is the text above the labels. Every column of acceleration has a component.

    ``is_order_assumed`` says that no label names them, and ``is_partly_unread`` that some label is not known.
    """

    rows: Rows
    header: str
    notes: Notes
    columns: tuple[Column, ...]
    is_order_assumed: bool
    is_partly_unread: bool

    @property
    def motion(self) -> dict[int, Column]:
        return {i: column for i, column in enumerate(self.columns) if column.kind == "acceleration"}

    @property
    def unstated(self) -> list[str]:
        """The fields of ``ReadOptions`` that the user must supply."""
        stated = [{mention.unit for mention in self.units_of(column)} for column in self.motion.values()]
        known = {
            "unit": all(len(units) == 1 and None not in units for units in stated),
            "dt_s": len(self.notes.steps_s or self.notes.likely_steps_s) == 1
            or clock.gives_step(self.rows, self.columns),
            "station": self.notes.site.station,
        }
        return [name for name, value in known.items() if not value]

    def units_of(self, column: Column) -> list[Mention]:
        """Return every unit that may be a column's: its own or else its neighbours', and the header's."""
        own = [column.unit] if column.unit else [c.unit for c in self.motion.values() if c.unit]
        found = [*own, *self.notes.units]
        # The header of a file with velocities beside the accelerations gives their units too.
        if any(other.kind == "other" for other in self.columns):
            return [
                m
                for m in found
                if not m.unit or m.unit.dimension not in (Dimension.VELOCITY, Dimension.LENGTH)
            ]
        return found


def read_rows(source: Source) -> Rows:
    rows = find_rows(source.head(_HEAD_BYTES)) or find_rows(source.head(_HEAD_BYTES // 2))
    if rows is None:
        raise InputError("read.unknown_format")
    return rows


def read_layout(source: Source) -> Layout:
    rows = read_rows(source)
    check_first_row(rows)
    labels, header = split_labels(rows)
    notes, name = read_notes(header), tidy(source.basename).lower()
    columns = [_by_content(rows, index, read_label(label)) for index, label in enumerate(labels)]
    figures = [i for i in rows.filled if columns[i].kind in ("acceleration", "unknown")]
    if not figures:
        if other := next((column for column in columns if column.kind == "other"), None):
            raise InputError("read.not_acceleration", value=other.label)
        raise InputError("read.unnamed_columns", count=len(columns))
    if clock.counts_up(rows.column(figures[0])[1:]) and not labels[figures[0]] and len(figures) > 1:
        raise odd_first_row(rows)

    is_unlabelled = not any(columns[i].component or columns[i].unread for i in figures)
    if is_unlabelled:
        order = _order(header, name, len(figures))
        for index, found in zip(figures, order, strict=False):
            sensor = columns[index].sensor or found.sensor
            columns[index] = replace(
                columns[index], kind="acceleration", component=found.component, sensor=sensor
            )
    # A word that all the labels share, such as the station's code, is a note on the file.
    shared = {columns[i].unread for i in figures}
    if len(shared) == 1 and len(figures) > 1 and all(columns[i].component for i in figures) and any(shared):
        notes = read_notes(f"{header}\n{shared.pop()}")
        columns = [replace(column, unread="") for column in columns]
    is_partly_unread = any(columns[i].unread or not columns[i].component for i in figures)
    _name_the_rest(columns, figures, name)

    says_acceleration = notes.says_acceleration or notes.units or any(c.unit for c in columns)
    is_partly_unread |= bool(re.search(OTHER_MOTION, name)) and not says_acceleration
    if sensor_in(name)[0] == "borehole":
        notes = replace(notes, site=replace(notes.site, sensor="borehole"))
    return Layout(rows, header, notes, tuple(columns), is_unlabelled and len(figures) > 1, is_partly_unread)


def split_labels(rows: Rows) -> tuple[list[str], str]:
    """Return each column's label, from however many rows, and the rest of the header."""
    lines = [line.strip("\ufeff").lstrip("#%! ") for line in rows.header if tidy(line).strip(' ,;|"#-=')]
    table = [_label_cells(line, rows) for line in lines]
    last = next((i for i in reversed(range(len(lines))) if _names_columns(table[i], rows)), None)
    if last is None and lines and _may_name_columns(lines[-1], table[-1], rows):
        last = len(lines) - 1
    block = [] if last is None else [last]
    for step in (-1, 1) if last is not None else ():
        index = block[0] + step
        while 0 <= index < len(lines) and _qualifies_columns(table[index], len(table[block[0]])):
            block.append(index)
            index += step

    width = max([rows.width, *(len(table[index]) for index in block)])
    labels = [""] * width
    for index in sorted(block):
        cells = _aligned(table[index], rows, width)
        for column, cell in enumerate(_spread(cells) if index < max(block) else cells):
            labels[column] = f"{labels[column]} {cell}".strip()
    others = (line for index, line in enumerate(lines) if index not in block)
    return labels, "\n".join(
        tidy(re.sub(r"[\t;|]+", ",", line.strip())).replace('"', "").strip(", ") for line in others
    )


def released_station(rows: Rows) -> str | None:
    """Return the station's first word, which stored groups are named by."""
    found = re.search(STATION, "\n".join(tidy(line).replace('"', "") for line in rows.header), re.I)
    return found[1] if found else None


def _label_cells(line: str, rows: Rows) -> list[str]:
    mark = next((mark for mark in (rows.delimiter, ",", "\t") if mark and mark in line), None)
    if mark or rows.width == 1:
        return split_cells(line, mark or ",")
    wide = [tidy(cell) for cell in re.split(r"\s{2,}", line.strip())]
    return (
        wide
        if len(wide) == rows.width
        else re.findall(_SPACED_LABEL, tidy(line).replace("、", " ").replace(",", " "))
    )


def _names_columns(cells: list[str], rows: Rows) -> bool:
    """Say whether a line is about as wide as the rows, and most of its cells are labels that we know."""
    cells = [cell for cell in cells if cell]
    if any(
        re.search("[:=]", re.sub(r"\(.*\)", "", cell)) or (is_number(cell) and not direction(cell))
        for cell in cells
    ):
        return False
    columns = [read_label(cell) for cell in cells]
    known = sum(column.kind != "unknown" for column in columns)
    if rows.width == 1:
        return len(cells) == 1 and columns[0].is_understood and known == 1
    is_named = any(column.component and not is_number(column.label) for column in columns)
    is_wide = len(cells) >= len(rows.filled) or (is_named and known > 1)
    return is_wide and 2 * known >= len(cells) and not all(map(is_number, cells))


def _may_name_columns(line: str, cells: list[str], rows: Rows) -> bool:
    """Say whether the last line of a header is laid out as labels are, whatever its words."""
    is_divided = bool(rows.delimiter and rows.delimiter in line) or any(
        read_label(c).component for c in cells
    )
    is_statement = (
        re.search("[:=]", line) or re.search(STATION, tidy(line), re.I) or any(map(is_number, cells))
    )
    return is_divided and not is_statement and len(rows.filled) <= sum(map(bool, cells)) <= rows.width > 1


def _qualifies_columns(cells: list[str], labels: int) -> bool:
    """Say whether a line next to the labels is another row of them, such as their units."""
    filled = [cell for cell in cells if cell.strip("-")]
    is_spread = bool(filled) and (len(filled) < len(cells) or 1 < len(cells) == labels)
    return is_spread and all(
        not is_number(cell) and read_label(cell).is_understood and cell[-1] != ":" for cell in filled
    )


def _aligned(cells: list[str], rows: Rows, width: int) -> list[str]:
    """Put labels over their columns, where those of row numbers or times are left out."""
    if cells[0]:
        clocks = sum(clock.is_clock(rows.column(index)) for index in range(min(2, rows.width)))
        labelled = sum(read_label(cell).kind in ("time", "index") for cell in cells[:2])
        cells = [""] * min(clocks - labelled, rows.width - len(cells)) + cells
    return cells + [""] * (width - len(cells))


def _spread(cells: list[str]) -> list[str]:
    """Carry a heading such as 地中 over the empty cells to its right, as a merged cell is saved."""
    spread = cells[:1]
    for cell in cells[1:]:
        left = read_label(spread[-1])
        spread.append(cell or ("" if left.component or left.kind in ("time", "index") else spread[-1]))
    return spread


def _by_content(rows: Rows, index: int, column: Column) -> Column:
    """Settle a label's meaning by its cells: "n" may be north or a number, "t" time or transverse."""
    cells = rows.column(index)
    if index not in rows.filled:
        if column.component:
            raise InputError("waveform.empty_column", label=column.label)
        return Column(column.label, "aside")
    if is_stamp(cells[-1]):
        return replace(column, kind="time", component=None, unread="")
    is_loose = column.kind == "unknown" or len(column.label) == 1
    if is_loose and index < rows.filled[-1] and clock.counts_up(cells):
        return Column(column.label, "time", unit=column.unit)
    if column.label.lower() == "t" and index > rows.filled[0]:
        return Column(column.label, "acceleration", "H2")
    return column


def _order(header: str, name: str, count: int) -> list[Direction]:
    """Return the directions of columns that have no labels: the header's, the file name's, or the usual."""
    for line in reversed(re.sub(STATION, " ", header, flags=re.I).split("\n")):
        stated = re.search(_COMPONENT, line, re.I)
        listed = [direction(word) for word in re.split("[ ,、]+", stated[1])] if stated else []
        found = [each for each in listed if each] if listed and all(listed) else directions_in(line)
        if len(found) == count:
            return found
    if count == 1:
        last = re.search(r"[-_. ]([a-z]|\d{3})$", name.rpartition(".")[0] or name)
        short = (
            direction(last[1])
            if last and last[1] in (*"nexyzuv", "000", "090", "180", "270", "360")
            else None
        )
        found = directions_in(name) or ([short] if short else [])
        return found if len(found) == 1 else []
    if count > 3:
        raise InputError("read.unnamed_columns", count=count)
    return [Direction(component) for component in ("NS", "EW", VERTICAL)]


def _name_the_rest(columns: list[Column], figures: list[int], name: str) -> None:
    """Give columns of no known direction the places that the others leave, and set any more aside."""
    level = [i for i in figures if columns[i].component == "H"]
    for number, index in enumerate(level if len(level) == 2 else (), 1):
        columns[index] = replace(columns[index], component=f"H{number}")
    taken = [(columns[i].component, columns[i].sensor or "surface") for i in figures if columns[i].component]
    if len(set(taken)) < len(taken):
        raise InputError("waveform.repeated_column", labels=", ".join(columns[i].label for i in figures))
    rest = [i for i in figures if not columns[i].component]
    horizontals = sum(component != VERTICAL for component, _ in taken)
    if horizontals < 2 and len(figures) > 3:
        raise InputError("read.unnamed_columns", count=len(figures))
    for index in rest:
        if horizontals < 2:
            # Named by its file too, so that another file's unknown column is not taken for a copy.
            columns[index] = replace(columns[index], kind="acceleration", component=f"{name} {index + 1}")
            horizontals += 1
        else:
            columns[index] = replace(columns[index], kind="unknown")
