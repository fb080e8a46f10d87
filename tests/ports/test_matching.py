import csv

import pytest

import portquake
from portquake import bundled
from portquake.errors import InputError
from portquake.ports.register import NO_PORT, Port, Register
from portquake.ports.stations import place_readings
from portquake.records import Flag, Position
from tests.helpers import ROOT, reading

REGISTER = bundled.register()


def place(item, **assignments):
    (station,) = place_readings([item], Register(REGISTER.ports, REGISTER.sites, assignments), None)
    return station


@pytest.mark.parametrize(
    "name",
    [
        "金沢港",
        "金沢",
        "Kanazawa",
        "JPKNZ",
        "kanazawa port",
        "Port of Kanazawa",
        "金沢-C",
        "金沢－Ｃ",
        "金沢ーC",
    ],
)
def test_the_ways_to_write_a_port(name):
    station = place(reading(name, 20))
    assert (station.port.code, station.flags) == ("JPKNZ", set())


def test_every_port_is_found_by_its_code_and_its_full_english_name():
    for port in REGISTER.ports:
        assert REGISTER.find(port.code) == REGISTER.find(port.name_en) == port


@pytest.mark.parametrize(
    ("name", "suggested"),
    [
        ("小木", {"JPOGI", "JPOII"}),
        ("小木港", {"JPOGI", "JPOII"}),
        ("Sendai", {"JPSGM", "JPSEN"}),
        ("Misumi", {"JPMMI", "JPMIS"}),
        ("Kanazwa", {"JPKNZ"}),
        ("金択港", {"JPKNZ"}),
        ("小名港", {"JPONA"}),
        ("せんだい", {"JPSGM", "JPSEN"}),
        ("長浜港", {"P38-01", "P46-22"}),
        ("金沢港・七尾港", {"JPKNZ", "JPNNO"}),
        ("富山県 金沢港", {"JPKNZ"}),
    ],
)
def test_an_ambiguous_name_or_a_near_miss_gets_suggestions_and_no_port(name, suggested):
    assert place(reading(name, 20)).unmatched
    assert suggested <= {port.code for port in REGISTER.suggest(name)}


def test_a_namesake_far_from_the_port_is_not_its_station():
    assert place(reading("Hidaka", 20, 42.9, 142.4)).port is None
    assert place(reading("Hidaka", 20, 33.86, 135.17)).port.code == "JPHDK"


def test_an_assignment_overrules_the_name():
    assert place(reading("小木-G", 20), 小木="JPOII").port.code == "JPOII"
    station = place(reading("金沢-C", 20), **{"金沢-C": NO_PORT})
    assert (station.port, station.unmatched) == (None, False)


@pytest.mark.parametrize("suffix", ["UB", "GB", "R", "B2"])
def test_an_undocumented_suffix_is_flagged(suffix):
    assert place(reading(f"釧路-{suffix}", 20)).flags == {Flag.UNKNOWN_SUFFIX}


def code(name, register=REGISTER):
    port = register.find(name)
    return port.code if port else None


