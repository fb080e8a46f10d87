"""What surrounds every page: the header, the banners, the drawer's frame and the dialog's."""

from collections.abc import Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html
from dash.development.base_component import Component

from components.forms import options
from components.widgets import button, data, go_button, origin_text, when
from portquake.i18n import Translator
from portquake.resources import build_id
from portquake.service.view import EventView
from portquake.store.events import Event

NAVIGATION = ("triage", "compare", "inspections", "model", "data")

INDEX = """<!DOCTYPE html>
<html>
  <head>
    {%metas%}
    <title>{%title%}</title>
    <link rel="icon" type="image/svg+xml" href="/assets/icon.svg">
    {%css%}
  </head>
  <body>{%app_entry%}<footer>{%config%}{%scripts%}{%renderer%}</footer></body>
</html>"""

_THEME = {
    "fontFamily": "var(--font)",
    "defaultRadius": 6,
    "primaryColor": "harbour",
    "colors": {
        "harbour": [
            *("#edf3f9", "#d6e4f1", "#adc7e0", "#81a8ce", "#5a8dbd"),
            *("#356c9e", "#1d4f7c", "#184268", "#133553", "#0e283f"),
        ]
    },
}


def frame() -> Any:
    """Return the layout that never changes. The address decides what fills it."""
    stores = (
        dcc.Store(id=name)
        for name in ("address", "place", "params", "selection", "live", "action", "reply", "warm")
    )
    dialog = dmc.Modal(
        [html.Div(id="dialog-error", role="alert"), html.Div(id="dialog-body")],
        id="dialog",
        zIndex=2000,
        closeOnClickOutside=False,
        transitionProps={"duration": 0},
        padding="lg",
    )
    return dmc.MantineProvider(
        [
            *stores,
            html.Div(id="masthead", **data(build=build_id())),
            html.Div([html.Main(id="page"), html.Aside(id="drawer")], id="stage"),
            dialog,
            html.Div(id="busy", hidden=True),
            html.Div(id="progress", role="status"),
            html.Div(id="toast", role="status"),
            html.Div(id="chart-warmer"),
        ],
        theme=_THEME,
        forceColorScheme="light",
    )


def masthead(view: EventView, events: Sequence[Event], page: str, t: Translator) -> list[Component | None]:
    event, other = view.event, "en" if t.lang == "ja" else "ja"
    links = [
        go_button(t(f"app.page_{name}"), "tab current" if name == page else "tab", page=name)
        for name in NAVIGATION
    ]
    bar = html.Header(
        [
            html.Span("Portquake", className="brand"),
            _picker(event, events, t),
            html.Div(
                [html.B(origin_text(event.origin) if event.origin else t("app.time_unknown")), _age(view, t)],
                className="event-facts",
            ),
            html.Nav(links),
            button(t("app.add_data"), "open_add", "primary"),
            go_button(t("app.other_language"), "quiet language", lang=other),
        ],
        id="bar",
        **data(event=event.id, newest=events[0].id, lang=t.lang, title=event.title(t), words=words(t)),
    )
    example = html.Div([html.B(t("app.example")), t("app.example_text")], className="banner example")
    newer = html.Div(
        [t("app.newer_event"), go_button(t("app.open_it"), event=None, port=None)],
        id="newer",
        className="banner",
    )
    return [bar, html.Div(id="lost", role="alert"), newer, example if event.kind == "example" else None]


def words(t: Translator) -> dict[str, str]:
    """Return the sentences that scripts show, their ``%`` marks yet to be filled in."""
    names = ("lost", "stale", "sending", "measuring", "send_failed", "age_now", "age_min", "age_h", "age_d")
    return {name: t(f"app.js_{name}") for name in (*names, "zoom_in", "zoom_out", "close", "too_large")}


def _picker(event: Event, events: Sequence[Event], t: Translator) -> Component:
    def group(label: str, is_example: bool) -> Component | None:
        choices = {e.id: e.title(t) for e in events if (e.kind == "example") == is_example}
        return html.Optgroup(options(choices, event.id), label=label) if choices else None

    groups = [
        html.Option(t("app.new_event_option"), value="+"),
        group(t("app.events"), False),
        group(t("app.examples"), True),
    ]
    aria: dict[str, Any] = {"aria-label": t("field.event")}
    return html.Select([g for g in groups if g is not None], id="event-picker", **aria)


def _age(view: EventView, t: Translator) -> Component:
    if view.event.kind == "example":
        return html.Span(t("app.example"))
    if view.data_at is None:
        return html.Span(t("app.no_data_yet"))
    return html.Span(id="age", title=when(view.data_at), **data(since=view.data_at.isoformat()))


def page_body() -> Component:
    return html.Div(id="page-body", className="scroller")


def drawn(view: EventView, *children: Any, look: str = "") -> Component:
    """Mark what is drawn with its revision, which ``assets/live.js`` compares with the server's."""
    return html.Div(list(children), className=look, **data(revision=view.event.revision, of=view.event.id))


def replay_banner(now: EventView, revision: int, t: Translator) -> Component:
    """Say unmistakably that the past is on screen, and step through it."""
    before = [entry for entry in now.history if entry.revision <= revision]
    after = [entry for entry in now.history if entry.revision > revision]
    steps = [
        go_button(t("inspect.earlier"), at=before[-2].revision) if len(before) > 1 else None,
        go_button(t("inspect.later"), at=after[0].revision) if after else None,
        go_button(t("inspect.back_to_now"), "small", at=None),
    ]
    words = t("inspect.replaying", time=f"{before[-1].at:%Y-%m-%d %H:%M:%S}")
    return html.Div([html.B(words), *steps], id="replay", className="banner replay")
