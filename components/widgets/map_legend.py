"""What the map's symbols, rings and shading mean."""

from collections.abc import Iterable
from typing import Any

from dash import html
from dash.development.base_component import Component

from components.widgets.elements import classes, data
from components.widgets.tsunami import state_style
from portquake.exports.ramp import STOPS, ramp
from portquake.exports.shaking_image import SHADES
from portquake.exports.tsunami_words import held_by_state
from portquake.i18n import Translator
from portquake.jma.tsunami_states import state_name
from portquake.triage.result import PortResult


def legend(holds_id: str, t: Translator, *, is_dark: bool = False) -> Component:
    """Return the legend. The element ``holds_id`` is for ``hold_keys``, which change with the data."""
    scale = html.Div(
        [
            html.B(t("field.probability")),
            html.Span(className="ramp", style={"background": f"linear-gradient(90deg, {', '.join(STOPS)})"}),
            html.Span([html.Span(text) for text in ("0", "50", "100%")], className="ticks"),
        ],
        className="scale",
    )
    sample = [ramp(chance, on_dark=is_dark) for chance in (0.2, 0.5, 0.85)]
    keys = {kind: t(f"triage.basis_{kind}") for kind in ("measured", "estimated", "damaged", "clear")}
    keys |= {"quiet": t("triage.short_none"), "no_data": t("triage.basis_no_data")}
    keys |= {"station": t("field.station"), "epicentre": t("triage.epicentre")}
    symbols = [
        html.Span([html.I(**data(symbol={"kind": kind, "colours": sample})), label])
        for kind, label in keys.items()
    ]
    return html.Div(
        [
            html.Div(id=holds_id, className="holds"),
            scale,
            html.Div([*symbols, html.Small(t("triage.ring"))], className="keys"),
        ],
        className="legend",
    )


def hold_keys(results: Iterable[PortResult], t: Translator) -> list[Component]:
    """Return a key for each warning or advisory that is on the map."""
    keys: list[Component] = [
        html.Span([html.I(style=state_style(state)), state_name(state, t)])
        for state in held_by_state({result.tsunami for result in results})
    ]
    return [html.B(t("triage.ringed")), *keys] if keys else []


def shaking_switch(is_on: bool, t: Translator) -> list[Component]:
    aria: dict[str, Any] = {"aria-pressed": str(is_on).lower()}
    switch = html.Button(
        t("triage.shaking"),
        type="button",
        className=classes("button small", current=is_on),
        **aria,
        **data(go={"layer": None if is_on else "shaking"}),
    )
    shades = [
        html.Span(t("triage.shade_from", psi=psi), style={"--shade": colour})
        for psi, colour in SHADES.items()
    ]
    key = html.Div([html.Small(t("triage.shaking_key")), html.Div(shades)], className="shades")
    return [switch, key] if is_on else [switch]