def test_the_ordinary_forms_of_names():
    with (ROOT / "tests" / "cases" / "names.csv").open(encoding="utf-8-sig") as file:
        names = [row["港湾名"] for row in csv.DictReader(file)]
    stations = [place(reading(name, 20, port=name)) for name in names]
    found = [
        station.port.code if station.port else {port.code for port in REGISTER.suggest(station.name)}
        for station in stations
    ]
    keihin, hanshin = {"JPTYO", "JPKWS", "JPYOK"}, {"JPOSA", "JPSBK", "JPAMX", "JPUKB"}
    assert found == [
        *("JPSGM", "JPSGM", "JPSGM", "JPYKK", "JPHIC", "JPSGM", "JPFTX", "JPTYO", keihin, hanshin),
        *("JPSGM", "JPHIC", "JPHIC", "JPFTX", "JPYOK", "JPKNZ", "JPTMK", "JPTMK", "JPTGO", "JPGON"),
        *("JPKNZ", "JPNNO", "JPWJM", "JPIDA", "JPOII", "JPOGI", "JPTRG", "JPKKJ", {"JPSHS", "JPKKJ"}),
        *("JPSBK", "JPMUT"),
    ]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("かなざわ", "JPKNZ"),
        ("カナザワ港", "JPKNZ"),
        ("ｶﾅｻﾞﾜｺｳ", "JPKNZ"),
        ("鼠ヶ関港", "P06-02"),
        ("口之津港", "P42-10"),
        ("茨城港常陸那珂港区", "JPHIC"),
        ("茨城県 茨城港 大洗港区", "JPHIC"),
        ("苫小牧港 東", "JPTMK"),
        ("金沢港（重要）", "JPKNZ"),
        ("新湊地区", "JPFTX"),
        ("清水港（興津地区）", "JPSMZ"),
        ("京浜港 横浜区", "JPYOK"),
        ("東京都 京浜港", "JPTYO"),
        ("石川県珠洲市飯田港", "JPIDA"),
        ("鹿児島県 宮之浦港（長島町）", "P46-20"),
        ("川内港（むつ市）", "P02-06"),
        ("Ogi, Ishikawa Prefecture", "JPOII"),
        ("福島（長崎）", "P42-41"),
        ("島根県 境港", "JPSMN"),
        ("兵庫県 芦屋港", "JPAMX"),
        ("福岡県 芦屋港", "P40-01"),
        ("七尾港※1", "JPNNO"),
        # Another prefecture's, of which we have no such port or have not placed it.
        ("高知県 清水港", None),
        ("清水港（土佐清水市）", None),
        ("土佐清水港", None),
        ("Shimizu (Kochi)", None),
        ("佐賀県 鹿島港", None),
        ("東京都 三池港", None),
        ("青森県横浜", None),
        ("萩港", None),
        # Not one port for certain.
        ("神奈川県 京浜港", None),
        ("三崎港", None),
        ("松前港", None),
        ("Sakai", None),
        ("金沢区", None),
        ("金沢漁港", None),
        ("金沢港 七尾港", None),
        ("石川県", None),
        ("", None),
    ],
)
def test_what_a_name_means(name, expected):
    assert code(name) == expected


@pytest.mark.parametrize(
    ("bare", "major", "prefecture", "other"),
    [
        ("川内港", "JPSEN", "青森県", "P02-06"),
        ("福山港", "JPFKY", "鹿児島県", "P46-13"),
        ("別府", "JPBPU", "島根県", "P32-15"),
        ("Kure", "JPKRE", "高知県", "P39-06"),
        ("Hakata", "JPHKT", "愛媛県", "P38-27"),
    ],
)
def test_a_shared_name_is_the_major_ports_unless_a_prefecture_or_position_says_not(
    bare, major, prefecture, other
):
    assert (code(bare), code(f"{prefecture} {bare}")) == (major, other)
    at = REGISTER.port(other).position
    assert place(reading(f"{bare}-G", 20, port=f"{prefecture} {bare}-G")).port.code == other
    assert place(reading(bare, 20, at.lat, at.lon, port=bare)).port.code == other


def test_every_port_with_a_locode_keeps_its_bare_names():
    shared = {"小木", "Ogi", "Misumi", "Sendai"}
    for port in (port for port in REGISTER.ports if port.code.startswith("JP")):
        for bare in {port.name_ja[:-1], port.name_en.partition(" (")[0]} - shared:
            for name in (bare, f"{bare}港", f"{bare}-G", f"Port of {bare}"):
                assert place(reading(name, 20)).port == port, name


def test_no_name_is_a_port_of_another_prefecture():
    gazetteer = REGISTER.gazetteer
    for known in (*gazetteer.entries, *gazetteer.aliases):
        port = REGISTER.find(f"{known.prefecture} {known.name_ja}")
        assert port is None or port.prefecture == known.prefecture or port.code in ("JPSMN", "JPIMI")
        assert REGISTER.find(f"長野県 {known.name_ja}") is None


