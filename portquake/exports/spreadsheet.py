"""Rows as CSV, in which a user's text can never run as a formula."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

_FORMULA_STARTS = tuple("=+-@＝＋－＠")


def as_text(text: str) -> str:
    """Put a quote before text that a spreadsheet would evaluate.

    >>> as_text("=1+1"), as_text("Kobe")
    ("'=1+1", 'Kobe')
    """
    return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) else text


def to_csv(columns: Sequence[str], rows: Iterable[Mapping[str, object]], line_end: str = "\r\n") -> str:
    out = io.StringIO()
    writer = csv.writer(out, lineterminator=line_end)
    writer.writerow(columns)
    writer.writerows([_cell(row[column]) for column in columns] for row in rows)
    return out.getvalue()


def for_excel(text: str) -> bytes:
    """Encode CSV with the byte-order mark without which Japanese Excel reads it as CP932."""
    return text.encode("utf-8-sig")


def flat(value: Any) -> Any:
    """Return a value that fits one cell."""
    return ";".join(map(str, value)) if isinstance(value, list) else value


def _cell(value: object) -> object:
    value = flat(value)
    return as_text(value) if isinstance(value, str) else value
