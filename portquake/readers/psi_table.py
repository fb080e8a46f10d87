"""PSI tables: a row a station or a port, from a spreadsheet, an e-mail or the record search."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from portquake.errors import InputError
from portquake.readers import units
from portquake.readers.psi.row import PSI_FIELDS, PsiRow
from portquake.readers.psi.running_text import rows_in
from portquake.readers.psi.shocks import Earthquake, choose, earthquakes
from portquake.readers.source import Source
from portquake.readers.tables import Column, Row, Schema, Table, read_table
from portquake.readers.tables.account import ShownSheet, account
from portquake.readers.tables.remarks import Direction, remark_of
from portquake.readers.tables.schema import split_label
from portquake.records import Flag, NamedError, Reading, Rejection

__all__ = [
    "LAT", "LON", "ORIGIN_TIME", "PGA", "PORT", "PSI", "SCHEMA", "STATION",
    "Earthquake", "account_of", "earthquakes", "open_psi_table", "read_psi_table",
]  # fmt: skip


def _psi_units(words: str) -> float | None:
    # The root is often dropped from "cm/s^0.5", and the length is what matters.
    return units.factor(words, units.Dimension.PSI) or units.factor(words, units.Dimension.VELOCITY)


def _pga_units(words: str) -> float | None:
    return units.factor(words, units.Dimension.ACCELERATION)


_PSI = (
    r"(水平|最大|水平最大|水平方向|地表面?|max|horizontal|surface)?(速度の?|velocity)?psi(値|value|最大値)?"
)
_PGA = r"(水平)?(最大加速度|加速度|pga|maxacc(eleration)?|peak(ground)?acceleration)(gal)?"
_NS, _EW, _BOTH = (
    "(ns|南北)(成分|方向|動)?",
    "(ew|東西)(成分|方向|動)?",
    "(水平(成分|方向|動)?|最大|max|水平最大|合成)?",
)
LAT, LON = "lat|latitude|緯度|北緯", "lon|long|lng|longitude|経度|東経"
PORT = Column(("port|portname|港湾|港湾名|港湾名称|港名|港", "portcode|港湾コード|(un)?locode"))
PSI = Column((f"{_PSI}{_BOTH}",), _psi_units, is_shaking=True)
PGA = Column((f"{_PGA}{_BOTH}",), _pga_units, is_shaking=True)
STATION = Column(("(station|site)(name)?|観測地?点名?|観測局名?|地点名?", "station(code|id)|観測地?点コード"))
ORIGIN_TIME = Column(
    (
        "origintime(utc|jst)?|(発震|発生|地震発生|地震)(日時|時刻)",
        "(datetime|timestamp)(utc|jst)?|(観測|記録|記録開始|トリガー?)?日時",
        "date|日付|(地震)?(発生|発震|観測)?(年月日|月日)|(地震)?(発生|発震|観測)日",
    )
)

SCHEMA = Schema(
    name="psi",
    columns={
        "station": STATION,
        "port": Column((*PORT.labels, "code", "name(ja)?|名称", "nameen")),
        "psi": PSI,
        "psi_ns": Column((f"{_PSI}{_NS}|{_NS}{_PSI}",), _psi_units, is_shaking=True),
        "psi_ew": Column((f"{_PSI}{_EW}|{_EW}{_PSI}",), _psi_units, is_shaking=True),
        "pga_gal": PGA,
        "pga_ns": Column((f"{_PGA}{_NS}(gal)?|{_NS}{_PGA}",), _pga_units, is_shaking=True),
        "pga_ew": Column((f"{_PGA}{_EW}(gal)?|{_EW}{_PGA}",), _pga_units, is_shaking=True),
        "intensity": Column(("intensity|jmaintensity|計測震度(相当値)?",)),
        "lat": Column((f"(station|観測地?点)({LAT})", LAT)),
        "lon": Column((f"(station|観測地?点)({LON})", LON)),
        "sensor": Column(("sensor|設置位置|設置場所|センサー?",)),
        "origin_time": ORIGIN_TIME,
        "time_of_day": Column(("time(utc|jst)?|(観測|記録|記録開始|トリガー?)?時刻|時間",)),
        "earthquake": Column(("earthquake(name)?|event(name)?|地震名", "震源地名?|震央地名|region")),
        "magnitude": Column(("magnitude|mag|mj?|マグニチュード|規模",)),
        "epicentre_lat": Column((f"(epicent(re|er)|event|震央|震源)({LAT})",)),
        "epicentre_lon": Column((f"(epicent(re|er)|event|震央|震源)({LON})",)),
        "basis": Column(("basis|根拠",)),
        "flags": Column(("flags",)),
        "mark": Column(("mark",)),
    },
    required=(("psi", "psi_ns", "psi_ew"), ("station", "port")),
    context={
        "prefecture": Column(("prefecture|pref|都道府県名?|府?県名?",)),
        "district": Column(("district|地区名?|港区名?",)),
        "station_code": Column((STATION.labels[1],)),
        "unit": Column(("(psi値?の?)?(units?|単位)",)),
        "component": Column(("component|direction|channel|成分名?|方向",)),
        "depth_km": Column(("(震源の?)?深さ|(focal)?depth(km)?",)),
        "date": Column((ORIGIN_TIME.labels[2],)),
    },
    from_text=rows_in,
    is_of_readings=True,
)


def open_psi_table(source: Source) -> Table:
    """Return the table, with a latitude and longitude that are really the epicentre's taken as that."""
    table = read_table(source, SCHEMA)
    return replace(_with_epicentre(table), others=tuple(map(_with_epicentre, table.others)))


