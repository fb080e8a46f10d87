"""Plain columns of acceleration. The unit, time step and station come from the file or from the user."""

import math
import re
from dataclasses import replace

import numpy as np

from portquake.errors import InputError
from portquake.motion.metrics import measure_motion
from portquake.readers import units
from portquake.readers.source import ReadOptions, Source
from portquake.readers.text import decode, tidy
from portquake.readers.units import Dimension
from portquake.readers.waveforms import clock, samples
from portquake.readers.waveforms.columns import Column, read_label
from portquake.readers.waveforms.layout import Layout, read_layout, read_rows, released_station, split_labels
from portquake.readers.waveforms.notes import read_notes, remarks
from portquake.readers.waveforms.rows import LEAST_ROWS, Rows, find_rows, is_stamp, odd_first_row
from portquake.readers.waveforms.stated import agreed_gal, agreed_site, gal_per, if_readable, same_step
from portquake.records import VERTICAL, Flag, Floats, Site, Trace

__all__ = ["group", "read", "read_layout", "recognises", "sites"]

# Units differ by 9.8 times or more, and one component's peak from the record's by less than this.
_LEAST_SHARE_OF_PEAK = 0.15


def recognises(head: bytes) -> bool:
    rows = find_rows(head)
    if rows is None or len(rows.cells) < LEAST_ROWS:
        return False
    labels, header = split_labels(rows)
    if "psi" in " ".join([*labels, *rows.cells[0]]).lower():
        return False
    texts = [set(rows.column(index)) - {""} for index in range(rows.width) if index not in rows.filled]
    stamps = [cells for cells in map(rows.column, rows.filled) if is_stamp(cells[-1])]
    # A table of stations has figures too, but its words differ from row to row.
    if any(len(words) > 3 for words in texts):
        return False
    if _ticks(rows) or _swings(rows):
        return True
    is_labelled = any(read_label(label).component for label in labels)
    return not stamps and "psi" not in header.lower() and (is_labelled or not any(texts))


def group(source: Source, head: bytes) -> str | None:
    layout = read_layout(source)
    horizontals = [column for column in layout.motion.values() if column.component != VERTICAL]
    if len(horizontals) > 1 and sum(c.kind in ("acceleration", "unknown") for c in layout.columns) > 2:
        return None
    return released_station(layout.rows) or source.options.station or layout.notes.site.station


def sites(source: Source) -> list[Site]:
    layout = if_readable(lambda: read_layout(source))
    return [_site(layout) if layout else read_notes(split_labels(read_rows(source))[1]).site]


def read(source: Source) -> list[Trace]:
    layout, options = read_layout(source), source.options
    _check_quantity(layout)
    motion, first_row = layout.motion, len(layout.rows.header) + 1
    body = decode(source.content()).split("\n", first_row - 1)[-1]
    values, clocks, words = _read_body(layout, body, first_row)
    options = replace(options, unit=options.unit or _unit_by_peak(layout, values))
    _check_answers(layout, options)

    dt_s = clock.step_s(clocks, first_row, layout.notes, options)
    factors = [_gal_per_unit(layout, column, options) for column in motion.values()]
    gal = samples.in_gal(values, np.array(factors))
    site = agreed_site(_site(layout), options)
    sensor, flags = remarks("\n".join(sorted(set().union(*words))[:20]), factors[0], dt_s)
    site = replace(site, sensor=sensor) if sensor == "borehole" else site
    traces = [
        samples.trace(
            replace(site, sensor=column.sensor or site.sensor), column.component or "", history, dt_s
        )
        for column, history in zip(motion.values(), gal.T, strict=True)
    ]
    labels = " ".join(column.label for column in layout.columns)
    flags |= layout.notes.flags | samples.doubts(source, f"{layout.header} {labels}", gal)
    # A column of words that change from row to row says something about the samples.
    if any(len(column) > 1 for column in words) or _is_partly_unread(layout, gal, dt_s):
        flags |= {Flag.UNREAD_CONTEXT}
    if _is_short_of_peak(layout, gal, factors[0]) or _is_named_for_larger_unit(source, factors):
        flags |= {Flag.SUSPECT_UNIT}
    return [replace(trace, flags=flags) for trace in traces]


