"""Cells from an Excel workbook, a grid a visible sheet."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from datetime import datetime, time
from typing import Any

from portquake import limits
from portquake.errors import InputError
from portquake.readers.tables.grid import Grid, collect

_SHEETS = 50


def is_workbook(names: list[str]) -> bool:
    """Say whether a zip file with these members is a workbook."""
    return "[Content_Types].xml" in names and any(name.startswith("xl/") for name in names)


def read_sheets(data: bytes) -> Iterator[Grid]:
    # Imported here because `portquake psi` must start quickly.
    from openpyxl import load_workbook

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > 2 * limits.TABLE_BYTES:
                raise InputError("read.file_too_large", limit=2 * limits.TABLE_BYTES // limits.MB)
        with warnings.catch_warnings(action="ignore"):
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        for sheet in [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"][:_SHEETS]:
            yield _grid(sheet)
    except InputError:
        raise
    except Exception as error:  # noqa: BLE001 - openpyxl passes on whatever its XML parser raises
        raise InputError("read.damaged", cause=str(error)) from None


def _grid(sheet: Any) -> Grid:
    # Some programs write wrong dimensions, which would hide rows.
    sheet.reset_dimensions()
    rows = enumerate(sheet.iter_rows(values_only=True, max_row=2**20), 1)
    return Grid(collect((number, map(cell_text, row)) for number, row in rows), sheet.title)


def cell_text(value: object) -> str:
    """Write a typed cell as a CSV file would hold it."""
    if isinstance(value, datetime):
        return value.date().isoformat() if value.time() == time() else value.isoformat(" ", "seconds")
    if isinstance(value, float):
        return "" if value != value else f"{value:.12g}"
    return "" if value is None else str(value)
