"""The Ports page: the register, the ports still to be placed, and the stations that users have assigned."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from dash import html
from dash.development.base_component import Component

from components.widgets.elements import (
    Child,
    Dialog,
    button,
    card,
    data,
    download,
    go_button,
    headings,
    note,
    notice,
    row,
    table,
    tag,
)
from components.widgets.forms import footer, form, number_input, param_search, port_select, select, text_input
from components.widgets.scope import scope_chooser
from portquake import bundled
from portquake.exports.figures import NOTHING, decimal
from portquake.exports.tsunami_words import area_name
from portquake.i18n import Translator
from portquake.ports.port import Port, UnplacedPort
from portquake.ports.register import Register
from portquake.ports.scope import Scope
from portquake.readers.jma_tables import tsunami_areas

AREA_FIELDS = ("tsunami_area", "second_area")

_PORTS_IN_JAPAN = 930
# Rows on a page of each list, by the parameter that holds its page.
_ROWS = {"listed": 40, "unplaced": 10, "assigned": 10}

Row = TypeVar("Row")


@dataclass(frozen=True)
class Listing:
    """``page_of`` gives the page, from 0, that the address asks of a list."""

    scope: Scope
    query: str
    page_of: Callable[[str], int | None]


def ports_page(register: Register, listing: Listing, t: Translator) -> list[Child]:
    side = [_unplaced(register, listing, t), _assignments(register, listing, t)]
    return [html.Div([html.Div(_ports(register, listing, t)), html.Div(side)], className="columns ports")]


def _paged(name: str, rows: Sequence[Row], listing: Listing, t: Translator) -> tuple[Sequence[Row], Child]:
    """Return one page of a list, and the way to the others. A search can leave a page past the end."""
    size, page = _ROWS[name], listing.page_of(name) or 0
    if len(rows) <= size:
        return rows, None
    page = page if page * size < len(rows) else 0
    first, last = page * size, min((page + 1) * size, len(rows))
    return rows[first:last], row(
        note(t("ports.showing", first=first + 1, last=last, count=len(rows))),
        go_button(t("ports.earlier"), "small", **{name: str(page - 1)}) if page else None,
        go_button(t("ports.later"), "small", **{name: str(page + 1)}) if last < len(rows) else None,
        look="end",
    )


def _row_button(label: str, of: str, action: str, **arguments: str) -> Component:
    """A screen reader must be able to tell one row's button from the next."""
    aria: dict[str, Any] = {"aria-label": f"{label} {of}"}
    return html.Button(
        label, type="button", className="button link", **aria, **data(action=action, args=arguments)
    )


def _is_wanted(port: Port | UnplacedPort, register: Register, listing: Listing) -> bool:
    return listing.scope.includes(port) and (not listing.query or register.matches(port, listing.query))


def _is_unverified(port: Port) -> bool:
    return port.coord_source == "model_placed_unverified"


def _areas_text(codes: Sequence[str], t: Translator) -> str:
    return t("ports.slash").join(area_name(code, t) for code in codes)


def _ports(register: Register, listing: Listing, t: Translator) -> Component:
    shipped = bundled.register().by_code

    def cells(port: Port) -> list[Child]:
        change = tag(t("ports.edited" if port.code in shipped else "ports.added"))
        position = f"{decimal(port.position.lat, 3)}, {decimal(port.position.lon, 3)}"
        other_names = html.Small(t.pick(port.reading, port.name_ja if port.name_en else ""))
        return [
            port.code,
            [port.title(t), None if shipped.get(port.code) == port else change, other_names],
            [t.term(port.port_class), html.Small(t.term(port.bureau) or t("ports.no_bureau"))],
            [
                _areas_text(register.tsunami_areas(port), t),
                tag(t("ports.corrected")) if register.corrected_tsunami_areas(port) else None,
            ],
            [position, html.Small(tag(t("ports.unverified"), "warn")) if _is_unverified(port) else None],
            _row_button(t("app.edit"), port.title(t), "open_port", code=port.code),
        ]

    found = [port for port in register.ports if _is_wanted(port, register, listing)]
    shown, pager = _paged("listed", sorted(found, key=lambda p: shipped.get(p.code) == p), listing, t)
    actions = [
        scope_chooser(register, listing.scope, t),
        param_search("q", t("triage.search"), listing.query),
        button(t("ports.add"), "open_port"),
        button(t("app.import"), "open_add", kind="ports"),
        download("CSV", "/ui/ports.csv"),
    ]
    titles = [
        *headings(t, "code", "port", "port_class"),
        t("ports.tsunami_area"),
        t("field.position"),
        t("app.edit"),
    ]
    counts = {"total": _PORTS_IN_JAPAN, "placed": len(register.ports), "named": len(register.unplaced)}
    return card(
        t("ports.title", count=len(found)),
        notice("info", t("ports.coverage", **counts)),
        note(t("ports.lead")),
        table(titles, map(cells, shown), [4, 5]) if found else note(t("triage.no_match")),
        pager,
        actions=actions,
    )