def _ticks(rows: Rows) -> bool:
    """Say whether some column holds times that are less than a second apart."""
    for cells in map(rows.column, rows.filled[:3]):
        if is_stamp(cells[-1]):
            times = if_readable(lambda: clock.seconds(cells[-LEAST_ROWS:], 0))  # noqa: B023 - called at once
            if times is not None and 0 < times[-1] - times[0] < 2:
                return True
        elif clock.counts_up(cells) and re.match(r"0[.,]0", cells[1]):
            return True
    return False


def _swings(rows: Rows) -> bool:
    """Say whether some column goes to both sides of zero, as no table of places and sizes does."""
    signs = ([cell.startswith("-") for cell in set(rows.column(index))] for index in rows.filled)
    return any(3 < sum(column) < len(column) - 3 for column in signs)


def _site(layout: Layout) -> Site:
    site = layout.notes.site
    return replace(site, start=clock.start(layout.rows, layout.columns, layout.header) or site.start)


def _check_quantity(layout: Layout) -> None:
    """Refuse what the header calls velocity or displacement, unless acceleration is stated too."""
    notes = layout.notes
    stated = (m.unit for column in layout.motion.values() for m in layout.units_of(column) if m.unit)
    has_unit = any(unit.dimension is Dimension.ACCELERATION for unit in stated)
    if notes.other_motion and not (has_unit or notes.says_acceleration or _labels_say_acceleration(layout)):
        raise InputError("read.not_acceleration", value=notes.other_motion)


def _labels_say_acceleration(layout: Layout) -> bool:
    return any(column.kind == "other" for column in layout.columns) or all(
        column.unit for column in layout.motion.values()
    )


def _read_body(
    layout: Layout, body: str, first_row: int
) -> tuple[Floats, list[tuple[Column, Floats]], list[set[str]]]:
    """Return the accelerations, the columns of times and row numbers, and the words in each other column."""
    rows, columns, motion = layout.rows, layout.columns, list(layout.motion)
    timing = [i for i in rows.filled if columns[i].kind in ("time", "index")]
    counters = [i for i in timing if not is_stamp(rows.column(i)[-1])]
    stamps = [i for i in timing if ":" in rows.column(i)[-1]]
    texts = [i for i in range(len(columns)) if i not in rows.filled]
    table = samples.read_columns(body, first_row, rows.delimiter, [*motion, *counters], len(columns))
    values = table[:, : len(motion)]
    if len(values) - 1 in values[0] and np.abs(values[1:]).max(initial=0) < len(values) - 1:
        raise odd_first_row(rows)
    if any((np.diff(history) >= 0).all() and history[-1] > history[0] for history in values.T):
        raise InputError("read.unnamed_columns", count=len(columns))

    clocks = [(columns[i], times) for i, times in zip(counters, table[:, len(motion) :].T, strict=True)]
    lines = body.split("\n") if stamps or texts else []
    cells = [
        row + [""] * len(columns) for line in lines if (row := samples.split_cells(line, rows.delimiter))
    ]
    for index in stamps:
        clocks.append((Column("", "time"), clock.seconds([row[index] for row in cells], first_row)))
    return values, clocks, [{row[index] for row in cells} - {""} for index in texts]


def _unit_by_peak(layout: Layout, values: Floats) -> str | None:
    """Return the unit of a stated peak, if the file states no other and the samples reach just that peak."""
    notes = layout.notes
    if not notes.peak or not notes.peak_gal_per_unit or any(map(layout.units_of, layout.motion.values())):
        return None
    peaks = np.abs(samples.in_gal(values, 1)).max(axis=0)
    if not np.isclose(peaks, notes.peak, rtol=0.05).any():
        return None
    return {1.0: "gal", 100.0: "m/s2", gal_per("g"): "g"}.get(notes.peak_gal_per_unit)


