"""The time step and start of plain columns, from their times, their header and their user together."""

import re
from collections.abc import Sequence
from datetime import datetime

import numpy as np

from portquake.errors import InputError
from portquake.readers.source import ReadOptions
from portquake.readers.units import Dimension
from portquake.readers.values import moment, number
from portquake.readers.waveforms.columns import Column
from portquake.readers.waveforms.notes import Notes
from portquake.readers.waveforms.rows import DATE, LEAST_ROWS, TIME_OF_DAY, Rows, is_stamp
from portquake.readers.waveforms.stated import agreed_step_s, if_readable, same_step
from portquake.records import JST, Floats

# With no unit, a column that steps by this much counts samples or milliseconds.
_LEAST_COUNTER_STEP = 0.5
_DAY_S = 86_400
# 2001 to 2096, in seconds since 1970.
_UNIX_TIMES = (1e9, 4e9)


def counts_up(cells: list[str]) -> bool:
    values = if_readable(lambda: [min(number(c, comma_groups=False), 1e12) for c in cells[: 2 * LEAST_ROWS]])
    steps = np.diff(values or [0, 0])
    return bool(len(steps) and steps[0] > 0 and np.allclose(steps, steps[0], rtol=0.05, atol=0))


def is_clock(cells: list[str]) -> bool:
    return is_stamp(cells[-1]) or counts_up(cells)


def seconds(stamps: Sequence[str], first_row: int) -> Floats:
    """Return times of day as seconds that run on past midnight or, where no hour is given, past the hour."""
    values, turn_s = [], _DAY_S
    for row, stamp in enumerate(stamps, first_row):
        found = re.search(TIME_OF_DAY, stamp)
        if found is None:
            raise InputError("read.bad_sample", row=row, value=stamp)
        turn_s = _DAY_S if found[1] else 3600
        values.append(int(found[1] or 0) * 3600 + int(found[2]) * 60 + float(found[3].replace(",", ".")))
    return np.unwrap(values, period=turn_s)


def gives_step(rows: Rows, columns: Sequence[Column]) -> bool:
    """Say, from the first rows, whether some column's times will give the time step."""
    return any(_gives_step(column, rows.column(index)[:LEAST_ROWS]) for index, column in enumerate(columns))


def _gives_step(column: Column, cells: list[str]) -> bool:
    if column.kind != "time" or len(set(cells)) < len(cells):
        return False
    step = if_readable(lambda: number(cells[1], comma_groups=False) - number(cells[0], comma_groups=False))
    return step is None or _unit_s(column) is not None or step < _LEAST_COUNTER_STEP


def step_s(
    clocks: Sequence[tuple[Column, Floats]], first_row: int, notes: Notes, options: ReadOptions
) -> float:
    """Return the time step that the columns of times and row numbers, the header and the user agree on."""
    measured, rough = [], []
    for column, values in clocks:
        times = np.clip(values, -1e12, 1e12) * (_unit_s(column) or 1)
        steps = np.diff(times)
        if not len(steps):
            raise InputError("read.too_short", samples=len(times))
        # Times that are written too coarsely to tell the samples apart can only check a step.
        is_coarse = column.kind == "time" and np.count_nonzero(steps == 0) > len(steps) // 4
        usual = np.median(steps[steps != 0] if is_coarse and steps.any() else steps)
        uneven = (np.abs(steps - usual) > 0.25 * abs(usual)) & ~(is_coarse & (steps == 0))
        if uneven.any():
            raise InputError("read.uneven_time", row=first_row + int(uneven.argmax()) + 1)
        mean = round(float(steps.mean()), 9)
        if is_coarse:
            rough.append((mean, float(usual) / len(steps) if usual else np.inf))
        elif column.kind == "time" and (_unit_s(column) or mean < _LEAST_COUNTER_STEP):
            measured.append(mean)
        elif column.kind == "time" and mean != 1:
            rough.append((mean / 1000, 0))

    dt_s = agreed_step_s(measured[0] if measured else _stated_step_s(notes, options), options)
    others = [*measured, *(mean for mean, slack in rough if abs(mean - dt_s) > slack)]
    if not any(same_step(dt_s, stated) for stated in notes.steps_s):
        others += notes.steps_s
    if (other := next((step for step in others if not same_step(step, dt_s)), None)) is not None:
        if not measured and not notes.steps_s and options.dt_s:
            agreed_step_s(other, options)
        raise InputError("waveform.two_steps", one=f"{dt_s:g}", other=f"{other:g}")
    # A header's step is exact, where times are rounded.
    return next((stated for stated in notes.steps_s if same_step(stated, dt_s)), dt_s)


def start(rows: Rows, columns: Sequence[Column], header: str) -> datetime | None:
    """Return the time of the first row, if it is dated."""
    times = [index for index, column in enumerate(columns) if column.kind == "time"]
    cells = [rows.column(index)[0] for index in times]
    stamp = " ".join(filter(is_stamp, cells))
    if not re.match(DATE, stamp):
        unix = (float(cell) for cell in cells if re.fullmatch(r"[0-9]{10}(\.[0-9]*)?", cell))
        return next(
            (datetime.fromtimestamp(s, JST) for s in unix if _UNIX_TIMES[0] < s < _UNIX_TIMES[1]), None
        )
    said = " ".join([header, *(columns[index].label for index in times)]).upper()
    zone = " UTC" if re.search("UTC|GMT|世界時", said) and "JST" not in said else ""
    return if_readable(lambda: moment(stamp + zone)) or if_readable(lambda: moment(stamp))


def _stated_step_s(notes: Notes, options: ReadOptions) -> float:
    stated = notes.steps_s or notes.likely_steps_s
    if options.dt_s is not None and (not stated or any(same_step(options.dt_s, step) for step in stated)):
        return options.dt_s
    if len(stated) > 1:
        raise InputError("waveform.two_steps", one=f"{stated[0]:g}", other=f"{stated[1]:g}")
    if not stated:
        raise InputError("read.unstated", fields="dt")
    return stated[0]


def _unit_s(column: Column) -> float | None:
    unit = column.unit and column.unit.unit
    return unit.factor if unit and unit.dimension is Dimension.TIME else None
