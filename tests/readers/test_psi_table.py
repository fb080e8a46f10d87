from datetime import datetime

import pytest

from portquake.i18n import ENGLISH
from portquake.records import Flag, Position
from tests.helpers import causes
from tests.synthetic import workbook

CLEAN = "station,psi,pga_gal\n金沢-C,64.5,251.3\n新潟-U,41.3,1144.4\n"
EXPECTED = [("金沢-C", 64.5, 251.3), ("新潟-U", 41.3, 1144.4)]
CELLS = [["観測地点", "PSI値", "最大加速度"], *map(list, EXPECTED)]
JAPANESE = CLEAN.replace("station,psi,pga_gal", "観測地点,速度PSI値 (cm/s^0.5),最大加速度(Gal)")
FULL_WIDTH = {c: c + 0xFEE0 for c in range(0x21, 0x7F) if chr(c) != ","}

SEARCH_TOP = "発震日時,緯度,経度,深さ,マグニチュード,震源地名,地震名,観測地点,震央距離,最大加速度{0},PSI値{0},記録番号\n"
SUBLABELS = "南北,東西,上下,南北,東西,上下\n"
NOTO_ROWS = (
    "2024/01/01 16:10,37°30.0′,137°16.2′,16,7.6,能登地方,能登半島地震,金沢-C,113,251.3,216.8,988,64.5,58.6,85,C-1\n"
    "2024/01/01 16:10,37°30.0′,137°16.2′,16,7.6,能登地方,能登半島地震,新潟-U,165,107.5,1144.4,39,36.5,41.3,15,U-1\n"
)
OTHER_ROW = (
    "2023/05/26 19:03,35°39.0′,140°40.0′,50,6.2,千葉県東方沖,,鹿島造函-U,33,55,146,21,9.2,12.5,3.7,U-2\n"
)
SEARCH = SEARCH_TOP.format(",,") + "," * 9 + SUBLABELS + NOTO_ROWS

VARIANTS = {
    "clean": CLEAN,
    **{
        name: JAPANESE.encode(name)
        for name in ("cp932", "utf-8-sig", "utf-16", "utf-16-le", "euc_jp", "iso2022_jp")
    },
    "crlf": CLEAN.replace("\n", "\r\n"),
    "old mac": CLEAN.replace("\n", "\r"),
    "tabs": JAPANESE.replace(",", "\t"),
    "decimal commas": "sep=;\n" + CLEAN.replace(",", ";").replace(".", ","),
    "thousands": CLEAN.replace("1144.4", '"1,144.4"'),
    "full width": JAPANESE.translate(FULL_WIDTH),
    "titles": "Port PSI values\n2024,速報\n\n" + CLEAN.replace("\n金", "\n,,\n金") + "\n\n",
    "margin": "".join(f",{line},,\n" for line in CLEAN.splitlines()),
    "reordered": "PGA (m/s²),Note,PSI [m/s^0.5],Station\n2.513,,0.645,金沢-C\n11.444,x,0.413,新潟-U\n",
    "units row": CLEAN.replace("pga_gal\n", "pga\n,(cm/s^0.5),(gal)\n"),
    "units row with dashes": CLEAN.replace("pga_gal\n", "pga\n-,-,gal\n"),
    "bold": CLEAN.replace("金沢-C,64.5", "**金沢-C**,**64.5**"),
    "units in cells": CLEAN.replace("64.5,251.3", "64.5 cm/s^0.5,251.3gal"),
    "repeated header": CLEAN.replace("新潟", "station,psi,pga_gal\n新潟"),
    "total row": CLEAN + "合計,105.8,1395.7\n",
    "repeated row": CLEAN + "金沢-C,64.5,251.3\n",
    "stray quote": 'station,psi,pga_gal,note\n金沢-C,64.5,251.3,"12 pipe\n新潟-U,41.3,1144.4,\n',
    "mail": "各位\n\n> 観測地点　PSI値　最大加速度\n> ------\n> 金沢-C　64.5　251.3\n> 新潟-U　41.3　1144.4\n",
    "single spaces": JAPANESE.replace(",", " "),
    "ruled": "| station | psi | pga |\n|---|---|---|\n| 金沢-C | 64.5 | 251.3 |\n| 新潟-U | 41.3 | 1144.4 |\n",
    "labelled": "速報です。\n金沢-C PSI=64.5 PGA=251.3\n新潟-U PSI=41.3 PGA=1144.4\n以上\n",
    "blocks": "観測点：金沢-C\nPSI値：64.5\n最大加速度：251.3\n\n観測点：新潟-U\nPSI値：41.3\n最大加速度：1144.4\n",
    "ns and ew": "station,psi_ns,psi_ew,psi_ud,pga\n金沢-C,64.5,58.6,99,251.3\n新潟-U,36.5,41.3,99,1144.4\n",
    "record search": SEARCH,
    "record search from a browser": (SEARCH_TOP.format("") + SUBLABELS + NOTO_ROWS).replace(",", "\t"),
    "xlsx": workbook(cover=[["速報"]], data=[["title"], [], *CELLS]),
}


