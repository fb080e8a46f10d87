"""The invented tables, workbooks and mails of tests/cases, each against the right result in its index."""

import pytest

from portquake.readers.berths import read_shaken_berths
from portquake.readers.source import Source
from tests.helpers import ROOT

CASES = ROOT / "tests" / "cases"


@pytest.fixture
def run(command):
    def run(verb, *names):
        words = [name if name.startswith("--") else CASES / name for name in names]
        return command(verb, *words, "--format", "json")

    return run


def measured(result):
    return {port["name_ja"]: port["psi"] for port in result["ports"] if port["basis"] == "measured"}


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("mail_two_per_line.txt", {"金沢港": 9, "七尾港": 90, "輪島港": 5, "飯田港": 120}),
        ("unit_in_title.csv", {"金沢港": 90, "七尾港": 140}),
        ("unit_title_with_pga.csv", {"金沢港": 90, "七尾港": 140}),
        ("unit_tani_in_header.csv", {"金沢港": 90, "七尾港": 140}),
        ("unit_ms.csv", {"金沢港": 90}),
        ("stale_under_merge.xlsx", {"金沢港": 90, "七尾港": 90}),
        ("subheader_ns_ew_z.xlsx", {"金沢港": 90, "七尾港": 70}),
        ("subheader_depth.xlsx", {"金沢港": 90}),
        ("merged_port.xlsx", {"伏木富山港": 95}),
        ("merged_port_station.xlsx", {"伏木富山港": 95}),
        ("mail_threshold_first.txt", {"金沢港": 90, "伏木富山港": 3}),
        ("shindo_class.csv", {"金沢港": 90, "七尾港": 80}),
        ("basis_word.csv", {"金沢港": 90, "七尾港": 80}),
        ("ditto_time.csv", {"金沢港": 8, "七尾港": 95}),
        ("mail_base64.eml", {"金沢港": 64.5, "伏木富山港": 90}),
        ("mail_attachment.eml", {"金沢港": 64.5}),
        ("mail_lines.txt", {"金沢港": 64.5, "七尾港": 90}),
        ("side_by_side.csv", {"金沢港": 9, "七尾港": 90}),
        ("old_excel.xls", {"金沢港": 90}),
        ("empty_fill.xlsx", {"金沢港": 90}),
        ("strict.xlsx", {"金沢港": 90}),
        ("html.xls", {"金沢港": 90}),
    ],
)
def test_it_is_read_whole_and_with_no_doubt(run, name, expected):
    _, result, _ = run("assess", name)
    assert (measured(result), result["rejected"], result["unmatched"]) == (pytest.approx(expected), [], [])
    assert not any(record["flags"] for record in run("psi", name)[1]["records"])


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("mail_correction.txt", "9 → 90"),
        ("obs_time_two_quakes.csv", "2030-04-01 03:00:00; 2030-05-01 10:00:00"),
        ("outlook.msg", "Paste its text"),
    ],
)
def test_it_is_refused_with_its_cause(run, name, words):
    status, _, error = run("assess", name)
    assert status
    assert words in error


@pytest.mark.parametrize(
    ("name", "expected", "words", "left_out"),
    [
        ("second_sheet_other_heading.xlsx", [8], "富山県", "伏木富山港"),
        ("hidden_row.xlsx", [90], "hidden", "七尾港"),
        ("struck_row.xlsx", [90], "struck", "七尾港"),
        ("formula_uncached.xlsx", [70], "Open the file in Excel and save it", "金沢港"),
    ],
)
def test_what_is_left_out_is_named_with_its_port(run, read, name, expected, words, left_out):
    _, result, _ = run("psi", name)
    assert [record["psi"] for record in result["records"]] == expected
    assert words in result["rejected"][0]["reason"]
    assert [r.names for r in read({name: (CASES / name).read_bytes()}).rejections] == [(left_out,)]


def test_a_prefecture_goes_with_the_name(read):
    readings = read({"a": (CASES / "homonym_pref.csv").read_bytes()}).readings
    assert [reading.port for reading in readings] == ["高知県 清水港", "佐賀県 鹿島港"]


