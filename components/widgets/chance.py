"""A port's probability, basis and action, drawn the same way wherever they appear."""

from dash import html
from dash.development.base_component import Component

from components.widgets.elements import tag
from portquake.exports.figures import NOTHING, percent
from portquake.exports.ramp import ramp
from portquake.exports.words import band_words, footing_text, rough_psi
from portquake.fragility.posterior import Chance
from portquake.i18n import Translator
from portquake.triage.result import PortResult


def fill_style(probability: float) -> dict[str, str]:
    """Return a probability's colour for either theme. ``assets/widgets.css`` chooses between them."""
    return {"--on-light": ramp(probability), "--on-dark": ramp(probability, on_dark=True)}


def chance_bar(chance: Chance, t: Translator) -> Component:
    """Return a bar as long as the probability, so that the worst is the longest, with the band under it."""
    style = {"--low": f"{chance.low:.1%}", "--high": f"{chance.high:.1%}", "--at": f"{chance.value:.1%}"}
    return html.Span(
        className="chance-bar",
        style=style | fill_style(chance.value),
        title=t("triage.band", band=band_words(chance, t)),
    )


def chance_cell(chance: Chance | None, t: Translator) -> Component:
    if chance is None:
        return html.Span(NOTHING, className="chance")
    figure, band = percent(chance.value), band_words(chance, t)
    figures = [html.B(figure), html.Small(band if 0 < chance.value < 1 and band != figure else "")]
    return html.Span([*figures, chance_bar(chance, t)], className="chance")


def basis_tag(result: PortResult, t: Translator) -> Component:
    return tag(footing_text(result, t), f"basis {result.footing}")


def pin_tag(result: PortResult, t: Translator) -> Component | None:
    return tag(t("compare.pinned", reason=result.pin.reason), "pin") if result.pin else None


def psi_range(result: PortResult, t: Translator) -> str:
    """Return an estimate's 95% interval, or nothing for any other port."""
    if result.shaking is None or not result.shaking.ln_sd:
        return ""
    return t(
        "drawer.psi_range", low=rough_psi(result.shaking.psi_low), high=rough_psi(result.shaking.psi_high)
    )
