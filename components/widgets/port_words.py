"""What several pages say of a port or a station, and offer to do with it."""

from dash import html
from dash.development.base_component import Component

from components.widgets.elements import button, tag
from portquake.exports.berth_words import MARKS, berths_of, usability_text
from portquake.exports.words import cause_text
from portquake.i18n import Translator
from portquake.ports.stations import Station
from portquake.service.view import EventView
from portquake.triage.inspection import Inspection
from portquake.triage.result import PortResult


def is_prominent(result: PortResult) -> bool:
    """Say whether a port has a row of its own, where the quiet and the unknown are only counted."""
    return result.affected or result.pin is not None or result.action not in ("none", "no_data")


def progress_text(inspection: Inspection, t: Translator) -> str:
    if not inspection.surveyed_m:
        is_unseen = inspection.is_outdated and not inspection.has_looked
        return t("inspections.since_shock" if is_unseen else "inspections.no_lengths")
    if inspection.total_m is None:
        return t("inspections.progress_of_unknown", surveyed=inspection.surveyed_m, count=inspection.found)
    return t(
        "inspections.progress",
        surveyed=inspection.surveyed_m,
        total=inspection.total_m,
        count=inspection.found,
    )


def use_line(result: PortResult, t: Translator) -> Component | None:
    """Return the berths counted by use, with the time, under the mark and colour of the worst."""
    if not (berths := berths_of(result)):
        return None
    worst = berths[0].standing
    return html.Span(f"{MARKS[worst]} {usability_text(result, t)}", className=f"use-line is-{worst}")


def cause_tag(result: PortResult, view: EventView, t: Translator) -> Component | None:
    words = cause_text(result, t, has_several=len(view.parts) > 1)
    return tag(words, "warn" if result.overruled_by else "cause") if words else None


def pin_button(result: PortResult, t: Translator, look: str = "small") -> Component:
    if result.pin:
        return button(t("compare.unpin"), "unpin", look, port=result.port.code)
    return button(t("compare.pin"), "open_pin", look, port=result.port.code)


def flag_tags(station: Station, t: Translator) -> list[Component]:
    tags: list[Component] = [
        html.Span(t(f"flag.{f}_short"), title=t(f"flag.{f}"), className="tag warn")
        for f in sorted(station.flags)
    ]
    return [tag(t("drawer.borehole_unused")), *tags] if station.reading.site.sensor == "borehole" else tags
