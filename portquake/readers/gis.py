"""Cells from GeoJSON, a GeoPackage or a zipped shapefile: the attributes, then a point for each shape."""

import io
import json
import re
import tempfile
import warnings
import zipfile
from collections import defaultdict
from pathlib import Path, PurePosixPath
from typing import Any

from portquake import limits
from portquake.errors import InputError
from portquake.readers.source import Source
from portquake.readers.tables import Schema, Table, read_table, table_from
from portquake.readers.tables.grid import Grid, collect
from portquake.readers.tables.xlsx import cell_text, is_workbook
from portquake.readers.text import decode

_SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj")
_SHAPEFILE_MARK = b"\x00\x00\x27\x0a"
_POINT_TYPES = (1, 8, 11, 18, 21, 28)
# What text in another encoding turns into when it is read in each of these, the likeliest first.
_ODD = {
    "utf-8": re.compile("\ufffd"),
    "cp932": re.compile("[\ufffd\ue000-\uf8ff]|[｡-ﾟ]+|(?<=[A-Za-z])[^\x00-\x7f](?=[a-z])"),
    "euc-jp": re.compile("\ufffd"),
    "cp1252": re.compile("\ufffd|[^\x00-\x7f](?![A-Za-z])|(?<![A-Za-z ])[^\x00-\x7f]"),
}


def read_layer_or_table(source: Source, schema: Schema) -> Table:
    """Read a GIS file's layer, or any table, as a table of some kind."""
    data = source.content(limits.TABLE_BYTES)
    try:
        with warnings.catch_warnings(action="ignore"):
            frame = _frame(source, data)
            grid = None if frame is None else _grid(frame, schema)
    except InputError:
        raise
    except Exception as error:  # noqa: BLE001 - GDAL, PROJ, Shapely and JSON each raise their own
        raise InputError("read.damaged", cause=str(error)) from None
    return read_table(source, schema) if grid is None else table_from(source, schema, grid)


def _frame(source: Source, data: bytes) -> Any:
    if data.startswith(b"SQLite format 3"):
        return _geopackage(source, data)
    if data.startswith(b"PK\x03\x04"):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return None if is_workbook(archive.namelist()) else _shapefile(source, archive)
    if data.startswith(_SHAPEFILE_MARK):
        raise InputError("table.shapefile_parts")
    if data.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \r\n\t").startswith(b"{"):
        return _geojson(json.loads(decode(data)))
    return None


def _geojson(document: dict[str, Any]) -> Any:
    import geopandas

    # GDAL would follow a linked coordinate system onto the network, so it never sees the text.
    crs = (document.get("crs") or {}).get("properties", {}).get("name", "EPSG:4326")
    features = document.get("features", [document])
    return geopandas.GeoDataFrame.from_features(features[: limits.TABLE_ROWS + 1], crs=crs)


def _geopackage(source: Source, data: bytes) -> Any:
    import geopandas

    if data[68:70] != b"GP":
        raise InputError("read.unknown_format")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = Path(folder, "layer.gpkg")
        path.write_bytes(data)
        layers = list(geopandas.list_layers(path).dropna()["name"])
        layer = layers[0] if len(layers) == 1 else source.options.sheet
        if layer not in layers:
            raise InputError("table.which_layer", layers=", ".join(layers))
        return geopandas.read_file(path, layer=layer, rows=limits.TABLE_ROWS + 1)


def _shapefile(source: Source, archive: zipfile.ZipFile) -> Any:
    import geopandas

    parts = _layer(source, archive)
    if not {".shp", ".shx", ".dbf"} <= parts.keys():
        raise InputError("table.shapefile_parts")
    if sum(member.file_size for member in parts.values()) > limits.FILE_BYTES:
        raise InputError("read.file_too_large", limit=limits.FILE_BYTES // limits.MB)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        for suffix, member in parts.items():
            Path(folder, f"layer{suffix}").write_bytes(archive.read(member))
        path = Path(folder, "layer.shp")
        if not path.read_bytes().startswith(_SHAPEFILE_MARK):
            raise InputError("table.shapefile_parts")
        encoding = _dbf_encoding(path.with_suffix(".dbf").read_bytes())
        return geopandas.read_file(path, encoding=encoding, rows=limits.TABLE_ROWS + 1)


def _layer(source: Source, archive: zipfile.ZipFile) -> dict[str, zipfile.ZipInfo]:
    """Return one shapefile's parts by suffix. MLIT ships its ports' points with their boundaries."""
    layers: dict[str, dict[str, zipfile.ZipInfo]] = defaultdict(dict)
    for member in archive.infolist():
        path = PurePosixPath(member.filename)
        if path.suffix.lower() in _SHAPEFILE_PARTS and "__MACOSX" not in member.filename:
            layers[str(path.with_suffix("")).lower()][path.suffix.lower()] = member
    shapes = [parts for parts in layers.values() if ".shp" in parts]
    if len(layers) == 1 or not shapes:
        return next(iter(layers.values()), {})
    if len(shapes) == 1:
        # A part that was renamed alone still belongs to the only shapes, unless they have their own.
        return {suffix: member for parts in (*layers.values(), *shapes) for suffix, member in parts.items()}
    names = [PurePosixPath(parts[".shp"].filename).stem for parts in shapes]
    if source.options.sheet in names:
        return shapes[names.index(source.options.sheet)]
    points = [parts for parts in shapes if _holds_points(archive, parts[".shp"])]
    if len(points) != 1:
        raise InputError("names.which_shapefile", layers=", ".join(names))
    return points[0]


def _holds_points(archive: zipfile.ZipFile, shp: zipfile.ZipInfo) -> bool:
    with archive.open(shp) as file:
        return int.from_bytes(file.read(36)[32:], "little") in _POINT_TYPES


def _dbf_encoding(dbf: bytes) -> str:
    """Judge by the text itself: a .cpg is often wrong, or says "System", and GDAL then garbles the names."""
    header_bytes = int.from_bytes(dbf[8:10], "little")
    names = (dbf[at : at + 11].partition(b"\0")[0] for at in range(32, header_bytes - 32, 32))
    text = b" ".join((*names, dbf[header_bytes:]))

    def oddities(encoding: str) -> int:
        # Counted, not forbidden, because a field's width may cut a character in half.
        return len(_ODD[encoding].findall(text.decode(encoding, "replace")))

    return min(_ODD, key=oddities)


def _grid(frame: Any, schema: Schema) -> Grid:
    points = frame.geometry.representative_point()
    if frame.crs is not None:
        points = points.to_crs("EPSG:4326")
    attributes = frame.drop(columns=frame.geometry.name)
    # The shapes say where things are; attributes of the same name would only compete with them.
    stated = schema.candidates([str(name) for name in attributes.columns])
    attributes = attributes.drop(columns=attributes.columns[[*stated.get("lat", []), *stated.get("lon", [])]])
    attributes = attributes.assign(lat=points.y, lon=points.x)
    # Row 0 is the header, so that a message's row number counts features.
    rows = [list(attributes.columns), *attributes.astype(object).where(attributes.notna(), None).to_numpy()]
    return Grid(collect((number, map(cell_text, row)) for number, row in enumerate(rows)))
