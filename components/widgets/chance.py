"""A port's probability, basis and action, drawn the same way wherever they appear."""

from dash import html
from dash.development.base_component import Component

from components.widgets.elements import tag
from portquake.exports.figures import NOTHING, band_text, percent, psi_text
from portquake.exports.ramp import ramp
from portquake.fragility.posterior import Chance
from portquake.i18n import Translator
from portquake.triage.judgement import classify
from portquake.triage.result import PortResult


def chance_bar(chance: Chance, t: Translator) -> Component:
    """Return a scale from 0 to 100% with the band along it and a tick at the probability."""
    style = {
        "--low": f"{chance.low:.1%}",
        "--high": f"{chance.high:.1%}",
        "--at": f"{chance.value:.1%}",
        "--from": ramp(chance.low),
        "--to": ramp(chance.high),
    }
    return html.Span(
        className="chance-bar", style=style, title=f"{t('field.band')} {band_text(chance.low, chance.high)}"
    )


def chance_cell(chance: Chance | None, t: Translator) -> Component:
    if chance is None:
        return html.Span(NOTHING, className="chance")
    figures = [
        html.B(percent(chance.value)),
        html.Small(band_text(chance.low, chance.high) if 0 < chance.value < 1 else ""),
    ]
    return html.Span([*figures, chance_bar(chance, t)], className="chance")


def basis_tag(result: PortResult, t: Translator) -> Component:
    return tag(t(f"triage.basis_{result.footing}"), f"basis {result.footing}")


def psi_figure(result: PortResult) -> str:
    """Return the PSI, an estimate with no more digits than it deserves."""
    if result.psi is None:
        return NOTHING
    return psi_text(result.psi) if result.basis == "measured" else f"≈{rough_psi(result.psi)}"


def rough_psi(psi: float) -> str:
    if psi < 10:
        return psi_text(psi)
    return str(round(psi) if classify(round(psi)) == classify(psi) else int(psi))


def pin_tag(result: PortResult, t: Translator) -> Component | None:
    return tag(t("compare.pinned", reason=result.pin.reason), "pin") if result.pin else None


def psi_range(result: PortResult, t: Translator) -> str:
    """Return an estimate's 95% interval, or nothing for any other port."""
    if result.shaking is None or not result.shaking.ln_sd:
        return ""
    return t(
        "drawer.psi_range", low=rough_psi(result.shaking.psi_low), high=rough_psi(result.shaking.psi_high)
    )