def figures(readings):
    return [(r.site.station, round(r.psi, 9), round(r.pga_gal, 9)) for r in readings]


@pytest.mark.parametrize("name", VARIANTS)
def test_a_table_reads_the_same_however_it_was_saved(read, name):
    outcome = read({"table": VARIANTS[name]})
    assert (figures(outcome.readings), outcome.rejections) == (EXPECTED, [])
    assert not any(reading.flags or reading.site.position for reading in outcome.readings)


def test_the_record_search_gives_the_epicentre_and_not_the_station(read):
    for text in (SEARCH, SEARCH.rpartition("2024")[0]):
        site = read({"a": text}).readings[0].site
        assert (site.position, site.origin.epicentre, site.origin.magnitude) == (
            None,
            Position(37.5, 137.27),
            7.6,
        )


def test_positions_that_differ_within_an_earthquake_are_the_stations(read):
    text = "origin_time,station,psi,lat,lon\n2024-01-01 16:10,A,5,37.1,137\n2024-01-01 16:10,B,6,37.2,137\n"
    assert [r.site.position.lat for r in read({"a": text}).readings] == [37.1, 37.2]


def test_mixed_earthquakes_are_never_merged(read):
    outcome = read({"a": SEARCH + OTHER_ROW})
    assert outcome.readings == []
    assert "2023-05-26 19:03" in outcome.rejections[0].reason(ENGLISH)
    assert figures(read({"a": SEARCH + OTHER_ROW}, earthquake="能登").readings) == EXPECTED
    assert figures(read({"a": SEARCH + OTHER_ROW}, earthquake="2023/05/26").readings) == [
        ("鹿島造函-U", 12.5, 146)
    ]


def test_a_row_under_a_merged_time_cell_belongs_to_that_earthquake(read):
    first, second = datetime(2024, 1, 1, 16, 10), datetime(2023, 5, 5, 14, 42)  # noqa: DTZ001
    cells = [
        ["発震日時", "観測地点", "PSI"],
        [first, "A", 1],
        [None, "B", 2],
        [second, "C", 3],
        [None, "D", 4],
    ]
    assert [r.psi for r in read({"a": workbook(s=cells)}, earthquake="2023").readings] == [3, 4]


def test_two_sheets_of_readings_need_a_choice(read):
    book = {"a": workbook(first=[CELLS[0], ["X", 1, 9]], second=CELLS)}
    assert causes(read(book).rejections) == [(None, "which_sheet")]
    assert figures(read(book, sheet="second").readings) == EXPECTED


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        *((f"{missing},100", "no_psi") for missing in ("", "-", "欠測", "N/A", "nan", "―")),
        *((f"{absurd},100", "out_of_range") for absurd in ("-3", "9999", "-999")),
        *((f"{junk},100", "not_a_number") for junk in ("inf", "1e999", "high", "1_0", "12 34")),
        ("64,5,100", "ragged_row"),
    ],
)
def test_a_bad_row_is_refused_by_number_and_is_never_zero(read, cells, cause):
    outcome = read({"a": CLEAN + f"富山-O,{cells}\n"})
    assert (figures(outcome.readings), causes(outcome.rejections)) == (EXPECTED, [(4, cause)])


