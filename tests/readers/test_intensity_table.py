import csv
import json
from datetime import datetime
from itertools import permutations, product

import openpyxl
import pytest

from portquake import bundled
from portquake.errors import InputError
from portquake.i18n import ENGLISH
from portquake.intensities import IntensityStation
from portquake.jma.earthquake import fold_earthquake
from portquake.jma.network import Network, merged
from portquake.readers.intensity_stations import read_intensity_stations
from portquake.readers.intensity_table import assumptions, is_intensity_table, read_intensity_table
from portquake.readers.intensity_words import read_text
from portquake.readers.jma_tables import network, tsunami_areas
from portquake.readers.source import ReadOptions, Source
from portquake.records import JST, Origin, Position
from portquake.resources import shipped
from tests.jma.samples import sample_folder

NOTO = Origin(datetime(2024, 1, 1, 16, 10, tzinfo=JST), 7.6, Position(37.5, 137.2), 10)


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8", **options):
        (tmp_path / "typed").write_bytes(text.encode(encoding))
        return Source("typed.csv", tmp_path / "typed", ReadOptions(**options))

    return save


def classes(source):
    assert is_intensity_table(source)
    found, rejections = read_intensity_table(source)
    assert rejections == []
    return {each.name or each.port or each.code: each.level for each in found}


@pytest.mark.parametrize(
    ("level", "cells"),
    [
        (
            "5-",
            [
                "5-",
                "5弱",
                "５弱",
                "震度 5 弱",
                "５－",
                "5ー",
                "-5",
                "5 Lower",
                "4.5",
                "4.94",
                "未入電",
                "震度５弱以上未入電",
            ],
        ),
        ("5+", ["5+", "震度5強", "upper 5", "5.0", "4.996", "5弱～5強", "5"]),
        ("4", ["4", "震度４", "3.5", "4.4"]),
        ("7", ["7", "6.5"]),
        ("0", ["0", "-0.3"]),
    ],
)
def test_each_way_of_writing_a_class(saved, level, cells):
    assert {classes(saved(f"port,intensity\n七尾港,{cell}\n"))["七尾港"] for cell in cells} == {level}


def test_a_bare_five_or_six_takes_the_upper_class_and_says_so_unless_it_is_a_figure(saved):
    found, _ = read_intensity_table(saved("港湾名,震度\n七尾港,6\n輪島港,5弱\n金沢港,未入電\n"))
    assert [(e.level, e.measured, e.at_least) for e in found] == [
        ("6+", None, False),
        ("5-", None, False),
        ("5-", None, True),
    ]
    assert [note.text(ENGLISH) for note in assumptions(found)] == [
        "七尾港: “6” could be 6- or 6+, so 6+ was taken, on the safe side."
    ]
    for text in ("port,intensity\nA,6\nB,4.2\n", "port,計測震度\nA,6\n"):
        found, _ = read_intensity_table(saved(text))
        assert (found[0].measured, assumptions(found)) == (6, [])
    assert classes(saved("port,震度,計測震度\nA,5,4.6\nB,6強,4.6\nC,6,4.6\n")) == {
        "A": "5-",
        "B": "6+",
        "C": "6+",
    }


def test_a_time_that_cannot_be_read_is_said_and_loses_no_intensity(saved):
    found, _ = read_intensity_table(saved("origin_time,port,intensity\n元日の夕方,A,7\n元日の夕方,B,4\n"))
    assert [(each.level, each.origin) for each in found] == [("7", None), ("4", None)]
    assert [note.values for note in assumptions(found)] == [{"value": "元日の夕方"}]


def test_a_refused_row_says_whose_it_is(saved):
    found, rejections = read_intensity_table(
        saved("市町村,震度\n七尾市,8\n輪島市,4強\n珠洲市,\n,7\n穴水町,7\n")
    )
    assert [each.name for each in found] == ["穴水町"]
    assert [(r.row, r.names[0]) for r in rejections[:3]] == [(2, "七尾市"), (3, "輪島市"), (4, "珠洲市")]
    assert len(rejections) == 4


