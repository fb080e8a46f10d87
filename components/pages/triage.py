"""The Triage page: counts, the map and the ranked list."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from components.widgets import map_legend, port_map
from components.widgets.chance import basis_tag, chance_cell, pin_tag
from components.widgets.elements import Child, button, classes, data, note, tag
from components.widgets.forms import param_search
from components.widgets.port_words import cause_tag, is_prominent, progress_text, use_line
from components.widgets.scope import scope_chooser
from components.widgets.tsunami import state_style, tsunami_line
from portquake.exports.words import advice_text, class_text, is_urgent, psi_figure
from portquake.i18n import Translator
from portquake.jma.tsunami_states import HOLDING, state_name
from portquake.ports.scope import Scope
from portquake.service.view import EventView
from portquake.triage.result import PortResult

# Every row is drawn again whenever data comes, and hundreds would make that slow.
_LISTED = 60
# A fold over so few quiet ports would save nothing.
_NOT_WORTH_FOLDING = 10


def skeleton(view: EventView, query: str, bureau: str, t: Translator) -> Component:
    """Return the parts that outlive a change of data: the map and the filters."""
    register = view.assessment.register
    filters = [
        param_search("q", t("triage.search"), query),
        scope_chooser(register, Scope.within(register, bureau), t),
    ]
    chart = [
        port_map.base_map("triage-markers"),
        map_legend.legend("triage-holds", t),
        html.Div(id="map-tools", className="map-tools"),
    ]
    # The list comes before the map, so that the keyboard reaches the answer first.
    return html.Div(
        [
            html.Div(id="triage-top"),
            html.Section(
                [html.Div(filters, className="filters"), html.Div(id="triage-list")],
                className="list-pane",
                **_named(t("triage.list")),
            ),
            html.Section(chart, className="map-pane", **_named(t("triage.map"))),
        ],
        className="triage",
    )


def _named(label: str) -> dict[str, Any]:
    return {"aria-label": label}


def ranked_list(view: EventView, scope: Scope, unfolded: str, t: Translator) -> list[Child]:
    """List the ports that need thought. The others are counted in folds, of which one may be open."""
    listed: list[PortResult] = []
    folds = defaultdict[str, list[PortResult]](list)
    for result in view.assessment.queue:
        if scope.includes(result.port):
            (listed if is_prominent(result) else folds[_fold_of(result)]).append(result)
    later = listed[_LISTED:]
    # A port to inspect again can rank low, and is still not to be folded away.
    listed = [*listed[:_LISTED], *filter(is_urgent, later)]
    folds["rest"] = [result for result in later if not is_urgent(result)]
    if not folds["rest"] and len(folds["none"]) <= _NOT_WORTH_FOLDING:
        listed += folds.pop("none")

    parts = [_nothing_ranked(view, t), *_rows(listed, view, t)]
    for name in ("rest", *reversed(HOLDING), "no_data", "none"):
        # Between earthquakes there is nothing to be known of any port, unless a tsunami is.
        if folds[name] and (view.parts or name in HOLDING):
            parts.append(_fold(name, len(folds[name]), name == unfolded, t))
            parts += _unfolded(name, folds[name], view, t) if name == unfolded else []
    return parts


def search_list(view: EventView, scope: Scope, query: str, t: Translator) -> list[Child]:
    """List whatever ports match, quiet or not, and those outside the scope after the officer's own."""
    register = view.assessment.register
    found = [result for result in view.assessment.queue if register.matches(result.port, query)]
    found.sort(key=lambda result: not scope.includes(result.port))
    if not found:
        return [note(t("triage.no_match"))]
    rest = len(found) - _LISTED
    return [
        *_rows(found[:_LISTED], view, t, scope),
        note(t("triage.more_matches", count=rest)) if rest > 0 else None,
    ]


def _fold_of(result: PortResult) -> str:
    return result.tsunami.state if result.tsunami.holds_quays else result.action


def _fold(name: str, count: int, is_open: bool, t: Translator) -> Component:
    words: list[Child]
    if state := next((state for state in HOLDING if state == name), None):
        order = t("tsunami.stay_off", state=state_name(state, t))
        words = [
            html.B(order, className="quay-hold", style=state_style(state)),
            t("triage.fold_held", count=count),
        ]
    else:
        words = [t(f"triage.fold_{name}", count=count)]
    aria: dict[str, Any] = {"aria-expanded": str(is_open).lower()}
    return html.Button(
        words,
        type="button",
        className=f"port-fold {name}",
        tabIndex=-1,
        **aria,
        **data(go={"unfold": None if is_open else name}, fold=name),
    )


def _unfolded(name: str, results: Sequence[PortResult], view: EventView, t: Translator) -> list[Child]:
    """Past the first rows, names alone keep the page quick. Those that need thought all get a row."""
    count = {"rest": len(results), "no_data": 0}.get(name, _LISTED)
    chips = [
        html.Button(result.port.title(t), type="button", tabIndex=-1, **data(port=result.port.code))
        for result in results[count:]
    ]
    rows = [port_row(result, view, t) for result in results[:count]]
    return [*rows, html.Div(chips, className="chips") if chips else None]


def _nothing_ranked(view: EventView, t: Translator) -> Component | None:
    if view.assessment.ranked:
        return None
    if view.assessment.stations:
        text = t("triage.none_in_reach")
    else:
        text = t("triage.empty" if view.parts else "situation.standby")
    return html.Div([html.P(text), button(t("app.add_data"), "open_add", "primary")], className="empty")


def _rows(
    results: Sequence[PortResult], view: EventView, t: Translator, scope: Scope | None = None
) -> list[Child]:
    if not results:
        return []
    titles = [html.Span(t(f"field.{name}")) for name in ("rank", "port", "psi")]
    return [
        html.Div([*titles, html.Span(t("triage.chance_title"))], className="port-row titles"),
        *(port_row(r, view, t, is_outside=scope is not None and not scope.includes(r.port)) for r in results),
    ]


def _detail(result: PortResult, t: Translator) -> str:
    if (inspection := result.inspection) is None:
        return class_text(result, t)
    # A berth and its use are a whole report, so the want of lengths is not worth saying.
    return "" if inspection.berths and not inspection.surveyed_m else progress_text(inspection, t)


def port_row(result: PortResult, view: EventView, t: Translator, *, is_outside: bool = False) -> Component:
    result = result.as_told
    tags = [basis_tag(result, t), pin_tag(result, t)]
    if (found_damaged := view.found_damaged.get(result.port.code)) is not None:
        tags.append(tag(t("triage.was_damaged" if found_damaged else "triage.was_undamaged"), "past"))
    if is_outside:
        tags.append(tag(t("triage.is_outside")))
    advice: list[Child] = [
        html.B(advice_text(result, t)),
        _detail(result, t),
        cause_tag(result, view, t),
        use_line(result, t),
    ]
    is_doubted = result.action in ("reinspect", "slight_in_doubt", "none_in_doubt")
    return html.Button(
        [
            html.Span(result.rank, className="rank"),
            html.Span([html.B(result.port.title(t)), *tags], className="name"),
            tsunami_line(result.tsunami, t),
            html.Span(advice, className=classes("advice", doubt=is_doubted)),
            html.Span(psi_figure(result), className="psi"),
            chance_cell(result.chance, t),
        ],
        type="button",
        className=f"port-row {result.action}",
        # assets/port_list.js makes one of them the list's Tab stop.
        tabIndex=-1,
        **data(port=result.port.code),
    )
