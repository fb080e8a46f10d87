"""Small invented telegrams of every type, in JMA's layout.

Each builder returns the file's bytes. All take ``event_id``, ``after_s`` (seconds from the EventID's time to
the issue), ``status``, ``info_type``, ``serial``, ``office`` and ``comments``. By default they tell of an
invented earthquake off Noto, at stations and areas that are in the shipped tables.
"""

from collections import defaultdict
from datetime import UTC, datetime, timedelta

from portquake.records import JST

EVENT_ID = "20300101120000"
UNREPORTED = "震度５弱以上未入電"
GREAT, UNKNOWN = "Ｍ８を超える巨大地震", "Ｍ不明"
AREAS = {"390": "6+", "391": "5-"}
# Area, code, name and class.
STATIONS = (
    ("390", "1720520", "珠洲市正院町＊", "6+"),
    ("390", "1720431", "輪島市門前町走出＊", "6-"),
    ("391", "1720100", "金沢市西念", "5-"),
)
KINDS = {
    "00": "津波なし",
    "50": "警報解除",
    "51": "津波警報",
    "52": "大津波警報",
    "53": "大津波警報：発表",
    "60": "津波注意報解除",
    "62": "津波注意報",
    **dict.fromkeys(("71", "72", "73"), "津波予報（若干の海面変動）"),
}
_HEIGHTS = {"51": "３ｍ", "52": "５ｍ", "53": "５ｍ", "62": "１ｍ"}
_SPACE = "http://xml.kishou.go.jp/jmaxml1/"


def at(after_s=0, event_id=EVENT_ID):
    """Return the time some seconds after an EventID's."""
    began = datetime.strptime(event_id.split()[0], "%Y%m%d%H%M%S").replace(tzinfo=JST)
    return began + timedelta(seconds=after_s)


def _minute(time):
    return time.replace(second=0).isoformat()


def _tag(name, content):
    return f"<{name}>{content}</{name}>"


def report(title, body, *, event_id=EVENT_ID, after_s=90, status="通常", info_type="発表", serial="", office="気象庁本庁", comments="", head_title="", valid_s=None):  # fmt: skip
    issued = at(after_s, event_id)
    target = at(0, event_id) if title == "震度速報" else issued
    valid = "" if valid_s is None else _tag("ValidDateTime", at(valid_s, event_id).isoformat())
    if comments:
        body += _tag("Comments", _tag("ForecastComment", _tag("Code", comments)))
    if info_type == "取消":
        body = _tag("Text", "取り消します。")
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<Report xmlns="{_SPACE}">
<Control><Title>{title}</Title><DateTime>{issued.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}</DateTime>
<Status>{status}</Status><EditorialOffice>{office}</EditorialOffice></Control>
<Head xmlns="{_SPACE}informationBasis1/"><Title>{head_title or title}</Title>
<ReportDateTime>{_minute(issued)}</ReportDateTime><TargetDateTime>{_minute(target)}</TargetDateTime>{valid}
<EventID>{event_id}</EventID><InfoType>{info_type}</InfoType><Serial>{serial}</Serial></Head>
<Body xmlns="{_SPACE}body/seismology1/" xmlns:jmx_eb="{_SPACE}elementBasis1/">
{body}
</Body>
</Report>
""".encode()


def _earthquakes(head):
    """Take ``coordinate``, ``magnitude`` and ``region`` out of a builder's options."""
    coordinate, magnitude = head.pop("coordinate", "+37.5+137.2-10000/"), head.pop("magnitude", 7.4)
    size = f'description="{magnitude}">NaN' if isinstance(magnitude, str) else f'type="Mj">{magnitude}'
    area = _tag("Name", head.pop("region", "石川県能登地方")) + _tag("jmx_eb:Coordinate", coordinate)
    rest = f"{_tag('Hypocenter', _tag('Area', area))}<jmx_eb:Magnitude {size}</jmx_eb:Magnitude>"
    times = [_minute(at(0, each)) for each in head.get("event_id", EVENT_ID).split()]
    return "".join(_tag("Earthquake", _tag("OriginTime", t) + _tag("ArrivalTime", t) + rest) for t in times)


def _observation(areas):
    listed = "\n".join(
        _tag("Area", _tag("Name", f"区域{code}") + _tag("Code", code) + rest) for code, rest in areas
    )
    return _tag("Intensity", _tag("Observation", _tag("Pref", listed))) if listed else ""


def vxse51(areas=AREAS, **head):
    """``areas`` gives a class by area code."""
    return report("震度速報", _observation((code, _tag("MaxInt", c)) for code, c in areas.items()), **head)


def vxse52(**head):
    body = _earthquakes(head)
    return report("震源に関する情報", body, **{"after_s": 180} | head)


def vxse53(stations=STATIONS, **head):
    cities, levels = defaultdict(str), defaultdict(list)
    for area, code, name, level in stations:
        station = _tag("IntensityStation", _tag("Name", name) + _tag("Code", code) + _tag("Int", level))
        cities[area] += _tag("City", station)
        if level != UNREPORTED:
            levels[area].append(level)
    # "+" sorts before "-", and should not.
    highest = {area: max(found, key=lambda c: (c[0], c[-1] == "+")) for area, found in levels.items()}
    areas = ((a, (_tag("MaxInt", highest[a]) if a in highest else "") + city) for a, city in cities.items())
    body = _earthquakes(head) + _observation(areas)
    return report("震源・震度に関する情報", body, **{"after_s": 300, "serial": 1} | head)


def foreign(**head):
    abroad = {"coordinate": "-36.1-072.6/", "magnitude": 8.6, "region": "南米西部", "after_s": 1500}
    return vxse53((), head_title="遠地地震に関する情報", **abroad | head)


def vxse61(**head):
    head = {"coordinate": "+3730.0+13716.2-16000/", "magnitude": 7.6, "after_s": 8000} | head
    body = _earthquakes(head)
    return report("顕著な地震の震源要素更新のお知らせ", body, **head)


def _forecast(kinds, head):
    items = []
    for area, codes in kinds.items():
        last, _, code = codes.rpartition(">")
        category = _tag("Kind", _tag("Name", KINDS.get(code, "新しい種類")) + _tag("Code", code))
        category += _tag("LastKind", _tag("Code", last or "00"))
        item = _tag("Area", _tag("Name", f"予報区{area}") + _tag("Code", area)) + _tag("Category", category)
        if code in _HEIGHTS:
            arrival = at(1200, head.get("event_id", EVENT_ID))
            item += _tag("FirstHeight", _tag("ArrivalTime", _minute(arrival)))
            item += _tag("MaxHeight", f'<jmx_eb:TsunamiHeight description="{_HEIGHTS[code]}"/>')
        items.append(_tag("Item", item))
    return _tag("Tsunami", _tag("Forecast", "\n".join(items))) + _earthquakes(head)


def vtse41(kinds, **head):
    """``kinds`` gives a code by forecast area, as "51", or with the one before it, as "51>50"."""
    body = _forecast(kinds, head)
    return report("津波警報・注意報・予報a", body, **{"after_s": 170} | head)


def vtse51(kinds, **head):
    body = _forecast(kinds, head)
    return report("津波情報a", body, **{"after_s": 240, "serial": 1} | head)


def unused(**head):
    return report("長周期地震動に関する観測情報", "", **head)
