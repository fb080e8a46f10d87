"""The map. ``assets/map.js`` draws the markers that the features here describe."""

from collections.abc import Collection, Sequence
from typing import Any

import dash_leaflet as dl

from components.widgets.port_words import is_prominent
from components.widgets.tiles import is_refuted
from portquake.exports.figures import percent, psi_text
from portquake.exports.ramp import ramp
from portquake.exports.shaking_image import extent
from portquake.exports.tsunami_words import details, stay_off
from portquake.exports.viewport import JAPAN, PROMINENT, view_bounds
from portquake.exports.words import advice_text, band_words, footing_text, is_urgent, psi_figure, shock_text
from portquake.i18n import Translator
from portquake.jma.tsunami_states import COLOURS
from portquake.ports.scope import Scope
from portquake.records import Position
from portquake.service.view import EventView
from portquake.triage.assessment import Assessment
from portquake.triage.result import PortResult

# Where the scale grows too dark for a black number to have a contrast of 4.5.
_WHITE_INK_FROM = 0.69


def base_map(
    layer_id: str,
    *layers: Any,
    is_dark: bool = False,
    markers: dict[str, Any] | None = None,
    **properties: Any,
) -> Any:
    land = {"fillColor": "#fbfaf6", "fillOpacity": 1, "color": "#aebbc6", "weight": 0.7}
    borders = {"fill": False, "color": "#d9d6cc", "weight": 0.7}
    if is_dark:
        land |= {"fillColor": "#2c3c4d", "color": "#56697c"}
        borders |= {"color": "#42556a"}
    return dl.MapContainer(
        [
            dl.GeoJSON(id="coast", url="/ui/shapes/outline.geojson", style=land, interactive=False),
            dl.Pane(
                dl.GeoJSON(url="/ui/shapes/borders.geojson", style=borders, interactive=False),
                name="borders",
                style={"zIndex": 410, "pointerEvents": "none"},
            ),
            *layers,
            dl.GeoJSON(
                id=layer_id,
                pointToLayer={"variable": "portquake.map.marker"},
                disableDefaultEventHandlers=True,
                **(markers or {}),
            ),
            dl.AttributionControl(prefix="© OpenStreetMap contributors"),
            dl.ScaleControl(imperial=False, position="bottomright"),
        ],
        bounds=JAPAN,
        maxBounds=[[17, 115], [52, 160]],
        minZoom=4,
        maxZoom=13,
        zoomSnap=0.25,
        preferCanvas=True,
        attributionControl=False,
        trackViewport=False,
        className="map",
        **properties,
    )


def features(
    view: EventView, scope: Scope, t: Translator, prominent: int = PROMINENT, *, is_dark: bool = False
) -> dict[str, Any]:
    """Return every port, in or out of the scope. The hundreds that need no thought go as one feature."""
    queue = view.assessment.queue
    first = [r for r in queue if is_prominent(r) and scope.includes(r.port)][:prominent]
    large = {result.port.code for result in first}
    points = [_dots(view.assessment, [result for result in queue if _is_dot(result)], t)]
    for earthquake in view.parts:
        if (origin := earthquake.assessment.origin) and origin.epicentre:
            title = t("triage.epicentre_refuted" if is_refuted(earthquake) else "triage.epicentre")
            is_minor = earthquake is not view.parts[0]
            points.append(
                _point(origin.epicentre, kind="epicentre", minor=is_minor, tip=[title, shock_text(origin, t)])
            )
    points += [
        _port(result, order, result.port.code in large, t, is_dark=is_dark)
        for order, result in enumerate(queue)
        if not _is_dot(result)
    ]
    return {"type": "FeatureCollection", "features": points}


def some_ports(
    assessment: Assessment, large: Collection[str], small: Collection[str], t: Translator
) -> dict[str, Any]:
    points = [
        _port(result, order, result.port.code in large, t)
        for order, result in enumerate(assessment.queue)
        if result.port.code in large or result.port.code in small
    ]
    return {"type": "FeatureCollection", "features": points}


def _point(position: Position, **properties: object) -> dict[str, Any]:
    geometry = {"type": "Point", "coordinates": [position.lon, position.lat]}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _is_dot(result: PortResult) -> bool:
    return not is_prominent(result) and result.basis != "measured"


def _dots(assessment: Assessment, results: Sequence[PortResult], t: Translator) -> dict[str, Any]:
    """Return the stations and the small ports as bare rows, with what many of them share given once."""
    looks: dict[tuple[str, str | None, tuple[str, ...]], int] = {}
    ports = []
    for result in results:
        kind = "quiet" if result.chance else "no_data"
        look = kind, _hold(result), (*_advice(result, t), footing_text(result, t))
        index = looks.setdefault(look, len(looks))
        ports.append([*_rounded(result.port.position), result.port.code, result.port.title(t), index])
    stations = [
        [*_rounded(s.position), s.name, f"{t('field.psi')} {psi_text(s.psi)}"]
        for s in assessment.stations
        if s.usable and s.position and (s.port is None or s.position != s.port.position)
    ]
    return _point(Position(*JAPAN[0]), kind="dots", looks=list(looks), ports=ports, stations=stations)


def _rounded(position: Position) -> tuple[float, float]:
    return round(position.lat, 4), round(position.lon, 4)


def _hold(result: PortResult) -> str | None:
    return COLOURS[result.tsunami.state][0] if result.tsunami.holds_quays else None


def _advice(result: PortResult, t: Translator) -> list[str]:
    area = result.tsunami
    return [*([stay_off(area, t), details(area, t)] if area.holds_quays else []), advice_text(result, t)]


def _port(
    result: PortResult, order: int, is_large: bool, t: Translator, *, is_dark: bool = False
) -> dict[str, Any]:
    result = result.as_told
    name, chance = result.port.title(t), result.chance
    tip = [name, *_advice(result, t), footing_text(result, t)]
    common = {"kind": result.footing, "code": result.port.code, "order": order, "hold": _hold(result)}
    if chance is None:
        return _point(result.port.position, label=name, tip=tip, minor=not is_large, **common)
    figures = t(
        "triage.figures", chance=percent(chance.value), band=band_words(chance, t), psi=psi_figure(result)
    )
    return _point(
        result.port.position,
        label=name if result.finding else f"{name} {percent(chance.value)}",
        tip=tip if result.finding else [*tip, figures],
        colours=[ramp(value, on_dark=is_dark) for value in (chance.low, chance.value, chance.high)],
        dark=chance.value > _WHITE_INK_FROM and not is_dark,
        rank=result.rank,
        minor=not is_large,
        urgent=is_urgent(result),
        **common,
    )


def hideout(view: EventView, bureau: str, *, with_shaking: bool = False) -> dict[str, Any]:
    """Return what ``assets/map.js`` needs besides the features."""
    return {
        "bounds": view_bounds(view.assessment, bureau),
        "event": view.event.id,
        "scope": [view.event.id, bureau],
        "revision": view.event.revision,
        "shaking": _shaking_layer(view) if with_shaking else None,
    }


def _shaking_layer(view: EventView) -> dict[str, Any] | None:
    """Return where the picture of the estimated shaking is, and where it goes."""
    box = extent(view.assessment)
    url = f"/ui/shaking/{view.event.id}/{view.event.revision}.png"
    return {"url": url, "bounds": [[box.south, box.west], [box.north, box.east]]} if box else None
