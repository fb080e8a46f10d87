"""The Port drawer: why a port stands where it does."""

import math
from typing import Any

from dash import html
from dash.development.base_component import Component

from components.pages.drawer.answer import answer, warnings
from components.pages.drawer.earthquakes import earthquakes_section, governing
from components.pages.drawer.evidence import evidence_section
from components.pages.drawer.inspection import inspection_section, inspection_tools
from components.pages.drawer.waveforms import waveforms_section
from components.widgets.chance import basis_tag
from components.widgets.curve import port_on_curve
from components.widgets.elements import Child, data, headings, note, row, table
from components.widgets.port_words import pin_button
from portquake import bundled
from portquake.exports.figures import psi_text
from portquake.i18n import Translator
from portquake.service.view import EventView
from portquake.triage.judgement import classify, past_record
from portquake.triage.result import PortResult

_SIMILAR_CASES = 3


def drawer(view: EventView, result: PortResult, t: Translator) -> Component:
    """Every figure is of the earthquake that the advice is from, which need not be the one on the page."""
    told = result.told
    body: list[Child] = [
        *answer(view, result, t),
        *warnings(view, told, t),
        inspection_tools(result, view.visits[result.port.code], t),
    ]
    if result.inspection:
        body += inspection_section(told, result.inspection, view.event.id, t)
    body += earthquakes_section(view, result, t)
    body += evidence_section(governing(view, told), told, t)
    if told.shaking and told.curve_chance:
        body += [
            html.H3(t("drawer.on_curve_before" if result.inspection else "drawer.on_curve")),
            port_on_curve(view.assessment.posterior, told.shaking, told.curve_chance, t),
            note(t("drawer.curve_key")),
        ]
    body += waveforms_section(told, t)
    # How other ports fared at this PSI is a comfort that only a port judged by its PSI has earned.
    if told.shaking and result.action == told.psi_class:
        body += _past_cases(view, told.shaking.psi, t)
    limits = [html.Li(t(f"model.limit_{name}")) for name in ("whole_port", "tsunami")]
    body += [html.H3(t("drawer.limits")), html.Ul(limits, className="note")]
    return html.Div(
        [_head(view, result, t), html.Div(body, className="drawer-body")], **data(drawer=result.port.code)
    )


def _head(view: EventView, result: PortResult, t: Translator) -> Component:
    port, ranked = result.port, view.assessment.ranked
    facts = [t.term(word) for word in (port.prefecture, port.port_class, port.bureau) if word]
    steps = []
    if result.rank:
        for arrow, rank, hint in (
            ("‹", result.rank - 1, t("drawer.previous")),
            ("›", result.rank + 1, t("drawer.next")),
        ):
            code = ranked[rank - 1].port.code if 1 <= rank <= len(ranked) else None
            steps.append(_go_to_port(arrow, hint, code, is_disabled=code is None))
    # Its rank in this earthquake alone would belie advice that comes from another.
    has_rank = result.rank and not result.overruled_by
    title = html.H2(
        [
            html.Span(result.rank, className="rank") if has_rank else None,
            port.title(t),
            basis_tag(result.told, t),
        ],
    )
    tools = row(pin_button(result, t), *steps, _go_to_port("×", t("app.js_close"), None))
    return html.Header([html.Div([title, note(t("drawer.separator").join([*facts, port.code]))]), tools])


def _go_to_port(sign: str, label: str, code: str | None, *, is_disabled: bool = False) -> Component:
    aria: dict[str, Any] = {"aria-label": label}
    return html.Button(
        sign, title=label, disabled=is_disabled, className="button icon", **aria, **data(go={"port": code})
    )


def _past_cases(view: EventView, psi: float, t: Translator) -> list[Child]:
    damaged, total = past_record(classify(psi), view.model.data)
    others = [case for case in bundled.past_cases() if case.event.id != view.event.id]
    similar = sorted(others, key=lambda case: abs(math.log(case.psi / max(psi, 0.01))))[:_SIMILAR_CASES]
    rows = [
        (
            t.pick(c.event.name_ja, c.event.name_en),
            c.port.title(t),
            psi_text(c.psi),
            t("drawer.damaged" if c.damaged else "drawer.undamaged"),
        )
        for c in similar
        if 0.5 <= psi / c.psi <= 2
    ]
    return [
        html.H3(t("drawer.similar")),
        html.P(
            t("drawer.class_record", range=t(f"triage.range_{classify(psi)}"), damaged=damaged, total=total)
        ),
        table(headings(t, "event", "port", "psi", "outcome"), rows, [2]) if rows else None,
    ]
