"""Cells from an Excel workbook, a grid a sheet, as Excel would show them."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, time
from typing import TYPE_CHECKING

from portquake import limits
from portquake.errors import InputError
from portquake.readers.source import is_workbook
from portquake.readers.tables.grid import STRUCK, Grid
from portquake.readers.tables.sheet import MOST_SHEETS, Sheet, Style

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

__all__ = ["cell_text", "is_workbook", "read_sheets"]

_RAISED = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")
_PERCENT_FORMATS = {"9": "0%", "10": "0.00%"}


def read_sheets(data: bytes) -> list[Grid]:
    """Calamine gives the values. It says nothing of how they are shown, so that is read from the XML."""
    # Imported here because `portquake psi` must start quickly.
    from python_calamine import CalamineWorkbook

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > 2 * limits.TABLE_BYTES:
                raise InputError("read.file_too_large", limit=2 * limits.TABLE_BYTES // limits.MB)
            if "xl/workbook.xml" not in archive.namelist():
                raise InputError("table.other_workbook")
            # This comes first, since it refuses a sheet that would take calamine all the memory there is.
            sheets = _Package(archive).sheets()
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        return [
            sheet.grid([cell_text(value) for value in row] for row in values)
            for sheet in sheets
            for values in [book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)]
        ]
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # noqa: BLE001 - a panic in calamine is no Exception
        raise InputError("read.damaged", cause=str(error)) from None


def cell_text(value: object) -> str:
    """Write a typed cell as a CSV file would hold it."""
    if isinstance(value, datetime):
        return value.date().isoformat() if value.time() == time() else value.isoformat(" ", "seconds")
    if isinstance(value, float):
        return "" if value != value else f"{value:.12g}"
    return "" if value is None else str(value)


@dataclass
class _Package:
    """Tags are matched in any namespace, since Strict workbooks have their own."""

    archive: zipfile.ZipFile
    styles: list[Style] = field(default_factory=list)
    dressed: dict[str, str] = field(default_factory=dict)

    def sheets(self) -> list[Sheet]:
        self._read_styles()
        for index, item in enumerate(self._elements("xl/sharedStrings.xml", "si")):
            if text := _dressed(item):
                self.dressed[str(index)] = text
        parts, sheets = self._parts("xl/workbook.xml"), []
        for entry in self._elements("xl/workbook.xml", "sheet"):
            kind, path = parts[next(value for name, value in entry.items() if name.endswith("}id"))]
            if kind == "worksheet":
                sheets.append(
                    self._sheet(Sheet(entry.get("name", ""), "idden" in entry.get("state", "")), path)
                )
            if len(sheets) > MOST_SHEETS:
                raise InputError("table.too_many_sheets", limit=MOST_SHEETS)
        return sheets

    def _read_styles(self) -> None:
        for root in self._elements("xl/styles.xml", "styleSheet"):
            struck = [_is_on(font.find("{*}strike")) for font in root.findall("{*}fonts/{*}font")]
            formats = {
                f.get("numFmtId"): f.get("formatCode", "") for f in root.findall("{*}numFmts/{*}numFmt")
            }
            for style in root.findall("{*}cellXfs/{*}xf"):
                font, number = int(style.get("fontId", 0)), style.get("numFmtId", "")
                code = formats.get(number) or _PERCENT_FORMATS.get(number, "")
                self.styles.append(Style(font < len(struck) and struck[font], code))

    def _sheet(self, sheet: Sheet, path: str) -> Sheet:
        row = -1
        for element in self._elements(path, "row", "col", "mergeCell"):
            is_hidden = element.get("hidden") in ("1", "true")
            if element.tag.endswith("mergeCell"):
                first, _, last = element.get("ref", "").partition(":")
                sheet.merged.append((_place(first), _place(last or first)))
            elif element.tag.endswith("col"):
                last_column = min(int(element.get("max", 0)), limits.TABLE_COLUMNS) if is_hidden else 0
                sheet.hidden_columns.update(range(max(1, int(element.get("min", 1))) - 1, last_column))
            else:
                row, column = int(element.get("r", row + 2)) - 1, -1
                if is_hidden or element.get("ht") == "0":
                    sheet.hidden_rows.add(row)
                for cell in element:
                    at = _place(cell.attrib["r"]) if "r" in cell.attrib else (row, column + 1)
                    column = at[1]
                    self._cell(sheet, at, cell)
        for kind, part in self._parts(path).values():
            if kind == "comments":
                for comment in self._elements(part, "comment"):
                    sheet.comments[_place(comment.get("ref", ""))] = _text(comment)
            elif kind == "drawing":
                sheet.boxes += [_text(paragraph) for paragraph in self._elements(part, "p")]
        return sheet

    def _cell(self, sheet: Sheet, at: tuple[int, int], cell: "Element") -> None:
        if not len(cell):
            return
        sheet.reach(at)
        value, formula, inline = cell.findtext("{*}v"), cell.findtext("{*}f"), cell.find("{*}is")
        if formula is not None and not value and cell.get("t") != "str":
            sheet.shown[at] = f"={formula}"
        elif (
            text := self.dressed.get(value or "")
            if cell.get("t") == "s"
            else inline is not None and _dressed(inline)
        ):
            sheet.shown[at] = text
        if (style := int(cell.get("s", 0))) < len(self.styles):
            sheet.style(at, self.styles[style])

    def _parts(self, path: str) -> dict[str, tuple[str, str]]:
        """Return the kind and the path of each part that a part refers to."""
        folder, name = posixpath.split(path)
        return {
            link.get("Id", ""): (
                posixpath.basename(link.get("Type", "")),
                posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/"),
            )
            for link in self._elements(f"{folder}/_rels/{name}.rels", "Relationship")
        }

    def _elements(self, path: str, *tags: str) -> Iterator["Element"]:
        from defusedxml.ElementTree import iterparse

        if path in self.archive.NameToInfo:
            with self.archive.open(path) as file:
                for _, element in iterparse(file):
                    if element.tag.rpartition("}")[2] in tags:
                        yield element
                        element.clear()


def _place(reference: str) -> tuple[int, int]:
    """Return the row and the column of "B3", counted from 0."""
    letters, digits = re.findall(r"[A-Z]+|\d+", reference.upper())
    column = 0
    for letter in letters:
        column = 26 * column + ord(letter) - ord("@")
    return int(digits) - 1, column - 1


def _is_on(setting: "Element | None") -> bool:
    return setting is not None and setting.get("val") not in ("0", "false")


def _text(element: "Element") -> str:
    return "".join(
        run.text or "" for run in (*element.findall(".//{*}r/{*}t"), *element.findall("{*}text/{*}t"))
    )


def _dressed(item: "Element") -> str:
    """Return a text of which a part is struck through or raised, with that made plain; or else nothing."""
    parts = []
    for run in item.findall("{*}r"):
        text = run.findtext("{*}t") or ""
        if run.find("{*}rPr/{*}vertAlign[@val='superscript']") is not None:
            text = text.translate(_RAISED) if text.lstrip("-").isdigit() else text
        parts.append(f"{STRUCK}{text}{STRUCK}" if _is_on(run.find("{*}rPr/{*}strike")) else text)
    return "".join(parts) if "".join(parts) != _text(item) else ""
