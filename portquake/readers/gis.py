"""Cells from GeoJSON, a GeoPackage or a zipped shapefile: the attributes, then a point for each shape."""

import io
import json
import tempfile
import warnings
import zipfile
from pathlib import Path, PurePosixPath
from typing import Any

from portquake import limits
from portquake.errors import InputError
from portquake.readers.source import Source
from portquake.readers.tables import Schema, Table, read_table, table_from
from portquake.readers.tables.grid import Grid, collect
from portquake.readers.tables.xlsx import cell_text, is_workbook
from portquake.readers.text import decode

_SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_SHAPEFILE_MARK = b"\x00\x00\x27\x0a"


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
            return None if is_workbook(archive.namelist()) else _shapefile(archive)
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
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "layer.gpkg")
        path.write_bytes(data)
        layers = list(geopandas.list_layers(path).dropna()["name"])
        layer = layers[0] if len(layers) == 1 else source.options.sheet
        if layer not in layers:
            raise InputError("table.which_layer", layers=", ".join(layers))
        return geopandas.read_file(path, layer=layer, rows=limits.TABLE_ROWS + 1)


def _shapefile(archive: zipfile.ZipFile) -> Any:
    import geopandas

    members = [member for member in archive.infolist() if "__MACOSX" not in member.filename]
    parts = [(PurePosixPath(member.filename).suffix.lower(), member) for member in members]
    parts = [(suffix, member) for suffix, member in parts if suffix in _SHAPEFILE_PARTS]
    suffixes = [suffix for suffix, _ in parts]
    if len(set(suffixes)) < len(suffixes) or not set(_SHAPEFILE_PARTS[:3]) <= set(suffixes):
        raise InputError("table.shapefile_parts")
    if sum(member.file_size for _, member in parts) > limits.FILE_BYTES:
        raise InputError("read.file_too_large", limit=limits.FILE_BYTES // limits.MB)
    with tempfile.TemporaryDirectory() as folder:
        for suffix, member in parts:
            Path(folder, f"layer{suffix}").write_bytes(archive.read(member))
        path = Path(folder, "layer.shp")
        if not path.read_bytes().startswith(_SHAPEFILE_MARK):
            raise InputError("table.shapefile_parts")
        encoding = None if ".cpg" in suffixes else _dbf_encoding(path.with_suffix(".dbf").read_bytes())
        return geopandas.read_file(path, encoding=encoding, rows=limits.TABLE_ROWS + 1)


def _dbf_encoding(dbf: bytes) -> str:
    try:
        dbf[int.from_bytes(dbf[8:10], "little") :].decode("utf-8")
    except UnicodeError:
        return "cp932"
    return "utf-8"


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
