"""A user's analysis runs, and the numbers that go with a quay model. ``docs/berths.md`` has the layout."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import PurePosixPath

import numpy as np

from portquake import limits
from portquake.berths.decomposition import fit_level
from portquake.berths.surrogate import Surrogate
from portquake.errors import InputError
from portquake.readers.psi_table import PSI
from portquake.readers.source import Source
from portquake.readers.tables import Column, Row, Schema, read_table
from portquake.readers.tables.schema import split_label
from portquake.readers.text import decode, tidy
from portquake.readers.waveforms.samples import read_columns
from portquake.records import Floats

_CASES = Schema(
    "cases", {"case": Column(("case|ケース",)), "psi": PSI, "dt": Column(("dts?",))}, (("case",),)
)
_IN_METRES = re.compile(r"([ _]m|\(m\))$", re.IGNORECASE)
_LARGEST = 1e9


@dataclass(frozen=True, eq=False)
class _Case:
    name: str
    psi: float
    dt_s: float | None
    values: list[float]


def read_numbers(source: Source, names: Sequence[str]) -> Floats:
    """Return some named columns of a table, such as borings, if every row is sound."""
    columns = {
        name: Column(("".join(f"[{c}]" if c.isalnum() else "." for c in split_label(name)[0]),))
        for name in names
    }
    table = read_table(source, Schema("numbers", columns, tuple((name,) for name in names)))
    rows = table.parse_all(lambda row: [row.required_number(name, -_LARGEST, _LARGEST) for name in names])
    return np.array(rows)


def build_surrogate(files: Sequence[Source], modes: int | None = None, psi: float | None = None) -> Surrogate:
    """Build from ``cases.csv`` and a history for each case, or from one table that holds residuals."""
    by_stem = {PurePosixPath(file.basename).stem: file for file in files}
    listing = files[0] if len(files) == 1 else by_stem.get("cases")
    if listing is None:
        raise InputError("berths.no_cases")
    labels, cases = _read_cases(listing, psi)
    if len(files) == 1:
        nodes, dt_s = [label for label in labels if _IN_METRES.search(label)], 0.0
        is_input = np.array([label not in nodes for label in labels])
        runs = [np.array(case.values)[~is_input, None] for case in cases]
    else:
        is_input = np.ones(len(labels), bool)
        nodes, dt_s, runs = _read_histories(cases, by_stem)
    if not nodes or not is_input.any():
        raise InputError("berths.no_cases")
    soils, levels = (
        np.array([case.values for case in cases])[:, is_input],
        np.array([case.psi for case in cases]),
    )
    fitted = (
        fit_level(
            float(level), soils[levels == level], [runs[i] for i in np.flatnonzero(levels == level)], modes
        )
        for level in np.unique(levels)
    )
    return Surrogate(tuple(np.array(labels)[is_input].tolist()), tuple(nodes), dt_s, tuple(fitted))


def _read_cases(source: Source, psi: float | None) -> tuple[list[str], list[_Case]]:
    table = read_table(source, _CASES)
    table.check()
    labels = [
        label for i, label in enumerate(table.header.labels) if label and i not in table.columns.values()
    ]
    values = read_numbers(source, labels) if labels else np.zeros((len(table.lines), 0))

    def case(row: Row) -> tuple[str, float, float | None]:
        level = psi if psi and "psi" not in table.columns else row.required_number("psi", 0.1, 1500)
        return row.required_text("case"), level, row.number("dt", 1e-6, 100)

    rows = table.parse_all(case)
    return labels, [_Case(*row, numbers) for row, numbers in zip(rows, values.tolist(), strict=True)]


def _read_histories(
    cases: Sequence[_Case], files: Mapping[str, Source]
) -> tuple[list[str], float, list[Floats]]:
    runs: list[Floats] = []
    layouts = set()
    for case in cases:
        if case.name not in files:
            raise InputError("berths.no_history", case=case.name)
        try:
            nodes, dt_s, run = _read_history(files[case.name], case.dt_s or 1.0)
        except InputError as error:
            error.file = files[case.name].name
            raise
        runs.append(run)
        layouts.add((tuple(nodes), round(dt_s, 9), run.shape))
        if len(layouts) > 1:
            raise InputError("berths.other_shape", case=case.name)
    if "nodes" in files:
        nodes = decode(files["nodes"].content()).split()
    if not len(nodes) == len(set(nodes)) == len(runs[0]):
        raise InputError("berths.bad_nodes", count=len(runs[0]))
    return nodes, dt_s, runs


def _read_history(source: Source, dt_s: float) -> tuple[list[str], float, Floats]:
    if source.head(6) == b"\x93NUMPY":
        try:
            run = np.load(source.path, mmap_mode="r", allow_pickle=False)
        except (ValueError, EOFError) as error:
            raise InputError("read.damaged", cause=str(error)) from None
        if (
            run.ndim != 2
            or run.dtype.kind != "f"
            or not run.size
            or not -_LARGEST < run.min() <= run.max() < _LARGEST
        ):
            raise InputError("berths.bad_array")
        return [str(number) for number in range(1, len(run) + 1)], dt_s, run
    header, _, body = decode(source.content(16 * limits.FILE_BYTES)).partition("\n")
    first, *nodes = (tidy(label).strip('"') for label in header.rstrip(",").split(","))
    if split_label(first)[0] not in ("time", "times", "t", "時間", "時刻") or not nodes:
        raise InputError("berths.bad_array", row=1)
    table = read_columns(body, 2, ",", range(len(nodes) + 1))
    if np.abs(table).max() > _LARGEST:
        raise InputError("berths.bad_array")
    return nodes, float(np.ptp(table[:, 0])) / max(1, len(table) - 1), table[:, 1:].T
