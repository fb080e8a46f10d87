"""Tell a waveform that was saved as a workbook, so that its refusal can say what to do."""

import io

from portquake import limits
from portquake.readers.source import Source
from portquake.readers.waveforms import jma, knet_csv, plain

_ROWS = 200
_COLUMNS = 20


def holds_waveform(source: Source) -> bool:
    try:
        if source.head(2) != b"PK":
            return False
        import openpyxl

        book = openpyxl.load_workbook(
            io.BytesIO(source.content(limits.TABLE_BYTES)), read_only=True, data_only=True
        )
        for sheet in book.worksheets:
            rows = sheet.iter_rows(max_row=_ROWS, max_col=_COLUMNS, values_only=True)
            text = "".join(",".join("" if cell is None else str(cell) for cell in row) + "\n" for row in rows)
            # A short sheet of numbers is more likely a table.
            is_long = bool(text[:-1].rpartition("\n")[2].strip(",")) and text.count("\n") == _ROWS
            if is_long and any(reader.recognises(text.encode()) for reader in (jma, knet_csv, plain)):
                return True
    except Exception:  # noqa: BLE001 - whatever is wrong with it has been said by the reader of tables
        return False
    return False
