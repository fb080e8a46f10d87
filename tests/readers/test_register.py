import geopandas
import pytest

import portquake
from portquake import bundled
from portquake.errors import InputError
from portquake.i18n import ENGLISH
from portquake.ports.register import Register
from portquake.readers.register import read_assignments, read_ports
from portquake.readers.source import Source
from tests.helpers import ROOT, causes, write
from tests.synthetic import workbook, zipped

CASES = ROOT / "tests" / "cases"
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


def case(name, register=None):
    return read_ports(Source(name, CASES / name), register)


def codes(folder, text, register=None):
    ports, rejections = read_ports(source(folder, text), register)
    assert rejections == []
    return [port.code for port in ports]


@pytest.mark.parametrize("name", ["c02_one.zip", "c02_download.zip"])
def test_mlits_layer_alone_keeps_its_numbers_and_in_a_register_moves_the_known_ports(name):
    ports, rejections = case(name)
    assert [(p.code, p.name_ja, p.prefecture) for p in ports] + rejections == [
        ("17001", "金沢", "石川県"),
        ("17002", "七尾", "石川県"),
    ]
    joined, _ = case(name, bundled.register())
    assert [(p.code, p.name_ja, p.position.lat) for p in joined] == [
        ("JPKNZ", "金沢港", 36.61),
        ("JPNNO", "七尾港", 37.05),
    ]


@pytest.mark.parametrize(
    "ports",
    [
        "c02_one.zip",
        "c02_download.zip",
        "ports_nocode.csv",
        "cpg_UTF-8.zip",
        "cpg_System.zip",
    ],
)
def test_kanazawa_gets_its_reading_from_each_register(ports):
    first = portquake.assess([CASES / "aux_psi.csv"], ports=CASES / ports)["ports"][0]
    assert (first["name_ja"].removesuffix("港"), first["psi"]) == ("金沢", 90)


@pytest.mark.parametrize("cpg", [None, b"", b"System", b"ANSI 932", b"UTF-8", b"SJIS", b"1252", b"\xff\xfe"])
@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp932", ["金沢港", "髙松港"]),
        ("cp932", ["ﾑﾂ小川原港", "乙港"]),
        ("utf-8", ["金沢港", "Ōgi"]),
        ("euc-jp", ["金沢港", "七尾港"]),
        ("cp1252", ["Sète", "Málaga"]),
    ],
)
def test_a_shapefiles_names_are_read_whatever_its_cpg_says(tmp_path, cpg, encoding, names):
    saved(tmp_path, "a.shp", layer().assign(name_ja=names), encoding=encoding)
    parts = {f"a.{part}": (tmp_path / f"a.{part}").read_bytes() for part in ("shp", "shx", "dbf")}
    ports, _ = read_ports(source(tmp_path, zipped(parts if cpg is None else parts | {"a.cpg": cpg})))
    assert [port.name_ja for port in ports] == [name.replace("ﾑﾂ", "ムツ") for name in names]


def test_two_layers_of_points_are_a_question(tmp_path):
    saved(tmp_path, "a.shp", layer())
    parts = {
        f"{name}.{part}": (tmp_path / f"a.{part}").read_bytes()
        for name in ("ports", "lights")
        for part in ("shp", "shx", "dbf")
    }
    with pytest.raises(InputError, match="ports, lights"):
        read_ports(source(tmp_path, zipped(parts)))


def test_a_list_with_no_codes_keeps_those_of_known_ports(tmp_path):
    assert [port.code for port in case("ports_nocode.csv")[0]] == ["JPKNZ"]
    text = (
        "港湾名,緯度,経度\n小木,37.30,137.23\n小木港,37.81,138.28\n萩港,34.42,131.41\n鹿島港,33.11,130.12\n"
    )
    assert codes(tmp_path, text) == ["JPOII", "JPOGI", "P35-02", "P41-02"]


def test_a_namesake_or_a_district_does_not_take_a_known_ports_code(tmp_path):
    text = "都道府県,港湾名,緯度,経度\n高知,清水港,32.78,132.95\n4,塩釜港,38.32,141.04\n"
    ports, _ = read_ports(source(tmp_path, text))
    assert [(port.code[:4], port.prefecture, port.bureau) for port in ports] == [
        ("U39-", "高知県", "四国地方整備局"),
        ("U04-", "宮城県", "東北地方整備局"),
    ]


def test_our_codes_survive_another_order_a_corrected_position_and_a_second_import(tmp_path):
    head, rows = "港湾名,緯度,経度\n", ["甲港,37.1,136.7\n", "乙港,37.2,136.8\n", "甲港,36.4,136.4\n"]
    ports, _ = read_ports(source(tmp_path, head + "".join(rows)))
    first = [port.code for port in ports]
    assert len(set(first)) == 3
    assert codes(tmp_path, head + rows[1] + "甲港,37.12,136.71\n") == [first[1], first[0]]
    assert codes(tmp_path, head + "".join(rows[::-1]), Register(tuple(ports))) == first[::-1]


def test_a_port_listed_twice_with_no_code_is_named_by_row(tmp_path):
    ports, rejections = read_ports(source(tmp_path, "港湾名,緯度,経度\n甲港,37.1,136.7\n甲港,37.1,136.7\n"))
    assert (len(ports), causes(rejections)) == (1, [(3, "twin_port")])


def test_an_imported_port_is_found_but_takes_no_name_from_a_bundled_one(tmp_path):
    text = "港湾名,緯度,経度\n清水港,32.78,132.95\n山田港,39.47,141.96\n塩釜港,38.32,141.04\n"
    ports, _ = read_ports(source(tmp_path, text), bundled.register())
    register = Register(bundled.register().gazetteer.merged(ports))
    names = ("高知県 清水港", "岩手県 山田港", "塩釜港", "山田港", "清水港")
    assert [register.find(name) for name in names] == [*ports, None, register.port("JPSMZ")]


def test_positions_in_degrees_minutes_and_seconds():
    ports, rejections = case("ports_dms.csv")
    lats = [36 + 36 / 60 + 40 / 3600, 37 + 3 / 60, 37 + 24 / 60, 37 + 26 / 60, 37 + 13 / 60]
    assert [port.position.lat for port in ports] == pytest.approx(lats)
    assert causes(rejections) == [(7, "bad_position")]
    (port,), _ = case("ports_dms_columns.xlsx")
    assert (port.position.lat, port.position.lon) == pytest.approx((36.61, 136.61), abs=0.01)
