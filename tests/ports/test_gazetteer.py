import re
from dataclasses import replace

import pytest

from portquake import bundled
from portquake.i18n import LANGUAGES, Translator, catalogue
from portquake.ports.register import Port, Register
from portquake.records import Position

REGISTER = bundled.register()
GAZETTEER = REGISTER.gazetteer


def stored(code, **changes):
    """Return a bundled port as the store gives it back."""
    return replace(REGISTER.port(code), reading="", tsunami_areas=(), intensity_areas=(), **changes)


def merged(*own, keep=()):
    return Register(GAZETTEER.merged(own, keep), REGISTER.sites)


def test_the_tables_are_whole():
    assert (len(REGISTER.by_code), len(bundled.unplaced_ports()), len(GAZETTEER.by_code)) == (494, 174, 668)
    assert all(port.tsunami_areas and port.intensity_areas for port in REGISTER.ports)
    for port in GAZETTEER.entries:
        assert re.fullmatch("[ぁ-ん]+", port.reading), port.code
        assert {port.prefecture, port.bureau, port.port_class} <= catalogue("term").keys()
    for alias in GAZETTEER.aliases:
        assert (alias.port in GAZETTEER.by_code) == (alias.kind != "elsewhere"), alias.name_ja


@pytest.mark.parametrize("lang", LANGUAGES)
def test_a_title_means_its_port_and_no_other(lang):
    t = Translator(lang)
    assert len({port.title(t) for port in GAZETTEER.entries}) == 668
    assert [port.code for port in REGISTER.ports if REGISTER.find(port.title(t)) != port] == []
    assert [port.code for port in bundled.unplaced_ports() if REGISTER.find(port.title(t))] == []


def test_bureaus_and_prefectures_are_in_official_order():
    register = Register((Port("X", "甲港", "", Position(35, 135), "甲県", "", "甲局"), *REGISTER.ports[::-1]))
    assert [bureau[:2] for bureau in register.bureaus[-5:]] == ["中国", "四国", "九州", "沖縄", "甲局"]
    assert register.prefectures[:3] + register.prefectures[-2:] == [
        "北海道",
        "青森県",
        "岩手県",
        "沖縄県",
        "甲県",
    ]


@pytest.mark.parametrize(
    ("query", "code"),
    [
        ("かなざ", "JPKNZ"),
        ("カナザワ", "JPKNZ"),
        ("金澤", "JPKNZ"),
        ("jpknz", "JPKNZ"),
        ("toukyou", "JPTYO"),
        ("Ōita", "JPOIT"),
        ("mombetu", "JPMBE"),
        ("kus", "JPKUH"),
        ("石巻", "JPSGM"),
        ("いしのまき", "JPSGM"),
        ("京浜", "JPKWS"),
        ("ishikawa", "JPWJM"),
        ("いしかわ", "JPWJM"),
        ("石川 小木", "JPOII"),
        ("小木港（石川県）", "JPOII"),
        (" ", "JPNAH"),
    ],
)
def test_the_search_box_finds(query, code):
    assert REGISTER.matches(REGISTER.port(code), query)


def test_the_search_box_narrows():
    assert [port.code for port in REGISTER.ports if REGISTER.matches(port, "石川 おぎ")] == ["JPOII"]
    assert [port.name_ja for port in REGISTER.unplaced if REGISTER.matches(port, "hagi")] == ["萩港"]


def test_a_title_is_found_at_every_letter_as_it_is_typed():
    for port in REGISTER.ports:
        for name in (port.name_en, port.name_ja, port.reading):
            assert all(REGISTER.matches(port, name[:end]) for end in range(len(name) + 1)), name


def test_an_edited_port_keeps_its_reading_its_areas_and_its_place_in_the_list():
    edit = stored("JPKNZ", name_ja="金沢新港", position=Position(36.62, 136.61))
    register = merged(edit)
    assert list(register.by_code) == list(REGISTER.by_code)
    assert register.port("JPKNZ") == replace(
        edit, reading="かなざわ", tsunami_areas=("361",), intensity_areas=("391",)
    )


def test_a_port_moved_far_and_a_new_one_have_the_areas_of_where_they_are():
    near_wajima = Position(37.40, 136.89)
    register = merged(stored("JPKNZ", position=near_wajima), Port("X", "甲港", "", near_wajima))
    for port in map(register.port, ("JPKNZ", "X")):
        assert (register.tsunami_areas(port), register.intensity_areas(port)) == (("360",), ("390",))
        assert Register((port,)).tsunami_areas(port) == ("360",)


def test_a_users_port_takes_the_place_of_the_same_bundled_one():
    own = Port("MY1", "柏崎港", "", Position(37.37, 138.53))
    register = merged(own)
    (port,) = (port for port in register.ports if port.name_ja == "柏崎港")
    assert (port.code, port.position, port.bureau) == ("MY1", own.position, "北陸地方整備局")
    assert [register.find(name) for name in ("柏崎港", "かしわざき", "Kashiwazaki")] == [port] * 3
    assert (len(register.ports), register.port("P15-04")) == (494, port)


def test_a_bundled_port_with_records_is_never_displaced():
    own = Port("MY1", "柏崎港", "", Position(37.37, 138.53))
    for register in (merged(own, keep={"P15-04"}), merged(own, stored("P15-04"))):
        assert {"MY1", "P15-04"} <= register.by_code.keys()
        assert register.find("柏崎港").code == "MY1"
    assert REGISTER.same_place(own).code == "P15-04"


def test_a_users_port_keeps_its_name_from_a_bundled_namesake_or_district():
    register = merged(
        Port("MY1", "内浦港", "", Position(35.02, 138.89)), Port("MY2", "石巻港", "", Position(38.41, 141.27))
    )
    names = ("内浦港", "福井県 内浦港", "石巻", "塩釜港")
    assert [register.find(name).code for name in names] == ["MY1", "P18-02", "MY2", "JPSGM"]


def test_a_users_code_that_we_later_shipped_stays_the_users_port():
    register = merged(Port("P17-01", "甲港", "", Position(33.0, 131.9)))
    port = register.port("P17-01")
    assert (register.find("甲港"), register.find("和倉港"), port.reading) == (port, None, "")
    assert register.tsunami_areas(port) != REGISTER.port("P17-01").tsunami_areas


def test_placing_a_port_takes_it_off_the_list_and_leaves_the_major_namesake_its_name():
    saga = GAZETTEER.by_code["P41-02"].at(Position(33.11, 130.12))
    register = merged(replace(saga, reading=""), Port("MY1", "萩港", "", Position(34.42, 131.41)))
    assert set(REGISTER.unplaced) - set(register.unplaced) == {
        GAZETTEER.by_code[c] for c in ("P41-02", "P35-02")
    }
    names = ("鹿島港", "佐賀県 鹿島港", "はぎ")
    assert [register.find(name).code for name in names] == ["JPKSM", "P41-02", "MY1"]
