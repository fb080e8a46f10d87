"""What the home page and the wall show between earthquakes."""

from collections.abc import Sequence

from dash import html
from dash.development.base_component import Component

from components.widgets.elements import Child, button, data, go_button, note, origin_text, row, when
from portquake.exports.tsunami_words import summary_lines
from portquake.i18n import Translator
from portquake.service.view import EventView
from portquake.store.events import SITUATION, Event

_LISTED = 6


def standby(view: EventView, events: Sequence[Event], t: Translator) -> Component:
    """``assets/standby.js`` keeps the inputs' times current, and works the chime's switch."""
    past = [event for event in events if event.situation == SITUATION and not event.is_for_study]
    past.sort(key=lambda event: event.origin.time if event.origin else event.created_at, reverse=True)
    facts: list[tuple[str, Child]] = [
        *((t(f"health.{name}"), html.Span(**data(input=name))) for name in ("feed", "watch", "mail")),
        (t("health.last_data"), when(max(e.created_at for e in past)) if past else t("app.no_data_yet")),
        (t("tsunami.title"), " ".join(summary_lines(view.tsunami, t))),
    ]
    tools = row(
        button(t("app.add_data"), "open_add", "primary"),
        button(t("tsunami.enter"), "open_tsunami"),
        button(t("drill.new_drill"), "open_drill"),
        html.Button(t("health.chime"), type="button", className="button", **data(chime="")),
    )
    return html.Section(
        [
            html.H2(t("health.standby"), className="calm"),
            html.H2(t("health.standby_failing"), className="failing"),
            html.P(t("health.standby_lead")),
            html.Dl([part for title, value in facts for part in (html.Dt(title), html.Dd(value))]),
            tools,
            html.H3(t("health.recent")) if past else None,
            html.Ul([_line(event, t) for event in past[:_LISTED]]) if past else None,
            None if past else note(t("health.none_yet")),
        ],
        id="standby",
    )


def _line(event: Event, t: Translator) -> Component:
    title = (
        event.title(t) if event.name or not event.origin else f"{origin_text(event.origin, t)} {event.region}"
    )
    state = t(f"situation.state_{event.closed.fact.why}") if event.closed else ""
    return html.Li([go_button(title.strip(), event=event.id), html.Small(state)])
