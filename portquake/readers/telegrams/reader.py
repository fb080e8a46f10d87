"""A telegram's type and heading, and whether its body holds what that type must."""

from collections.abc import Mapping
from dataclasses import replace
from string import ascii_lowercase
from typing import TypeVar
from xml.etree.ElementTree import Element

from portquake import limits
from portquake.errors import InputError
from portquake.jma.telegram import Hypocentre, InfoType, Status, Telegram, TelegramType
from portquake.readers.source import Source
from portquake.readers.telegrams import body
from portquake.readers.telegrams.document import (
    TELEGRAM_BYTES,
    bad_value,
    optional_time,
    parse_xml,
    required,
    text,
    time,
)

T = TypeVar("T")

# The key of the one refusal that is harmless: nothing that Portquake needs was lost.
UNUSED_TYPE = "telegram.unused_type"

# The type's code is not in the XML. The letter that ends some titles is the version of the format.
_TYPES: dict[str, TelegramType] = {
    "震度速報": "VXSE51",
    "震源に関する情報": "VXSE52",
    "震源・震度に関する情報": "VXSE53",
    "顕著な地震の震源要素更新のお知らせ": "VXSE61",
    "津波警報・注意報・予報": "VTSE41",
    "津波情報": "VTSE51",
}
_STATUSES: dict[str, Status] = {"通常": "real", "訓練": "drill", "試験": "test"}
_INFO_TYPES: dict[str, InfoType] = {
    "発表": "issue",
    "遅延": "issue",
    "訂正": "correction",
    "取消": "cancellation",
}
# A telegram of another title with one of these is a type that we use, with its title garbled.
_OUR_KINDS = ("震度速報", "震源速報", "地震情報", "震源要素更新のお知らせ", "津波警報・注意報・予報")


def read_telegram(source: Source) -> Telegram:
    """Read a telegram, or raise ``InputError``. A sound one of another type gets ``UNUSED_TYPE``."""
    return parse_telegram(source.head(TELEGRAM_BYTES + 1))


def parse_telegram(data: bytes) -> Telegram:
    if len(data) > TELEGRAM_BYTES:
        raise InputError("telegram.too_large", limit=TELEGRAM_BYTES // limits.MB)
    report = parse_xml(data)
    serial = text(report, "Head/Serial")
    telegram = Telegram(
        type=_type(report),
        status=_one_of(report, "Control/Status", _STATUSES),
        event_ids=tuple(required(report, "Head/EventID").split()),
        info_type=_one_of(report, "Head/InfoType", _INFO_TYPES),
        issued=time(report, "Control/DateTime"),
        reported=time(report, "Head/ReportDateTime"),
        serial=int(serial) if serial.isdecimal() else None,
        office=text(report, "Control/EditorialOffice"),
        is_foreign="遠地" in text(report, "Head/Title"),
        valid_until=optional_time(report, "Head/ValidDateTime"),
        headline=text(report, "Head/Headline/Text"),
    )
    if telegram.is_cancellation:
        return telegram
    content = report.find("Body")
    if content is None:
        raise InputError("telegram.missing", element="Body")
    codes = (code for each in content.iterfind("Comments/*/Code") for code in (each.text or "").split())
    telegram = replace(telegram, comment_codes=tuple(codes))
    return (
        _with_tsunami(telegram, content) if telegram.is_tsunami else _with_shaking(telegram, report, content)
    )


def type_titled(title: str) -> TelegramType | None:
    return _TYPES.get(title.rstrip(ascii_lowercase))


def _type(report: Element) -> TelegramType:
    title = required(report, "Control/Title")
    if found := type_titled(title):
        return found
    if text(report, "Head/InfoKind") in _OUR_KINDS or report.find("Body/Tsunami/Forecast") is not None:
        raise bad_value(report, "Control/Title")
    raise InputError(UNUSED_TYPE, title=title)


def _one_of(report: Element, path: str, meanings: Mapping[str, T]) -> T:
    if (written := required(report, path)) not in meanings:
        raise bad_value(report, path)
    return meanings[written]


def _with_shaking(telegram: Telegram, report: Element, content: Element) -> Telegram:
    areas, stations = body.intensities(content)
    if not areas and (telegram.type == "VXSE51" or content.find("Intensity") is not None):
        raise InputError("telegram.missing", element="Intensity/Observation/Pref/Area")
    telegram = replace(telegram, areas=areas, stations=stations)
    if telegram.type == "VXSE51":
        return replace(telegram, detected=time(report, "Head/TargetDateTime"))
    earthquake = content.find("Earthquake")
    if earthquake is None:
        raise InputError("telegram.missing", element="Body/Earthquake")
    return replace(
        telegram,
        detected=optional_time(earthquake, "ArrivalTime"),
        hypocentres=(body.hypocentre(earthquake, telegram.event_ids[0]),),
    )


def _with_tsunami(telegram: Telegram, content: Element) -> Telegram:
    forecasts = tuple(body.forecast(item) for item in content.iterfind("Tsunami/Forecast/Item"))
    if not forecasts and telegram.type == "VTSE41":
        raise InputError("telegram.missing", element="Tsunami/Forecast/Item")
    earthquakes = content.findall("Earthquake")
    hypocentres: tuple[Hypocentre, ...]
    try:
        hypocentres = tuple(map(body.hypocentre, earthquakes, telegram.event_ids))
        detected = optional_time(earthquakes[0], "ArrivalTime") if earthquakes else None
    except InputError:
        # The warning matters more than its cause, which the earthquake's own telegrams will give.
        hypocentres, detected = (), None
    return replace(
        telegram,
        detected=detected,
        hypocentres=hypocentres,
        forecasts=forecasts,
        is_foreign=content.find("Earthquake[1]/Hypocenter/Area/DetailedName") is not None,
    )
