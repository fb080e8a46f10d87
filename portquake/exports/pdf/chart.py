"""The bulletin's map and its symbols. Shape, number and darkness all survive a grey print."""

import gzip
import math
from functools import cache
from typing import Any

import numpy as np
import shapely
from reportlab.graphics.shapes import Circle, Drawing, Group, Line, Polygon, Rect, String
from reportlab.lib.colors import HexColor, black, white
from reportlab.pdfbase.pdfmetrics import stringWidth

from portquake.exports.pdf.typeset import BOLD, JAPANESE, LATIN, printable
from portquake.exports.ramp import ramp
from portquake.exports.summary import Summary
from portquake.exports.tsunami_words import held_by_state
from portquake.exports.viewport import PROMINENT, view_bounds
from portquake.fragility.posterior import Chance
from portquake.i18n import Translator
from portquake.jma.tsunami_states import COLOURS, State, state_name
from portquake.records import Position
from portquake.resources import shipped
from portquake.triage.result import PortResult

_GREY, _SEA = HexColor("#777777"), HexColor("#e6ecf0")
_RADIUS = 6.0
_LABEL_SIZE = 7.0
_KEY_HEIGHT = 14.0

Box = tuple[float, float, float, float]


@cache
def _land() -> Any:
    text = gzip.decompress((shipped("data") / "land.geojson.gz").read_bytes())
    return shapely.get_parts(shapely.get_parts(shapely.from_geojson(text)))


def summary_map(summary: Summary, width: float, height: float) -> Drawing:
    """Return the map over its legend. It carries any mark itself, since a picture gets passed on alone."""
    t, areas = summary.t, held_by_state(result.tsunami for result in summary.ports)
    keys = [_legend(width, t), *([_hold_legend(list(areas), t)] if areas else [])]
    drawing = Drawing(width, height)
    drawing.add(
        Group(
            *_port_map(summary, width, height - _KEY_HEIGHT * len(keys)).contents,
            transform=(1, 0, 0, 1, 0, _KEY_HEIGHT * len(keys)),
        )
    )
    for line, key in enumerate(reversed(keys)):
        drawing.add(Group(*key.contents, transform=(1, 0, 0, 1, 0, _KEY_HEIGHT * line)))
    if summary.mark:
        drawing.add(Rect(0, height - 16, stringWidth(summary.mark, JAPANESE, 10) + 10, 16, fillColor=black))
        drawing.add(String(5, height - 12, summary.mark, fontName=JAPANESE, fontSize=10, fillColor=white))
    return drawing


def _port_map(summary: Summary, width: float, height: float) -> Drawing:
    (south, west), (north, east) = view_bounds(summary.assessment, summary.scope.name)
    lat, lon, squeeze = (south + north) / 2, (west + east) / 2, math.cos(math.radians((south + north) / 2))
    scale = min((width - 110) / ((east - west) * squeeze), (height - 40) / (north - south))
    centre, factors = np.array([lon, lat]), np.array([scale * squeeze, scale])

    def on_page(degrees: Any) -> Any:
        return (degrees - centre) * factors + (width / 2, height / 2)

    def at(position: Position) -> tuple[float, float]:
        x, y = on_page(np.array([position.lon, position.lat])).tolist()
        return x, y

    drawing = Drawing(width, height)
    drawing.add(Rect(0, 0, width, height, fillColor=_SEA, strokeColor=None))
    shapes = shapely.clip_by_rect(shapely.transform(_land(), on_page), 0, 0, width, height)
    for shape in shapely.get_parts(
        shapely.simplify(shapes[shapely.area(shapes) > 1], 0.3, preserve_topology=False)
    ):
        if shape.geom_type == "Polygon" and not shape.is_empty:
            drawing.add(
                Polygon(
                    np.ravel(shape.exterior.coords).tolist(),
                    fillColor=white,
                    strokeColor=_GREY,
                    strokeWidth=0.3,
                )
            )
    placed = [(r, *at(r.port.position)) for r in summary.ports]
    placed = [
        (r, x, y) for r, x, y in placed if _RADIUS < x < width - _RADIUS and _RADIUS < y < height - _RADIUS
    ]
    large = [
        result for result, _, _ in placed if (result.affected or result.pin) and result.action != "clear"
    ][:PROMINENT]
    for result, x, y in placed:
        if result.tsunami.holds_quays:
            _halo(drawing, result.tsunami.state, x, y, 1.5 * _RADIUS if result in large else 0.9 * _RADIUS)
    for result, x, y in reversed(placed):
        _symbol(drawing, result.footing, x, y, result.chance, result.rank if result in large else None)
    for x, y in (at(q.origin.epicentre) for q in summary.quakes if q.origin and q.origin.epicentre):
        if 0 < x < width and 0 < y < height:
            _cross(drawing, x, y)
    _labels(drawing, [place for place in placed if place[0] in large], summary.t)
    drawing.add(
        String(width - 3, 3, "© OpenStreetMap contributors", fontName=LATIN, fontSize=6, textAnchor="end")
    )
    drawing.add(Rect(0, 0, width, height, fillColor=None, strokeColor=_GREY, strokeWidth=0.5))
    return drawing


