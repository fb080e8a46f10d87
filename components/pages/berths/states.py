"""Each berth's damage states, and the register that the berths come from."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from components.pages.berths.frame import berth_name
from components.widgets.elements import (
    Child,
    Dialog,
    button,
    card,
    headings,
    more,
    note,
    notice,
    port_link,
    table,
    tag,
)
from components.widgets.forms import footer, form, number_input, port_select, select, text_input
from portquake.berths.register import RANGES, STRUCTURES, Berth
from portquake.berths.states import STATES, BerthState
from portquake.exports.berth_tables import million_yen, rough_gal
from portquake.exports.figures import NOTHING, decimal, percent
from portquake.i18n import Translator
from portquake.journal.berths import complete_registers, listed_lengths
from portquake.ports.register import Register
from portquake.service.berths.states import ESTIMATED_PGA, EventBerths, state_doubts
from portquake.service.view import EventView

_LISTED = 200
_WIDE_ENOUGH_FOR_FIGURE, _WIDE_ENOUGH_FOR_WORDS = 0.07, 0.3


def states_tab(berths: EventBerths, view: EventView, t: Translator) -> list[Child]:
    def cells(state: BerthState) -> list[Child]:
        berth = state.berth
        against = [key for key in state_doubts(view, state) if key != ESTIMATED_PGA]
        name = [
            berth_name(berth, berths, t),
            tag(t("berths.basis_inspected"), "basis") if state.basis == "inspected" else None,
            tag(t("berths.from_estimate"), "basis estimated") if state.rests_on_estimate else None,
        ]
        about = "≈" if state.rests_on_estimate else ""
        figures = [about + million_yen(state.repair_cost_kyen), about + decimal(state.downtime_days, 0)]
        return [
            port_link(view.assessment.register.port(berth.port), t),
            name,
            about + (rough_gal(state.pga_gal) if about and state.pga_gal else decimal(state.pga_gal, 0)),
            [_bar(state, t), html.Small(" ".join(map(t, against)), className="missed") if against else None],
            *figures,
        ]

    key = [html.Span([html.I(className=f"state-{s}"), t(f"inspections.state_{s}")]) for s in range(STATES)]
    has_estimates = any(state.rests_on_estimate for state in berths.states)
    if has_estimates:
        key.insert(0, html.Span([html.I(className="state-unknown"), t("berths.not_known_sound")]))
    titles = [
        *headings(t, "port", "berth", "pga_gal"),
        html.Div(key, className="state-key"),
        t("loss.expected_repair"),
        t("loss.expected_days"),
    ]
    source = (
        t("berths.own_curves", name=berths.curves_name) if berths.curves_name else t("berths.bundled_curves")
    )
    listing = table(titles, map(cells, berths.states[:_LISTED]), [2, 4, 5])
    return [
        card(
            t("berths.tab_states"),
            notice("warn", t("berths.estimates_note")) if has_estimates else None,
            listing,
            more(len(berths.states) - _LISTED, t),
            note(t("loss.units")),
            lead=source,
            look="states",
        )
    ]


def _bar(state: BerthState, t: Translator) -> Component:
    if state.probabilities is None:
        return note(t(f"berths.basis_{state.basis}"))
    parts, titles = [], []
    for number, chance in enumerate(state.probabilities.tolist()):
        figure = percent(chance if state.basis == "inspected" else min(max(chance, 0.001), 0.999))
        if number == 0 and state.rests_on_estimate:
            look, title = "state-unknown", t("berths.not_known_sound")
            label = title if chance >= _WIDE_ENOUGH_FOR_WORDS else ""
        else:
            look, title = f"state-{number}", f"{t(f'inspections.state_{number}')} {figure}"
            label = figure if chance >= _WIDE_ENOUGH_FOR_FIGURE else ""
        titles.append(title)
        parts.append(html.Span(label, title=title, className=look, style={"width": f"{chance:.2%}"}))
    aria: dict[str, Any] = {"aria-label": t("triage.comma").join(titles)}
    return html.Div(parts, className="state-bar", role="img", **aria)


def register_tab(berths: EventBerths, view: EventView, t: Translator) -> list[Child]:
    register = view.assessment.register

    def cells(berth: Berth) -> list[Child]:
        figures = [
            decimal(berth.length_m, 0),
            decimal(berth.depth_m),
            decimal(berth.kh, 2),
            _answers(t)[_word(berth.improved)],
        ]
        soil = [decimal(value, 0) for value in (berth.capacity_teu_day, berth.fill_n, berth.foundation_n)]
        edit = None if berths.is_illustrative else button(t("app.edit"), "open_berth", "link", key=berth.key)
        return [
            register.port(berth.port).title(t),
            berth_name(berth, berths, t),
            t(f"berths.structure_{berth.structure}"),
            *figures,
            *soil,
            edit,
        ]

    fields = (
        "port",
        "berth",
        "structure",
        "length_m",
        "depth_m",
        "kh",
        "improved",
        "capacity_teu_day",
        "fill_n",
        "foundation_n",
    )
    listing = table(
        [*headings(t, *fields), t("app.edit")],
        (cells(state.berth) for state in berths.states[: 5 * _LISTED]),
        range(3, 11),
    )
    actions = [
        button(t("ports.add_short"), "open_berth"),
        button(t("app.import"), "open_add", kind="berths"),
    ]
    return [
        card(
            t("berths.tab_register"),
            listing,
            more(len(berths.states) - 5 * _LISTED, t),
            lead=t("berths.register_lead"),
            actions=actions,
        ),
        None if berths.is_illustrative else _completeness(berths, view, t),
    ]


def _completeness(berths: EventBerths, view: EventView, t: Translator) -> Component | None:
    complete, ports = complete_registers(view.entries), view.assessment.register.by_code

    shown = {state.berth.port for state in berths.states}

    def cells(code: str, length_m: float) -> list[Child]:
        is_complete = code in complete
        label = t("berths.mark_partial" if is_complete else "berths.mark_complete")
        return [
            ports[code].title(t),
            decimal(length_m, 0),
            tag(t("berths.is_complete"), "basis") if is_complete else tag(t("berths.is_partial")),
            button(label, "vouch_for_register", "link", port=code, is_complete=not is_complete),
        ]

    rows = [cells(*item) for item in listed_lengths(view.entries).items() if item[0] in shown]
    listing = table([*headings(t, "port", "length_m", "status"), t("app.edit")], rows, [1, 3])
    return card(t("berths.completeness"), listing, lead=t("berths.completeness_lead")) if rows else None


def _answers(t: Translator) -> dict[str, str]:
    return {"": NOTHING, "true": t("berths.yes"), "false": t("berths.no")}


def _word(answer: bool | None) -> str:
    return "" if answer is None else str(answer).lower()


def berth_dialog(berth: Berth | None, register: Register, t: Translator) -> Dialog:
    structures: dict[str, str] = {name: t(f"berths.structure_{name}") for name in STRUCTURES}
    fields = [
        port_select("port", t("field.port"), register.ports, t, berth.port if berth else None),
        text_input("berth", t("field.berth"), berth and berth.name),
        select("structure", t("field.structure"), structures, berth.structure if berth else None),
        select("improved", t("field.improved"), _answers(t), _word(berth.improved if berth else None)),
        *(number_input(name, t(f"field.{name}"), getattr(berth, name, None)) for name in RANGES),
    ]
    remove = button(t("berths.remove"), "remove_berth", "link") if berth else None
    body = form(
        html.Div(fields, className="pairs"),
        footer(t, t("app.save"), "save_berth", remove),
        key=berth.key if berth else "",
    )
    return Dialog(berth.name if berth else t("berths.tab_register"), [body])
