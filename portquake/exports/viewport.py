"""What part of Japan a map shows, on a screen or on paper."""

from portquake.exports.words import is_urgent
from portquake.ports.scope import Scope
from portquake.records import Position
from portquake.triage.assessment import Assessment

JAPAN = [[30.5, 128.5], [45.6, 146.0]]

# More large markers than this hide one another, and the worst among them.
PROMINENT = 20

_LEAST_SPAN_DEG = 0.9


def view_bounds(assessment: Assessment, bureau: str = "") -> list[list[float]]:
    """Return the corners around the affected ports and the epicentre, or whatever there is to see.

    ``bureau`` is the name of a ``Scope``, so it may be a prefecture.
    """
    ports = [result for result in assessment.ports if Scope(bureau).includes(result.port)]
    affected, held = [r for r in ports if r.affected], [r for r in ports if r.tsunami.holds_quays]
    if held and not affected:
        return bounds_of([result.port.position for result in held])
    shown = affected or (ports if bureau else [r for r in ports if r.rank])
    if len(shown) > 2 * PROMINENT and (affected or not bureau):
        urgent = [r for r in shown if r.pin or is_urgent(r)]
        shown = [*shown[:PROMINENT], *urgent]
    points = [result.port.position for result in shown]
    if not bureau:
        points = points or [station.position for station in assessment.stations if station.position]
        points += [assessment.origin.epicentre] if assessment.origin and assessment.origin.epicentre else []
    return bounds_of(points)


def bounds_of(points: list[Position]) -> list[list[float]]:
    if not points:
        return JAPAN
    lats, lons = [p.lat for p in points], [p.lon for p in points]
    pad_lat, pad_lon = (max(0, _LEAST_SPAN_DEG - (max(values) - min(values))) / 2 for values in (lats, lons))
    return [[min(lats) - pad_lat, min(lons) - pad_lon], [max(lats) + pad_lat, max(lons) + pad_lon]]
