"""Print a result as a table, JSON or CSV, and everything else on standard error."""

import argparse
import io
import json
import os
import stat
import sys
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from portquake.exports.spreadsheet import to_csv
from portquake.i18n import Translator


def prepare_streams() -> None:
    """Write UTF-8 to a pipe or a file, where Windows would use a code page that lacks some names."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and not stream.isatty():
            stream.reconfigure(encoding="utf-8", errors="replace")


def add_format(parser: argparse.ArgumentParser, t: Translator, *, csv: bool = True) -> None:
    choices = ("table", "json", "csv") if csv else ("table", "json")
    parser.add_argument("--format", choices=choices, default="table", help=t("cli.format"))


def show(
    form: str, document: Mapping[str, Any], rows_key: str, table: Callable[[], Iterable[Sequence[str]]]
) -> None:
    """Print a document, whose list under ``rows_key`` is its CSV, and name its rejections."""
    for rejection in document.get("rejected", ()):
        warn(f"{rejection['file']}: {rejection['reason']}")
    if form == "json":
        print(json.dumps(document, ensure_ascii=False, allow_nan=False))
    elif form == "csv":
        rows = document[rows_key]
        sys.stdout.write(_csv_mark() + to_csv(list(rows[0]), rows, line_end="\n"))
    else:
        print_table(list(table()))


def _csv_mark() -> str:
    """Return the byte-order mark for a new file on Windows, which would otherwise be read as CP932.

    A program at the end of a pipe would take the mark for part of the first column's name.
    """
    if sys.platform != "win32":
        return ""
    try:
        target = os.fstat(sys.stdout.fileno())
    except OSError:
        return ""
    return "\ufeff" if stat.S_ISREG(target.st_mode) and not target.st_size else ""


def warn(text: str) -> None:
    print(text, file=sys.stderr)


def print_table(rows: Sequence[Sequence[str]]) -> None:
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (
            _printable(cell) + " " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True)
        )
        print("  ".join(cells).rstrip())


def _printable(text: str) -> str:
    return "".join(c if c.isprintable() else " " for c in text)


def _width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)
