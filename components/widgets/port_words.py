"""What several pages say of a port or a station, and offer to do with it."""

from dash import html
from dash.development.base_component import Component

from components.widgets.elements import button, tag
from portquake.exports.words import cause_text
from portquake.i18n import Translator
from portquake.ports.names import name_key
from portquake.ports.register import Port
from portquake.ports.stations import Station
from portquake.service.view import EventView
from portquake.triage.inspection import Inspection
from portquake.triage.result import PortResult


def matches(port: Port, query: str, t: Translator) -> bool:
    names = (port.code, port.name_ja, port.name_en, port.prefecture, t.term(port.prefecture))
    return not query.strip() or any(name_key(query) in name_key(name) for name in names)


def is_prominent(result: PortResult) -> bool:
    """Say whether a port has a row of its own, where the quiet and the unknown are only counted."""
    return result.affected or result.pin is not None or result.action not in ("none", "no_data")


def progress_text(inspection: Inspection, t: Translator) -> str:
    if not inspection.surveyed_m:
        return t("inspections.since_shock" if inspection.is_outdated else "inspections.no_lengths")
    if inspection.total_m is None:
        return t("inspections.progress_of_unknown", surveyed=inspection.surveyed_m, count=inspection.found)
    return t(
        "inspections.progress",
        surveyed=inspection.surveyed_m,
        total=inspection.total_m,
        count=inspection.found,
    )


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
