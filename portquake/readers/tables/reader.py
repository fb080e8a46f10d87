"""From a file to a table: choose the sheet, find the header, and read the notes around the rows."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from portquake import limits
from portquake.errors import InputError
from portquake.readers.mail import Mail, read_mail
from portquake.readers.source import Source
from portquake.readers.tables import prose
from portquake.readers.tables.grid import MISSING, Grid, Line, as_name, is_figure, names_on
from portquake.readers.tables.grids import bodies_of, goes_with_mail, grids_of
from portquake.readers.tables.header import Header, find_header, stacked
from portquake.readers.tables.layout import NAME_FIELDS, Layout, lay_out
from portquake.readers.tables.notes import Setting, read_note
from portquake.readers.tables.remarks import MARK, mark_key, remark_of
from portquake.readers.tables.schema import Schema, split_label
from portquake.readers.tables.table import Table
from portquake.readers.text import tidy
from portquake.records import NamedError, Rejection

# A longer sheet with no table of ours is some other list, and no cover.
_COVER_LINES = 40


def read_table(source: Source, schema: Schema) -> Table:
    """Read text, a workbook or a mail, in any usual encoding, as a table of some kind."""
    data = source.content()
    if mail := read_mail(data):
        return _from_mail(source, schema, mail)
    if len(data) > limits.TABLE_BYTES:
        raise InputError("read.file_too_large", limit=limits.TABLE_BYTES // limits.MB)
    return _from_sheets(source, schema, grids_of(data, schema))


def table_from(source: Source, schema: Schema, grid: Grid, cover: Sequence[Line] = ()) -> Table:
    """Find the header in some cells, and apply the user's choice of columns if there is one.

    ``cover`` is text from elsewhere in the file, which is read as if it stood over the table.
    """
    if not grid.lines:
        raise InputError("read.empty")
    header = find_header(grid, schema)
    if (restacked := stacked(grid, header, schema)) is not grid:
        grid, header = restacked, find_header(restacked, schema)
    first = grid.lines[0].cells
    if (
        not header.candidates
        and len(first) > 1
        and not any(MISSING.fullmatch(c) or re.search(r"\d", c) for c in first)
    ):
        header = Header(first, {}, 1)
    chosen = source.options.columns
    columns = {name: at[0] for name, at in header.candidates.items()} if chosen is None else chosen
    columns = {name: index for name, index in columns.items() if name in schema.columns and index >= 0}
    context = schema.context_in(header.labels, list(columns.values()))
    layout = lay_out(grid, header, schema, columns)
    setting = _setting(schema, header, layout, columns | context)
    covering = [line._replace(is_cover=True) for line in cover]
    notes = [
        read_note(line, place, setting) for line, place in (*((c, "above") for c in covering), *layout.asides)
    ]
    stray = InputError("table.other_table").message
    return Table(
        file=source.name,
        schema=schema,
        grid=grid,
        header=header,
        lines=tuple(line._replace(section=line.section + len(covering)) for line in layout.rows),
        columns=columns,
        context=context,
        notes=tuple(notes),
        chosen_by_user=chosen is not None,
        sheet=grid.sheet,
        title=source.name,
        left_out=tuple(
            Rejection(source.name, stray, line.number, (as_name(line.text),)) for line in layout.strays
        ),
        second_header=layout.second and layout.second.number,
        grids=(grid,),
    )


def _setting(schema: Schema, header: Header, layout: Layout, columns: dict[str, int]) -> Setting:
    rows = layout.rows
    # A mark that leads several notes is only their bullet.
    leads = Counter(mark_key(mark[0]) for line, _ in layout.asides if (mark := MARK.match(line.text)))
    named = [columns[name] for name in (*NAME_FIELDS, "district") if name in columns]
    texts = {
        *header.labels,
        *(cell for line in rows for cell in line.cells if not cell.replace(".", "").isdigit()),
    }
    return Setting(
        names={line.cell(index) for line in rows for index in named} - {""},
        marks={
            mark for text in texts if MARK.search(text) for mark in remark_of(text).marks if leads[mark] == 1
        },
        is_of_readings=schema.is_of_readings,
        tells_sensors="sensor" in columns or any(remark_of(split_label(x)[1]).sensors for x in header.labels),
        tells_vertical="component" in columns or any(remark_of(x).direction == "ud" for x in header.labels),
    )


def _from_sheets(source: Source, schema: Schema, grids: Sequence[Grid], cover: Sequence[Line] = ()) -> Table:
    grids = [grid for grid in grids if grid.lines]
    headers = {grid.sheet: find_header(grid, schema) for grid in grids}
    shown = [grid for grid in grids if not grid.is_hidden]
    fitting = [grid for grid in shown if not schema.missing(headers[grid.sheet].candidates)]
    sheets, wanted = tuple(grid.sheet for grid in fitting), source.options.sheet
    # Only a workbook has sheets; in a batch, the option is meant for another file.
    if wanted and any(headers) and wanted not in headers:
        names = names_on(line for grid in grids for line in grid.lines)
        raise NamedError(InputError("table.which_sheet", sheets=", ".join(sheets or headers)), names)
    chosen = next((grid for grid in grids if grid.sheet == wanted), None)
    chosen = chosen or next(iter(fitting or shown or grids), Grid(()))

    skipped = [g for g in grids if g is not chosen and _may_hold_rows(g, headers[g.sheet], schema)]
    covers = [g for g in shown if g is not chosen and g not in skipped and not headers[g.sheet].candidates]
    lines = [line._replace(number=0) for g in covers if len(g.lines) <= _COVER_LINES for line in g.lines]
    # A sheet's name is its first title, but its digits are seldom more than a count.
    name = tidy(chosen.sheet)
    title = [Line(0, (name,))] if name and not prose.has_free_number(name) else []
    table = table_from(source, schema, chosen, [*cover, *lines, *title])
    known = {cell for line in table.lines for cell in line.cells}
    left_out = list(table.left_out)
    for grid in skipped:
        # Whoever chose a sheet has set aside the others' versions of its rows, but not their other ports.
        rows = grid.lines[headers[grid.sheet].body :]
        if wanted:
            rows = tuple(
                line for line in rows if not known & set(names_on(Line(0, (c,)) for c in line.cells))
            )
        if (
            rows
            and (schema.is_of_readings or grid not in fitting)
            and not (grid.is_hidden and not schema.is_of_readings)
        ):
            message = InputError("table.unread_sheet", sheet=grid.sheet).message
            left_out.append(Rejection(source.name, message, None, names_on(rows)))
    return replace(
        table,
        sheets=sheets,
        sheet=chosen.sheet if len(sheets) < 2 or wanted else "",
        left_out=tuple(left_out),
        grids=tuple(table.grid if grid is chosen else grid for grid in grids),
    )


def _may_hold_rows(grid: Grid, header: Header, schema: Schema) -> bool:
    """Say whether a sheet that is not read has such a table, a part of one, or ports with numbers."""
    if not schema.missing(header.candidates):
        return True
    if not schema.is_of_readings:
        return False
    rows = [line for line in grid.lines if any(map(is_figure, line.cells[1:]))]
    words = " ".join(line.text for line in grid.lines[:_COVER_LINES]).lower()
    is_named = any(prose.NAME.search(line.text) for line in rows)
    has_value = any(name in header.candidates for name in schema.required[0])
    return bool(rows) and (has_value or (is_named and ("psi" in words or not header.candidates)))


def _from_mail(source: Source, schema: Schema, mail: Mail) -> Table:
    """Read each of a mail's texts and attached tables. What its text says covers the attachments too."""
    heading = [Line(0, (tidy(line),)) for line in mail.heading]
    bodies = bodies_of(mail, schema)
    filled = [grid for grid in bodies if not schema.missing(find_header(grid, schema).candidates)]
    cover = [*heading, *(line for grid in bodies if grid not in filled for line in grid.lines)]
    # A choice of columns is made in the preview, which shows the first table.
    plain = replace(source, options=replace(source.options, columns=None))
    tables = [table_from(plain if at else source, schema, grid, cover) for at, grid in enumerate(filled)]
    cover += [
        n.line for table in tables[:1] for n in table.notes if n.place == "above" and not n.line.is_cover
    ]
    left_out, grids = [], [*(t.grid for t in tables), *(grid for grid in bodies if grid not in filled)]
    for name, content in mail.attachments:
        if not goes_with_mail(content) and schema.is_of_readings:
            continue
        inner, table = replace(plain if tables else source, name=f"{source.name}/{tidy(name)}"), None
        try:
            table = _from_sheets(inner, schema, grids_of(content, schema), cover)
            grids += table.grids
            if tables or len(mail.attachments) > 1:
                table.check()
            tables.append(replace(table, file=source.name))
        except InputError as error:
            left_out.append(Rejection.of(inner.name, NamedError(error, table.names) if table else error))
    if not tables:
        if left_out:
            first = left_out[0]
            names = tuple(name for rejection in left_out for name in rejection.names)
            raise NamedError(InputError(first.message.key, row=first.row, **first.message.values), names)
        tables = [table_from(source, schema, bodies[0] if bodies else Grid(()), heading)]
    return replace(
        tables[0], others=tuple(tables[1:]), left_out=(*tables[0].left_out, *left_out), grids=tuple(grids)
    )