def test_every_way_of_saying_where_is_placed(saved):
    text = "station_code,station,port,lat,lon,intensity\n110100,,,,,1\n,金沢市西念,,,,2\n,,七尾港,,,3\n,,,36,136,4\n,石川県能登,,,,7\n"
    found, _ = read_intensity_table(saved(text, "cp932"))
    felt = fold_earthquake((), found, network(), {"七尾港": Position(37, 137)}.get).felt
    assert {s.level: s.position.lat for s in felt.stations} == {"1": 43.06, "2": 36.59, "3": 37, "4": 36}
    assert [(area.code, area.level) for area in felt.unexplained_areas] == [("390", "7")]


def test_the_earthquake_is_read_and_two_are_never_mixed(saved):
    head = "origin_time,magnitude,epicentre_lat,epicentre_lon,depth_km,port,intensity\n"
    text = f"{head}2024-01-01 16:10,7.6,37.5,137.2,10,A,7\n2024-01-01 18:08,5.8,37.6,137.3,10,A,4\n"
    with pytest.raises(InputError) as caught:
        read_intensity_table(saved(text))
    assert caught.value.message.key == "table.which_earthquake"
    assert [(e.origin, e.level) for e in read_intensity_table(saved(text, earthquake="16:10"))[0]] == [
        (NOTO, "7")
    ]
    assert len({e.origin for e in read_intensity_table(saved(text, every_earthquake=True))[0]}) == 2
    shared = "origin_time,magnitude,lat,lon,depth,port,intensity\n" + "".join(
        f"2024-01-01 16:10,7.6,37.5,137.2,10km,{port},7\n" for port in "AB"
    )
    assert {(e.origin, e.position) for e in read_intensity_table(saved(shared))[0]} == {(NOTO, None)}


@pytest.mark.parametrize(
    "text",
    [
        "震度７ 志賀町\n震度６強 七尾市 輪島市",
        "【震度7】志賀町 【震度6強】七尾市、輪島市",
        "震度７\n石川県\n志賀町\n震度６強\n石川県\n七尾市　輪島市\nこのページのトップへ",
        "石川県　震度７　志賀町\n　　　　震度６強　七尾市\n　　　　輪島市",
        "都道府県\t震度\t市町村名\n石川県\t震度７\t志賀町\n震度６強\t七尾市　輪島市",
        "都道府県\t震度\t市町村名\n石川県\t震度７\t志賀町\n\t震度６強\t七尾市　輪島市",
        "志賀町 7\n七尾市6強\n輪島市：震度6強",
        "志賀町,7\n七尾市,6+\n輪島市,6+",
        "志賀町 震度7、七尾市・輪島市 震度6強",
        "各地の震度は次のとおりです。\n震源地 石川県能登地方 最大震度７\n震度７ 志賀町\n震度６強 七尾市 輪島市\nこの地震による津波の心配はありません。",
    ],
)
def test_text_from_a_web_page_or_a_note(saved, text):
    found = {name.removeprefix("石川県"): level for name, level in classes(saved(text)).items()}
    assert found == {"志賀町": "7", "七尾市": "6+", "輪島市": "6+"}


def test_pasted_text_gives_its_earthquake_its_prefectures_and_its_unreported_towns(saved):
    text = (
        "2024年01月01日16時24分 気象庁発表\n地震検知日時 緯度 経度 マグニチュード 深さ 震央地名\n"
        "2024年01月01日16時10分 北緯37.5度 東経137.2度 7.6 10km 石川県能登地方\n"
        "広島県 震度１ 府中市\n震度５弱以上と考えられるが現在震度を入手していない市町村\n石川県 能登町\n"
    )
    found, rejections = read_intensity_table(saved(text))
    assert [(e.name, e.level, e.at_least, e.origin) for e in found] == [
        ("広島県府中市", "1", False, NOTO),
        ("石川県能登町", "5-", True, NOTO),
    ]
    assert rejections == []


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("石川県 震度7\n富山県 震度5強\n七尾港 6強", {"石川県": "7", "富山県": "5+", "七尾港": "6+"}),
        ("震度5強 富山県 福井県\n震度4 長野県", {"富山県": "5+", "福井県": "5+", "長野県": "4"}),
        (
            "震度6強 石川県能登\n震度5強 富山県東部 加賀",
            {"石川県能登": "6+", "富山県東部": "5+", "加賀": "5+"},
        ),
        (
            "震度6強\nNanao\n七尾 輪島\n穴水町 震度6.3",
            dict.fromkeys(("Nanao", "七尾", "輪島", "穴水町"), "6+"),
        ),
        ("石川県 震度7 志賀町\n富山県\n震度4 富山市", {"石川県志賀町": "7", "富山県富山市": "4"}),
        ("石川県 震度7\n金沢市 震度5強", {"石川県": "7", "石川県金沢市": "5+"}),
        ("Nanao 6+\nWajima 7", {"Nanao": "6+", "Wajima": "7"}),
    ],
)
def test_prefectures_areas_and_ports_in_text(saved, text, expected):
    assert classes(saved(text)) == expected