def test_a_borehole_column_is_listed_and_not_used(run):
    assert run("psi", "psi_borehole_header.csv")[1]["records"][0]["sensor"] == "borehole"
    assert measured(run("assess", "psi_borehole_header.csv")[1]) == {}


def test_a_place_in_the_sensor_column_leaves_the_psi_in_doubt(run):
    records = run("psi", "sensor_word.csv")[1]["records"]
    assert {r["psi"]: r["flags"] for r in records} == {90: ["unread_context"], 80: []}


def test_a_footnotes_mark_does_not_join_the_number(run):
    assert sorted(record["psi"] for record in run("psi", "superscript.csv")[1]["records"]) == [8, 9]


def test_annotated_values_are_read_with_a_flag(run):
    records = run("psi", "annotated.csv")[1]["records"]
    assert {r["station"]: (r["psi"], *r["flags"]) for r in records} == {
        "金沢港": (64.5, "unread_context"),
        "七尾港": (50, "approximate"),
        "輪島港": (1, "approximate"),
        "飯田港": (100, "lower_bound"),
        "穴水港": (64.5, "unread_context"),
        "宇出津港": (64.5, "approximate", "unread_context"),
        "敦賀港": (1, "approximate"),
        "新潟港": (64.5, "approximate"),
        "直江津港": (60, "approximate"),
        "両津港": (12,),
    }


def test_degrees_minutes_and_seconds_in_three_columns(run):
    (record,) = run("psi", "dms_columns.xlsx")[1]["records"]
    assert (record["lat"], record["lon"]) == pytest.approx((36.6111, 136.6111), abs=1e-4)


def test_times_in_an_era_and_in_utc(run):
    assert run("psi", "wareki.csv")[1]["records"][0]["origin_time"] == "2024-01-01T16:10:00+09:00"
    assert measured(run("assess", "aux_event_2030.csv", "utc_header.csv")[1]) == {"金沢港": 60, "七尾港": 90}
    assert measured(run("assess", "aux_event_2030.csv", "wareki_other_quake.csv")[1]) == {"金沢港": 60}


@pytest.mark.parametrize("name", ["berths_unit_pow.csv", "berths_unit_title.csv"])
def test_a_berths_pga_in_metres(run, name):
    assert run("loss", name)[1]["berths"][0]["repair_cost_kyen"] == pytest.approx(326_676, abs=1)


def berths(name):
    found, rejections = read_shaken_berths(Source(name, CASES / name), str)
    assert rejections == []
    return found


def test_berths_as_their_registers_write_them():
    kinds = [berth.structure for berth, *_ in berths("berths_struct.csv")]
    assert kinds == [*["gravity"] * 7, "sheet_pile", "pier", "gravity"]
    assert {(b.length_m, b.depth_m, pga) for b, pga, *_ in berths("berths_depth.csv")} == {(200, 10, 500)}
    assert [b.name for b, *_ in berths("berths_depth.csv") if b.improved] == ["E"]
    assert [row.state for row in berths("berths_state.csv")] == [3, 3]
    assert [berth.key for berth, *_ in berths("berths_merged.xlsx")] == ["金沢港/A", "金沢港/B"]


@pytest.mark.parametrize("name", ["m", "wareki", "words", "big", "serial"])
def test_calibration_records_give_one_fit_however_they_are_written(run, name):
    result = run("calibrate", f"calibrate_{name}.csv")[1]
    assert (result["beta1"], result["n"], result["rejected"]) == (pytest.approx(0.2995, abs=1e-3), 30, [])


def test_dashes_for_no_damage_are_named(run):
    status, _, error = run("calibrate", "calibrate_dash.csv")
    assert status
    assert "Row 2: damaged is missing" in error
    assert "20 more" in error


def test_a_town_s_name_beside_a_station_code_is_no_port(run):
    status, result, _ = run("assess", "homonym_code.csv")
    assert (status, measured(result)) == (0, {})
    assert sorted(row["station"] for row in result["unmatched"]) == ["川内 (TST031)", "横浜 (TST008)"]