def _check_answers(layout: Layout, options: ReadOptions) -> None:
    """Ask at once for all that neither the file nor the user states."""
    has_unit = any(map(layout.units_of, layout.motion.values()))
    has_step = layout.notes.steps_s or layout.notes.likely_steps_s
    # Where the file says something unclear, the error that quotes it comes later.
    unclear = {"unit": has_unit, "dt_s": has_step}
    if missing := [name for name in layout.unstated if not getattr(options, name) and not unclear.get(name)]:
        raise InputError("read.unstated", fields=", ".join(name.removesuffix("_s") for name in missing))


def _gal_per_unit(layout: Layout, column: Column, options: ReadOptions) -> float:
    mentions = layout.units_of(column)
    known = {mention.unit: mention.text for mention in mentions if mention.unit}
    if not options.unit and (unknown := next((m for m in mentions if not m.unit), None)):
        raise InputError("read.unknown_unit", unit=unknown.text)
    if len(known) <= 1:
        return agreed_gal(next(iter(known.values()), None), options)
    # The user may say which of the file's units holds, but not against the column's own.
    own = column.unit.text if column.unit and column.unit.unit else None
    factors = [unit.factor for unit in known if unit.dimension is Dimension.ACCELERATION]
    if options.unit and any(math.isclose(gal_per(options.unit), factor) for factor in factors):
        return agreed_gal(own, options)
    if not layout.notes.units:
        raise InputError("read.mixed_units")
    raise InputError("waveform.two_units", units=", ".join(known.values()))


def _is_partly_unread(layout: Layout, gal: Floats, dt_s: float) -> bool:
    notes = layout.notes
    stated = [{mention.unit for mention in layout.units_of(column)} for column in layout.motion.values()]
    return (
        layout.is_partly_unread
        or any(None in found or len(found) > 1 for found in stated)
        or bool(notes.other_motion and not _labels_say_acceleration(layout))
        or (notes.samples is not None and notes.samples > len(gal) + 1 and notes.samples != gal.size)
        or bool(notes.likely_steps_s and not any(same_step(dt_s, step) for step in notes.likely_steps_s))
        or (layout.is_order_assumed and _belies_order(layout, gal, dt_s))
    )


def _belies_order(layout: Layout, gal: Floats, dt_s: float) -> bool:
    """Say whether columns with no labels look unlike the components that they were taken for."""
    histories = (gal - gal.mean(axis=0)).T
    first, slope = histories[0][1:] + histories[0][:-1], np.diff(histories[1])
    is_integral = first @ slope > 0.98 * np.linalg.norm(first) * np.linalg.norm(slope)
    psi = [measure_motion([history], None, dt_s).psi for history in histories]
    strongest = list(layout.motion.values())[int(np.argmax(psi))]
    # One component, written several samples a line, is smoother along the lines than down the columns.
    is_wrapped = np.abs(np.diff(gal.ravel())).mean() < 0.7 * np.abs(np.diff(histories)).mean()
    return bool(is_integral or is_wrapped) or strongest.component == VERTICAL


def _is_named_for_larger_unit(source: Source, factors: list[float]) -> bool:
    named = read_label(tidy(source.basename).rpartition(".")[0]).unit
    # A lone G is more likely the end of a station's name.
    factor = units.factor(named.text, Dimension.ACCELERATION) if named and named.text != "g" else None
    return factor is not None and factor > max(factors)


def _is_short_of_peak(layout: Layout, gal: Floats, gal_per_unit: float) -> bool:
    notes = layout.notes
    stated_gal = (notes.peak or 0) * (notes.peak_gal_per_unit or gal_per_unit)
    has_horizontal = any(column.component != VERTICAL for column in layout.motion.values())
    return has_horizontal and bool(np.abs(gal).max() < _LEAST_SHARE_OF_PEAK * stated_gal)
