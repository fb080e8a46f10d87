"""The map. ``assets/map.js`` draws the markers that the features here describe."""

from collections.abc import Collection
from typing import Any

import dash_leaflet as dl
from dash import html
from dash.development.base_component import Component

from components.widgets.chance import psi_figure
from components.widgets.elements import classes, data, go_button
from portquake.exports.figures import band_text, percent, psi_text
from portquake.exports.ramp import STOPS, ramp
from portquake.exports.shaking_image import SHADES, extent
from portquake.exports.viewport import JAPAN, PROMINENT, view_bounds
from portquake.exports.words import action_text
from portquake.i18n import Translator
from portquake.records import Position
from portquake.service.view import EventView
from portquake.triage.assessment import Assessment
from portquake.triage.result import PortResult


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
            dl.GeoJSON(
                url="/ui/shapes/land.geojson",
                style=land,
                interactive=False,
            ),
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
    assessment: Assessment,
    t: Translator,
    bureau: str = "",
    prominent: int = PROMINENT,
) -> dict[str, Any]:
    first = [r for r in assessment.queue if r.affected and bureau in ("", r.port.bureau)][:prominent]
    large = {result.port.code for result in first}
    points = [
        _point(s.position, kind="station", tip=[s.name, f"{t('field.psi')} {psi_text(s.psi)}"])
        for s in assessment.stations
        if s.usable and s.position and (s.port is None or s.position != s.port.position)
    ]
    if assessment.origin and assessment.origin.epicentre:
        points.append(_point(assessment.origin.epicentre, kind="epicentre", tip=[t("triage.epicentre")]))
    points += [_port(r, order, r.port.code in large, t) for order, r in enumerate(assessment.queue)]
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


def _port(result: PortResult, order: int, is_large: bool, t: Translator) -> dict[str, Any]:
    name, chance = result.port.title(t), result.chance
    common = {"kind": result.footing, "code": result.port.code, "order": order}
    if chance is None:
        return _point(result.port.position, label=name, tip=[name, action_text(result, t)], **common)
    figures = f"{percent(chance.value)} ({band_text(chance.low, chance.high)})"
    return _point(
        result.port.position,
        label=name if result.finding else f"{name} {percent(chance.value)}",
        tip=[
            name,
            figures,
            f"{t(f'triage.basis_{result.footing}')} · PSI {psi_figure(result)}",
            action_text(result, t),
        ],
        colours=[ramp(chance.low), ramp(chance.value), ramp(chance.high)],
        dark=chance.value > 0.6,
        rank=result.rank,
        minor=not is_large,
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


def legend(t: Translator) -> Component:
    scale = html.Div(
        [
            html.B(t("field.probability")),
            html.Span(className="ramp", style={"background": f"linear-gradient(90deg, {', '.join(STOPS)})"}),
            html.Span([html.Span(text) for text in ("0", "50", "100%")], className="ticks"),
        ],
        className="scale",
    )
    sample = [ramp(0.2), ramp(0.5), ramp(0.85)]
    keys = {
        kind: t(f"triage.basis_{kind}") for kind in ("measured", "estimated", "damaged", "clear", "no_data")
    }
    keys |= {"station": t("field.station"), "epicentre": t("triage.epicentre")}
    symbols = [
        html.Span([html.I(**data(symbol={"kind": kind, "colours": sample})), label])
        for kind, label in keys.items()
    ]
    return html.Div(
        [scale, html.Div([*symbols, html.Small(t("triage.ring"))], className="keys")], className="legend"
    )


def _shaking_layer(view: EventView) -> dict[str, Any] | None:
    """Return where the picture of the estimated shaking is, and where it goes."""
    box = extent(view.assessment)
    url = f"/ui/shaking/{view.event.id}/{view.event.revision}.png"
    return {"url": url, "bounds": [[box.south, box.west], [box.north, box.east]]} if box else None


def shaking_switch(is_on: bool, t: Translator) -> list[Component]:
    switch = go_button(
        t("triage.shaking"), classes("small", current=is_on), layer=None if is_on else "shaking"
    )
    shades = [html.Span(f"{psi}–", style={"--shade": colour}) for psi, colour in SHADES.items()]
    key = html.Div([html.Small(t("triage.shaking_key")), html.Div(shades)], className="shades")
    return [switch, key] if is_on else [switch]
