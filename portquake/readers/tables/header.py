"""Find a table's header, under any titles and across up to four rows."""

import re
from dataclasses import dataclass, replace

from portquake.readers.tables.grid import MISSING, Grid, Line, is_figure
from portquake.readers.tables.remarks import remark_of
from portquake.readers.tables.schema import Schema

SEARCHED_ROWS = 60

_HEADER_ROWS = 4
_UNIT_ONLY = re.compile(r"[(\[].*[)\]]|gal|cm\W.*|m/s.*|k?m|deg|°", re.IGNORECASE)


@dataclass(frozen=True)
class Header:
    """A label a column, the columns that each field could be, and the indices of its lines in the grid."""

    labels: tuple[str, ...]
    candidates: dict[str, list[int]]
    body: int
    start: int = 0

    def score(self, schema: Schema) -> tuple[int, int]:
        return -len(schema.missing(self.candidates)), len(self.candidates)


def find_header(grid: Grid, schema: Schema) -> Header:
    """Return the first header with every required field or, if there is none, the nearest thing."""
    best = Header((), {}, 0)
    starts = [index for index, line in enumerate(grid.lines) if not line.is_prose][:SEARCHED_ROWS]
    for index in starts:
        labels, body = grid.lines[index].cells, index + 1
        while body < min(len(grid.lines), index + _HEADER_ROWS) and (
            joined := _join(labels, grid.lines[body], schema, has_gaps=not grid.parted_by_spaces)
        ):
            labels, body = joined, body + 1
        header = Header(labels, schema.candidates(labels), body, index)
        if not schema.missing(header.candidates) and _has_data_under(header, grid):
            return header
        if len(labels) > 1 and header.score(schema) > best.score(schema):
            best = header
    return best


def stacked(grid: Grid, header: Header, schema: Schema) -> Grid:
    """Return a grid with its blocks one under another, if the same headings stand side by side."""
    first = next((index for index, label in enumerate(header.labels) if label), 0)
    starts = [index for index, label in enumerate(header.labels) if label == header.labels[first]]
    spans = list(zip(starts, [*starts[1:], None], strict=False))
    blocks = {"\t".join(header.labels[start:end]).rstrip() for start, end in spans}
    if len(spans) < 2 or len(blocks) > 1 or grid.source:
        return grid
    if schema.missing(schema.candidates(header.labels[: starts[1]])):
        return grid
    filled = [index for index, line in enumerate(grid.lines) if any(map(is_figure, line.cells[1:]))]
    last = max([header.body - 1, *filled])
    # With the first block goes its margin. A title that has the line to itself is over every block.
    titles = [line for line in grid.lines[: header.start] if sum(map(bool, line.cells)) == 1]
    lines = list(titles)
    for start, end in spans:
        for line in grid.lines[: last + 1]:
            cells = [*(line.cells[:first] if start == first else [""] * first), *line.cells[start:end]]
            while cells and not cells[-1]:
                cells.pop()
            if cells and line not in titles:
                lines.append(line._replace(cells=tuple(cells), offset=start - first))
    return replace(grid, lines=(*lines, *grid.lines[last + 1 :]), source=grid.lines)


def _has_data_under(header: Header, grid: Grid) -> bool:
    """Tell a header from a title that uses the same words, such as "Port PSI values"."""
    below = [line.cells for line in grid.lines[header.body : header.body + 5]]
    return not grid.parted_by_spaces or any(
        len(cells) == len(header.labels) for cells in below if not cells[-1].lower().startswith("psi")
    )


def _is_sublabel(cell: str) -> bool:
    return not remark_of(cell).rest or cell in ("度", "分", "秒")


