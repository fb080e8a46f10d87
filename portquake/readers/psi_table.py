"""PSI tables: a row a station or a port, from a spreadsheet, an e-mail or the record search."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace

from portquake.errors import InputError
from portquake.motion.record import MAX_PGA_GAL, MAX_PSI
from portquake.readers.source import Source
from portquake.readers.tables import Column, Row, Schema, Table, read_table
from portquake.readers.values import GAL_PER_UNIT, acceleration_unit, moment
from portquake.records import Flag, Origin, Reading, Rejection, Sensor, Site

# PSI over PGA runs from 0.008 to 0.65 in the note's records; far outside that, a unit or a column is wrong.
_LIKELY_PSI_PER_GAL = (0.002, 2.0)
_MOST_EARTHQUAKES = 2000


def _psi_units(words: str) -> float | None:
    found = re.match(r"(cm|mm|m) ?[/・·* ] ?(s|√)", words)
    return {"cm": 1.0, "mm": 0.1, "m": 100.0}[found[1]] if found else None


def _pga_units(words: str) -> float | None:
    return 9.80665 if words == "%g" else GAL_PER_UNIT.get(acceleration_unit(words) or "")


_PSI = (
    r"(水平|最大|水平最大|水平方向|地表面?|max|horizontal|surface)?(速度の?|velocity)?psi(値|value|最大値)?"
)
_PGA = r"(水平)?(最大加速度|加速度|pga|maxacc(eleration)?|peak(ground)?acceleration)(gal)?"
_NS, _EW, _BOTH = "(ns|南北)(成分|方向)?", "(ew|東西)(成分|方向)?", "(水平|最大|max|水平最大)?"
LAT, LON = "lat|latitude|緯度|北緯", "lon|long|lng|longitude|経度|東経"
PORT = Column(("port|portname|港湾|港湾名|港湾名称|港名|港", "portcode|港湾コード|(un)?locode"))
PSI = Column((f"{_PSI}{_BOTH}",), _psi_units)
PGA = Column((f"{_PGA}{_BOTH}",), _pga_units)
STATION = Column(("(station|site)(name)?|観測地?点名?|観測局名?|地点名?", "station(code|id)|観測地?点コード"))
ORIGIN_TIME = Column(
    ("origintime|(発震|発生|地震発生|地震)(日時|時刻)", "datetime|日時", "date|日付|発生日|年月日|発震日")
)

SCHEMA = Schema(
    name="psi",
    columns={
        "station": STATION,
        "port": Column((*PORT.labels, "code", "name(ja)?|名称", "nameen")),
        "psi": PSI,
        "psi_ns": Column((f"{_PSI}{_NS}|{_NS}{_PSI}",), _psi_units),
        "psi_ew": Column((f"{_PSI}{_EW}|{_EW}{_PSI}",), _psi_units),
        "pga_gal": PGA,
        "pga_ns": Column((f"{_PGA}{_NS}(gal)?|{_NS}{_PGA}",), _pga_units),
        "pga_ew": Column((f"{_PGA}{_EW}(gal)?|{_EW}{_PGA}",), _pga_units),
        "intensity": Column(("intensity|jmaintensity|計測震度(相当値)?",)),
        "lat": Column((f"(station|観測地?点)({LAT})", LAT)),
        "lon": Column((f"(station|観測地?点)({LON})", LON)),
        "sensor": Column(("sensor|設置位置|設置場所|センサー?",)),
        "origin_time": ORIGIN_TIME,
        "time_of_day": Column(("time|時刻",)),
        "earthquake": Column(("earthquake(name)?|event(name)?|地震名", "震源地名?|震央地名|region")),
        "magnitude": Column(("magnitude|mag|mj?|マグニチュード|規模",)),
        "epicentre_lat": Column((f"(epicent(re|er)|event|震央|震源)({LAT})",)),
        "epicentre_lon": Column((f"(epicent(re|er)|event|震央|震源)({LON})",)),
        "basis": Column(("basis|根拠",)),
        "flags": Column(("flags",)),
        "mark": Column(("mark",)),
    },
    required=(("psi", "psi_ns", "psi_ew"), ("station", "port")),
    inline=("station", "port", "psi", "pga_gal"),
)


@dataclass(frozen=True)
class Earthquake:
    """One of the earthquakes in a table, and its rows. ``key`` is what a user names it by."""

    key: str
    name: str
    origin: Origin | None
    rows: frozenset[int]


def open_psi_table(source: Source) -> Table:
    """Return the table, with a latitude and longitude that are really the epicentre's taken as that."""
    table = read_table(source, SCHEMA)
    columns = dict(table.columns)
    if not table.chosen_by_user and {"lat", "lon"} <= columns.keys() and _locates_earthquake(table):
        columns["epicentre_lat"], columns["epicentre_lon"] = columns.pop("lat"), columns.pop("lon")
    return replace(table, columns=columns)


