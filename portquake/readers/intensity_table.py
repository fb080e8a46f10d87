"""Tables of intensities with no PSI: typed from the television, or pasted from JMA's web page."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from portquake import limits
from portquake.errors import InputError
from portquake.i18n import Message
from portquake.intensities import Intensity, rank
from portquake.readers import psi_table
from portquake.readers.intensity_words import intensity_of, names_in, read_text
from portquake.readers.jma_tables import network
from portquake.readers.source import Source
from portquake.readers.tables import Column, Row, Schema, Table, read_table
from portquake.readers.text import decode, tidy
from portquake.records import Origin, Rejection

_ABOUT_THE_EARTHQUAKE = (
    "origin_time",
    "time_of_day",
    "earthquake",
    "magnitude",
    "epicentre_lat",
    "epicentre_lon",
)
_NAMES = ("station", "town", "area")

SCHEMA = Schema(
    name="intensity",
    columns={
        **{name: psi_table.SCHEMA.columns[name] for name in (*_ABOUT_THE_EARTHQUAKE, "lat", "lon")},
        "depth_km": Column(("depth(km)?|(震源の?)?深さ(km)?",)),
        "intensity": Column(
            ("(jma|seismic)?intensity(class)?|shindo|(観測)?震度(階級?)?", "最大震度|maxint|class")
        ),
        "measured": Column(("計測震度(相当値)?|(measured|instrumental)(intensity)?",)),
        "station": Column(
            ("(station|site)(name)?|(震度)?観測地?点名?称?|地点名?", "name(ja)?|名称|place|場所|地名")
        ),
        "code": Column(("station(code|id)|(震度)?観測地?点(コード|番号)", "code|コード")),
        "port": psi_table.PORT,
        "town": Column(("municipality|city|town|市区?町村名?|自治体名?",)),
        "area": Column(("area(name)?|地域名?称?|細分区域名?|区域名?",)),
        "prefecture": Column(("pref(ecture)?|都道府県名?|県名?",)),
    },
    required=(("intensity", "measured"), (*_NAMES, "code", "port", "lat", "prefecture")),
)

_HEAD_BYTES = 16_384
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_OF_INTENSITY = re.compile(r"震度|intensity|shindo|未入電|[56] ?[弱強]|[\s,][56][-+](?!\S)", re.IGNORECASE)
_PSI_FIGURE = re.compile(r"psi.{0,30}\d", re.IGNORECASE)


def is_intensity_table(source: Source) -> bool:
    """Say whether a file gives intensities and no PSI. Most other text is told from its first lines."""
    head = source.head(_HEAD_BYTES)
    try:
        if head.startswith(_WORKBOOKS):
            return _is_whole(read_table(source, SCHEMA)) and not _has_psi(source)
        if not _OF_INTENSITY.search(tidy(decode(head, partial=True))):
            return False
        text = decode(source.content(limits.TABLE_BYTES))
        lines = [line for line in map(tidy, text.split("\n")) if "psi" in line.lower()]
        if lines and (any(map(_PSI_FIGURE.search, lines)) or _has_psi(source)):
            return False
        with suppress(InputError):
            if _is_whole(read_table(source, SCHEMA)):
                return True
        return _tells_of_intensities(*read_text(source.name, text, network()))
    except InputError:
        return False


def _tells_of_intensities(found: Sequence[Intensity], rejections: Sequence[Rejection]) -> bool:
    return bool(found) or any(rejection.message.key == "telegram.mixed_order" for rejection in rejections)


def _is_whole(table: Table) -> bool:
    return not SCHEMA.missing(table.columns)


def _has_psi(source: Source) -> bool:
    """A form whose column of PSI is still empty has none."""
    table = read_table(source, psi_table.SCHEMA)
    return any(row.text(name) for row in table.rows() for name in ("psi", "psi_ns", "psi_ew"))


def read_intensity_table(source: Source) -> tuple[list[Intensity], list[Rejection]]:
    """Return the intensities, each with its earthquake if the table states one, and the refused rows."""
    try:
        table = read_table(source, SCHEMA)
        found, rejections = _read_rows(source, table)
    except InputError as error:
        as_text = None if error.message.key == "table.which_earthquake" else _read_as_text(source)
        if as_text is None:
            raise
        return as_text
    # A table copied from a web page loses its merged cells, and with them its columns.
    if rejections and table.columns.keys() <= {"intensity", "prefecture", *_NAMES}:
        as_text = _read_as_text(source)
        if as_text and len(as_text[1]) < len(rejections) and len(as_text[0]) > len(found):
            return as_text
    return found, rejections


def assumptions(intensities: Sequence[Intensity]) -> list[Message]:
    """Return what to tell the user of each time that could not be read, and of each bare 5 or 6."""
    times = dict.fromkeys(each.unread_time for each in intensities if each.unread_time)
    bare = [(each.name or each.port or each.code, each.level[0]) for each in intensities if each.is_assumed]
    return [
        *(Message("telegram.unread_time", {"value": time}) for time in times),
        *(Message("telegram.assumed_class", {"name": name, "digit": digit}) for name, digit in bare),
    ]


def _read_as_text(source: Source) -> tuple[list[Intensity], list[Rejection]] | None:
    data = source.content(limits.TABLE_BYTES)
    if data.startswith(_WORKBOOKS) or source.options.columns is not None:
        return None
    found, rejections = read_text(source.name, decode(data), network())
    return (found, rejections) if _tells_of_intensities(found, rejections) else None


def _read_rows(source: Source, table: Table) -> tuple[list[Intensity], list[Rejection]]:
    table.check()
    table = _with_epicentre(table)
    cells = [cell for row in table.rows() for cell in _cells(row, "intensity")]
    # Among decimal figures and no classes, a bare 5 is 5.0.
    is_measured = any(re.fullmatch(r"\d[.,]\d+", cell) for cell in cells) and not any(
        re.search(r"\d ?[-+弱強ー]", cell) for cell in cells
    )
    origins = _origins(source, table)
    table = replace(table, lines=tuple(line for line in table.lines if line.number in origins))
    rows, rejections = table.parse(lambda row: _intensities(row, origins[row.line.number], is_measured))
    names = {row.line.number: _cells(row, *_NAMES, "port", "code") for row in table.rows()}
    return list(dict.fromkeys(each for row in rows for each in row)), [
        replace(each, names=tuple(dict.fromkeys((*names.get(each.row or 0, ()), *each.names))))
        for each in rejections
    ]


def _cells(row: Row, *fields: str) -> list[str]:
    cells = dict(enumerate(row.line.cells))
    return [
        cell[: limits.TEXT_LENGTH] for name in fields if (cell := cells.get(row.table.columns.get(name, -1)))
    ]


def _with_epicentre(table: Table) -> Table:
    """Take a position that is the same for several places as the epicentre's."""
    columns = dict(table.columns)
    positions = {tuple(_cells(row, "lat", "lon")) for row in table.rows()} - {()}
    places = {tuple(_cells(row, *_NAMES, "port", "code")) for row in table.rows()}
    is_shared = len(positions) == 1 and len(places) > 1 and "magnitude" in columns
    if is_shared and {"lat", "lon"} <= columns.keys() and not table.chosen_by_user:
        lat, lon = columns.pop("lat"), columns.pop("lon")
        columns = {"epicentre_lat": lat, "epicentre_lon": lon} | columns
    return replace(table, columns=columns)


