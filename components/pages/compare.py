"""The Compare page: this port or that one?"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from dash import html
from dash.development.base_component import Component

from components.widgets.berth_use import usability
from components.widgets.chance import basis_tag, chance_bar, pin_tag, psi_range
from components.widgets.elements import (
    Child,
    button,
    card,
    classes,
    data,
    headings,
    note,
    notice,
    port_link,
    row,
    stat,
    table,
    tag,
)
from components.widgets.forms import param_select
from components.widgets.port_words import pin_button
from components.widgets.scope import outside_notice, scope_chooser
from components.widgets.tsunami import tsunami_line, tsunami_tag
from portquake.exports.figures import NOTHING, chance_of_trials, percent
from portquake.exports.words import advice_text, band_words, flag_text, psi_figure
from portquake.i18n import Translator
from portquake.ports.scope import Scope
from portquake.service.inspections.visits import needs_a_team
from portquake.service.view import EventView
from portquake.triage.priority import RULES, Place, Rule, Weights, expected_damaged, places, ranks
from portquake.triage.result import PortResult

MOST_CHOSEN = 6

_ROWS = 40
_MOST_TEAMS = 50


@dataclass(frozen=True)
class Choices:
    """What the officer has chosen. Until she picks ports herself, ``ports`` is None and the top two show."""

    rule: Rule
    teams: int
    ports: Sequence[str] | None
    scope: Scope = field(default_factory=Scope)


def compare_page(view: EventView, weights: Weights, choices: Choices, t: Translator) -> list[Child]:
    assessment, scope = view.assessment, choices.scope
    scoped = [
        row(scope_chooser(assessment.register, scope, t), look="end"),
        outside_notice(assessment.ports, scope, t),
    ]
    if scope:
        assessment = replace(assessment, ports=tuple(r for r in assessment.ports if scope.includes(r.port)))
    ordered = places(assessment, choices.rule, weights, choices.teams)
    if not ordered:
        return [*scoped, card(t("app.page_compare"), note(t("compare.empty")))]
    # A loss that needs a caveat is shown only under its own rule, where the caveat is.
    shown = RULES if weights.loss_caveats and choices.rule != "loss" else weights.rules
    by_rule = {rule: ranks(assessment, rule, weights) for rule in shown}
    codes = [place.result.port.code for place in ordered[:2]] if choices.ports is None else choices.ports
    chosen = [code for code in dict.fromkeys(codes) if code in view.assessment.by_code][:MOST_CHOSEN]
    return [
        *scoped,
        html.Div(
            [_rules(view, weights, choices.rule, t), _teams(view, ordered, choices, t)],
            className="halves rules",
        ),
        _intervals(ordered, weights, by_rule, choices, chosen, t),
        _side_by_side(view, chosen, ordered, by_rule, t),
    ]


def _pressed(is_on: bool) -> dict[str, Any]:
    return {"aria-pressed": str(is_on).lower()}


def _rules(view: EventView, weights: Weights, rule: Rule, t: Translator) -> Component:
    switch = [
        html.Button(
            t(f"compare.rule_{name}"),
            className=classes("button segment", current=name == rule),
            **_pressed(name == rule) | data(go={"rule": name}),
        )
        for name in weights.rules
    ]
    parts: list[Child] = [html.Div(switch, className="segments"), html.P(t(f"compare.why_{rule}"))]
    if rule == "consequence":
        unweighted = sum(weights.stated(result.port) is None for result in view.assessment.ranked)
        words = [t(f"compare.by_{weights.by}")]
        if unweighted:
            words.append(t("compare.unweighted", count=unweighted))
        parts.append(row(note(" ".join(words)), button(t("compare.edit_weights"), "open_weights", "link")))
    if rule == "loss":
        parts += [notice("warn", t(key)) for key in weights.loss_caveats]
    return card(t("compare.rule"), *parts)


def _teams(view: EventView, ordered: Sequence[Place], choices: Choices, t: Translator) -> Component:
    teams = choices.teams
    unranked = [r for r in view.assessment.queue if not r.rank and choices.scope.includes(r.port)]
    # A port that may have been shaken, and of which nothing is known, is not left behind the mild ones.
    ports = sorted(
        (*(place.result for place in ordered), *unranked),
        key=lambda r: (r.pin.order if r.pin else math.inf, bool(r.rank)),
    )
    queue = [result for result in ports if needs_a_team(view, result)]
    sent = queue[:teams]
    covered, total = expected_damaged(sent), expected_damaged(queue)
    counts = {
        str(count): t("compare.teams", count=count) for count in sorted({*range(1, _MOST_TEAMS + 1), teams})
    }
    share = stat(
        t("compare.covered"),
        percent(covered / total) if total else NOTHING,
        t("compare.covered_of", covered=covered, total=total),
    )
    items = [html.Li([port_link(r.port, t), tsunami_line(r.tsunami, t)]) for r in sent]
    listing = html.Ol(items, className="team-ports") if sent else html.P(t("compare.none_waiting"))
    return card(
        t("compare.teams_title"),
        html.Div(
            [share, html.Div([listing, note(t("compare.only_waiting"))])],
            className="teams",
        ),
        actions=[param_select("teams", t("compare.teams_title"), counts, str(teams))],
    )


def _intervals(
    ordered: Sequence[Place],
    weights: Weights,
    by_rule: dict[Rule, dict[str, int]],
    choices: Choices,
    chosen: list[str],
    t: Translator,
) -> Component:
    others = [rule for rule in by_rule if rule != choices.rule]

    def cells(place: Place) -> list[Child]:
        result, code = place.result, place.result.port.code
        return [
            html.B(place.rank),
            [
                port_link(result.port, t),
                basis_tag(result, t),
                pin_tag(result, t),
                tsunami_tag(result.tsunami, t),
                usability(result, t),
                _loss_tag(code, weights, t) if choices.rule == "loss" else None,
            ],
            html.Div(chance_bar(result.chance, t), className="interval") if result.chance else None,
            _chance_text(result, t),
            _rank_range(place),
            chance_of_trials(place.in_top),
            *(_moved(by_rule[rule][code], place.rank) for rule in others),
            row(_chooser(code, chosen, t), pin_button(result, t, "link"), look="tools"),
        ]

    affected = [
        place for place in ordered if place.result.affected or place.result.pin or place.rank <= choices.teams
    ]
    scale = html.Div([html.Span(f"{tick}%") for tick in range(0, 101, 25)], className="interval-scale")
    titles = [
        *headings(t, "rank", "port"),
        scale,
        t("field.probability_and_band"),
        t("compare.rank_range"),
        t("compare.in_top", count=choices.teams),
        *(t(f"compare.rule_{rule}") for rule in others),
        t("compare.tools"),
    ]
    listed = max(_ROWS, choices.teams)
    quiet = len(ordered) - len(affected)
    unaffected = t("compare.unaffected", count=quiet) if quiet else ""
    is_held = any(place.result.tsunami.holds_quays for place in affected)
    return card(
        t("compare.intervals"),
        notice("alarm", t("compare.held")) if is_held else None,
        note(t("compare.outside_range"))
        if any(not p.best <= p.rank <= p.worst for p in affected[:listed])
        else None,
        table(titles, map(cells, affected[:listed]), range(3, len(titles))),
        note(t("compare.more_ports", count=len(affected) - listed)) if len(affected) > listed else None,
        note(f"{t('compare.draws_note')} {unaffected}".strip()),
        look="intervals",
    )


def _loss_tag(code: str, weights: Weights, t: Translator) -> Component:
    if code not in weights.losses_kyen:
        return tag(t("loss.no_berth_data"), "warn")
    yen = t("loss.yen", millions=float(weights.losses_kyen[code].mean()) / 1000)
    against = html.Small(" ".join(map(t, weights.loss_doubts.get(code, ()))), className="missed")
    return html.Span([tag(yen if code in weights.whole_losses else t("loss.at_least", yen=yen)), against])


def _chance_text(result: PortResult, t: Translator) -> list[Child]:
    chance = result.chance
    return (
        [html.B(percent(chance.value)), html.Small(t("compare.band", band=band_words(chance, t)))]
        if chance
        else [NOTHING]
    )


def _rank_range(place: Place) -> str:
    return str(place.best) if place.best == place.worst else f"{place.best}–{place.worst}"


def _moved(rank: int, now: int) -> list[Child]:
    move = "" if rank == now else f"▲{now - rank}" if rank < now else f"▼{rank - now}"
    return [str(rank), html.Small(move, className="move up" if rank < now else "move")]


def _chooser(code: str, chosen: list[str], t: Translator) -> Component:
    is_chosen = code in chosen
    after = [other for other in chosen if other != code] if is_chosen else [*chosen, code]
    return html.Button(
        ("✓ " if is_chosen else "") + t("compare.choose"),
        className=classes("button small chooser", current=is_chosen),
        disabled=len(after) > MOST_CHOSEN,
        **_pressed(is_chosen) | data(go={"ports": ",".join(after) or ","}),
    )


def _side_by_side(
    view: EventView,
    chosen: list[str],
    ordered: Sequence[Place],
    by_rule: dict[Rule, dict[str, int]],
    t: Translator,
) -> Component:
    results = [view.assessment.by_code[code] for code in chosen]
    if len(results) < 2:
        return card(t("compare.side_by_side"), note(t("compare.choose_more", most=MOST_CHOSEN)))
    place_of = {place.result.port.code: _rank_range(place) for place in ordered}
    lines: list[tuple[str, list[Child]]] = [
        (
            t("field.probability"),
            [[*_chance_text(r, t), chance_bar(r.chance, t) if r.chance else None] for r in results],
        ),
        (t("field.action"), [[tsunami_line(r.tsunami, t), html.B(advice_text(r, t))] for r in results]),
        (t("inspections.berth_uses"), [usability(r, t) or t("inspections.not_reported") for r in results]),
        (t("field.psi"), [[psi_figure(r), html.Small(f" {psi_range(r, t)}")] for r in results]),
        (t("field.port_class"), [t.term(r.port.port_class) or NOTHING for r in results]),
        *(
            (
                t("compare.rank_under", rule=t(f"compare.rule_{rule}")),
                [by_rule[rule].get(code, NOTHING) for code in chosen],
            )
            for rule in by_rule
        ),
        (t("compare.rank_range"), [place_of.get(code, NOTHING) for code in chosen]),
        (t("drawer.limits"), [[note(flag_text(flag, t)) for flag in r.flags] or NOTHING for r in results]),
    ]
    titles = [t("field.port"), *([port_link(r.port, t), basis_tag(r, t), pin_tag(r, t)] for r in results)]
    return card(
        t("compare.side_by_side"),
        table(titles, ([label, *cells] for label, cells in lines)),
        look="side-by-side",
    )
