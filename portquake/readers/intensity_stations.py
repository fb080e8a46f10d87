"""An updated table of intensity stations: in the layout that ships, or JMA's own ``stations.json``."""

import json
from typing import Any

from portquake import limits
from portquake.errors import InputError
from portquake.intensities import IntensityStation
from portquake.readers.psi_table import LAT, LON
from portquake.readers.source import Source
from portquake.readers.tables import Column, Row, Schema, Table, read_table, table_from
from portquake.readers.tables.grid import Grid, collect
from portquake.readers.text import decode
from portquake.records import Rejection

SCHEMA = Schema(
    name="intensity_stations",
    columns={
        "code": Column(("station(code|id)|(震度)?観測点(コード|番号)", "code|コード")),
        "name": Column(("station(name)?|(震度)?観測点名?称?", "name|名称")),
        "lat": Column((LAT,)),
        "lon": Column((LON,)),
        "area_code": Column(("areacode|(細分区域|地域)コード",)),
        "open": Column(("open|運用中",)),
    },
    required=(("name",), ("lat",), ("lon",)),
)

_JSON_FIELDS = ("code", "name", "lat", "lon")
# Japan, from Yonaguni and Okinotorishima to Minamitorishima and Etorofu.
_LAT, _LON = (20, 46), (122, 154)


def read_intensity_stations(source: Source) -> tuple[list[IntensityStation], list[Rejection]]:
    """Return the stations, for ``portquake.jma.network.merged``, and the rows that were refused."""
    return open_station_table(source).parse(_station)


def open_station_table(source: Source) -> Table:
    start = source.head().replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if start[:1] != b"{" and not (start[:1] == b"[" and start[1:].lstrip()[:1] in (b"{", b"]")):
        return read_table(source, SCHEMA)
    try:
        items = json.loads(decode(source.content(limits.TABLE_BYTES)))
    except (ValueError, RecursionError):
        items = None
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        raise InputError("telegram.not_a_station_list")
    rows = [_JSON_FIELDS, *([_cell(item.get(name)) for name in _JSON_FIELDS] for item in items)]
    return table_from(source, SCHEMA, Grid(collect(enumerate(rows))))


def _cell(value: Any) -> str:
    return "" if value is None else str(value)


def _station(row: Row) -> IntensityStation:
    name, position = row.required_text("name").rstrip("*"), row.position()
    if position is None:
        raise InputError("table.missing_value", field="lat")
    if not (_LAT[0] <= position.lat <= _LAT[1] and _LON[0] <= position.lon <= _LON[1]):
        raise InputError("telegram.station_abroad", name=name)
    code, area_code = _code(row, "code", 7), _code(row, "area_code", 3)
    return IntensityStation(code, name, position, area_code, row.yes_or_no("open") is not False)


def _code(row: Row, field: str, digits: int) -> str:
    """Put back the leading zero that a spreadsheet drops, and take off the ".0" that it adds."""
    code = row.text(field).removeprefix("'").removesuffix(".0")
    if code and not (code.isascii() and code.isdecimal() and digits - 1 <= len(code) <= digits):
        raise InputError("telegram.bad_code", field=field, value=code, digits=digits)
    return code.zfill(digits) if code else ""
