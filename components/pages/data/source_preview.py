"""A file as it was written, with what was used of it and what was not."""

from collections.abc import Sequence

from dash import html
from dash.development.base_component import Component

from components.widgets.elements import Child, more
from portquake.i18n import Translator
from portquake.readers.tables.account import ShownLine, ShownSheet

_LINES = 40
_UNREAD_LINES = 100
_CELLS = 24
_LETTERS = 160


def source_preview(sheets: Sequence[ShownSheet], t: Translator) -> Component | None:
    """It opens by itself if anything was not understood."""
    if not any(sheet.lines for sheet in sheets):
        return None
    unread = sum(line.use == "unread" for sheet in sheets for line in sheet.lines)
    key = html.P(
        [html.Span(t(f"data.use_{use}"), className=use) for use in ("used", "harmless", "unread")],
        className="key",
    )
    title = t("data.source_unread", count=unread) if unread else t("data.source")
    parts = [part for sheet in sheets for part in _sheet(sheet, t)]
    listing = html.Div(parts, className="written", tabIndex=0, role="region", title=t("data.source"))
    return html.Details([html.Summary(title), key, listing], open=unread > 0, className="source")


def _sheet(sheet: ShownSheet, t: Translator) -> list[Child]:
    """A long sheet is cut, but never at the cost of a line that was not understood."""
    unread = [line for line in sheet.lines[_LINES:] if line.use == "unread"]
    lines = [*sheet.lines[:_LINES], *unread[:_UNREAD_LINES]]
    return [
        html.H4(sheet.name) if sheet.name else None,
        html.Table(html.Tbody([_line(line, t) for line in lines])),
        more(len(sheet.lines) - len(lines), t),
    ]


def _line(line: ShownLine, t: Translator) -> Component:
    cells = [
        html.Td(cell[:_LETTERS], className=use if cell else "", title=t(f"data.use_{use}"))
        for cell, use in list(zip(line.cells, line.uses, strict=True))[:_CELLS]
    ]
    return html.Tr([html.Th(line.number, scope="row"), *cells])