def _with_epicentre(table: Table) -> Table:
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
    for line in table.lines:
        row = Row(table, line)
        if row.cell("lat"):
            position = (row.cell("lat"), *map(line.cell, row.angle_columns("lat")))
            positions[tuple(map(row.cell, about_quake))].append(position)
    if any(len(seen) > 1 for seen in positions.values()):
        return all(len(set(seen)) == 1 for seen in positions.values())
    # With one row an earthquake, only the record search's own columns can tell.
    return "発震" in table.label("origin_time")


def read_psi_table(source: Source) -> tuple[list[Reading], list[Rejection]]:
    """Return the readings of the earthquakes that are wanted, and all that was refused or not understood."""
    table = open_psi_table(source)
    try:
        return _read(table, _wanted(source, table))
    except InputError as error:
        # The readings of an earthquake that nobody asked for leave no port in doubt.
        if error.message.key == "table.earthquake_conflict":
            raise
        raise NamedError(error, table.names) from None


def account_of(source: Source) -> list[ShownSheet]:
    """Return a PSI table's file as it was written, with what was used of it and what was not."""
    table = open_psi_table(source)
    try:
        quakes = _wanted(source, table)
    except InputError:
        return account(table, table.unread(), wanted=())
    return account(table, _read(table, quakes)[1], [row for quake in quakes for row in quake.members])


def _wanted(source: Source, table: Table) -> list[Earthquake]:
    # Running text whose every line was refused has no rows, and its lines say why.
    if table.lines or not table.unread() or SCHEMA.missing(table.columns):
        table.check()
    for field in PSI_FIELDS if table.chosen_by_user else ():
        label = table.label(field)
        said, headed = remark_of(label), SCHEMA.candidates([label])
        is_peak = any(name.startswith("pga") for name in headed) or any(
            _pga_units(m.text) for m in said.units
        )
        if is_peak or said.direction == "ud" or "intensity" in headed:
            raise InputError(
                "table.column_conflict", column=table.columns[field] + 1, label=label, field=field
            )
    quakes, options = earthquakes(table), source.options
    return (
        quakes
        if options.every_earthquake and not options.earthquake
        else [choose(quakes, options.earthquake)]
    )


