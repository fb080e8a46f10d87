"""Where a text's rows of samples begin, and how they divide into cells."""

import re
from collections import Counter
from dataclasses import dataclass

from portquake.errors import InputError
from portquake.readers.text import decode, tidy
from portquake.readers.waveforms.directions import directions_in
from portquake.readers.waveforms.samples import split_cells

LEAST_ROWS = 12
DATE = r"\d{4}[-/]\d\d?[-/]\d\d?"
TIME_OF_DAY = r"(?:(\d\d?):)?(\d\d?):(\d\d?(?:[.,]\d+)?)"

_NUMBER = r"'?[-+]?(?:\d[\d,]*\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_STAMP = rf"(?:{DATE}[ T]?)?{TIME_OF_DAY} ?(?:Z|UTC|JST|[-+]\d\d:?\d\d)?|{DATE}"


@dataclass(frozen=True)
class Rows:
    """The start of a file: its ``header`` lines, then the first rows. ``filled`` columns hold figures."""

    header: list[str]
    delimiter: str | None
    cells: list[list[str]]
    filled: list[int]

    @property
    def width(self) -> int:
        return max(self.filled[-1] + 1, Counter(map(len, self.cells)).most_common(1)[0][0])

    def column(self, index: int) -> list[str]:
        return [row[index] if index < len(row) else "" for row in self.cells]


def is_number(cell: str) -> bool:
    return bool(re.fullmatch(_NUMBER, cell))


def is_stamp(cell: str) -> bool:
    return bool(re.fullmatch(_STAMP, cell))


def find_rows(head: bytes) -> Rows | None:
    """Return the rows of a text that ends in a dozen with figures in the same columns, or None."""
    lines = decode(head, partial=True).split("\n")[:-1]
    used = [index for index, line in enumerate(lines) if tidy(line).strip(' ,;|"')]
    if len(used) < LEAST_ROWS:
        return None
    delimiter = _delimiter([lines[index] for index in used[-LEAST_ROWS:]])
    rows = [split_cells(lines[index], delimiter) for index in used]
    figures = [{i for i, cell in enumerate(row) if is_number(cell) or is_stamp(cell)} for row in rows]
    votes = Counter(i for row in figures[-LEAST_ROWS:] for i in row)
    filled = {i for i, count in votes.items() if count >= LEAST_ROWS - 2}
    start = next((i for i in range(len(rows) - 2) if all(filled <= row for row in figures[i : i + 3])), None)
    if not filled or start is None:
        return None
    # A spoilt row near the top is a row all the same, and is refused by its number when it is read.
    while start and min(filled) in figures[start - 1] and not _is_header(rows, start - 1, len(filled)):
        start -= 1
    return Rows(lines[: used[start]], delimiter, rows[start:], sorted(filled))


def check_first_row(rows: Rows) -> None:
    """Refuse a first row of another width than the rest, such as a count and a time step."""
    first, second, third = rows.cells[:3]
    if len(first) != len(second) == len(third) and all(map(is_number, first)) and all(map(is_number, second)):
        raise odd_first_row(rows)


def odd_first_row(rows: Rows) -> InputError:
    return InputError("waveform.odd_first_row", row=len(rows.header) + 1, value=" ".join(rows.cells[0]))


def _is_header(rows: list[list[str]], index: int, width: int) -> bool:
    """Say whether a row that starts with a figure is a title, labels, or the values of the labels above."""
    row = rows[index]
    if len(row) == width:
        return any(directions_in(cell) for cell in row)
    above = rows[index - 1] if index else []
    return not all(map(is_number, row)) or (len(above) == len(row) and not any(map(is_number, above)))


def _delimiter(lines: list[str]) -> str | None:
    """Return the mark between cells, or None for spaces."""
    mark = next((m for m in ";\t|," if sum(m in line.strip() for line in lines) > len(lines) // 2), None)
    words = [word for line in lines for word in line.split()]
    has_decimal_commas = all(re.fullmatch(r"[-+]?\d+,\d+(?:[eE][-+]?\d+)?", word) for word in words) and (
        len(words) > len(lines) or any(re.search(r"^-0,|,0\d", word) for word in words)
    )
    return None if mark == "," and has_decimal_commas else mark
