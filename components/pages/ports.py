"""The Ports page: the register, and the stations that users have assigned."""

from dash import html
from dash.development.base_component import Component

from components.widgets.elements import (
    Child,
    Dialog,
    button,
    card,
    download,
    headings,
    more,
    note,
    row,
    table,
    tag,
)
from components.widgets.forms import footer, form, number_input, param_search, port_select, text_input
from components.widgets.port_words import matches
from portquake import bundled
from portquake.exports.figures import decimal
from portquake.i18n import Translator
from portquake.ports.register import Port, Register

_LISTED = 200


def ports_page(register: Register, query: str, t: Translator) -> list[Child]:
    return [
        html.Div(
            [html.Div(_ports(register, query, t)), html.Div(_assignments(register, t))], className="columns"
        )
    ]


def _ports(register: Register, query: str, t: Translator) -> Component:
    shipped = bundled.register().by_code

    def cells(port: Port) -> list[Child]:
        change = (
            None
            if shipped.get(port.code) == port
            else tag(t("ports.edited" if port.code in shipped else "ports.added"))
        )
        position = f"{decimal(port.position.lat, 3)}, {decimal(port.position.lon, 3)}"
        edit = button(t("app.edit"), "open_port", "link", code=port.code)
        return [
            port.code,
            [port.title(t), change],
            t.term(port.port_class),
            t.term(port.bureau),
            position,
            edit,
        ]

    found = sorted(
        (p for p in register.ports if matches(p, query, t)), key=lambda p: shipped.get(p.code) == p
    )
    actions = [
        param_search("q", t("triage.search"), query),
        button(t("ports.add"), "open_port"),
        button(t("app.import"), "open_add", kind="ports"),
        download("CSV", "/ui/ports.csv"),
    ]
    listing = table(
        headings(t, "code", "port", "port_class", "bureau", "position", ""),
        map(cells, found[:_LISTED]),
        [4, 5],
    )
    title = t("ports.title", count=len(register.ports))
    return card(title, listing, more(len(found) - _LISTED, t), actions=actions, lead=t("ports.lead"))


def _assignments(register: Register, t: Translator) -> Component:
    def cells(station: str, code: str) -> list[Child]:
        port = register.by_code.get(code)
        name = [station, tag(t("ports.added"))] if station in register.assignments else station
        return [
            name,
            port.title(t) if port else t("data.no_port"),
            button(t("app.edit"), "open_assign", "link", station=station),
        ]

    pairs = [
        *register.assignments.items(),
        *((s, c) for s, c in register.sites.items() if s not in register.assignments),
    ]
    listing = table(headings(t, "station", "port", ""), (cells(*pair) for pair in pairs[:_LISTED]), [2])
    actions = [
        button(t("ports.add_short"), "open_new_assignment"),
        button(t("app.import"), "open_add", kind="assignments"),
    ]
    return card(
        t("ports.assignments"),
        listing,
        more(len(pairs) - _LISTED, t),
        actions=actions,
        lead=t("ports.assignments_lead"),
    )


def port_dialog(port: Port | None, t: Translator) -> Dialog:
    def text(name: str, **properties: object) -> Child:
        return text_input(name, t(f"field.{name}"), getattr(port, name, None), "", **properties)

    original = bundled.register().by_code.get(port.code) if port else None
    can_remove = port is not None and port != original
    remove = button(t("ports.restore" if original else "ports.remove"), "remove_port", "link")
    body = form(
        row(text("code", readOnly=bool(port)), text("prefecture"), look="fields"),
        row(text("name_ja"), text("name_en"), look="fields"),
        row(
            *(
                number_input(n, t(f"field.{n}"), getattr(port.position, n) if port else None)
                for n in ("lat", "lon")
            ),
            look="fields",
        ),
        row(
            text("port_class", placeholder="地方港湾"),
            text("bureau", placeholder="北陸地方整備局"),
            look="fields",
        ),
        note(t("ports.applies_to_all")),
        footer(t, t("app.save"), "save_port", remove if can_remove else None),
        is_new=port is None,
    )
    return Dialog(port.title(t) if port else t("ports.add"), [body])


def new_assignment_dialog(register: Register, t: Translator) -> Dialog:
    fields = (
        text_input("station", t("field.station"), placeholder="ISK003"),
        port_select("port", t("field.port"), register.ports, t),
    )
    return Dialog(
        t("ports.assignments"),
        [form(*fields, note(t("data.assign_note")), footer(t, t("app.save"), "assign"))],
    )
