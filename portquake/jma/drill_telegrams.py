"""Write a drill's telegrams. They are marked 訓練, and have only the elements that Portquake reads."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from xml.etree.ElementTree import Element, SubElement, tostring

from portquake.intensities import Felt
from portquake.jma.telegram import Forecast
from portquake.records import Origin

# These stand for the time of issue, and for an aftershock's own, until the telegram is released.
ISSUED, JUST_BEFORE = "ISSUED-AT", "JUST-BEFORE"

_SPACE = "http://xml.kishou.go.jp/jmaxml1/"


@dataclass(frozen=True)
class DrillWriter:
    origin: Origin
    region: str = ""

    def areas(self, felt: Felt) -> str:
        report, body = self._report("震度速報")
        _add(report, "Head/TargetDateTime", self.origin.time.isoformat())
        _observation(body, Felt(areas=felt.areas))
        return _text(report)

    def source(self) -> str:
        report, body = self._report("震源に関する情報")
        self._earthquake(body)
        return _text(report)

    def stations(self, felt: Felt) -> str:
        report, body = self._report("震源・震度に関する情報")
        self._earthquake(body)
        _observation(body, felt)
        return _text(report)

    def tsunami(self, forecasts: Iterable[Forecast]) -> str:
        report, body = self._report("津波警報・注意報・予報a")
        listing = _add(body, "Tsunami/Forecast")
        for forecast in forecasts:
            item = SubElement(listing, "Item")
            _add(item, "Area/Code", forecast.area_code)
            _add(item, "Category/Kind/Name", forecast.words)
            _add(item, "Category/Kind/Code", forecast.kind_code)
            _add(item, "Category/LastKind/Code", forecast.last_kind_code)
            _add(item, "FirstHeight/Condition", forecast.arrival_words)
            _add(item, "FirstHeight/ArrivalTime", forecast.arrival.isoformat() if forecast.arrival else "")
            _add(item, "MaxHeight/TsunamiHeight").set("description", forecast.height_words)
        self._earthquake(body)
        return _text(report)

    def _report(self, title: str) -> tuple[Element, Element]:
        report = Element("Report", xmlns=_SPACE)
        for path, text in {
            "Control/Title": title,
            "Control/DateTime": ISSUED,
            "Control/Status": "訓練",
            "Control/EditorialOffice": "Portquake",
            "Head/ReportDateTime": ISSUED,
            "Head/EventID": f"{self.origin.time:%Y%m%d%H%M%S}",
            "Head/InfoType": "発表",
        }.items():
            _add(report, path, text)
        return report, _add(report, "Body")

    def _earthquake(self, body: Element) -> None:
        origin, at = self.origin, self.origin.epicentre
        depth = "" if origin.depth_km is None else f"{-1000 * origin.depth_km:+.0f}"
        _add(body, "Earthquake/OriginTime", origin.time.isoformat())
        _add(body, "Earthquake/Hypocenter/Area/Name", self.region)
        _add(
            body,
            "Earthquake/Hypocenter/Area/Coordinate",
            f"{at.lat:+07.3f}{at.lon:+08.3f}{depth}/" if at else "",
        )
        _add(body, "Earthquake/Magnitude", "NaN" if origin.size is None else f"{origin.size:g}")


def _observation(body: Element, felt: Felt) -> None:
    listing, by_area = _add(body, "Intensity/Observation/Pref"), defaultdict(list)
    for station in felt.stations:
        by_area[station.area_code].append(station)
    for area in felt.areas:
        element = SubElement(listing, "Area")
        for tag, text in (("Name", area.name), ("Code", area.code), ("MaxInt", area.level)):
            _add(element, tag, text)
        for station in by_area[area.code]:
            item = SubElement(element, "IntensityStation")
            level = "震度５弱以上未入電" if station.at_least else station.level
            for tag, text in (("Name", station.name), ("Code", station.code), ("Int", level)):
                _add(item, tag, text)


def _add(parent: Element, path: str, text: str = "") -> Element:
    """Return the element at a path, made if need be."""
    for tag in path.split("/"):
        found = parent.find(tag)
        parent = SubElement(parent, tag) if found is None else found
    parent.text = text
    return parent


def _text(report: Element) -> str:
    return tostring(report, encoding="unicode")
