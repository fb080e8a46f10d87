"""The Inspections page: who must leave the quays, who can go, a board of ports by status, the timeline."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from components.pages.inspections.team_links import team_links
from components.pages.inspections.timeline import timeline
from components.widgets.berth_use import usability
from components.widgets.chance import basis_tag, chance_cell, pin_tag
from components.widgets.elements import (
    Child,
    button,
    card,
    classes,
    data,
    go_button,
    note,
    port_link,
    row,
    tag,
)
from components.widgets.port_words import progress_text
from components.widgets.scope import outside_notice, scope_chooser
from components.widgets.tsunami import tsunami_line, tsunami_tag
from portquake.exports.words import action_text, advice_text
from portquake.i18n import Translator
from portquake.journal.inspections import STATUSES, Status, Visit
from portquake.ports.scope import Scope
from portquake.service.inspections.visits import can_go_now, teams_at_held_ports
from portquake.service.view import EventView
from portquake.triage.result import PortResult

_CARDS = 20
_NEXT = 8


def tabs(view: EventView, scope: Scope, tab: str, t: Translator) -> Component:
    def switch(name: str) -> Component:
        aria: dict[str, Any] = {"aria-pressed": str(name == tab).lower()}
        return html.Button(
            t(f"inspections.tab_{name}"),
            type="button",
            className=classes("button", current=name == tab),
            **aria | data(go={"tab": name}),
        )

    return row(
        switch("board"), switch("ships"), scope_chooser(view.assessment.register, scope, t), look="tabs-row"
    )


def board_page(view: EventView, scope: Scope, t: Translator) -> list[Child]:
    actions = [
        button(t("inspections.report"), "open_report", "primary"),
        button(t("data.title_reports"), "open_add", kind="reports"),
        go_button(t("app.page_settings"), "", page="settings"),
        button(t("inspections.outcomes"), "open_outcomes") if view.event.kind == "real" else None,
    ]
    board = html.Div([_column(view, scope, status, t) for status in STATUSES], className="board")
    return [
        outside_notice(view.assessment.ports, scope, t),
        _can_go(view, scope, t),
        card(t("app.page_inspections"), board, lead=t("inspections.board_lead"), actions=actions),
        team_links(view, t),
        timeline(view, t),
    ]


def teams_in_danger(view: EventView, t: Translator) -> Component | None:
    """No scope hides one of these."""
    items = [
        html.Li(
            [
                html.B(visit.team or t("inspections.unnamed_team")),
                port_link(result.port, t),
                tsunami_line(result.tsunami, t),
                html.Small(t("inspections.sent_anyway", reason=visit.reason)) if visit.reason else None,
                _port_button(t(f"inspections.status_{visit.status}"), "open_visit", result, t),
            ]
        )
        for result, visit in teams_at_held_ports(view)
    ]
    if not items:
        return None
    return card(
        t("inspections.held_teams"), html.Ul(items), lead=t("inspections.held_lead"), look="held-teams"
    )


def _can_go(view: EventView, scope: Scope, t: Translator) -> Component | None:
    if not (results := [result for result in can_go_now(view) if scope.includes(result.port)]):
        return None
    items = [
        html.Li(
            row(
                port_link(result.port, t),
                html.Small(action_text(result, t)),
                _team_button(result, view.visits[result.port.code], t),
            )
        )
        for result in results[:_NEXT]
    ]
    rest = _more_ports(len(results) - _NEXT, t)
    return card(
        t("inspections.can_go"), html.Ol(items), rest, lead=t("inspections.can_go_lead"), look="can-go"
    )


def _more_ports(count: int, t: Translator) -> Component | None:
    return note(t("inspections.more_ports", count=count)) if count > 0 else None


def _column(view: EventView, scope: Scope, status: Status, t: Translator) -> Component:
    shown = [
        result
        for result in view.assessment.queue
        if scope.includes(result.port)
        and view.visits[result.port.code].status == status
        and (status != "waiting" or result.affected or result.pin)
    ]
    # Only the queue is cut short: a port with a team keeps its buttons.
    full = _CARDS if status == "waiting" else 5 * _CARDS
    title = html.H3([t(f"inspections.status_{status}"), html.Span(len(shown))])
    cards = [_card(result, view.visits[result.port.code], t) for result in shown[:full]]
    named = shown[full : full + 2 * _CARDS]
    rest = [html.Div([port_link(result.port, t), tsunami_tag(result.tsunami, t)]) for result in named]
    hidden = _more_ports(len(shown) - len(cards) - len(rest), t)
    return html.Div([title, *cards, *rest, hidden], className="lane", id=f"lane-{status}")


def _card(result: PortResult, visit: Visit, t: Translator) -> Component:
    inspection = result.inspection
    parts: list[Child] = [
        html.Div([port_link(result.port, t), basis_tag(result, t), pin_tag(result, t)]),
        tsunami_line(result.tsunami, t),
        chance_cell(result.chance, t) if result.chance and not result.finding else None,
        note(advice_text(result, t)),
        usability(result, t),
    ]
    if inspection and (inspection.surveyed_m or inspection.is_outdated):
        parts.append(note(progress_text(inspection, t)))
    if inspection and (inspection.surveyed_m or inspection.is_contradicted):
        verdict = tag(t(f"inspections.verdict_{inspection.verdict}"), f"verdict {inspection.verdict}")
        changed = tag(t("inspections.changed"), "warn") if inspection.is_contradicted else None
        parts.append(html.Div([verdict, changed]))
    report = _port_button(t("inspections.report_short"), "open_report", result, t)
    return html.Div([*parts, row(report, _team_button(result, visit, t))], className="visit")


def _team_button(result: PortResult, visit: Visit, t: Translator) -> Component:
    label = visit.team or t("inspections.assign" if visit.status == "waiting" else "field.status")
    return _port_button(label, "open_visit", result, t)


def _port_button(label: str, action: str, result: PortResult, t: Translator) -> Component:
    """A screen reader hears which port it is for, since every card has the same buttons."""
    name = t("inspections.labelled", label=label, text=result.port.title(t))
    attributes: dict[str, Any] = {"aria-label": name} | data(action=action, args={"port": result.port.code})
    return html.Button(label, type="button", className="button small team", **attributes)
