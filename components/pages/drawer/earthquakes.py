"""What each open earthquake did at a port, and which of them governs."""

from dash import html

from components.widgets.elements import Child, go_button, headings, more, note, table
from portquake.exports.words import psi_figure, shock_text
from portquake.i18n import Translator
from portquake.service.view import EventView
from portquake.triage.result import PortResult

_LISTED = 6


def governing(view: EventView, told: PortResult) -> EventView:
    """Return the single earthquake that a port's figure is from."""
    parts = (part for part in view.earthquakes if told.cause and part.event.id == told.cause.event_id)
    return next(parts, view)


def earthquakes_section(view: EventView, result: PortResult, t: Translator) -> list[Child]:
    if len(view.earthquakes) < 2:
        return []
    told = result.told
    governing_id = governing(view, told).event.id
    rows = [
        (part, part.shaken.assessment.by_code.get(result.port.code) or PortResult(result.port))
        for part in view.earthquakes
    ]
    rows.sort(key=lambda row: (row[0].event.id != governing_id, not row[1].is_shaken, -(row[1].psi or 0)))

    def cells(part: EventView, own: PortResult) -> list[Child]:
        origin = part.assessment.origin
        if part.event.id == governing_id:
            # An event may hold records of a second shock, and the figure may be theirs.
            own, origin = told, told.cause.origin if told.cause else origin
            role: Child = html.B(
                t("drawer.role_governs" if told.cause and not told.finding else "drawer.role_shown")
            )
        else:
            role = t(f"drawer.role_{_role(own, told)}")
        name = go_button(shock_text(origin, t) if origin else part.event.title(t), event=part.event.id)
        return [name, psi_figure(own), t(f"triage.basis_{own.basis}"), role]

    titles = [*headings(t, "event", "psi", "basis"), t("drawer.role")]
    return [
        html.H3(t("drawer.earthquakes")),
        table(titles, (cells(*row) for row in rows[:_LISTED]), [1]),
        more(len(rows) - _LISTED, t),
        note(t("situation.largest_is_ours")),
    ]


def _role(own: PortResult, told: PortResult) -> str:
    """Say how an earthquake stands to the governing one. Its own advice would be a second message."""
    if own.psi is None:
        return "unknown"
    if own.psi > (told.psi or 0):
        # Within a situation, only a full inspection since puts a stronger shock behind a weaker one.
        return "inspected_since" if told.cause and told.inspection else "stronger"
    return "in_doubt" if own.in_doubt else "no_stronger"
