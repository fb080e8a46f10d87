"""Reduce a result to what is promised of it. What is not pinned becomes a mark such as ``<text>``."""

import csv
import io
import json
import re
import zipfile
from contextlib import suppress
from datetime import datetime

from openpyxl import load_workbook
from pypdf import PdfReader

_MESSAGES = {"action_text", "detail", "error", "reason", "text", "warnings"}
_BY_TYPE = {"id", "link", "rank", "revision", "token", "upload", "version"}


def outline(value, ports=(), key=""):
    """``ports`` names the rows of a ranking to keep."""
    if isinstance(value, dict):
        return {name: outline(item, ports, name) for name, item in value.items()}
    if isinstance(value, list | tuple):
        if value and isinstance(value[0], dict) and "code" in value[0]:
            value = _chosen(value, ports)
        return [outline(item, ports, key) for item in value]
    if value is None or value == "":
        return value
    if key in _MESSAGES and isinstance(value, str):
        return "<text>"
    if key in _BY_TYPE:
        return f"<{type(value).__name__}>"
    if key == "model" and isinstance(value, str):
        return re.sub(r"-\w+$", "-<id>", value)
    if key == "at":
        return "<time>" if datetime.fromisoformat(value).tzinfo else "<time with no zone>"
    return float(f"{value:.6g}") if isinstance(value, float) else value


def _chosen(ranking, ports):
    ranks = [row["rank"] for row in ranking]
    ranked = [rank for rank in ranks if rank is not None]
    assert ranks[: len(ranked)] == list(range(1, len(ranked) + 1)), "The ports are not in rank order"
    return [row for row in ranking if row["code"] in ports]


def read_csv(text):
    return [
        {name: _cell(name, cell) for name, cell in row.items()} for row in csv.DictReader(io.StringIO(text))
    ]


def _cell(name, cell):
    if name in ("flags", "files", "state_probabilities"):
        return [_cell("", item) for item in cell.split(";")] if cell else []
    if isinstance(cell, str):
        for number in (int, float):
            with suppress(ValueError):
                return number(cell)
    return None if cell == "" else cell


def read_file(ending, content):
    """Read an exported file as the program that it is meant for would."""
    if ending == "csv":
        return read_csv(content.decode("utf-8-sig"))
    if ending == "xlsx":
        names, *rows = load_workbook(io.BytesIO(content)).worksheets[0].values
        return [{name: _cell(name, cell) for name, cell in zip(names, row, strict=True)} for row in rows]
    if ending == "geojson":
        collection = json.loads(content)
        rows = [
            feature["properties"] | {"type": feature["type"], "geometry": feature["geometry"]}
            for feature in collection["features"]
        ]
        return {"type": collection["type"], "features": rows}
    if ending == "pdf":
        return {"text": PdfReader(io.BytesIO(content)).pages[0].extract_text().strip()}
    return "<zip>" if zipfile.is_zipfile(io.BytesIO(content)) else "<not a zip>"
