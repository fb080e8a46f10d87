"""The tsunami state of one port's forecast area, in JMA's words and colours."""

from dash import html
from dash.development.base_component import Component

from portquake.exports.tsunami_words import details, stay_off
from portquake.i18n import Translator
from portquake.jma.tsunami_states import COLOURS, AreaState, State


def state_style(state: State) -> dict[str, str]:
    """Return JMA's colour for a state that has one, for the class ``quay-hold``."""
    fill, ink = COLOURS[state]
    return {"--state": fill, "--state-ink": ink}


def tsunami_tag(area: AreaState, t: Translator) -> Component | None:
    """Return the name of the warning or advisory, or nothing if the quays are not held."""
    if not area.holds_quays:
        return None
    return html.Span(
        area.label(t), className="tag quay-hold", style=state_style(area.state), title=details(area, t)
    )


def tsunami_line(area: AreaState, t: Translator) -> Component | None:
    """Return the order to stay off the quays with its time, arrival and height. It goes before any advice."""
    if not area.holds_quays:
        return None
    order = html.B(stay_off(area, t), className="quay-hold", style=state_style(area.state))
    return html.Span([order, html.Small(details(area, t))], className="quay-line")