@pytest.mark.parametrize("places", [("金沢市", "輪島市", "七尾市"), ("石川県", "富山県", "福井県")])
@pytest.mark.parametrize("between", [", ", " ", "\n"])
def test_no_mixture_of_word_orders_gives_a_place_less_than_was_written(places, between):
    for levels, orders in product(permutations("347"), product((1, -1), repeat=3)):
        pairs = (
            (place, f"震度{level}")[::way] for place, level, way in zip(places, levels, orders, strict=True)
        )
        text, written = between.join(map(" ".join, pairs)), dict(zip(places, levels, strict=True))
        found, rejections = read_text("note", text, network())
        read = {place: max(e.level for e in found if e.name == place) for place in {e.name for e in found}}
        assert all(level >= written[place] for place, level in read.items()), text
        assert rejections or read.keys() == written.keys(), text
        assert len(set(orders)) > 1 or read == written, text


@pytest.mark.parametrize(
    "text",
    [
        "震度3 金沢市, 輪島市 震度7",
        "金沢市\n震度3\n輪島市\n震度7\n七尾市\n震度2",
        "震度3 金沢市\n輪島市\n震度7",
    ],
)
def test_a_class_that_may_be_of_the_place_before_it_is_refused_with_that_place(saved, text):
    assert is_intensity_table(saved(text))
    found, rejections = read_intensity_table(saved(text))
    assert (found, rejections[-1].message.key) == ([], "telegram.mixed_order")
    assert "輪島市" in rejections[-1].names


def test_unreported_is_not_taken_for_a_repeat_of_the_class_before_it():
    (town,), _ = read_text("note", "震度5弱 未入電 能登町", network())
    assert (town.level, town.at_least) == ("5-", True)


def test_a_line_that_is_not_understood_is_refused_with_its_names(saved):
    text = "珠洲市\n震度4 金沢市\n輪島市で震度7を観測しました。\n七尾市 8\n震度4 穴水町\n震度8\n能登町"
    found, rejections = read_intensity_table(saved(text))
    assert [each.name for each in found] == ["金沢市", "穴水町"]
    assert [(r.row, r.names[0][:3]) for r in rejections] == [
        (1, "珠洲市"),
        (3, "輪島市"),
        (4, "七尾市"),
        (6, "震度8"),
        (7, "能登町"),
    ]


@pytest.mark.parametrize(
    "text",
    [
        "port,psi,intensity\n七尾港,64.5,6.1\n",
        "震度6強 七尾市\n金沢-C ＰＳＩ=64.5\n",
        "port,value\n七尾港,6\n",
        "最大震度6強の地震がありました。\n",
        "",
    ],
)
def test_other_files_are_not_taken_for_intensities(saved, text):
    assert not is_intensity_table(saved(text))


def test_an_empty_column_of_psi_is_no_psi_but_another_sheet_of_it_is(saved, tmp_path):
    assert classes(saved("port,psi,intensity\n七尾港,,6+\n")) == {"七尾港": "6+"}
    book, source = openpyxl.Workbook(), Source("book.xlsx", tmp_path / "book.xlsx")
    for row in (("観測点コード", "震度"), (110100, 4)):
        book.active.append(row)
    book.save(source.path)
    assert classes(source) == {"0110100": "4"}
    sheet = book.create_sheet()
    for row in (("port", "psi"), ("七尾港", 64.5)):
        sheet.append(row)
    book.save(source.path)
    assert not is_intensity_table(source)