@pytest.mark.parametrize(
    "item",
    [
        reading("清水港", 3, port="高知県 清水港"),
        reading("清水-G", 3, port="高知県 清水港"),
        reading("清水-G", 3, port="高知県"),
        reading("清水港", 3, 32.78, 132.95, port="清水港"),
        reading("TST001", 3, 32.78, 132.95, port="清水港"),
        reading("金沢-C", 3, port="萩港"),
        reading("TST008 横浜", 3),
        reading("女川", 3),
        reading("石巻", 3),
        reading("石巻", 3, port="宮城県 石巻"),
        reading("横浜 (TST008)", 3),
        reading("勝浦", 3),
    ],
)
def test_a_reading_that_may_be_another_places_is_unmatched(item):
    station = place(item)
    assert (station.port, station.unmatched) == (None, True)


def test_a_town_is_a_small_ports_station_only_when_it_stands_at_the_port():
    assert place(reading("女川", 20, 38.45, 141.44)).port.code == "P04-03"
    assert place(reading("女川港", 20)).port.code == "P04-03"
    assert place(reading("石巻-G", 20)).port.code == "JPSGM"
    for town in (reading("本荘", 20, 39.39, 140.12), reading("石巻", 20, 38.43, 141.28)):
        assert (place(town).port, place(town).unmatched) == (None, False)


def test_a_station_says_which_of_several_ports_is_meant():
    assert place(reading("品川-U", 20, port="京浜港")).port.code == "JPTYO"
    assert place(reading("神戸事-S", 20, port="京浜港")).unmatched


def test_a_choice_between_namesakes_does_not_outrank_a_prefecture():
    assert place(reading("小木港", 20, port="新潟県 小木港"), 小木港="JPOII").port.code == "JPOGI"
    assert place(reading("長浜港", 20, port="滋賀県 長浜港"), 長浜港="P38-01").unmatched
    assert place(reading("清水港", 20, port="高知県 清水港"), 清水港="P39-12").port.code == "P39-12"


@pytest.mark.parametrize("name", ["石巻", "石巻港", "日立港", "大洗港", "高知県 清水港", "大槌港"])
def test_a_real_place_is_never_taken_for_a_slip_of_the_pen(name):
    lookalikes = tuple(map(REGISTER.port, ("JPISG", "JPKIS", "JPHDK", "JPOSA", "JPSMZ")))
    for register in (REGISTER, Register(lookalikes), Register(())):
        assert not set(register.suggest(name)) & set(lookalikes)


def test_an_unplaced_port_is_refused_with_the_remedy():
    with pytest.raises(InputError, match="no position yet"):
        REGISTER.named("萩港")


def test_in_a_list_of_ones_own_a_name_means_that_lists_port():
    own = (
        Port("A", "鹿島港", "", Position(33.11, 130.12)),
        Port("B", "仙台塩釜港", "", Position(38.27, 141.01)),
        Port("P38-01", "長浜港", "", Position(33.62, 132.48)),
    )
    register = Register(own, REGISTER.sites)
    names = ("鹿島港", "佐賀県 鹿島港", "茨城県 鹿島港", "石巻港", "長浜港", "金沢港")
    assert [code(name, register) for name in names] == ["A", "A", None, "B", "P38-01", None]


def test_a_district_counts_for_its_port():
    first = portquake.assess([ROOT / "tests" / "cases" / "district_then_safe.csv"])["ports"][0]
    assert (first["code"], first["psi"], first["action"]) == ("JPHIC", 95, "severe")


def test_a_prefecture_column_keeps_a_reading_off_the_namesake():
    result = portquake.assess([ROOT / "tests" / "cases" / "homonym_pref.csv"])
    assert [(row["station"], row["suggestions"]) for row in result["unmatched"]] == [
        ("高知県 清水港", []),
        ("佐賀県 鹿島港", []),
    ]
    assert {port["basis"] for port in result["ports"]} == {"no_data"}