def _unplaced(register: Register, listing: Listing, t: Translator) -> Component:
    found = [port for port in register.unplaced if _is_wanted(port, register, listing)]
    shown, pager = _paged("unplaced", found, listing, t)
    rows = (
        (
            p.title(t),
            t.term(p.prefecture),
            _row_button(t("ports.place"), p.title(t), "open_port", code=p.code),
        )
        for p in shown
    )
    return card(
        t("ports.unplaced", count=len(found)),
        table(headings(t, "port", "prefecture", "position"), rows, [2]) if found else None,
        pager,
        lead=t("ports.unplaced_lead"),
    )


def _assignments(register: Register, listing: Listing, t: Translator) -> Component:
    def cells(station: str, code: str) -> list[Child]:
        port = register.by_code.get(code)
        return [
            [station, tag(t("ports.added"))] if station in register.assignments else station,
            port.title(t) if port else t("data.no_port"),
            _row_button(t("app.edit"), station, "open_assign", station=station),
        ]

    def is_wanted(station: str, code: str) -> bool:
        port = register.by_code.get(code)
        if port is None:
            return listing.query in station
        return _is_wanted(port, register, listing) or (bool(listing.query) and listing.query in station)

    sites = ((name, code) for name, code in register.sites.items() if name not in register.assignments)
    pairs = [pair for pair in (*register.assignments.items(), *sites) if is_wanted(*pair)]
    shown, pager = _paged("assigned", pairs, listing, t)
    titles = [*headings(t, "station", "port"), t("app.edit")]
    actions = [
        button(t("ports.add_short"), "open_new_assignment"),
        button(t("app.import"), "open_add", kind="assignments"),
    ]
    return card(
        t("ports.assignments"),
        table(titles, (cells(*pair) for pair in shown), [2]) if pairs else None,
        pager,
        actions=actions,
        lead=t("ports.assignments_lead"),
    )


def port_dialog(port: Port | UnplacedPort | None, register: Register, t: Translator) -> Dialog:
    """Return the form that edits a port, places a named one or, with none, adds one."""

    def text(name: str, **properties: object) -> Child:
        return text_input(name, t(f"field.{name}"), getattr(port, name, None), "", **properties)

    placed = port if isinstance(port, Port) else None
    original = bundled.register().by_code.get(port.code) if port else None
    remove = button(t("ports.restore" if original else "ports.remove"), "remove_port", "link")
    position = (
        number_input(name, t(f"field.{name}"), getattr(placed.position, name) if placed else None)
        for name in ("lat", "lon")
    )
    body = form(
        row(text("code", readOnly=bool(port)), text("prefecture"), look="fields"),
        row(text("name_ja"), text("name_en"), look="fields"),
        row(*position, look="fields"),
        notice("warn", t("ports.unverified_note")) if placed and _is_unverified(placed) else None,
        row(text("port_class"), text("bureau"), look="fields"),
        _area_fields(placed, register, t),
        note(t("ports.applies_to_all")),
        footer(t, t("app.save"), "save_port", remove if placed and placed != original else None),
        is_new=port is None,
    )
    return Dialog(port.title(t) if port else t("ports.add"), [body])


def _area_fields(port: Port | None, register: Register, t: Translator) -> Component:
    areas = {code: area_name(code, t) for code in tsunami_areas()}
    usual = register.usual_tsunami_areas(port) if port else ()
    corrected = register.corrected_tsunami_areas(port) if port else ()
    first, second, *_ = ("", corrected[-1]) if corrected and corrected[:-1] == usual else (*corrected, "", "")
    automatic = t("ports.area_usual", areas=_areas_text(usual, t)) if port else t("ports.area_nearest")
    fields = (
        select(AREA_FIELDS[0], t("ports.tsunami_area"), {"": automatic} | areas, first),
        select(AREA_FIELDS[1], t("ports.second_area"), {"": NOTHING} | areas, second),
    )
    return html.Div([row(*fields, look="fields"), note(t("ports.area_note"))])


def new_assignment_dialog(register: Register, t: Translator) -> Dialog:
    fields = (
        text_input("station", t("field.station"), placeholder="ISK003"),
        port_select("port", t("field.port"), register.ports, t),
    )
    return Dialog(
        t("ports.assignments"),
        [form(*fields, note(t("data.assign_note")), footer(t, t("app.save"), "assign"))],
    )
