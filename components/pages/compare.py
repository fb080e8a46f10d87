"""The Compare page: this port or that one?"""

from collections.abc import Sequence
from dataclasses import dataclass

from dash import html
from dash.development.base_component import Component

from components.widgets.chance import basis_tag, chance_bar, pin_tag, psi_figure, psi_range
from components.widgets.elements import (
    Child,
    Dialog,
    button,
    card,
    classes,
    data,
    go_button,
    headings,
    more,
    note,
    notice,
    port_link,
    row,
    stat,
    table,
    tag,
)
from components.widgets.forms import footer, form, number_input, param_select, select, text_input
from components.widgets.port_words import pin_button
from portquake.exports.figures import NOTHING, band_text, chance_of_trials, percent
from portquake.exports.words import action_text, flag_text
from portquake.i18n import Translator
from portquake.ports.register import Port
from portquake.service.view import EventView
from portquake.triage.priority import RULES, Place, Rule, Weights, expected_damaged, places, ranks
from portquake.triage.result import PortResult

MOST_CHOSEN = 6

_LISTED = 150
_MOST_TEAMS = 50


@dataclass(frozen=True)
class Choices:
    """What the officer has chosen. Until she picks ports herself, ``ports`` is None and the top two show."""

    rule: Rule
    teams: int
    ports: Sequence[str] | None


def compare_page(view: EventView, weights: Weights, choices: Choices, t: Translator) -> list[Child]:
    assessment = view.assessment
    ordered = places(assessment, choices.rule, weights, choices.teams)
    if not ordered:
        return [card(t("app.page_compare"), note(t("compare.empty")))]
    # A loss that needs a caveat is shown only under its own rule, where the caveat is.
    shown = RULES if weights.loss_caveats and choices.rule != "loss" else weights.rules
    by_rule = {rule: ranks(assessment, rule, weights) for rule in shown}
    codes = [place.result.port.code for place in ordered[:2]] if choices.ports is None else choices.ports
    chosen = [code for code in dict.fromkeys(codes) if code in assessment.by_code][:MOST_CHOSEN]
    return [
        html.Div(
            [_rules(view, weights, choices.rule, t), _teams(view, ordered, choices.teams, t)],
            className="halves rules",
        ),
        _intervals(ordered, weights, by_rule, choices, chosen, t),
        _side_by_side(view, chosen, ordered, by_rule, t),
    ]


def _rules(view: EventView, weights: Weights, rule: Rule, t: Translator) -> Component:
    switch = [
        go_button(t(f"compare.rule_{name}"), classes("segment", current=name == rule), rule=name)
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


def _teams(view: EventView, ordered: Sequence[Place], teams: int, t: Translator) -> Component:
    pinned = [
        result for result in view.assessment.queue if (result.pin or result.affected) and not result.rank
    ]
    queue = [
        result
        for result in (*pinned, *(place.result for place in ordered))
        if (result.pin or not result.finding)
        and view.visits[result.port.code].status not in ("done", "unreachable")
    ]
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
    listing = html.Ol([html.Li(port_link(result.port, t)) for result in sent], className="team-ports")
    unknown = len(view.assessment.ports) - len(ordered)
    return card(
        t("compare.teams_title"),
        html.Div(
            [share, html.Div([listing, note(t("compare.not_counted", count=unknown)) if unknown else None])],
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
                _loss_tag(code, weights, t) if choices.rule == "loss" else None,
            ],
            html.Div(chance_bar(result.chance, t), className="interval") if result.chance else None,
            _chance_text(result),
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
        "",
    ]
    quiet = len(ordered) - len(affected)
    unaffected = t("compare.unaffected", count=quiet) if quiet else ""
    return card(
        t("compare.intervals"),
        table(titles, map(cells, affected[:_LISTED]), range(3, len(titles))),
        more(len(affected) - _LISTED, t),
        note(f"{t('compare.draws_note')} {unaffected}".strip()),
        look="intervals",
    )


def _loss_tag(code: str, weights: Weights, t: Translator) -> Component:
    if code not in weights.losses_kyen:
        return tag(t("loss.no_berth_data"), "warn")
    yen = t("loss.yen", millions=float(weights.losses_kyen[code].mean()) / 1000)
    against = html.Small(" ".join(map(t, weights.loss_doubts.get(code, ()))), className="missed")
    return html.Span([tag(yen if code in weights.whole_losses else t("loss.at_least", yen=yen)), against])


def _chance_text(result: PortResult) -> list[Child]:
    chance = result.chance
    return (
        [html.B(percent(chance.value)), html.Small(f" ({band_text(chance.low, chance.high)})")]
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
        **data(go={"ports": ",".join(after) or ","}),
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
            [[*_chance_text(r), chance_bar(r.chance, t) if r.chance else None] for r in results],
        ),
        (t("field.action"), [html.B(action_text(r, t)) for r in results]),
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
    titles = ["", *([port_link(r.port, t), basis_tag(r, t), pin_tag(r, t)] for r in results)]
    return card(
        t("compare.side_by_side"),
        table(titles, ([label, *cells] for label, cells in lines)),
        look="side-by-side",
    )


def pin_dialog(port: Port, t: Translator) -> Dialog:
    reason = text_input(
        "reason", t("field.reason"), hint=t("compare.pin_note"), placeholder=t("compare.pin_example")
    )
    return Dialog(
        t("compare.pin_title", port=port.title(t)),
        [form(reason, footer(t, t("compare.pin"), "pin"), port=port.code)],
    )


def weights_dialog(view: EventView, weights: Weights, t: Translator) -> Dialog:
    if weights.by == "class":
        names = dict.fromkeys(
            [*weights.classes, *(p.port_class for p in view.assessment.register.ports if p.port_class)]
        )
        fields = [
            number_input(f"class.{name}", t.term(name), weights.classes.get(name))
            for name in list(names)[:_LISTED]
        ]
    else:
        ports = [result.port for result in view.assessment.ranked[:_LISTED]]
        fields = [number_input(f"cargo.{port.code}", port.title(t), weights.stated(port)) for port in ports]
    body = form(
        select(
            "weigh",
            t("compare.weigh_by"),
            {by: t(f"compare.weigh_{by}") for by in ("class", "cargo")},
            weights.by,
        ),
        note(t(f"compare.by_{weights.by}")),
        html.Div(fields, className="pairs"),
        footer(t, t("app.save"), "save_weights"),
        on_change="open_weights",
    )
    return Dialog(t("compare.edit_weights"), [body])
