"""Cells from a workbook of Excel 97 to 2003."""

import io
from typing import Any

from portquake.errors import InputError
from portquake.readers.tables.grid import STRUCK, Grid
from portquake.readers.tables.sheet import MOST_SHEETS, Sheet, Style
from portquake.readers.tables.xlsx import cell_text


def read_sheets(data: bytes) -> list[Grid]:
    # Calamine reads these too, but cannot say which rows are hidden or struck through.
    import xlrd

    try:
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
        if book.nsheets > MOST_SHEETS:
            raise InputError("table.too_many_sheets", limit=MOST_SHEETS)
        styles = [
            Style(
                bool(book.font_list[xf.font_index].struck_out),
                book.format_map[xf.format_key].format_str or "",
            )
            for xf in book.xf_list
        ]
        return [_grid(book, found, styles) for found in book.sheets()]
    except InputError:
        raise
    except Exception:  # noqa: BLE001 - xlrd raises whatever its unpacking of the bytes does
        raise InputError("table.old_excel") from None


def _grid(book: Any, found: Any, styles: list[Style]) -> Grid:
    sheet = Sheet(
        name=found.name,
        is_hidden=bool(found.visibility),
        merged=[((top, left), (end - 1, edge - 1)) for top, end, left, edge in found.merged_cells],
        hidden_rows={row for row, info in found.rowinfo_map.items() if info.hidden},
        hidden_columns={column for column, info in found.colinfo_map.items() if info.hidden},
        comments={at: note.text for at, note in found.cell_note_map.items()},
    )
    rows = [[_text(book, cell) for cell in row] for row in found.get_rows()]
    for row, texts in enumerate(rows):
        for column in (column for column, text in enumerate(texts) if text):
            sheet.reach((row, column))
            sheet.style((row, column), styles[found.cell_xf_index(row, column)])
    for (row, column), runs in found.rich_text_runlist_map.items():
        text = rows[row][column]
        for start, index in reversed(runs):
            font = book.font_list[index]
            text = (
                text[:start] + (STRUCK if font.struck_out else "^" if font.escapement else "") + text[start:]
            )
        rows[row][column] = text
    return sheet.grid(rows)


def _text(book: Any, cell: Any) -> str:
    import xlrd

    if cell.ctype == xlrd.XL_CELL_DATE:
        when = xlrd.xldate_as_datetime(cell.value, book.datemode)
        return cell_text(when if cell.value >= 1 else when.time())
    # An error's value is its code, which must not pass for a number.
    return "#N/A" if cell.ctype == xlrd.XL_CELL_ERROR else cell_text(cell.value)