def _symbol(
    drawing: Drawing, footing: str, x: float, y: float, chance: Chance | None, rank: int | None
) -> None:
    if chance is None:
        drawing.add(Circle(x, y, 1.8, fillColor=None, strokeColor=_GREY, strokeWidth=0.6))
        return
    r = _RADIUS if rank is not None else _RADIUS / 2
    look: dict[str, Any] = {
        "fillColor": white if footing == "clear" else HexColor(ramp(chance.value)),
        "strokeColor": black,
        "strokeWidth": 0.6,
    }
    if footing == "measured":
        drawing.add(Circle(x, y, r, **look))
    elif footing == "estimated":
        drawing.add(Polygon([x - 1.3 * r, y, x, y + 1.3 * r, x + 1.3 * r, y, x, y - 1.3 * r], **look))
    else:
        drawing.add(Rect(x - r, y - r, 2 * r, 2 * r, **(look | {"strokeWidth": 1.2})))
    if rank:
        ink = white if chance.value > 0.6 else black
        drawing.add(
            String(x, y - 2.3, str(rank), fontName=BOLD, fontSize=6.5, textAnchor="middle", fillColor=ink)
        )


def _halo(drawing: Drawing, state: State, x: float, y: float, radius: float) -> None:
    drawing.add(
        Circle(x, y, radius, fillColor=white, strokeColor=HexColor(COLOURS[state][0]), strokeWidth=1.6)
    )


def _hold_legend(states: list[State], t: Translator) -> Drawing:
    drawing, x = Drawing(0, _KEY_HEIGHT), 0.0
    font = LATIN if t.lang == "en" else JAPANESE
    for state in states:
        _halo(drawing, state, x + 5, 7, 3.8)
        drawing.add(String(x + 12, 4.5, state_name(state, t), fontName=font, fontSize=7))
        x += 20 + stringWidth(state_name(state, t), font, 7)
    return drawing


def _cross(drawing: Drawing, x: float, y: float) -> None:
    for way in (-4, 4):
        drawing.add(Line(x - 4, y - way, x + 4, y + way, strokeColor=black, strokeWidth=1.8))


def _labels(drawing: Drawing, places: list[tuple[PortResult, float, float]], t: Translator) -> None:
    """Name the first ports, each on the first free side of its marker."""
    taken: list[Box] = [(x - _RADIUS, y - _RADIUS, x + _RADIUS, y + _RADIUS) for _, x, y in places]
    for result, x, y in places:
        name = printable(result.port.title(t))[:30]
        font = LATIN if name.isascii() else JAPANESE
        size, gap = stringWidth(name, font, _LABEL_SIZE), 1.5 * _RADIUS
        for left, bottom in (
            (x + gap, y - 3),
            (x - gap - size, y - 3),
            (x - size / 2, y + gap),
            (x - size / 2, y - gap - 6),
        ):
            box = (left, bottom, left + size, bottom + _LABEL_SIZE)
            is_inside = left > 0 and box[2] < drawing.width and box[3] < drawing.height and bottom > 0
            if is_inside and not any(
                box[0] < b[2] and b[0] < box[2] and box[1] < b[3] and b[1] < box[3] for b in taken
            ):
                drawing.add(
                    Rect(
                        left,
                        bottom - 1,
                        size,
                        _LABEL_SIZE + 1,
                        fillColor=white,
                        fillOpacity=0.55,
                        strokeColor=None,
                    )
                )
                drawing.add(String(left, bottom + 0.5, name, fontName=font, fontSize=_LABEL_SIZE))
                taken.append(box)
                break


def _legend(width: float, t: Translator) -> Drawing:
    drawing, x = Drawing(width, _KEY_HEIGHT), 0.0
    font = LATIN if t.lang == "en" else JAPANESE
    samples = {
        "measured": 0.5,
        "estimated": 0.5,
        "damaged": 1.0,
        "clear": 0.0,
        "no_data": None,
        "epicentre": None,
    }
    for name, value in samples.items():
        if name == "epicentre":
            _cross(drawing, x + 5, 7)
        else:
            _symbol(drawing, name, x + 5, 7, None if value is None else Chance(value, value, value), None)
        label = t("triage.epicentre" if name == "epicentre" else f"triage.basis_{name}")
        drawing.add(String(x + 12, 4.5, label, fontName=font, fontSize=7))
        x += 20 + stringWidth(label, font, 7)
    for step in range(20):
        drawing.add(
            Rect(width - 80 + 3 * step, 4, 3.2, 7, fillColor=HexColor(ramp(step / 19)), strokeColor=None)
        )
    drawing.add(String(width - 82, 4.5, "0%", fontName=LATIN, fontSize=7, textAnchor="end"))
    drawing.add(String(width, 4.5, "100%", fontName=LATIN, fontSize=7, textAnchor="end"))
    return drawing