def test_figures_fall_in_the_classes_that_jma_published():
    path = sample_folder().parent / "intensity" / "2003-tokachi.csv"
    with path.open(encoding="utf-8") as file:
        names = ["0", "1", "2", "3", "4", "5-", "5+", "6-", "6+", "7"]
        published = {
            (float(r["lat"]), float(r["lon"]), names[int(r["class_0_9"])]) for r in csv.DictReader(file)
        }
    found, _ = read_intensity_table(Source(path.name, path))
    assert {(e.position.lat, e.position.lon, e.level) for e in found} == published


@pytest.mark.parametrize(
    ("event", "station", "level"),
    [
        ("1993-kushiro", "根室", "4"),
        ("1995-kobe", "洲本", "6+"),
        ("2011-tohoku", "大船渡市大船渡町", "6-"),
        ("2021-fukushima", "相馬市中村", "6+"),
        ("2024-noto", "七尾市本府中町", "6-"),
    ],
)
def test_the_intensities_of_the_past_examples(event, station, level):
    assert event in bundled.past_events()
    source = Source(event, shipped("data") / "events" / f"{event}-intensity.csv")
    assert classes(source)[station] == level
    assert fold_earthquake((), read_intensity_table(source)[0], network()).felt.unplaced == ()


def test_the_shipped_tables_agree_with_each_other_and_with_their_reader():
    stations, rejections = read_intensity_stations(Source("", shipped("data") / "intensity_stations.csv"))
    assert rejections == []
    assert [(s.code, s.position, s.is_open) for s in stations] == [
        (s.code, s.position, s.is_open) for s in network().stations
    ]
    assert {s.area_code for s in stations if s.is_open} == {area.code for area in network().areas}
    assert len({name_en for _, name_en in tsunami_areas().values()}) == 66


def test_a_station_table_from_a_spreadsheet(saved):
    text = "観測点コード,観測点名,緯度,経度,open\n110100,甲,43.06,141.33,0\n12,乙,43,141,1\n,丙,4306,14133,\n,丁,43,14,\n"
    stations, rejections = read_intensity_stations(saved(text, "cp932"))
    assert stations == [IntensityStation("0110100", "甲", Position(43.06, 141.33), "", is_open=False)]
    assert [each.row for each in rejections] == [3, 4, 5]
    with pytest.raises(InputError, match="not a whole list"):
        read_intensity_stations(saved('[{"name": "甲", "lat": "43'))


def test_the_list_of_jma_takes_its_codes_from_the_old_table_and_closes_what_it_lacks(saved):
    old = [IntensityStation(f"000000{n}", f"点{n}", Position(35 + n, 135), f"10{n}") for n in range(5)]
    listed = [
        {"lat": f"{35 + n}.1", "lon": 135, "name": f"点{n}", "pref": "1", "affi": "0"} for n in range(4)
    ]
    update, _ = read_intensity_stations(
        saved(json.dumps([*listed, {"lat": 36.2, "lon": 135, "name": "新点"}]))
    )
    table = Network(merged(old, update))
    assert table.station("0000001", "") == IntensityStation("0000001", "点1", Position(36.1, 135), "101")
    assert table.station("9999999", "新点") == IntensityStation("", "新点", Position(36.2, 135), "101")
    assert [s.code for s in table.stations if not s.is_open] == ["0000004"]
    assert set(merged(table.stations, update)) == set(table.stations)


def test_a_short_update_closes_nothing_but_the_station_whose_code_it_takes():
    old = [IntensityStation(str(n), f"点{n}", Position(35, 135), "100") for n in range(5)]
    table = Network(merged(old, [IntensityStation("1", "改名", Position(36, 136), "")]))
    assert ([s.name for s in table.stations if not s.is_open], table.station("1", "").name) == (
        ["点1"],
        "改名",
    )
