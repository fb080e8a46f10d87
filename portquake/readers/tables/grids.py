"""From a file of any format to its grids: a workbook's sheets, a mail's text and attachments, or one text."""

import io
import re
import zipfile
from contextlib import suppress
from dataclasses import replace

from portquake import limits
from portquake.errors import InputError
from portquake.readers.mail import COMPOUND_FILE, Mail
from portquake.readers.tables import delimited, html, prose, xls, xlsx
from portquake.readers.tables.facts import facts_in
from portquake.readers.tables.grid import Grid, is_figure
from portquake.readers.tables.header import SEARCHED_ROWS, find_header
from portquake.readers.tables.schema import Schema
from portquake.readers.text import decode

_ZIP = b"PK\x03\x04"


def grids_of(data: bytes, schema: Schema) -> list[Grid]:
    if data.startswith(_ZIP):
        return xlsx.read_sheets(data)
    if data.startswith(COMPOUND_FILE):
        return xls.read_sheets(data)
    text = decode(data)
    if "urn:schemas-microsoft-com:office:spreadsheet" in text[:2000] and not html.is_html(text):
        raise InputError("table.other_workbook")
    return [grid_of(text, schema)]


def bodies_of(mail: Mail, schema: Schema) -> list[Grid]:
    return [grid for text in mail.texts if (grid := grid_of(text, schema)).lines]


def has_figures(mail: Mail) -> bool:
    """Say whether a mail's own text may give readings, and does more than cover what is attached."""
    texts = (html.read_page(t) if html.is_html(t) else delimited.whole_lines(t) for t in mail.texts)
    lines = (facts_in(line.text).rest for text in texts for line in text.lines)
    return any(prose.has_free_number(prose.substance(line)) for line in lines)


def goes_with_mail(content: bytes) -> bool:
    """Say whether an attachment is a table that its mail's words may bear on. Others are files like any."""
    if len(content) > limits.TABLE_BYTES:
        return False
    if content.startswith(_ZIP):
        with suppress(zipfile.BadZipFile, ValueError), zipfile.ZipFile(io.BytesIO(content)) as archive:
            return xlsx.is_workbook(archive.namelist())
        return False
    if content.startswith(COMPOUND_FILE):
        return "__substg1.0_".encode("utf-16-le") not in content
    with suppress(InputError):
        head = decode(content[:8192], partial=True)
        is_mail = re.search("^(?:MIME-Version|Received):", head, re.MULTILINE | re.IGNORECASE)
        return bool(re.search("(?<![a-z])psi(?![a-z])|ＰＳＩ", head, re.IGNORECASE)) and not is_mail
    return False


def grid_of(text: str, schema: Schema) -> Grid:
    """Part a text with the delimiter that gives the best header, or else read it as running text."""
    if html.is_html(text):
        page = html.read_page(text)
        if not schema.missing(find_header(page, schema).candidates):
            return page
        lines = {line.number: line for line in page.lines}
        if any(line.is_hidden for line in page.lines):
            return page
        text = "\n".join(
            "\t".join(lines[n].cells) if n in lines else "" for n in range(1, max(lines, default=0) + 1)
        )
    start = "\n".join(text.lstrip().split("\n", 4 * SEARCHED_ROWS)[: 4 * SEARCHED_ROWS])
    merits = {delimiter: _merit(start, delimiter, schema) for delimiter in delimited.DELIMITERS}
    best = max(merits, key=merits.__getitem__)
    if not merits[best][0] and schema.from_text:
        whole = delimited.whole_lines(text)
        grid = replace(schema.from_text(whole), source=whole.lines)
        if grid.lines:
            return grid
    return delimited.split(text, best)


def _merit(text: str, delimiter: str, schema: Schema) -> tuple[bool, int, int]:
    try:
        grid = delimited.split(text, delimiter)
    except InputError:
        return False, -1, 0
    header = find_header(grid, schema)
    # In "金沢港 PSI 64.5" every line looks like a header with a number in it.
    checked = header.labels if grid.parted_by_spaces else header.labels[-1:]
    is_whole = not schema.missing(header.candidates) and not any(map(is_figure, checked))
    if is_whole and grid.parted_by_spaces:
        is_whole = any(len(line.cells) == len(header.labels) for line in grid.lines[header.body :])
    return (
        is_whole,
        len(header.candidates) if is_whole else 0,
        min(2, sum(len(row.cells) > 1 for row in grid.lines)),
    )
