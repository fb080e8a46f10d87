"""What surrounds every page: the header, the banners, the drawer's frame and the dialog's."""

from collections.abc import Sequence
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from components.widgets.controls import Modal
from components.widgets.elements import aria, button, classes, data, go_button, notice, origin_text, when
from components.widgets.forms import options
from portquake.exports.dates import time_text
from portquake.exports.figures import DRILL_MARK, NOTHING
from portquake.i18n import Translator
from portquake.resources import build_id
from portquake.service.situation.views import default_key
from portquake.service.view import EventView
from portquake.store.accounts import Account
from portquake.store.events import SITUATION, Event

NAVIGATION = ("triage", "compare", "inspections", "berths", "brief", "model", "data")

# `assets/live.js` changes these to have a desk's page, its drawer or a wall drawn again.
LIVE_STORES = ("live", "live-port", "live-wall")
_STORES = ("address", "place", "params", "selection", "action", "reply", "warm")
_PICKED = 60

INDEX = """<!DOCTYPE html>
<html lang="ja">
  <head>
    {%metas%}
    <title>{%title%}</title>
    <link rel="icon" type="image/svg+xml" href="/assets/icon.svg">
    {%css%}
  </head>
  <body>{%app_entry%}{%config%}{%scripts%}{%renderer%}</body>
</html>"""


def frame() -> list[Component]:
    """Return the layout that never changes. The address decides what fills it."""
    stores = (dcc.Store(id=name) for name in (*_STORES, *LIVE_STORES))
    dialog = Modal(
        children=[html.Div(id="dialog-error", role="alert"), html.Div(id="dialog-body")], id="modal"
    )
    return [
        *stores,
        html.Header(id="masthead", **data(build=build_id())),
        html.Div([html.Main(id="page"), html.Aside(id="drawer"), dialog], id="stage"),
        html.Div(id="busy", hidden=True),
        html.Div(id="progress", role="status"),
        html.Div(id="toast", role="status"),
        html.Div(id="chart-warmer", **aria(hidden="true")),
    ]


def masthead(
    view: EventView, events: Sequence[Event], page: str, account: Account, t: Translator
) -> list[Component | None]:
    event, other = view.event, "en" if t.lang == "ja" else "ja"
    page_name = t(f"app.page_{page}")
    language = html.Button(
        t("app.other_language"), className="button quiet language", lang=other, **data(go={"lang": other})
    )
    bar = html.Div(
        [
            html.A(t("app.skip"), href="#page", id="skip", className="button"),
            html.H1(page_name, className="unseen"),
            html.Span("Portquake", className="brand"),
            _picker(event, events, t),
            html.Div(
                [html.B([when_and_how_large(view, t), _others(view, t)]), _age(view, t)],
                className="event-facts",
            ),
            html.Nav([_tab(name, name == page, t) for name in NAVIGATION]),
            button(t("app.add_data"), "open_add", "primary"),
            language,
            _help(t),
            _account(account, t),
        ],
        id="bar",
        **bar_data(event, default_key(events), t),
        **data(role=account.role, page_name=page_name),
    )
    newer = html.Div(
        [t("app.newer_event"), go_button(t("app.open_it"), event=None, port=None)],
        id="newer",
        className="banner",
    )
    return [bar, html.Div(id="lost", role="alert"), newer]


def _tab(name: str, is_current: bool, t: Translator) -> Component:
    return html.Button(
        t(f"app.page_{name}"),
        className=classes("button", "tab", current=is_current),
        **aria(current="page" if is_current else "false"),
        **data(go={"page": name}),
    )


def _help(t: Translator) -> Component:
    """It opens in another tab, so that the ranking and any warning stay live behind it."""
    return html.A(
        t("app.help"),
        href=f"/help?lang={t.lang}",
        target="_blank",
        id="help",
        className="button quiet",
        **aria(label=t("app.help_label")),
    )


def _account(account: Account, t: Translator) -> Component | None:
    if not account.name:
        return None
    leave = html.Form(html.Button(t("access.sign_out"), className="button"), method="post", action="/logout")
    menu = html.Div([html.B(account.name), t(f"access.role_{account.role}"), leave], className="card")
    return html.Details([html.Summary(account.name[0].upper(), title=account.name), menu], id="account")


def bar_data(event: Event, newest: str, t: Translator) -> dict[str, Any]:
    """Return what the scripts read from a page's header."""
    title = f"[{DRILL_MARK}] {event.title(t)}" if event.kind == "drill" else event.title(t)
    return data(event=event.id, newest=newest, title=title, words=_words(t))


def when_and_how_large(view: EventView, t: Translator) -> str:
    origin = view.assessment.origin
    return origin_text(origin, t) if origin else t("app.time_unknown") if view.parts else ""


def _others(view: EventView, t: Translator) -> str:
    return t("app.other_quakes", count=len(view.parts) - 1) if len(view.parts) > 1 else ""


def _words(t: Translator) -> dict[str, str]:
    """Return the sentences that scripts show, their ``%`` marks yet to be filled in."""
    names = ("lost", "stale", "sending", "measuring", "send_failed", "age_now", "age_min", "age_h", "age_d")
    return {
        name: t(f"app.js_{name}")
        for name in (
            *names,
            "zoom_in",
            "zoom_out",
            "too_large",
            "days",
            "hours",
            "minutes",
            "copied",
            "go_back",
            "close",
            "discard",
            "discard_yes",
            "unchosen",
            "overtaken",
            "chime_muted",
        )
    }


def _picker(event: Event, events: Sequence[Event], t: Translator) -> Component:
    choices: dict[str, dict[str, str]] = {name: {} for name in ("open", "drill", "closed", "example")}
    for other in events:
        group = other.kind if other.kind != "real" else "open" if other.is_open else "closed"
        prefix = t("app.drill_prefix") if group == "drill" else ""
        if group == "drill" and (other.is_open or other.situation == event.id):
            # Events come newest first, so the drill keeps the name of the earthquake that began it.
            choices[group][other.situation] = prefix + t(
                "situation.whole_drill", title=other.title(t), time=time_text(other.created_at)
            )
        if len(choices[group]) < _PICKED or other.id == event.id:
            choices[group][other.id] = prefix + other.title(t)
    whole = t("situation.picker", count=sum(other.is_open and other.kind == "real" for other in events))
    groups: list[Component] = [
        html.Option(t("app.new_event_option"), value="+"),
        *options({SITUATION: whole}, event.id),
        *(
            html.Optgroup(options(found, event.id), label=t(f"app.kind_{name}"))
            for name, found in choices.items()
            if found
        ),
    ]
    return html.Select(groups, id="event-picker", **aria(label=t("field.event")))


def _age(view: EventView, t: Translator) -> Component:
    if view.event.kind == "example":
        return html.Span(t("app.example"))
    if view.data_at is None:
        return html.Span(t("app.no_data_yet") if view.parts else "")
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
        go_button(t("inspections.earlier"), at=before[-2].revision) if len(before) > 1 else None,
        go_button(t("inspections.later"), at=after[0].revision) if after else None,
        go_button(t("inspections.back_to_now"), "small", at=None),
    ]
    words = t("inspections.replaying", time=f"{before[-1].at:%Y-%m-%d %H:%M:%S}" if before else NOTHING)
    return html.Div([html.B(words), *steps], id="replay", className="banner replay")


def unknown_event(event_id: str, t: Translator) -> Component:
    return html.Div(notice("warn", t("store.no_event", id=event_id)), id="unknown-event")