@pytest.mark.parametrize(
    ("text", "row", "cause"),
    [
        ("station,pga\n金沢-C,251\n", None, "missing_columns"),
        ("金沢-C,64.5\n新潟-U,41.3\n", None, "missing_columns"),
        ("station,psi_ud\n金沢-C,64.5\n", None, "missing_columns"),
        ("station,psi,PSI\n金沢-C,1,64.5\n", None, "twin_columns"),
        ("station,psi\n", None, "no_rows"),
        (CLEAN.encode() + b"\xe9,5\n", 4, "broken_character"),
        ("station,psi,pga\nA,5,50\nstation,pga,psi\nB,500,7\n", 3, "second_table"),
        ('station,psi\nA,"1,234"\n', 2, "ambiguous_number"),
        ("station;psi;pga_gal\nA;1.430;64,5\n", 2, "ambiguous_number"),
        ("port,psi,basis\n輪島港,130,estimated\n", 2, "not_measured"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), None, "old_excel"),
    ],
)
def test_what_is_ambiguous_is_not_guessed(read, text, row, cause):
    outcome = read({"a": text})
    assert (outcome.readings, causes(outcome.rejections)) == ([], [(row, cause)])


def test_a_gap_in_columns_lined_up_with_spaces_does_not_shift_them(read):
    outcome = read({"a": "station   psi    pga\n金沢-C    64.5   251.3\n新潟-U           144.4\n"})
    assert (figures(outcome.readings), causes(outcome.rejections)) == (EXPECTED[:1], [(3, "ragged_row")])


def test_the_users_choice_of_columns_replaces_the_header(read):
    text = "251.3,金沢-C,64.5\n1144.4,新潟-U,41.3\n"
    assert figures(read({"a": text}, columns={"pga_gal": 0, "station": 1, "psi": 2}).readings) == EXPECTED


@pytest.mark.parametrize(
    ("text", "flag"),
    [
        ("station,psi_ns,psi_ew\nA,8,欠測\n", Flag.MISSING_HORIZONTAL),
        ("station,psi\nA,0\n", Flag.ZERO_PSI),
        ("station,psi,pga\nA,0.645,551\n", Flag.SUSPECT_UNIT),
        ("station,PSI値(SMAC相当)\nA,8\n", Flag.SMAC_EQUIVALENT),
        ("station,psi\nA,8\nA,30\n", Flag.CONFLICTING_COPIES),
    ],
)
def test_doubtful_rows_are_flagged(read, text, flag):
    assert read({"a": text}).readings[0].flags == {flag}


def test_a_time_that_cannot_be_read_places_the_row_in_no_earthquake(read):
    (reading,) = read({"a": "origin time,station,psi\n01/02/2024 16:10,A,5\n"}).readings
    assert reading.flags == {Flag.UNREAD_TIME, Flag.UNCERTAIN_SHOCK}


@pytest.mark.parametrize(
    "text",
    [
        "station,psi,pga\nA,64.5,-5\n",
        "station;psi;pga_gal\nA;64,5;1.430\n",
        "station,psi,lat,lon\nA,64.5,137.2,37.4\n",
        "station,psi,lat,lon\nA,64.5,37.4,\n",
        "station,psi,intensity\nA,64.5,55\n",
    ],
)
def test_a_bad_optional_cell_is_named_and_never_costs_the_psi(read, text):
    outcome = read({"a": text})
    (reading,) = outcome.readings
    assert (reading.psi, reading.flags) == (64.5, {Flag.UNREAD_CONTEXT})
    assert (reading.pga_gal, reading.intensity, reading.site.position) == (None, None, None)
    assert causes(outcome.rejections) == [(2, "unread_cell")]


def test_a_refused_row_says_whose_it_is(read):
    text = "port,station,psi,lat,lon\n七尾港,七尾-U,high,37.05,136.97\n金沢港,金沢-C,6,4,5,1\n"
    assert [(r.names, r.position) for r in read({"a": text}).rejections] == [
        (("七尾-U", "七尾港"), Position(37.05, 136.97)),
        (("金沢港 金沢-C 6 4 5 1",), None),
    ]


@pytest.mark.parametrize("label", ["最大加速度", "値(gal)", "PSI値(上下)"])
def test_a_chosen_column_whose_heading_says_otherwise_is_asked_about(read, label):
    outcome = read({"a": f"station,{label}\nA,5\n"}, columns={"station": 0, "psi": 1})
    assert (outcome.readings, causes(outcome.rejections)) == ([], [(None, "column_conflict")])
