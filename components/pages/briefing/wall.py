"""The wall screen: no controls, and large type."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from components.shell import bar_data, when_and_how_large
from components.widgets import map_legend, port_map
from components.widgets.chance import basis_tag, chance_cell, pin_tag
from components.widgets.elements import Child, classes, data
from components.widgets.port_words import cause_tag, is_prominent, use_line
from components.widgets.tsunami import tsunami_line, tsunami_tag
from portquake.exports.berth_words import berths_of
from portquake.exports.changes import Change, changes_since, snapshot
from portquake.exports.words import action_text, advice_text, is_urgent, shock_text
from portquake.i18n import Translator
from portquake.jma.tsunami_states import STATES, State, state_name
from portquake.journal.entry import Fact
from portquake.journal.ports import AboutPort
from portquake.ports.scope import Scope
from portquake.service.briefing.news import latest_news, names_in
from portquake.service.view import EventView
from portquake.triage.assessment import Assessment
from portquake.triage.result import UNTOLD, PortResult

TOP = 10
# A row's share of the list's height, by its lines: a warning takes one more, and so does the use of berths.
_ROW_PERCENT = (100 // TOP, 14, 20)
_BANNER_PERCENT = 5
# Hundreds of full rows would take a quarter of an hour to come round. The rest get a line, two abreast.
_IN_FULL, _LINE_PERCENT = 20, 4.5
_STANDING = 3
# A great earthquake leaves a hundred ports in doubt, and the urgent ones must come round again soon.
_URGENT_SHEET_S, _OTHER_SHEET_S = 10, 5
_CHANGES = 3


def masthead(view: EventView, newest: str, bureau: str, t: Translator) -> list[Child]:
    event, origin = view.event, view.assessment.origin
    facts = [when_and_how_large(view, t), t.term(Scope.within(view.assessment.register, bureau).name)]
    title = event.title(t)
    if len(view.parts) > 1:
        # The situation's own title is too long for type this large, and would lose its end.
        title, others = view.parts[0].event.title(t), view.parts[1:]
        shocks = t("triage.comma").join(shock_text(other.assessment.origin, t) for other in others)
        facts.append(t("wall.other_shocks", count=len(others), shocks=shocks))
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
    bar = html.Div(
        [
            html.Div([html.H1(title), html.P(t("wall.separator").join(filter(None, facts)))]),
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
            dcc.Store(id="wall-head"),
        ],
        className="wall",
    )


def sheets(
    view: EventView, before: Assessment | None, scope: Scope, t: Translator, banners: int = 0
) -> list[Component]:
    """Return the pages of ports. The worst few stand on every page, and the others take turns.

    ``banners`` take their room from the list. It then has fewer rows to a page, and they stay as large.
    """
    results = _listed([result for result in view.assessment.queue if scope.includes(result.port)])
    if not results:
        return [html.P(t("briefing.none_known" if view.parts else "situation.standby"), className="empty")]
    room = 100 - _BANNER_PERCENT * max(0, banners - 1)
    full = max([_IN_FULL, *(n for n, r in enumerate(results, 1) if r.finding == "damaged" or r.pin)])
    turns = _turns(results[:full], room)
    abreast = 2 * max(1, int((room - sum(map(_height_percent, results[:_STANDING]))) / _LINE_PERCENT))
    lots = [results[first : first + abreast] for first in range(full, len(results), abreast)]
    changed = {
        change.result.port.code for change in _changes(view, before, scope) if view.event.kind != "example"
    }
    rows = {r.port.code: _row(r, view, r.port.code in changed, t) for r in results[:full]}

    count = len(turns) + len(lots)

    def sheet(number: int, shown: Sequence[PortResult]) -> Component:
        listed = [rows[r.port.code] for r in (*results[:_STANDING], *shown) if r.port.code in rows]
        if lines := [_line(result, t) for result in shown if result.port.code not in rows]:
            listed.append(html.Div(lines, className="wall-lines", style={"--lines": abreast // 2}))
        seconds = _URGENT_SHEET_S if any(map(is_urgent, shown)) else _OTHER_SHEET_S
        pager = _pager(number, count, len(results), seconds, t) if count > 1 else None
        parts = [html.Div(listed, className=classes("wall-rows", turned=number > 0)), pager]
        return html.Div(parts, className="wall-sheet", style={"--room": room})

    return [sheet(number, shown) for number, shown in enumerate((*turns, *lots))]


def _height_percent(result: PortResult) -> int:
    return _ROW_PERCENT[int(result.tsunami.holds_quays) + int(bool(berths_of(result)))]


def _turns(results: Sequence[PortResult], room: int) -> list[list[PortResult]]:
    """Share out the ports after the standing ones, as many to a page as there is room for."""
    room -= sum(map(_height_percent, results[:_STANDING]))
    turns: list[list[PortResult]] = [[]]
    for result in results[_STANDING:]:
        if turns[-1] and sum(map(_height_percent, (*turns[-1], result))) > room:
            turns.append([])
        turns[-1].append(result)
    return turns


def _listed(results: Sequence[PortResult]) -> list[PortResult]:
    """With no port affected, those under a tsunami warning matter most, and then the most shaken."""
    # While the urgent ports do not fit on a page, the rest would only keep them off the screen.
    if len(urgent := [result for result in results if is_urgent(result) or result.pin]) > TOP:
        return urgent
    return (
        [result for result in results if is_prominent(result)]
        or [result for result in results if result.tsunami.holds_quays]
        or [result for result in results if result.rank][:TOP]
    )


def _pager(number: int, sheets: int, count: int, seconds: int, t: Translator) -> Component:
    parts = [
        html.B(t("wall.sheet", number=number + 1, sheets=sheets, count=count)),
        html.Span(t("wall.turning"), className="turning"),
        html.Span(t("wall.still"), className="still"),
    ]
    return html.Div(parts, className="wall-pager", **data(seconds=seconds))


def _row(result: PortResult, view: EventView, has_changed: bool, t: Translator) -> Component:
    result = result.as_told
    advice = [
        tsunami_line(result.tsunami, t),
        html.B(advice_text(result, t), className="action") if view.parts else None,
        cause_tag(result, view, t),
        use_line(result, t),
        _status(result, view, t),
    ]
    tags = [basis_tag(result, t), pin_tag(result, t)] if view.parts else []
    return html.Div(
        [
            html.Span(result.rank, className="rank"),
            html.Span([html.B(result.port.title(t)), *tags], className="name"),
            html.Span(advice, className="advice"),
            chance_cell(result.chance, t),
        ],
        className=classes("wall-row", result.action, changed=has_changed),
        style={"--share": _height_percent(result)},
    )


def _line(result: PortResult, t: Translator) -> Component:
    area = result.tsunami
    parts = [
        html.Span(result.rank, className="rank"),
        html.Span([html.B(result.port.title(t))], className="name"),
        tsunami_tag(area, t) if area.holds_quays else html.Span(action_text(result, t)),
    ]
    return html.Div(parts)


def _status(result: PortResult, view: EventView, t: Translator) -> Component | None:
    visit = view.visits.get(result.port.code)
    if visit is None or not is_prominent(result):
        return None
    words = [html.Small(visit.team), html.B(t(f"inspections.status_{visit.status}"))]
    return html.Span(words, className=f"status {visit.status}")


def _hold_first(view: EventView, fact: Fact, t: Translator) -> Component | None:
    """A berth that is reported usable is not, while its quays are held."""
    result = view.assessment.by_code.get(fact.port) if isinstance(fact, AboutPort) else None
    return tsunami_tag(result.tsunami, t) if result else None


def news(view: EventView, before: Assessment | None, scope: Scope, t: Translator) -> list[Child]:
    """Say what came in last, and what it changed. ``before`` is how things stood until then."""
    if (latest := latest_news(view)) is None or not view.parts:
        return []
    changes = _changes(view, before, scope)
    words = _tsunami_news(view, before, scope, t) + [change.text(t) for change in changes[:_CHANGES]]
    what: list[Child] = [
        html.B(f"{t('briefing.just_changed')} {latest.at:%H:%M}"),
        _hold_first(view, latest.fact, t),
        latest.fact.words(names_in(view, t)),
        # The next line is cut where the screen ends, so the count goes here.
        html.Span(t("wall.changed", count=len(changes))) if len(changes) > 1 else None,
    ]
    return [html.P(what), html.P("　／　".join(words) or t("wall.no_changes"))]


def _changes(view: EventView, before: Assessment | None, scope: Scope) -> list[Change]:
    changes = changes_since(snapshot(before) if before else {}, view.assessment)
    return [change for change in changes if scope.includes(change.result.port)]


def _tsunami_news(view: EventView, before: Assessment | None, scope: Scope, t: Translator) -> list[str]:
    """A warning changes no port's action, and must not pass for an update that changed nothing."""
    earlier = {result.port.code: result.tsunami for result in before.ports} if before else {}
    moved = Counter[State]()
    for result in view.assessment.ports:
        was, now = earlier.get(result.port.code, UNTOLD), result.tsunami
        if scope.includes(result.port) and was.state != now.state and (was.holds_quays or now.holds_quays):
            moved[now.state] += 1
    return [
        t("wall.tsunami_now", state=state_name(state, t), count=moved[state])
        for state in reversed(STATES)
        if moved[state]
    ]
