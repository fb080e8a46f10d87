import geopandas
import pytest

from portquake import bundled
from portquake.errors import InputError
from portquake.i18n import ENGLISH
from portquake.readers.register import read_assignments, read_ports
from portquake.readers.source import Source
from tests.helpers import causes, write
from tests.synthetic import workbook, zipped

ATTRIBUTES = {"code": ["X1", "X2"], "name_ja": ["甲港", "乙港"]}
LATS, LONS = [37.1, 37.2], [136.7, 136.8]


def layer(crs="EPSG:4326"):
    return geopandas.GeoDataFrame(ATTRIBUTES, geometry=geopandas.points_from_xy(LONS, LATS), crs=4326).to_crs(
        crs
    )


def saved(folder, name, frame, **options):
    frame.to_file(folder / name, **options)
    return (folder / name).read_bytes()


def shapefile(folder, parts=("shp", "shx", "dbf", "prj")):
    saved(folder, "a.shp", layer("EPSG:6675"), encoding="cp932")
    return zipped({f"港湾/a.{part}": (folder / f"a.{part}").read_bytes() for part in parts})


def source(folder, content):
    return Source("upload", write(folder, {"upload": content})[0])


FORMS = {
    "csv": lambda _: "港湾コード,港湾名,緯度,経度\nX1,甲港,37.1,136.7\nX2,乙港,37°12′,136°48′\n".encode(
        "cp932"
    ),
    "xlsx": lambda _: workbook(
        s=[[*ATTRIBUTES, "lat", "lon"], *zip(*ATTRIBUTES.values(), LATS, LONS, strict=True)]
    ),
    "geojson": lambda folder: saved(folder, "a.geojson", layer()),
    "projected geojson": lambda folder: saved(folder, "a.geojson", layer("EPSG:3857")),
    "geopackage": lambda folder: saved(folder, "a.gpkg", layer("EPSG:6675")),
    "shapefile": shapefile,
}


@pytest.mark.parametrize("form", FORMS)
def test_ports_come_from_any_form(tmp_path, form):
    ports, rejections = read_ports(source(tmp_path, FORMS[form](tmp_path)))
    assert ([(port.code, port.name_ja) for port in ports], rejections) == (
        [("X1", "甲港"), ("X2", "乙港")],
        [],
    )
    assert [port.position.lat for port in ports] == pytest.approx(LATS)
    assert [port.position.lon for port in ports] == pytest.approx(LONS)


def test_projected_shapes_with_no_coordinate_system_are_refused(tmp_path):
    ports, rejections = read_ports(source(tmp_path, shapefile(tmp_path, ("shp", "shx", "dbf"))))
    assert (ports, causes(rejections)) == ([], [(1, "bad_position"), (2, "bad_position")])


def test_half_a_shapefile_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"\.dbf"):
        read_ports(source(tmp_path, shapefile(tmp_path, ("shp",))))


def test_bad_ports_are_named_by_row(tmp_path):
    ports, rejections = read_ports(
        source(tmp_path, "code,name_en,lat,lon\nA,a,35,135\nA,b,35,136\nC,,35,135\nD,d,,\n")
    )
    assert (len(ports), causes(rejections)) == (
        1,
        [(3, "twin_code"), (4, "missing_value"), (5, "missing_value")],
    )


def test_an_assignment_to_a_near_miss_gets_suggestions(tmp_path):
    text = "観測点,港湾\nISK003,輪島\nISK002,JPIDA\nX,Kanazwa\n"
    pairs, (rejection,) = read_assignments(source(tmp_path, text), bundled.register())
    assert pairs == [("ISK003", "JPWJM"), ("ISK002", "JPIDA")]
    assert "Row 4" in rejection.reason(ENGLISH)
    assert "JPKNZ" in rejection.reason(ENGLISH)
