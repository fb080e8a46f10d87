"""The list of earthquakes, and the dialogs that make, edit and close one."""

from collections.abc import Sequence

from dash import html
from dash.development.base_component import Component

from components.widgets.elements import (
    Child,
    Dialog,
    button,
    card,
    go_button,
    note,
    notice,
    origin_text,
    row,
    tag,
)
from components.widgets.forms import footer, form, number_input, select, text_input
from portquake.exports.words import action_text
from portquake.i18n import Translator
from portquake.service.situation.closing import Unresolved
from portquake.service.view import EventView
from portquake.store.events import Event
from portquake.triage.result import PortResult

_CLOSED = 5
_NAMED = 12


def earthquakes_card(view: EventView, events: Sequence[Event], t: Translator) -> Component:
    """List the situation's open earthquakes and the last few closed, or the one that is shown alone."""
    listed = [part.event for part in view.parts]
    if view.is_situation:
        listed += [e for e in events if e.situation == view.event.id and not e.is_open][:_CLOSED]
    return card(
        t("situation.earthquakes"),
        *(_earthquake(event, t) for event in listed),
        note(t("situation.largest_is_ours")) if len(view.parts) > 1 else None,
        actions=[
            button(t("tsunami.title"), "open_tsunami") if view.event.situation else None,
            go_button(t("app.page_ports"), "", page="ports"),
        ],
    )


def _earthquake(event: Event, t: Translator) -> Component:
    state = "open" if event.is_open else event.closed.fact.why if event.closed else ""
    tools = [
        button(t("app.edit"), "open_event", "small", event=event.id),
        button(t("situation.close"), "open_close", "small", event=event.id)
        if event.is_open
        else button(t("situation.reopen"), "reopen_event", "small", event=event.id),
    ]
    parts = [
        html.Div(
            [go_button(event.title(t), event=event.id), tag(t(f"situation.state_{state}")) if state else None]
        ),
        note(origin_text(event.origin, t) if event.origin else t("data.origin_unknown")),
        None if event.kind == "example" else row(*tools),
    ]
    return html.Div(parts, className="model")


def close_dialog(event: Event, left: Unresolved, t: Translator) -> Dialog:
    def group(name: str, results: Sequence[PortResult]) -> Child:
        lines = [
            html.Li(t("app.pair", name=r.port.title(t), text=action_text(r, t))) for r in results[:_NAMED]
        ]
        title = html.B(t(f"situation.left_{name}", count=len(results)))
        rest = note(t("app.more_ports", count=len(results) - _NAMED)) if len(results) > _NAMED else None
        return html.Div([title, html.Ul(lines), rest]) if results else None

    groups = [
        group("to_inspect", left.to_inspect),
        group("teams_out", left.teams_out),
        group("damaged", left.damaged),
    ]
    if left.left_out:
        groups.append(html.B(t("briefing.left_out", count=left.left_out)))
    is_clean = all(group is None for group in groups)
    body = [
        notice("info", t("situation.nothing_left"))
        if is_clean
        else notice("warn", html.Div(groups, className="form")),
        notice("alarm", t("tsunami.stays_after_closing")) if left.is_warned else None,
        html.P(t("situation.closing_last" if left.is_last else "situation.closing_one")),
        footer(t, t("situation.close"), "close_event", event=event.id, revision=event.revision),
    ]
    return Dialog(t("situation.close_title", title=event.title(t)), body)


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
            number_input("depth_km", t("field.depth_km"), origin.depth_km if origin else None),
            look="fields",
        ),
        None if event else note(t("data.origin_by_region")),
        None
        if event
        else select(
            "study", t("situation.purpose"), {"": t("situation.happening"), "true": t("situation.for_study")}
        ),
        footer(t, t("app.save"), "edit_event", event=event.id)
        if event
        else footer(t, t("data.create"), "create_event"),
    )
    return Dialog(t("data.edit_event" if event else "app.new_event"), [body])
