"""Find a table's header, under any titles and across one row or two."""

import re
from dataclasses import dataclass

from portquake.readers.tables.grid import Grid, Line
from portquake.readers.tables.schema import Schema, split_label

SEARCHED_ROWS = 60

_SUBLABEL = re.compile(r"(ns|ew|ud|南北|東西|上下|水平|最大|合成|max)(成分|方向)?")
_UNIT_ONLY = re.compile(r"[(\[].*[)\]]|gal|cm\W.*|m/s.*|k?m|deg|度|°", re.IGNORECASE)


@dataclass(frozen=True)
class Header:
    """A label a column, the columns that each field could be, and the index of the first line of data."""

    labels: tuple[str, ...]
    candidates: dict[str, list[int]]
    body: int

    def score(self, schema: Schema) -> tuple[int, int]:
        return -len(schema.missing(self.candidates)), len(self.candidates)


def find_header(grid: Grid, schema: Schema) -> Header:
    """Return the first header with every required field or, if there is none, the nearest thing."""
    best = Header((), {}, 0)
    for index, line in enumerate(grid.lines[:SEARCHED_ROWS]):
        labels, body = line.cells, index + 1
        while body < min(len(grid.lines), index + 3) and (joined := _join(labels, grid.lines[body], schema)):
            labels, body = joined, body + 1
        header = Header(labels, schema.candidates(labels), body)
        if not schema.missing(header.candidates) and _has_data_under(header, grid):
            return header
        if len(labels) > 1 and header.score(schema) > best.score(schema):
            best = header
    return best


def _has_data_under(header: Header, grid: Grid) -> bool:
    """Tell a header from a title that uses the same words, such as "Port PSI values"."""
    below = [line.cells for line in grid.lines[header.body : header.body + 3]]
    return not grid.parted_by_spaces or any(len(cells) == len(header.labels) for cells in below)


def _join(top: tuple[str, ...], below: Line, schema: Schema) -> tuple[str, ...] | None:
    """Return the labels that two rows make together, or None if the second is not a part of the header."""
    cells = {index: cell for index, cell in enumerate(below.cells) if cell}
    padded = [*top, *[""] * (len(below.cells) - len(top))]
    # Spreadsheets that undo a merged cell repeat its label in both rows.
    cells = {index: cell for index, cell in cells.items() if cell != padded[index]}
    if cells and all(_UNIT_ONLY.fullmatch(cell) for cell in cells.values()):
        return tuple(
            f"{label} ({cells[i].strip('()[]')})" if i in cells else label for i, label in enumerate(padded)
        )
    if not cells or not all(_SUBLABEL.fullmatch(split_label(cell)[0]) for cell in cells.values()):
        return None

    runs = _runs(cells)
    parents = [{padded[index] for index in run} - {""} for run in runs]
    if all(len(parent) == 1 for parent in parents):
        for run, (parent,) in zip(runs, parents, strict=True):
            for index in run:
                padded[index] = f"{parent} {cells[index]}"
        return tuple(padded)
    return _spread(top, [[cells[index] for index in run] for run in runs], schema)


def _runs(cells: dict[int, str]) -> list[list[int]]:
    """Part the columns of "NS EW UD NS EW UD" into one run for each label above them."""
    runs: list[list[int]] = []
    for index, cell in cells.items():
        if runs and runs[-1][-1] == index - 1 and cell not in [cells[i] for i in runs[-1]]:
            runs[-1].append(index)
        else:
            runs.append([index])
    return runs


def _spread(top: tuple[str, ...], runs: list[list[str]], schema: Schema) -> tuple[str, ...]:
    """Rebuild a header copied from a web page, where merged cells leave no gaps to line the rows up."""
    labels: list[str] = []
    for label in top:
        if runs and label and schema.candidates([f"{label} {runs[0][0]}"]):
            labels += [f"{label} {sublabel}" for sublabel in runs.pop(0)]
        else:
            labels.append(label)
    # A run with no label above it leaves the columns unknown, which is better than shifted.
    return tuple(labels) if not runs else ("",) * len(labels)
