"""The Data page: what an event was given, what was left out, and where each station belongs."""

from dash import html
from dash.development.base_component import Component

from components.widgets.elements import (
    Child,
    Dialog,
    button,
    card,
    go_button,
    headings,
    more,
    note,
    origin_text,
    port_link,
    rejection_list,
    row,
    table,
    tag,
    when,
)
from components.widgets.forms import footer, form, number_input, param_search, port_select, text_input
from components.widgets.port_words import flag_tags
from portquake.exports.figures import NOTHING, decimal, psi_text
from portquake.i18n import Translator
from portquake.ports.names import name_key
from portquake.ports.register import Register
from portquake.ports.stations import Station
from portquake.service.view import EventView
from portquake.store.events import Event
from portquake.store.files import Upload

_STATIONS = 100
_UNMATCHED = 30
_UPLOADS = 40
_FILES = 300

NO_PORT_CHOICE = "no-port"
AUTOMATIC_CHOICE = "automatic"


def data_page(view: EventView, query: str, t: Translator) -> list[Child]:
    rejected = card(
        t("data.rejected"), rejection_list(view.rejections, t), lead=t("data.rejected_lead"), look="warn"
    )
    side = [_event(view, t), _uploads(view, t)]
    main = [_unmatched(view, t), rejected if view.rejections else None, _stations(view, query, t)]
    return [html.Div([html.Div(main), html.Div(side)], className="columns")]


def _event(view: EventView, t: Translator) -> Component:
    event = view.event
    source = t("data.origin_stated" if event.origin_is_stated else "data.origin_from_records")
    facts = (
        [html.P(origin_text(event.origin)), note(source)]
        if event.origin
        else [note(t("data.origin_unknown"))]
    )
    edit = None if event.kind == "example" else button(t("app.edit"), "open_event", edit=True)
    links = row(go_button(t("app.page_ports"), "", page="ports"))
    return card(event.title(t), *facts, links, actions=[edit])


def _uploads(view: EventView, t: Translator) -> Component:
    def cells(upload: Upload) -> list[Child]:
        names = [file.name for file in upload.files] or [rejection.file for rejection in upload.rejections]
        title = (
            names[0]
            if len(names) == 1
            else t("data.files", first=names[0], count=len(names))
            if names
            else NOTHING
        )
        what = [html.Div(title, className="file"), note(f"{when(upload.entry.at)} {upload.entry.author}")]
        if not upload.live_files and not upload.rejections:
            return [what, tag(t("data.withdrawn"))]
        withdraw = button(t("data.withdraw"), "open_withdraw", "small", upload=upload.entry.revision)
        return [what, None if view.event.kind == "example" else withdraw]

    listing = table(headings(t, "file", ""), map(cells, view.uploads[:_UPLOADS]), [1])
    older = [u for u in view.uploads[_UPLOADS:] if u.live_files]
    rest = html.Details(
        [html.Summary(t("app.more", count=len(older))), table(["", ""], map(cells, older[:500]), [1])]
    )
    return card(
        t("data.uploads"), listing if view.uploads else note(t("app.no_data_yet")), rest if older else None
    )


def _unmatched(view: EventView, t: Translator) -> Component | None:
    stations = view.assessment.unmatched

    def cells(station: Station) -> list[Child]:
        near = [
            button(
                t("data.is_it", port=port.title(t)), "assign", "small", station=station.name, port=port.code
            )
            for port in view.assessment.suggestions(station)
        ]
        return [
            station.name,
            psi_text(station.psi),
            row(*near, button(t("data.assign"), "open_assign", "small", station=station.name)),
        ]

    listing = table(headings(t, "station", "psi", "port"), map(cells, stations[:_UNMATCHED]), [1])
    rest = more(len(stations) - _UNMATCHED, t)
    return (
        card(t("data.unmatched"), listing, rest, lead=t("data.unmatched_lead"), look="warn")
        if stations
        else None
    )


def _stations(view: EventView, query: str, t: Translator) -> Component:
    def cells(station: Station) -> list[Child]:
        reading = station.reading
        no_port = t("data.for_estimates") if station.usable and station.position else NOTHING
        return [
            [html.Span(station.name, title=", ".join(reading.files)), *flag_tags(station, t)],
            psi_text(reading.psi),
            decimal(reading.pga_gal),
            decimal(reading.intensity),
            port_link(station.port, t) if station.port else html.Span(no_port, className="note"),
            button(t("data.assign"), "open_assign", "link", station=station.name) if station.usable else None,
        ]

    found = [s for s in view.assessment.stations if not query.strip() or name_key(query) in name_key(s.name)]
    # Flagged ones first, so that the cut at the end of the list never hides one.
    found.sort(key=lambda station: not station.flags)
    titles = headings(t, "station", "psi", "pga_gal", "intensity", "port", "")
    return card(
        t("data.stations", count=len(view.assessment.stations)),
        table(titles, map(cells, found[:_STATIONS]), [1, 2, 3, 5]),
        more(len(found) - _STATIONS, t),
        actions=[param_search("q", t("data.search_stations"), query)],
    )


def event_dialog(event: Event | None, t: Translator) -> Dialog:
    origin = event.origin if event else None
    epicentre = origin.epicentre if origin else None
    body = form(
        text_input(
            "name", t("data.event_name"), event and event.name, placeholder=t("data.event_name_example")
        ),
        note(t("data.origin_hint")),
        row(
            text_input(
                "origin_time",
                t("field.origin_time"),
                origin and f"{origin.time:%Y-%m-%d %H:%M:%S}",
                placeholder="2024-01-01 16:10",
            ),
            number_input("magnitude", t("field.magnitude"), origin.magnitude if origin else None),
            look="fields",
        ),
        row(
            number_input("lat", t("field.epicentre_lat"), epicentre.lat if epicentre else None),
            number_input("lon", t("field.epicentre_lon"), epicentre.lon if epicentre else None),
            look="fields",
        ),
        footer(t, t("app.save"), "edit_event") if event else footer(t, t("data.create"), "create_event"),
    )
    return Dialog(t("data.edit_event" if event else "app.new_event"), [body])


def assign_dialog(station: str, register: Register, t: Translator) -> Dialog:
    others = {NO_PORT_CHOICE: t("data.no_port"), AUTOMATIC_CHOICE: t("data.automatic")}
    picker = port_select(
        "port", t("field.port"), register.ports, t, register.assigned(station) or None, **others
    )
    body = form(picker, note(t("data.assign_note")), footer(t, t("app.save"), "assign"), station=station)
    return Dialog(t("data.assign_title", station=station), [body])


def withdraw_dialog(upload: Upload, t: Translator) -> Dialog:
    files, number = upload.live_files, upload.entry.revision
    rows = [
        [file.name, button(t("data.withdraw_one"), "withdraw", "link", upload=number, file=file.id)]
        for file in files[:_FILES]
    ]
    listing = html.Div(
        [table(headings(t, "file", ""), rows, [1]), more(len(files) - _FILES, t)], className="understood"
    )
    body = [
        html.P(t("data.withdraw_note")),
        listing if files else None,
        footer(t, t("data.withdraw_all"), "withdraw", upload=number),
    ]
    return Dialog(t("data.withdraw"), body)
