"""A table as it was understood, with its columns open to correction."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from components.pages.data.source_preview import source_preview
from components.widgets.elements import Child, classes, headings, more, notice, rejection_list, row, table
from components.widgets.forms import options, select
from portquake.i18n import Translator
from portquake.readers.tables import Table
from portquake.service.data.imports import Preview

_RAW_ROWS = 3
_UNDERSTOOD_ROWS = 60


def table_preview(index: int, preview: Preview, t: Translator) -> Component:
    """Fields are named by ``index``, the file's place in the staging."""
    understood, problem = preview.understood, preview.problem
    parts: list[Child] = [html.H3(preview.source.name)]
    if preview.table:
        parts += [_choices(index, preview, preview.table, t), _columns(index, preview.table, t)]
    if problem:
        parts.append(notice("warn", problem.text(t)))
    parts += [notice("info", text) for text in understood.notes]
    if understood.rejections:
        parts.append(notice("warn", rejection_list(understood.rejections, t)))
    if understood.rows:
        listing = table(headings(t, *understood.fields), understood.rows[:_UNDERSTOOD_ROWS])
        parts += [
            html.H4(t("data.understood", count=len(understood.rows))),
            html.Div(
                [listing, more(len(understood.rows) - _UNDERSTOOD_ROWS, t)],
                className="understood",
                tabIndex=0,
            ),
        ]
    return html.Div([*parts, source_preview(preview.sheets, t)], className="preview")


def _choices(index: int, preview: Preview, found: Table, t: Translator) -> Component:
    ask, chosen = {"": t("data.choose")}, preview.source.options
    sheets = {name: name for name in found.sheets}
    quakes = {q.key: t("data.quake_rows", quake=q.key, count=len(q.rows)) for q in preview.earthquakes}
    return row(
        select(f"{index}.sheet", t("data.sheet"), ask | sheets, chosen.sheet) if len(sheets) > 1 else None,
        select(
            f"{index}.earthquake",
            t("data.which_earthquake"),
            {"": t("data.every_earthquake")} | quakes,
            chosen.earthquake,
        )
        if len(quakes) > 1
        else None,
        look="fields",
    )


def _columns(index: int, found: Table, t: Translator) -> Component | None:
    if len(found.sheets) > 1 and not found.sheet:
        return None
    fields = {"": t("data.ignore")} | {name: t(f"field.{name}") for name in found.schema.columns}
    taken = {column: name for name, column in found.columns.items()}

    def picker(column: int) -> Component:
        aria: dict[str, Any] = {"aria-label": t("data.column", number=column + 1)}
        name = f"{index}.column.{column}.{found.sheet}"
        return html.Select(
            options(fields, taken.get(column, "")),
            name=name,
            className=classes(taken=column in taken),
            **aria,
        )

    def padded(cells: tuple[str, ...]) -> list[str]:
        return [cell[:40] for cell in (*cells, *[""] * found.width)[: found.width]]

    header = [[html.B(label) for label in padded(found.header.labels)]] if found.header.labels else []
    rows: list[list[Any]] = [*header, *(padded(line.cells) for line in found.lines[:_RAW_ROWS])]
    return html.Div(table([picker(column) for column in range(found.width)], rows), className="raw")