def _read(table: Table, quakes: list[Earthquake]) -> tuple[list[Reading], list[Rejection]]:
    readings: list[Reading] = []
    rejections = [*table.unread(), *_unread_headings(table)]
    strays = {id(part) for part in (table, *table.others) if _has_stray_unit(part)}
    for quake in quakes:
        found: list[tuple[PsiRow, Reading]] = []
        for reader in _readers(quake):
            row = reader.row
            reader.needs_unit = id(row.table) in strays
            try:
                row.check()
                found.append((reader, reader.reading()))
            except InputError as error:
                is_nameless = not row.cell("port") and not row.cell("station")
                rejections.append(row.rejection(error, reader.port_above if is_nameless else ""))
                continue
            for column, cell in reader.unread.items():
                is_sensor = column is not None and column == row.table.index("sensor")
                key = "table.unknown_sensor" if is_sensor else "table.unread_cell"
                doubt = InputError(key, column=(column or 0) + 1, value=cell)
                rejections.append(row.rejection(doubt))
        readings += _mark_conflicts(_join_components(found, rejections))
    return readings, sorted(rejections, key=lambda rejection: (rejection.file, rejection.row or 0))


def _has_stray_unit(table: Table) -> bool:
    """Say whether a cell names an unusual unit of PSI, which may be meant for the rows with none too."""
    cells = {cell for line in table.lines for cell in line.cells if re.search(r"m ?[/・*]|ms", cell)}
    found = (mention.unit for cell in cells for mention in units.mentions(cell) if mention.unit)
    return any(unit.dimension is units.Dimension.PSI and unit.factor != 1 for unit in found)


def _readers(quake: Earthquake) -> Iterator[PsiRow]:
    # An export lists the ports that had no data too, and they are nothing to complain of.
    rows = [row for row in quake.members if "no_data" not in row.line.cells] or quake.members
    port = prefecture = ""
    for row in rows:
        yield PsiRow(row, quake, port, prefecture)
        port = row.cell("port") or port
        # Only a column that leads the row is ever merged downwards.
        if row.table.context.get("prefecture", 100) < min(row.table.columns.values()):
            prefecture = row.cell("prefecture") or prefecture


def _unread_headings(table: Table) -> Iterator[Rejection]:
    for part in (table, *table.others):
        for field in (field for field in PSI_FIELDS if field in part.columns):
            label, column = part.label(field), part.columns[field]
            said = remark_of(split_label(label)[1])
            is_hidden = column in part.grid.hidden_columns
            if is_hidden or said.rest or not set(said.marks) <= part.footnotes.keys():
                key = "table.hidden_column" if is_hidden else "table.unread_cell"
                message = InputError(key, column=column + 1, value=label).message
                yield Rejection(part.title, message, part.grid.lines[part.header.start].number, (label,))


def _join_components(found: list[tuple[PsiRow, Reading]], rejections: list[Rejection]) -> list[Reading]:
    """Make one reading of a station's rows for NS and EW. A row for UD never counts."""
    directions: dict[object, set[Direction | None]] = defaultdict(set)
    largest: dict[object, Reading] = {}
    for reader, reading in found:
        key = reading.site, reading.port
        directions[key].add(reader.direction)
        if reader.direction in ("ns", "ew"):
            other = largest.get(key, reading)
            largest[key] = replace(
                max(reading, other, key=lambda r: r.psi), flags=reading.flags | other.flags
            )
    readings = []
    for reader, reading in found:
        key = reading.site, reading.port
        if reader.direction is None:
            readings.append(reading)
        elif directions[key] == {"ud"}:
            rejections.append(reader.row.rejection(InputError("table.vertical", name=reading.site.station)))
        elif joined := largest.pop(key, None):
            is_whole = {"ns", "ew"} <= directions[key]
            readings.append(
                replace(joined, flags=joined.flags - {Flag.MISSING_HORIZONTAL}) if is_whole else joined
            )
    return readings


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
