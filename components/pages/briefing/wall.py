"""The wall screen: no controls, and large type."""

from collections.abc import Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from components.shell import banners, bar_data, when_and_how_large
from components.widgets import port_map
from components.widgets.chance import basis_tag, chance_cell, pin_tag
from components.widgets.elements import Child, classes, data
from components.widgets.port_words import cause_tag
from portquake.exports.changes import Change
from portquake.exports.words import action_text
from portquake.i18n import Translator
from portquake.service.briefing.news import latest_news, names_in
from portquake.service.view import EventView
from portquake.triage.result import PortResult

TOP = 10
_CHANGES = 3


def masthead(view: EventView, newest: str, bureau: str, t: Translator) -> list[Child]:
    event, origin = view.event, view.assessment.origin
    facts = [when_and_how_large(view, t), t.term(bureau)]
    elapsed = (
        [html.Small(t("briefing.since_quake")), html.B(id="elapsed", **data(since=origin.time.isoformat()))]
        if origin
        else []
    )
    age = (
        html.Small(id="age", **data(since=view.data_at.isoformat()))
        if view.data_at
        else html.Small(t("app.no_data_yet") if view.parts else "")
    )
    bar = html.Header(
        [
            html.Div([html.H1(event.title(t)), html.P(" · ".join(filter(None, facts)))]),
            html.Div(None if event.kind == "example" else elapsed, className="time"),
            html.Div(
                [html.Small("JST") if event.kind == "example" else age, html.B(id="clock")], className="time"
            ),
        ],
        id="bar",
        className="wall-bar",
        **bar_data(event, newest, t),
    )
    return [
        bar,
        html.Div(id="lost", role="alert"),
        html.Div(t("app.newer_event"), id="newer", className="banner"),
        *banners(view, t),
    ]


def skeleton(is_dark: bool, t: Translator) -> Component:
    still: dict[str, Any] = dict.fromkeys(
        ("zoomControl", "dragging", "scrollWheelZoom", "doubleClickZoom", "boxZoom", "keyboard", "touchZoom"),
        False,
    )
    chart = html.Div(
        [port_map.base_map("wall-markers", is_dark=is_dark, **still), port_map.legend(t)],
        className="map-pane",
    )
    return html.Div(
        [html.Div(id="wall-counts"), chart, html.Div(id="wall-list"), html.Div(id="wall-news")],
        className="wall",
    )


def top_ten(
    view: EventView, results: Sequence[PortResult], changes: Sequence[Change], t: Translator
) -> list[Child]:
    changed = {change.result.port.code for change in changes if view.event.kind != "example"}
    top = [result for result in results if result.rank or result.pin or result.affected][:TOP]
    rows = [_row(result, view, result.port.code in changed, t) for result in top]
    return rows or [
        html.P(t("briefing.none_known" if view.parts else "situation.standby"), className="empty")
    ]


def _row(result: PortResult, view: EventView, has_changed: bool, t: Translator) -> Component:
    visit = view.visits[result.port.code]
    return html.Div(
        [
            html.Span(result.rank, className="rank"),
            html.B([result.port.title(t), cause_tag(result, view, t), pin_tag(result, t)], className="name"),
            html.Span(
                [None if result.finding else basis_tag(result, t), action_text(result, t)], className="advice"
            ),
            chance_cell(result.chance, t),
            html.Span(
                [html.B(t(f"inspections.status_{visit.status}")), html.Small(visit.team)],
                className=f"status {visit.status}",
            ),
        ],
        className=classes("wall-row", changed=has_changed),
    )


def news(view: EventView, changes: Sequence[Change], t: Translator) -> list[Child]:
    if (latest := latest_news(view)) is None or not view.parts:
        return []
    words = [change.text(t) for change in changes[:_CHANGES]]
    if len(changes) > _CHANGES:
        words.append(t("app.more", count=len(changes) - _CHANGES))
    what = html.P(
        [html.B(f"{t('briefing.just_changed')} {latest.at:%H:%M}"), latest.fact.words(names_in(view, t))]
    )
    return [what, html.P("　/　".join(words) or t("briefing.no_changes"))]
