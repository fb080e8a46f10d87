"""The Inspections page: a board of ports by status, and the timeline."""

from dash import html
from dash.development.base_component import Component

from components.pages.inspections.team_links import team_links
from components.pages.inspections.timeline import timeline
from components.widgets.chance import basis_tag, chance_cell, pin_tag
from components.widgets.elements import Child, button, card, go_button, more, note, port_link, row, tag
from components.widgets.port_words import progress_text
from portquake.exports.words import action_text
from portquake.i18n import Translator
from portquake.journal.inspections import STATUSES, Status, Visit
from portquake.service.view import EventView
from portquake.triage.result import PortResult

_CARDS = 40


def inspections_page(view: EventView, t: Translator) -> list[Child]:
    actions = [
        button(t("inspections.report"), "open_report", "primary"),
        button(t("data.title_reports"), "open_add", kind="reports"),
        go_button(t("app.page_settings"), "", page="settings"),
        button(t("inspections.outcomes"), "open_outcomes") if view.event.kind == "real" else None,
    ]
    board = html.Div([_column(view, status, t) for status in STATUSES], className="board")
    return [
        card(t("app.page_inspections"), board, lead=t("inspections.board_lead"), actions=actions),
        team_links(view, t),
        timeline(view, t),
    ]


def _column(view: EventView, status: Status, t: Translator) -> Component:
    results = [r for r in view.assessment.queue if view.visits[r.port.code].status == status]
    shown = [r for r in results if status != "waiting" or r.affected or r.pin]
    title = html.H3([t(f"inspections.status_{status}"), html.Span(len(shown))])
    cards = [_card(result, view.visits[result.port.code], t) for result in shown[:_CARDS]]
    rest = [html.Div(port_link(result.port, t)) for result in shown[_CARDS : 5 * _CARDS]]
    return html.Div(
        [title, *cards, *rest, more(len(shown) - 5 * _CARDS, t)], className="lane", id=f"lane-{status}"
    )


def _card(result: PortResult, visit: Visit, t: Translator) -> Component:
    code, inspection = result.port.code, result.inspection
    parts: list[Child] = [
        html.Div([port_link(result.port, t), basis_tag(result, t), pin_tag(result, t)]),
        chance_cell(result.chance, t) if result.chance and not result.finding else None,
        note(action_text(result, t)),
    ]
    if inspection:
        verdict = tag(t(f"inspections.verdict_{inspection.verdict}"), f"verdict {inspection.verdict}")
        parts += [
            note(progress_text(inspection, t)),
            html.Div(
                [verdict, tag(t("inspections.changed"), "warn") if inspection.is_contradicted else None]
            ),
        ]
    label = visit.team or t("inspections.assign" if visit.status == "waiting" else "field.status")
    parts.append(
        row(
            button(t("inspections.report_short"), "open_report", "small", port=code),
            button(label, "open_visit", "small team", port=code),
        )
    )
    return html.Div(parts, className="visit")
