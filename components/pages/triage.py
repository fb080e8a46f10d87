"""The Triage page: counts, the map and the ranked list."""

from collections import Counter
from collections.abc import Sequence

from dash import html
from dash.development.base_component import Component

from components.widgets import port_map
from components.widgets.chance import basis_tag, chance_cell, pin_tag, psi_figure
from components.widgets.colours import CLASS_COLOURS
from components.widgets.elements import Child, button, classes, data, go_button, more, note, notice, tag
from components.widgets.forms import param_search, param_select
from components.widgets.port_words import cause_tag, progress_text
from portquake.exports.words import action_text, class_text
from portquake.i18n import Translator
from portquake.ports.register import Port
from portquake.service.view import EventView
from portquake.triage.judgement import CALLS_FOR_INSPECTION
from portquake.triage.result import PortResult

_LISTED = 150
_TILES = {
    "damaged": (("respond", "damaged"), "var(--alarm)"),
    "severe": (("severe",), CLASS_COLOURS["severe"]),
    "substantial": (("substantial",), CLASS_COLOURS["substantial"]),
    "reinspect": (("reinspect",), "var(--warn)"),
    "doubt": (("slight_in_doubt", "none_in_doubt"), "var(--warn)"),
    "slight": (("slight",), CLASS_COLOURS["slight"]),
    "none": (("none",), CLASS_COLOURS["none"]),
    "clear": (("clear",), "var(--accent)"),
    "no_data": (("no_data",), "var(--muted)"),
}


def skeleton(view: EventView, query: str, bureau: str, t: Translator) -> Component:
    """Return the parts that outlive a change of data: the map and the filters."""
    bureaus = view.assessment.register.bureaus
    filters = [
        param_search("q", t("triage.search"), query),
        param_select(
            "bureau",
            t("field.bureau"),
            {"": t("triage.all_bureaus")} | {b: t.term(b) for b in bureaus},
            bureau,
        ),
    ]
    return html.Div(
        [
            html.Div(id="triage-top"),
            html.Div(
                [
                    port_map.base_map("triage-markers"),
                    port_map.legend(t),
                    html.Div(id="map-tools", className="map-tools"),
                ],
                className="map-pane",
            ),
            html.Div(
                [html.Div(filters, className="filters"), html.Div(id="triage-list")], className="list-pane"
            ),
        ],
        className="triage",
    )


def counts(results: Sequence[PortResult], t: Translator) -> Component:
    """Count ports by what to do about them."""
    found = Counter[str](result.action for result in results)
    tiles = []
    for name, (actions, colour) in _TILES.items():
        count = sum(found[action] for action in actions)
        if count or name in CALLS_FOR_INSPECTION:
            words = [html.Strong(count), html.B(t(f"triage.short_{name}"))]
            look = classes("count", name, zero=count == 0)
            tiles.append(html.Div(words, className=look, style={"--class": colour}))
    return html.Div(tiles, className="counts")


def data_notice(view: EventView, t: Translator) -> Component | None:
    """Say what was handed in but is not in the ranking."""
    found = {
        "unmatched": len(view.assessment.unmatched),
        "strays": len(view.assessment.stray_stations),
        "rejected": len(view.shaken.left_out),
    }
    problems = [t(f"triage.left_{name}", count=count) for name, count in found.items() if count]
    if not problems:
        return None
    return notice(
        "warn", html.B(t("triage.left_out")), " · ".join(problems), go_button(t("triage.review"), page="data")
    )


def ranked_list(view: EventView, results: Sequence[PortResult], t: Translator) -> list[Child]:
    ranked = [result for result in results if result.rank or result.pin or result.affected]
    unknown = [result.port for result in results if not (result.rank or result.pin or result.affected)]
    parts: list[Child] = []
    if not view.assessment.ranked:
        text = t(
            "triage.none_in_reach"
            if view.assessment.stations
            else "triage.empty"
            if view.parts
            else "situation.standby"
        )
        parts.append(
            html.Div([html.P(text), button(t("app.add_data"), "open_add", "primary")], className="empty")
        )
    if ranked:
        titles = [html.Span(t(f"field.{name}")) for name in ("rank", "port", "psi", "probability_and_band")]
        parts.append(html.Div(titles, className="port-row titles"))
        parts += [port_row(result, view, t) for result in ranked[:_LISTED]]
        parts.append(more(len(ranked) - _LISTED, t))
    if unknown:
        parts.append(_without_data(unknown, t))
    return parts or [note(t("triage.no_match"))]


def port_row(result: PortResult, view: EventView, t: Translator) -> Component:
    tags = [basis_tag(result, t), cause_tag(result, view, t), pin_tag(result, t)]
    if (found_damaged := view.found_damaged.get(result.port.code)) is not None:
        tags.append(tag(t("triage.was_damaged" if found_damaged else "triage.was_undamaged"), "past"))
    detail = class_text(result, t)
    advice: list[Child] = [
        html.B(action_text(result, t)),
        progress_text(result.inspection, t) if result.inspection else detail,
    ]
    return html.Button(
        [
            html.Span(result.rank, className="rank"),
            html.Span([html.B(result.port.title(t)), *tags], className="name"),
            html.Span(
                advice,
                className=classes("advice", doubt=result.told.in_doubt or result.action == "reinspect"),
            ),
            html.Span(psi_figure(result), className="psi"),
            chance_cell(result.chance, t),
        ],
        type="button",
        className="port-row",
        **data(port=result.port.code),
    )


def _without_data(ports: Sequence[Port], t: Translator) -> Component:
    chips = [html.Button(port.title(t), type="button", **data(port=port.code)) for port in ports[:_LISTED]]
    title = html.H3(t("triage.no_data_count", count=len(ports)))
    return html.Div(
        [title, html.Div(chips, className="chips"), more(len(ports) - _LISTED, t)], className="no-data"
    )
