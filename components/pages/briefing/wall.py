"""The wall screen: no controls, and large type."""

import math
from collections.abc import Sequence
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from components.shell import bar_data, when_and_how_large
from components.widgets import map_legend, port_map
from components.widgets.chance import basis_tag, chance_cell, pin_tag
from components.widgets.elements import Child, classes, data
from components.widgets.port_words import cause_tag, is_prominent
from components.widgets.tsunami import tsunami_line
from portquake.exports.changes import Change
from portquake.exports.words import action_text
from portquake.i18n import Translator
from portquake.ports.scope import Scope
from portquake.service.briefing.news import latest_news, names_in
from portquake.service.view import EventView
from portquake.triage.result import PortResult

TOP = 10
# A warning takes a line more.
_ROWS_WITH_TSUNAMI = 7
_STANDING = 3
_CHANGES = 3


def masthead(view: EventView, newest: str, bureau: str, t: Translator) -> list[Child]:
    event, origin = view.event, view.assessment.origin
    facts = [when_and_how_large(view, t), t.term(Scope.within(view.assessment.register, bureau).name)]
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
            html.Div([html.H1(event.title(t)), html.P(t("wall.separator").join(filter(None, facts)))]),
            html.Div(None if event.kind == "example" else elapsed, className="time"),
            html.Div(
                [html.Small(t("wall.now")) if event.kind == "example" else age, html.B(id="clock")],
                className="time",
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
    ]


def skeleton(is_dark: bool, t: Translator) -> Component:
    still: dict[str, Any] = dict.fromkeys(
        ("zoomControl", "dragging", "scrollWheelZoom", "doubleClickZoom", "boxZoom", "keyboard", "touchZoom"),
        False,
    )
    chart = html.Div(
        [
            port_map.base_map("wall-markers", is_dark=is_dark, **still),
            map_legend.legend("wall-holds", t, is_dark=is_dark),
        ],
        className="map-pane",
    )
    return html.Div(
        [
            html.Div(id="wall-counts"),
            chart,
            html.Div(id="wall-list"),
            html.Div(id="wall-news"),
            dcc.Store(id="wall-sheet", data=0),
        ],
        className="wall",
    )


def sheet(
    view: EventView, scope: Scope, changes: Sequence[Change], number: int, t: Translator
) -> list[Child]:
    """Return one page of the ports. The worst few stand on every page, and the others take turns."""
    results = _listed([result for result in view.assessment.queue if scope.includes(result.port)])
    if not results:
        return [html.P(t("wall.none_known" if view.parts else "situation.standby"), className="empty")]
    is_held = any(result.tsunami.holds_quays for result in results)
    size = _ROWS_WITH_TSUNAMI if is_held else TOP
    turning = size - _STANDING
    sheets = max(1, math.ceil((len(results) - _STANDING) / turning))
    number %= sheets
    start = _STANDING + number * turning
    changed = {change.result.port.code for change in changes if view.event.kind != "example"}
    rows = [
        _row(result, view, result.port.code in changed, t)
        for result in (*results[:_STANDING], *results[start : start + turning])
    ]
    return [
        html.Div(rows, className=classes("wall-rows", turned=number > 0), style={"--rows": size}),
        _pager(number, sheets, len(results), t) if sheets > 1 else None,
    ]


def _listed(results: Sequence[PortResult]) -> list[PortResult]:
    """With no port affected, those under a tsunami warning matter most, and then the most shaken."""
    return (
        [result for result in results if is_prominent(result)]
        or [result for result in results if result.tsunami.holds_quays]
        or [result for result in results if result.rank][:TOP]
    )


def _pager(number: int, sheets: int, count: int, t: Translator) -> Component:
    parts = [
        html.B(t("wall.sheet", number=number + 1, sheets=sheets, count=count)),
        html.Span(t("wall.turning"), className="turning"),
        html.Span(t("wall.still"), className="still"),
    ]
    return html.Div(parts, className="wall-pager", **data(sheet=number, sheets=sheets))


def _row(result: PortResult, view: EventView, has_changed: bool, t: Translator) -> Component:
    visit = view.visits.get(result.port.code) if is_prominent(result) else None
    tags = [basis_tag(result, t), cause_tag(result, view, t), pin_tag(result, t)]
    status = [html.B(t(f"inspections.status_{visit.status}")), html.Small(visit.team)] if visit else []
    return html.Div(
        [
            html.Span(result.rank, className="rank"),
            html.Span([html.B(result.port.title(t)), *tags], className="name"),
            tsunami_line(result.tsunami, t),
            html.Span(html.B(action_text(result, t)) if view.parts else None, className="advice"),
            chance_cell(result.chance, t),
            html.Span(status, className=classes("status", visit.status if visit else "")),
        ],
        className=classes("wall-row", result.action, changed=has_changed),
    )


def news(view: EventView, changes: Sequence[Change], t: Translator) -> list[Child]:
    if (latest := latest_news(view)) is None or not view.parts:
        return []
    words = [change.text(t) for change in changes[:_CHANGES]]
    if len(changes) > _CHANGES:
        words.append(t("wall.more", count=len(changes) - _CHANGES))
    what = html.P(
        [html.B(f"{t('briefing.just_changed')} {latest.at:%H:%M}"), latest.fact.words(names_in(view, t))]
    )
    return [what, html.P("　／　".join(words) or t("wall.no_changes"))]
