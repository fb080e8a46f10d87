"""The three things that a telegram's body can hold: a hypocentre, intensities and a tsunami forecast."""

import math
import re
import unicodedata
from contextlib import suppress
from xml.etree.ElementTree import Element

from portquake.errors import InputError
from portquake.intensities import CLASSES, UNREPORTED, AreaIntensity, Intensity, rank
from portquake.jma.telegram import Forecast, Hypocentre
from portquake.readers.telegrams.document import bad_value, optional_time, required, text, time
from portquake.records import Origin, Position

# ISO 6709: degrees, or degrees and minutes run together, and then the height in metres.
_COORDINATE = re.compile(
    r"([+-])(\d\d|\d(?!\d))(\d\d)?(\.\d+)?"
    r"([+-])(\d{3}|\d\d?(?!\d))(\d\d)?(\.\d+)?"
    r"([+-]\d{1,7}(?:\.\d+)?)?/?"
)
_DEEPEST_KM = 1000


def hypocentre(earthquake: Element, event_id: str) -> Hypocentre:
    places = earthquake.findall("Hypocenter/Area/Coordinate")
    # A VXSE61 gives the place twice, and the one in minutes is the finer.
    places.sort(key=lambda place: "度分" in place.get("type", ""))
    epicentre, depth_km = _coordinate(places[-1]) if places else (None, None)
    magnitude, is_great = _magnitude(earthquake)
    when = optional_time(earthquake, "OriginTime") or time(earthquake, "ArrivalTime")
    region = text(earthquake, "Hypocenter/Area/DetailedName") or text(earthquake, "Hypocenter/Area/Name")
    return Hypocentre(event_id, Origin(when, magnitude, epicentre, depth_km, is_great), region)


def _coordinate(place: Element) -> tuple[Position | None, float | None]:
    written = (place.text or "").strip()
    if not written:
        return None, None
    if found := _COORDINATE.fullmatch(written):
        lat, lon = _degrees(*found.groups()[:4]), _degrees(*found.groups()[4:8])
        depth_km = max(0.0, -float(found[9]) / 1000) if found[9] else None
        if abs(lat) <= 90 and abs(lon) <= 180 and (depth_km or 0) <= _DEEPEST_KM:
            return Position(lat, lon), depth_km
    raise InputError("telegram.bad_value", element="Coordinate", value=written)


def _degrees(sign: str, whole: str, minutes: str | None, fraction: str | None) -> float:
    if minutes is None:
        return float(f"{sign}{whole}{fraction or ''}")
    return round(float(sign + "1") * (int(whole) + float(minutes + (fraction or "")) / 60), 4)


def _magnitude(earthquake: Element) -> tuple[float | None, bool]:
    """Return the magnitude, or whether the lack of one means "a great earthquake of over M8"."""
    element = earthquake.find("Magnitude")
    if element is None:
        return None, False
    try:
        magnitude = float(text(earthquake, "Magnitude") or "NaN")
    except ValueError:
        raise bad_value(earthquake, "Magnitude") from None
    if math.isnan(magnitude):
        return None, "巨大" in element.get("description", "")
    if not -3 <= magnitude <= 10:
        raise bad_value(earthquake, "Magnitude")
    return magnitude, False


def intensities(body: Element) -> tuple[tuple[AreaIntensity, ...], tuple[Intensity, ...]]:
    areas: list[AreaIntensity] = []
    stations: list[Intensity] = []
    for area in body.iterfind("Intensity/Observation/Pref/Area"):
        code = required(area, "Code")
        own = [_station(station, code) for station in area.iter("IntensityStation")]
        stated = [_level(each, "MaxInt") for each in (area, *area.iterfind("City")) if text(each, "MaxInt")]
        if any("未入電" in (condition.text or "") for condition in area.iter("Condition")):
            stated.append((UNREPORTED, True))
        levels = [*stated, *((station.level, station.at_least) for station in own)]
        # An area is left without a class only when none of its stations has reported.
        level, at_least = max(levels, key=lambda each: (rank(each[0]), each[1]), default=(UNREPORTED, True))
        areas.append(AreaIntensity(code, text(area, "Name"), level, at_least))
        stations += own
    return tuple(areas), tuple(stations)


def _station(station: Element, area_code: str) -> Intensity:
    level, at_least = _level(station, "Int")
    # The star marks a station that is not JMA's own.
    name = unicodedata.normalize("NFKC", text(station, "Name")).rstrip("*")
    code = text(station, "Code") if name else required(station, "Code")
    return Intensity(name, level, at_least=at_least, code=code, area_code=area_code)


def _level(element: Element, path: str) -> tuple[str, bool]:
    written = required(element, path)
    if written in CLASSES:
        return written, False
    if "未入電" in written or written == "!5-":
        return UNREPORTED, True
    raise bad_value(element, path)


def forecast(item: Element) -> Forecast:
    height = item.find("MaxHeight/TsunamiHeight")
    arrival = None
    # A warning is not thrown away for the sake of a detail.
    with suppress(InputError):
        arrival = optional_time(item, "FirstHeight/ArrivalTime")
    return Forecast(
        area_code=required(item, "Area/Code"),
        area_name=text(item, "Area/Name"),
        kind_code=text(item, "Category/Kind/Code"),
        words=text(item, "Category/Kind/Name"),
        last_kind_code=text(item, "Category/LastKind/Code") or "00",
        arrival=arrival,
        arrival_words=text(item, "FirstHeight/Condition"),
        height_words="" if height is None else height.get("description", "")[:40],
    )