def _origins(source: Source, table: Table) -> dict[int, Origin | None]:
    """Return the earthquake of each row that is wanted, by the row's number."""
    quakes, wanted = psi_table.earthquakes(table), source.options.earthquake
    if len(quakes) > 1 and (wanted or not source.options.every_earthquake):
        named = [q for q in quakes if q.key == wanted] or [q for q in quakes if wanted and wanted in q.key]
        if len(named) != 1:
            keys = "; ".join(quake.key for quake in quakes[:8])
            raise InputError("table.which_earthquake", count=len(quakes), keys=keys)
        quakes = named
    origins: dict[int, Origin | None] = {}
    for quake in quakes:
        origin = quake.origin
        first = next((r for r in table.rows() if r.line.number in quake.rows and _cells(r, "depth_km")), None)
        if (
            origin
            and first
            and (depth := re.fullmatch(r"(\d{1,3}(\.\d+)?) ?(km)?", _cells(first, "depth_km")[0]))
        ):
            origin = replace(origin, depth_km=float(depth[1]))
        origins |= dict.fromkeys(quake.rows, origin)
    return origins


def _intensities(row: Row, origin: Origin | None, is_measured: bool) -> list[Intensity]:
    stated = [
        intensity_of(cell, is_measured=is_measured or name == "measured")
        for name in ("measured", "intensity")
        if (cell := row.text(name))
    ]
    if not stated:
        raise InputError("table.missing_value", field="intensity")
    # A decimal figure settles a bare 5 or 6 beside it.
    sure = [each for each in stated if not (each.is_assumed and each.level[0] == stated[0].level[0])]
    intensity = max(sure or stated, key=lambda each: rank(each.level))

    code, port, prefecture, position = (
        row.text("code"),
        row.text("port"),
        row.text("prefecture"),
        row.position(),
    )
    cell = next(filter(None, (row.text(name, 20 * limits.TEXT_LENGTH) for name in _NAMES)), "")
    if cell.isdecimal() and not code:
        code, cell = cell, ""
    if code.isdecimal():
        # A spreadsheet drops the leading zero.
        code = code.zfill(7)
    else:
        code, port = "", port or code
    if not (cell or code or port or position or prefecture):
        raise InputError("table.missing_value", field="station")
    port = f"{prefecture} {port}".strip() if port else ""
    unread_time = "" if origin else row.text("origin_time")
    placed = replace(
        intensity, position=position, code=code, port=port, origin=origin, unread_time=unread_time
    )
    if not cell:
        return [placed if code or port or position else replace(placed, name=prefecture)]
    return [replace(placed, name=_within(prefecture, name)) for name in _listed(cell)]


def _listed(cell: str) -> list[str]:
    """Part "七尾市 輪島市", but not "石川県 七尾市", "新潟市 中央区" or "Port of Nanao"."""
    names = names_in(cell)
    prefecture = names.pop(0) if len(names) > 1 and not network().split_prefecture(names[0])[1] else ""
    is_list = all(re.search("[市区町村]|港$", name) or network().areas_named(name) for name in names)
    if len(names) > 1 and is_list and not network().municipalities_named("".join(names)):
        return [_within(prefecture, name[: limits.TEXT_LENGTH]) for name in names]
    return [cell.rstrip("*")[: limits.TEXT_LENGTH]]


def _within(prefecture: str, name: str) -> str:
    """Put the prefecture before a town's, an area's or a port's name, which may exist in others too."""
    whole = prefecture + name
    is_within = network().municipalities_named(whole) or network().areas_named(whole) or name.endswith("港")
    return whole if is_within and not name.startswith(prefecture) else name