def _locates_earthquake(table: Table) -> bool:
    about_quake = {"origin_time", "magnitude", "earthquake"} & table.columns.keys()
    if (
        not about_quake
        or "epicentre_lat" in table.columns
        or re.search("station|観測", table.label("lat").lower())
    ):
        return False
    positions = defaultdict(list)
    for row in table.rows():
        cells = dict(enumerate(row.line.cells))
        if position := cells.get(table.columns["lat"]):
            positions[tuple(cells.get(table.columns[name]) for name in about_quake)].append(position)
    if any(len(seen) > 1 for seen in positions.values()):
        return all(len(set(seen)) == 1 for seen in positions.values())
    # With one row an earthquake, only the record search's own columns can tell.
    return "magnitude" in about_quake or "発震" in table.label("origin_time")


def earthquakes(table: Table) -> list[Earthquake]:
    """Part the rows by earthquake. A row that names none belongs to the one above, as under a merged cell."""
    found: list[tuple[str, str, Origin | None]] = []
    rows: dict[int, set[int]] = defaultdict(set)
    index_of: dict[tuple[str, str], int] = {}
    current = 0
    for row in table.rows():
        try:
            when = " ".join(filter(None, (row.text("origin_time"), row.text("time_of_day"))))
            name = row.text("earthquake")
        except InputError:
            when = name = ""
        # A note under the table fills the first column alone, and is no earthquake.
        if (when or name) and len(row.line.cells) > 1:
            if (when, name) not in index_of:
                index_of[when, name] = _place(found, when, name, _origin(row, when))
            current = index_of[when, name]
        rows[current].add(row.line.number)
    return [Earthquake(*quake, frozenset(rows[i])) for i, quake in enumerate(found or [("", "", None)])]


def _place(found: list[tuple[str, str, Origin | None]], when: str, name: str, origin: Origin | None) -> int:
    for index, (_, known_name, known) in enumerate(found):
        if origin and known and origin.same_earthquake(known) and name in ("", known_name or name):
            return index
    if len(found) >= _MOST_EARTHQUAKES:
        raise InputError("table.too_many_earthquakes", limit=_MOST_EARTHQUAKES)
    key = f"{origin.time:%Y-%m-%d %H:%M:%S}" if origin else when
    found.append((f"{key} {name}".strip(), name, origin))
    return len(found) - 1


def _origin(row: Row, when: str) -> Origin | None:
    try:
        origin = Origin(moment(when))
    except InputError:
        return None
    try:
        return Origin(
            origin.time, row.number("magnitude", -3, 10), row.position("epicentre_lat", "epicentre_lon")
        )
    except InputError:
        return origin


def read_psi_table(source: Source) -> tuple[list[Reading], list[Rejection]]:
    """Return the readings of the earthquakes that are wanted, and the rows that were refused."""
    table, options = open_psi_table(source), source.options
    table.check()
    quakes = earthquakes(table)
    if options.earthquake or not options.every_earthquake:
        quakes = [_choose(quakes, options.earthquake)]
    results = [_read_earthquake(source, table, quake) for quake in quakes]
    return [r for found, _ in results for r in found], [r for _, refused in results for r in refused]


