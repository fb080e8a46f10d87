"""The Data page: what an event was given, what was left out, and where each station belongs."""

from collections.abc import Sequence

from dash import html
from dash.development.base_component import Component

from components.pages.data.earthquakes import earthquakes_card
from components.widgets.elements import (
    Child,
    Dialog,
    author_text,
    button,
    card,
    headings,
    more,
    note,
    notice,
    port_link,
    rejection_list,
    row,
    table,
    tag,
    when,
)
from components.widgets.forms import footer, form, param_search, port_select
from components.widgets.port_words import flag_tags
from portquake.exports.figures import NOTHING, decimal, psi_text
from portquake.exports.words import shock_text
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


def data_page(view: EventView, events: Sequence[Event], query: str, t: Translator) -> list[Child]:
    side = [earthquakes_card(view, events, t), _uploads(view, t)]
    main = [
        _unmatched(view, t),
        *(_rejected(part, t) for part in view.parts),
        _intensities(view, t),
        _stations(view, query, t),
    ]
    return [html.Div([html.Div(main), html.Div(side)], className="columns")]


def _rejected(view: EventView, t: Translator) -> Component | None:
    if not view.rejections:
        return None
    is_open = bool(view.shaken.left_out) and view.event.kind != "example"
    check = button(t("data.checked"), "check_rejections", event=view.event.id, seen=view.event.revision)
    return card(
        t("data.rejected", title=view.event.title(t)),
        rejection_list(view.rejections, t),
        lead=t("data.rejected_lead" if is_open else "data.rejected_checked"),
        actions=[check] if is_open else [],
        look="warn" if is_open else "",
    )


def _intensities(view: EventView, t: Translator) -> Component:
    lines: list[Child] = []
    for part in view.parts:
        quake, title = part.shaken.quake, part.event.title(t)
        if quake is None:
            continue
        felt = quake.felt
        counted = t("data.intensities_of", title=title, stations=len(felt.stations), areas=len(felt.areas))
        lines.append(html.P(t("data.cancelled", title=title) if quake.is_cancelled else counted))
        if felt.unplaced:
            names = t("data.share_comma").join(i.name or i.port or i.code for i in felt.unplaced[:_UNMATCHED])
            lines.append(note(t("data.unplaced", count=len(felt.unplaced), names=names)))
    update = button(t("data.title_intensity_stations"), "open_add", kind="intensity_stations")
    return card(t("data.intensities"), *lines or [note(t("app.no_data_yet"))], actions=[update])


def _uploads(view: EventView, t: Translator) -> Component:
    shocks: dict[str | None, str] = {p.event.id: shock_text(p.assessment.origin, t) for p in view.parts}
    every = (upload for part in view.parts for upload in part.uploads)
    uploads = sorted(
        (u for u in every if u.files or u.entry.fact.rejections or not u.entry.fact.is_share),
        key=lambda u: -u.entry.revision,
    )

    def cells(upload: Upload) -> list[Child]:
        names = [file.name for file in upload.files] or [rejection.file for rejection in upload.rejections]
        title = (
            names[0]
            if len(names) == 1
            else t("data.files", first=names[0], count=len(names) - 1)
            if names
            else t("data.filed_elsewhere")
        )
        facts = (
            when(upload.entry.at),
            author_text(upload.entry.author, t),
            shocks[upload.entry.event_id] if len(shocks) > 1 else "",
        )
        what = [html.Div(title, className="file"), note(t("app.separator").join(filter(None, facts)))]
        if names and not upload.live_files and not upload.rejections:
            return [what, tag(t("data.withdrawn"))]
        withdraw = button(
            t("data.withdraw"),
            "open_withdraw",
            "small",
            event=upload.entry.event_id,
            upload=upload.entry.revision,
        )
        return [what, None if view.event.kind == "example" else withdraw]

    listing = table(headings(t, "file", ""), map(cells, uploads[:_UPLOADS]), [1])
    older = [u for u in uploads[_UPLOADS:] if u.live_files]
    rest = html.Details(
        [html.Summary(t("app.more", count=len(older))), table(["", ""], map(cells, older[:500]), [1])]
    )
    return card(
        t("data.uploads"), listing if uploads else note(t("app.no_data_yet")), rest if older else None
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
    def cells(station: Station, part: EventView) -> list[Child]:
        reading = station.reading
        no_port = t("data.for_estimates") if station.usable and station.position else NOTHING
        return [
            [
                html.Span(station.name, title=", ".join(reading.files)),
                *flag_tags(station, t),
                tag(shock_text(part.assessment.origin, t)) if len(view.parts) > 1 else None,
            ],
            psi_text(reading.psi),
            decimal(reading.pga_gal),
            decimal(reading.intensity),
            port_link(station.port, t) if station.port else html.Span(no_port, className="note"),
            button(t("data.assign"), "open_assign", "link", station=station.name) if station.usable else None,
        ]

    stations = [(station, part) for part in view.parts for station in part.assessment.stations]
    found = [pair for pair in stations if not query.strip() or name_key(query) in name_key(pair[0].name)]
    # Flagged ones first, so that the cut at the end of the list never hides one.
    found.sort(key=lambda pair: (not pair[0].flags, -pair[0].psi))
    titles = headings(t, "station", "psi", "pga_gal", "intensity", "port", "")
    return card(
        t("data.stations", count=len(stations)),
        table(titles, (cells(*pair) for pair in found[:_STATIONS]), [1, 2, 3, 5]),
        more(len(found) - _STATIONS, t),
        actions=[param_search("q", t("data.search_stations"), query)],
    )


def assign_dialog(station: str, register: Register, t: Translator) -> Dialog:
    others = {NO_PORT_CHOICE: t("data.no_port"), AUTOMATIC_CHOICE: t("data.automatic")}
    picker = port_select(
        "port", t("field.port"), register.ports, t, register.assigned(station) or None, **others
    )
    body = form(picker, note(t("data.assign_note")), footer(t, t("app.save"), "assign"), station=station)
    return Dialog(t("data.assign_title", station=station), [body])


def withdraw_dialog(upload: Upload, t: Translator) -> Dialog:
    files, number, event_id = upload.live_files, upload.entry.revision, upload.entry.event_id
    has_shares = upload.entry.fact.lot and not upload.entry.fact.is_share
    rows = [
        [
            file.name,
            button(t("data.withdraw_one"), "withdraw", "link", event=event_id, upload=number, file=file.id),
        ]
        for file in files[:_FILES]
    ]
    listing = html.Div(
        [table(headings(t, "file", ""), rows, [1]), more(len(files) - _FILES, t)],
        className="understood",
        tabIndex=0,
    )
    body = [
        html.P(t("data.withdraw_note")),
        notice("warn", t("data.withdraw_shares")) if has_shares else None,
        listing if files else None,
        footer(t, t("data.withdraw_all"), "withdraw", event=event_id, upload=number),
    ]
    return Dialog(t("data.withdraw"), body)
