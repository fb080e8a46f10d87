"""Cells from HTML: a mail's body, a saved page, or what some systems export as ".xls"."""

import re
from html.parser import HTMLParser

from portquake import limits
from portquake.readers.tables.grid import STRUCK, Grid
from portquake.readers.tables.sheet import Sheet

_START = re.compile(r"\s*(<\?xml[^>]*>\s*)?<(!doctype html|html|head|body|table|meta|div|p)\b", re.IGNORECASE)
_BREAKS = {"br", "p", "div", "li", "table", "caption", "h1", "h2", "h3", "h4", "h5", "h6", "hr", "pre"}
_EMPTY = {"br", "hr", "img", "meta", "link", "col", "input"}
_DEEPEST = 200


def is_html(text: str) -> bool:
    return bool(_START.match(text))


def read_page(text: str) -> Grid:
    page = _Page()
    page.feed(text)
    page.close()
    return page.sheet.grid(page.rows)


class _Page(HTMLParser):
    """A table's row becomes a row, and so does each line of text outside one."""

    def __init__(self) -> None:
        super().__init__()
        self.sheet = Sheet()
        self.rows: list[list[str]] = [[""]]
        self._open: list[tuple[str, str]] = []
        self._in_cell = False
        # For each column, the last row that a cell from above reaches down to.
        self._spanned: dict[int, int] = {}
        self._next_column = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name: value or "" for name, value in attrs}
        style = given.get("style", "").replace(" ", "").lower()
        if tag in ("td", "th"):
            self._start_cell(*(_span(given.get(name, "")) for name in ("rowspan", "colspan")))
        elif tag in ("tr", "table") or (tag in _BREAKS and not self._in_cell):
            self._start_row(keeps_blank=tag == "br")
        elif tag in _BREAKS or tag == "sup":
            self.rows[-1][-1] += "^" if tag == "sup" else " "
        if tag == "tr" and ("hidden" in given or "display:none" in style):
            self.sheet.hidden_rows.add(len(self.rows) - 1)
        is_struck = tag in ("s", "strike", "del") or "line-through" in style
        if tag not in _EMPTY and (
            is_struck or self._open or tag in ("style", "script", "title", "rt", "pre")
        ):
            self._open = [*self._open[-_DEEPEST:], (tag, STRUCK if is_struck else "")]

    def handle_endtag(self, tag: str) -> None:
        tags = [name for name, _ in self._open]
        if tag in tags:
            del self._open[len(tags) - 1 - tags[::-1].index(tag) :]
        if tag in ("tr", "table") or (tag in _BREAKS and not self._in_cell):
            self._start_row(keeps_blank=False)

    def handle_data(self, data: str) -> None:
        tags = {name for name, _ in self._open}
        if tags & {"style", "script", "title", "rt"}:
            return
        mark = max((mark for _, mark in self._open), default="")
        for index, line in enumerate(data.split("\n") if "pre" in tags else [data.replace("\n", " ")]):
            if index:
                self._start_row(keeps_blank=True)
            self.rows[-1][-1] += f"{mark}{line}{mark}" if line.strip() else line

    def _start_row(self, *, keeps_blank: bool) -> None:
        if keeps_blank or self._in_cell or self.rows[-1][-1].strip():
            self.rows.append([""])
            self.sheet.reach((len(self.rows) - 1, 0))
        self._in_cell, self._next_column = False, 0

    def _start_cell(self, rows: int, columns: int) -> None:
        row, column = len(self.rows) - 1, self._next_column
        while self._spanned.get(column, -1) >= row:
            column += 1
        self.sheet.reach((row, column))
        self.rows[-1] += [""] * (column + 1 - len(self.rows[-1]))
        self._in_cell, self._next_column = True, column + columns
        if rows > 1:
            self.sheet.merged.append(((row, column), (row + rows - 1, column + columns - 1)))
            self._spanned.update(dict.fromkeys(range(column, column + columns), row + rows - 1))


def _span(text: str) -> int:
    return max(1, min(int(text), limits.TABLE_COLUMNS)) if re.fullmatch(r"[0-9]{1,6}", text) else 1
