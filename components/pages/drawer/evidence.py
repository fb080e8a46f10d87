"""What a port's figure rests on: the stations that count, and then those that do not."""

from dash import html

from components.widgets.elements import Child, headings, note, notice, table, tag
from components.widgets.port_words import flag_tags
from portquake.exports.berth_tables import rough_gal
from portquake.exports.figures import decimal, psi_text
from portquake.exports.words import flag_text, level_text, rough_psi, shock_text
from portquake.i18n import Translator
from portquake.intensities import AreaIntensity, Intensity
from portquake.ports.geodesy import distance_km
from portquake.ports.register import Port
from portquake.ports.shaking import IntensitySupport, Shaking
from portquake.ports.stations import Station
from portquake.service.view import EventView
from portquake.triage.result import PortResult

_LEAST_SHOWN_WEIGHT = 0.01
_NEARBY_UNUSED_KM = 15.0


def evidence_section(earthquake: EventView, told: PortResult, t: Translator) -> list[Child]:
    shaking = told.shaking
    counting, others = _psi_stations(earthquake, told, t)
    if shaking is None:
        return _psi_table(t("drawer.stations_unused"), others, told.port, t)
    # A station that has not reported may have no weight, and still put the port in doubt.
    felt = sorted(shaking.intensities, key=lambda s: (-abs(s.weight), not s.station.at_least, s.distance_km))
    return [
        html.H3(t("drawer.evidence")),
        html.Ul([html.Li(fact) for fact in _facts(earthquake, shaking, t)], className="facts"),
        _check(shaking, t),
        *(note(flag_text(flag, t)) for flag in told.flags if told.finding),
        *_psi_table(t("drawer.stations"), counting, told.port, t),
        *_intensity_table(felt, t),
        *_psi_table(t("drawer.stations_unused"), others, told.port, t),
        note(t("drawer.estimate_note")) if shaking.basis == "estimated" else None,
    ]


def grounds_of(shaking: Shaking) -> str:
    """Name an estimate's evidence. Beside a PSI station, the intensities may still weigh the most."""
    has_intensities = any(support.weight for support in shaking.intensities)
    return "psi_and_intensity" if shaking.evidence == "psi" and has_intensities else shaking.evidence


def class_name(felt: Intensity | AreaIntensity, t: Translator) -> str:
    name = level_text(felt.level, t)
    return t("drawer.unreported", level=name) if felt.at_least else name


def _facts(earthquake: EventView, shaking: Shaking, t: Translator) -> list[str]:
    facts = [
        t("drawer.rests_on_own" if shaking.basis == "measured" else f"drawer.rests_on_{grounds_of(shaking)}")
    ]
    origin = earthquake.assessment.origin
    if shaking.uses_source and origin and origin.epicentre:
        facts.append(t("drawer.source", shock=shock_text(origin, t)))
    if shaking.area:
        facts.append(t("drawer.area", area=shaking.area.name, level=class_name(shaking.area, t)))
    if shaking.pga_gal is None and (pga := shaking.pga_estimate):
        median, low, high = map(rough_gal, (pga.median_gal, pga.low_gal, pga.high_gal))
        facts.append(t("drawer.pga_estimate", pga=median, low=low, high=high))
    return facts


def _check(shaking: Shaking, t: Translator) -> Child:
    if shaking.check is None:
        return None
    figures = {
        "measured": psi_text(shaking.check.measured_psi),
        "implied": rough_psi(shaking.check.implied_psi),
    }
    if not shaking.is_contradicted:
        return note(t("drawer.check_passed", implied=figures["implied"]))
    return notice("warn", t(f"drawer.contradicted_{shaking.basis}", **figures))


Uses = list[tuple[Station, str]]


def _psi_stations(earthquake: EventView, told: PortResult, t: Translator) -> tuple[Uses, Uses]:
    """Return the stations that count, the weightiest first, and the port's others, each with its use."""
    shaking, port = told.shaking, told.port
    supports = sorted(shaking.supports if shaking else (), key=lambda support: -abs(support.weight))
    counting = [
        (s.station, f"{s.weight:.0%}" if told.basis == "estimated" else t("drawer.used"))
        for s in supports
        if abs(s.weight) >= _LEAST_SHOWN_WEIGHT
    ]
    listed = [station for station, _ in counting]
    is_overruled = shaking is not None and shaking.is_contradicted and told.basis == "estimated"
    others = [
        (station, t("drawer.contradicted" if is_overruled and station.usable else "drawer.not_used"))
        for station in earthquake.assessment.stations
        if (station.port == port or _is_unusable_nearby(station, port)) and station not in listed
    ]
    return counting, sorted(others, key=lambda use: (not use[0].usable, -use[0].psi))


def _is_unusable_nearby(station: Station, port: Port) -> bool:
    if station.usable or station.position is None:
        return False
    return distance_km(station.position, port.position) <= _NEARBY_UNUSED_KM


def _psi_table(title: str, uses: Uses, port: Port, t: Translator) -> list[Child]:
    def cells(station: Station, use: str) -> list[Child]:
        reading = station.reading
        # A port's station with no position of its own is only taken to be at the port.
        position = reading.site.position or (station.position if station.port != port else None)
        away = decimal(distance_km(position, port.position)) if position else t("drawer.in_port")
        figures = [psi_text(reading.psi), decimal(reading.pga_gal, 0), decimal(reading.intensity)]
        return [[station.name, *flag_tags(station, t)], away, *figures, use]

    if not uses:
        return []
    titles = headings(t, "station", "distance_km", "psi", "pga_gal", "intensity", "weight")
    return [html.H4(title), table(titles, (cells(*use) for use in uses), range(1, 6))]


def _intensity_table(felt: list[IntensitySupport], t: Translator) -> list[Child]:
    def cells(support: IntensitySupport) -> list[Child]:
        station, level = support.station, class_name(support.station, t)
        counts = abs(support.weight) >= _LEAST_SHOWN_WEIGHT
        return [
            [station.name, tag(t("drawer.class_assumed"), "warn") if station.is_assumed else None],
            decimal(support.distance_km),
            tag(level, "warn") if station.at_least else html.B(level),
            f"{support.weight:.0%}" if counts else t("drawer.for_reference"),
        ]

    if not felt:
        return []
    titles = [*headings(t, "station", "distance_km"), t("drawer.class"), t("field.weight")]
    has_town = len({support.station.name for support in felt}) < len(felt)
    return [
        html.H4(t("drawer.intensity_stations")),
        table(titles, map(cells, felt), range(1, 4)),
        note(t("drawer.town_spread")) if has_town else None,
    ]
