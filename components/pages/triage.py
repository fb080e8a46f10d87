"""The Triage page: counts, the map and the ranked list."""

from collections import Counter
from collections.abc import Sequence

from dash import html
from dash.development.base_component import Component

from components.widgets import port_map
from components.widgets.chance import action_text, basis_tag, chance_cell, pin_tag, psi_figure
from components.widgets.colours import CLASS_COLOURS
from components.widgets.elements import Child, button, classes, data, go_button, more, note, notice, tag
from components.widgets.forms import param_search, param_select
from components.widgets.port_words import progress_text
from portquake.i18n import Translator
from portquake.ports.register import Port
from portquake.records import Flag
from portquake.service.view import EventView
from portquake.triage.assessment import PortResult
from portquake.triage.judgement import LEAST_PSI

_LISTED = 150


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


def counts(results: Sequence[PortResult], t: Translator, *, tersely: bool = False) -> Component:
    # A port that inspection has settled leaves its class: damage at PSI 5 is not "very unlikely".
    found: Counter[str | None] = Counter(result.finding or result.psi_class for result in results)
    doubts = Counter(result.psi_class for result in results if result.in_doubt and not result.finding)
    tiles = [
        _tile(
            found[name],
            t(f"triage.short_{name}" if tersely else f"triage.class_{name}"),
            t("triage.in_doubt_count", count=doubts[name]) if doubts[name] else t(f"triage.action_{name}"),
            CLASS_COLOURS[name],
            classes(in_doubt=doubts[name] > 0),
        )
        for name in LEAST_PSI
    ]
    unknown = _tile(found[None], t("triage.basis_no_data"), t("triage.action_no_data"), None)
    damaged, clear = (
        _tile(
            found[name],
            t(f"triage.short_{name}" if tersely else f"triage.basis_{name}"),
            t("triage.by_inspection"),
            colour,
        )
        if found[name]
        else None
        for name, colour in (("damaged", "var(--ink)"), ("clear", "var(--accent)"))
    )
    return html.Div([damaged, *tiles, clear, unknown], className="counts")


def _tile(count: int, title: str, detail: str, colour: str | None, look: str = "") -> Component:
    look = classes("count", look, zero=count == 0, unknown=colour is None)
    return html.Div(
        [html.Strong(count), html.B(title), html.Span(detail)], className=look, style={"--class": colour}
    )


def data_notice(view: EventView, t: Translator) -> Component | None:
    """Say what was handed in but is not in the ranking."""
    stations = view.assessment.stations
    found = {
        "unmatched": len(view.assessment.unmatched),
        "strays": sum(Flag.OTHER_EARTHQUAKE in station.flags for station in stations),
        "rejected": len(view.rejections),
    }
    problems = [t(f"triage.left_{name}", count=count) for name, count in found.items() if count]
    if not problems:
        return None
    return notice(
        "warn", html.B(t("triage.left_out")), " · ".join(problems), go_button(t("triage.review"), page="data")
    )


def ranked_list(view: EventView, results: Sequence[PortResult], t: Translator) -> list[Child]:
    ranked = [result for result in results if result.rank or result.pin]
    unknown = [result.port for result in results if not (result.rank or result.pin)]
    parts: list[Child] = []
    if not view.assessment.ranked:
        text = t("triage.none_in_reach" if view.assessment.stations else "triage.empty")
        parts.append(
            html.Div([html.P(text), button(t("app.add_data"), "open_add", "primary")], className="empty")
        )
    if ranked:
        titles = [html.Span(t(f"field.{name}")) for name in ("rank", "port", "psi", "probability_and_band")]
        parts.append(html.Div(titles, className="port-row titles"))
        parts += [
            port_row(result, view.found_damaged.get(result.port.code), t) for result in ranked[:_LISTED]
        ]
        parts.append(more(len(ranked) - _LISTED, t))
    if unknown:
        parts.append(_without_data(unknown, t))
    return parts or [note(t("triage.no_match"))]


def port_row(result: PortResult, found_damaged: bool | None, t: Translator) -> Component:
    tags = [basis_tag(result, t), pin_tag(result, t)]
    if found_damaged is not None:
        tags.append(tag(t("triage.was_damaged" if found_damaged else "triage.was_undamaged"), "past"))
    detail = t(f"triage.class_{result.psi_class}") if result.psi_class else ""
    advice: list[Child] = [
        html.B(action_text(result, t)),
        progress_text(result.inspection, t) if result.inspection else detail,
    ]
    return html.Button(
        [
            html.Span(result.rank, className="rank"),
            html.Span([html.B(result.port.title(t)), *tags], className="name"),
            html.Span(advice, className=classes("advice", doubt=result.in_doubt)),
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