def _join(top: tuple[str, ...], below: Line, schema: Schema, *, has_gaps: bool) -> tuple[str, ...] | None:
    """Return the labels that two rows make together, or None if the second is not a part of the header."""
    padded = [*top, *[""] * (len(below.cells) - len(top))]
    # Spreadsheets that undo a merged cell repeat its label in both rows.
    cells = {
        index: cell
        for index, cell in enumerate(below.cells)
        if cell.lower() not in ("", "単位", "unit", "units")
        and cell != padded[index]
        and not padded[index].startswith(f"{cell} (")
    }
    # The names' heading may stand in the lower row alone.
    lowered = {i: cell for i, cell in cells.items() if not any(padded[: i + 1]) and not is_figure(cell)}
    under = {i: cell for i, cell in cells.items() if i not in lowered}
    if under and all(map(_is_sublabel, under.values())) and schema.candidates(list(lowered.values())):
        padded, cells = [lowered.get(i, label) for i, label in enumerate(padded)], under
    # In a row of units, a dash stands for none.
    if any(_UNIT_ONLY.fullmatch(cell) for cell in cells.values()):
        cells = {index: cell for index, cell in cells.items() if cell != "-"}
    if (
        below.is_prose
        or not cells
        or sum(map(bool, padded)) < 2
        or any(map(MISSING.fullmatch, cells.values()))
    ):
        return top if below.cells and not cells and not below.is_prose else None
    # Alone under the names, as 地中 may be, it is a sub-heading of the rows.
    first = next(index for index, label in enumerate(padded) if label)
    if len(cells) == 1 and min(cells) <= first and len(schema.required) > 1:
        return None
    if all(_UNIT_ONLY.fullmatch(c) and not re.fullmatch(r"\W*[\d.]+\W*", c) for c in cells.values()):
        return tuple(
            _label(label, cells[i], schema) if i in cells else label for i, label in enumerate(padded)
        )
    is_known = all(map(_is_sublabel, cells.values()))
    if any(map(is_figure, cells.values())) or not (is_known or (has_gaps and first not in cells)):
        return None

    runs, over = _runs(cells, padded), list(padded)
    if has_gaps and min(cells) > first:
        if not is_known and all(padded[index] for index in cells):
            return None
        for run in runs:
            reach = [*run, *range(run[0], first, -1)] if is_known else run
            parent = next(filter(None, (over[index] for index in reach)), "")
            for index in run:
                padded[index] = _label(parent, cells[index], schema)
        return tuple(padded)
    return _spread(top, [[cells[index] for index in run] for run in _runs(cells, [])], schema)


def _label(parent: str, child: str, schema: Schema) -> str:
    """Return one heading for two, whichever of them names the field."""
    child = child[1:-1] if re.fullmatch(r"[(\[].*[)\]]", child) else child
    if not parent:
        return child
    if schema.candidates([child]) and not schema.candidates([parent]):
        whole = f"{parent} {child}"
        return whole if schema.candidates([whole]) else f"{child} ({parent})"
    return f"{parent} ({child})"


def _runs(cells: dict[int, str], top: list[str]) -> list[list[int]]:
    """Part the columns of "NS EW UD NS EW UD" into one run for each label above them."""
    runs: list[list[int]] = []
    for index, cell in cells.items():
        run = runs[-1] if runs and runs[-1][-1] == index - 1 else []
        has_own_label = bool(top and top[index] and any(top[i] for i in run))
        if run and not has_own_label and cell not in [cells[i] for i in run]:
            run.append(index)
        else:
            runs.append([index])
    return runs


def _spread(top: tuple[str, ...], runs: list[list[str]], schema: Schema) -> tuple[str, ...]:
    """Rebuild a header copied from a web page, where merged cells leave no gaps to line the rows up."""
    labels: list[str] = []
    for label in top:
        if runs and label and schema.candidates([f"{label} ({runs[0][0]})"]):
            labels += [f"{label} ({sublabel})" for sublabel in runs.pop(0)]
        else:
            labels.append(label)
    # A run with no label above it leaves the columns unknown, which is better than shifted.
    return tuple(labels) if not runs else ("",) * len(labels)