def _read_earthquake(
    source: Source, table: Table, quake: Earthquake
) -> tuple[list[Reading], list[Rejection]]:
    # An export lists the ports that had no data too, and they are nothing to complain of.
    lines = (line for line in table.lines if line.number in quake.rows and "no_data" not in line.cells)
    table = replace(table, lines=tuple(lines) or table.lines)
    headings = [source.name, *(table.label(name) for name in table.columns)]
    is_smac = any("smac" in heading.lower() for heading in headings)
    readings, rejections = table.parse(lambda row: _reading(row, quake.origin, is_smac=is_smac))
    return _mark_conflicts(readings), rejections


def _choose(quakes: list[Earthquake], wanted: str | None) -> Earthquake:
    if len(quakes) == 1:
        return quakes[0]
    exact = [quake for quake in quakes if quake.key == wanted]
    words = (wanted or "").replace("/", "-")
    matches = exact or [quake for quake in quakes if words and words in quake.key.replace("/", "-")]
    if len(matches) != 1:
        raise InputError(
            "table.which_earthquake", count=len(quakes), keys="; ".join(q.key for q in quakes[:8])
        )
    return matches[0]


def _reading(row: Row, origin: Origin | None, *, is_smac: bool) -> Reading:
    station, port = row.text("station"), row.text("port")
    if row.text("basis").lower() not in ("", "measured", "観測", "実測"):
        raise InputError("table.not_measured", name=station or port)
    whole, *components = (row.number(name, 0, MAX_PSI) for name in ("psi", "psi_ns", "psi_ew"))
    known = [value for value in (whole, *components) if value is not None]
    if not known:
        raise InputError("table.no_psi", name=station or port or row.line.cells[0])
    if not station and not port:
        raise InputError("table.missing_value", field="station" if "station" in row.table.columns else "port")
    psi = max(known)
    peaks = (row.number(name, 0, MAX_PGA_GAL) for name in ("pga_gal", "pga_ns", "pga_ew"))
    pga_gal = max((peak for peak in peaks if peak), default=None)
    # An export carries its doubts with it.
    stated = row.text("flags", 1000).split(";")
    found = {
        Flag.MISSING_HORIZONTAL: whole is None and None in components,
        Flag.SMAC_EQUIVALENT: is_smac,
        Flag.ZERO_PSI: psi == 0,
        Flag.DRILL: "DRILL" in row.text("mark"),
        Flag.UNREAD_TIME: origin is None and bool(row.text("origin_time")),
        Flag.SUSPECT_UNIT: bool(
            psi and pga_gal and not _LIKELY_PSI_PER_GAL[0] < psi / pga_gal < _LIKELY_PSI_PER_GAL[1]
        ),
    }
    return Reading(
        site=Site(station or port, _sensor(row.text("sensor")), row.position(), origin),
        psi=psi,
        pga_gal=pga_gal,
        intensity=row.number("intensity", -6, 8),
        port=port,
        flags=frozenset(flag for flag in Flag if found.get(flag) or flag in stated),
        files=(row.table.file,),
    )


def _sensor(word: str) -> Sensor:
    if word.lower() in ("", "surface", "地表", "地表面"):
        return "surface"
    if word.lower() in ("borehole", "downhole", "地中"):
        return "borehole"
    raise InputError("table.unknown_sensor", value=word)


def _mark_conflicts(readings: list[Reading]) -> list[Reading]:
    """Count a repeated row once, and flag a station that is listed with two values."""
    readings = list(dict.fromkeys(readings))
    values = defaultdict(set)
    for reading in readings:
        values[reading.site.station, reading.site.sensor, reading.port].add(reading.psi)
    return [
        replace(r, flags=r.flags | {Flag.CONFLICTING_COPIES})
        if len(values[r.site.station, r.site.sensor, r.port]) > 1
        else r
        for r in readings
    ]
