"""The invented waveforms in tests/cases, run by the commands in its index and held to the results there."""

import csv
import shlex
from datetime import datetime

import pytest

from portquake.intake.parts import TABLE, format_of
from portquake.readers.source import ReadOptions
from portquake.records import JST, Origin, Position
from tests.helpers import ROOT, read_paths

CASES = ROOT / "tests" / "cases"
with (CASES / "index.csv").open(encoding="utf-8") as index:
    COMMANDS = {row["file"]: shlex.split(row["command"])[1:] for row in csv.DictReader(index)}

CLEAN = {
    47.90: "order_enchoku.csv order_jodo.csv order_hnz.csv order_v_h1_h2.csv unit_pow.csv unit_g_pga_gal.csv "
    "unit_tenth.csv row_number.csv time_ms.csv no_time.csv timestamp.csv unit_cm_pow.csv seed_123 seed_nm "
    "seed_log.mseed seed_quality.mseed seed_repeated.mseed sac_neu",
    51.88: "filter_hz.csv jma_title_row.csv knet_quick knet_quick_trim knetcsv_quick.csv jma_no_position.csv "
    "jma_blank_position.csv jma_tab.txt seed_two_rates.mseed sac_knet",
    39.98: "plain_note_column.csv",
}


@pytest.fixture
def run(command, monkeypatch):
    monkeypatch.chdir(CASES)
    return lambda name: command(*COMMANDS[name])


@pytest.mark.parametrize(
    ("name", "psi"), [(name, psi) for psi, names in CLEAN.items() for name in names.split()]
)
def test_it_is_read_with_no_doubt(run, name, psi):
    _, document, _ = run(name)
    (record,) = document["records"]
    assert record["psi"] == pytest.approx(psi, abs=0.01)
    assert (record["sensor"], record["flags"], document["rejected"]) == ("surface", [], [])


def test_files_named_h1_and_h2_are_the_horizontals(run):
    (record,) = run("h1h2")[1]["records"]
    assert (round(record["psi"], 2), record["flags"]) == (47.90, ["missing_vertical"])


@pytest.mark.parametrize("name", ["acc_vel_disp.csv", "seed_vertical_as_horizontal", "at2_ud"])
def test_one_horizontal_is_flagged(run, name):
    (record,) = run(name)[1]["records"]
    assert "missing_horizontal" in record["flags"]


@pytest.mark.parametrize("name", ["borehole_header.csv", "at2_borehole"])
def test_a_borehole_is_listed_as_one(run, name):
    assert [record["sensor"] for record in run(name)[1]["records"]] == ["borehole"]


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("velocity_with_gal.csv", "not a record of acceleration"),
        ("sac_velocity", "not a record of acceleration"),
        ("wave.xlsx", "as CSV"),
        ("kwin.kwin", "K-NET ASCII or CSV"),
        ("npts_dt_line.txt", "Row 1: “1000 0.02”"),
    ],
)
def test_a_refusal_names_its_cause(run, name, words):
    status, _, errors = run(name)
    assert status
    assert words in errors


def test_codes_that_miniseed_cut_are_reported(run):
    document = run("seed_cut_code")[1]
    assert "cuts codes to five characters" in document["rejected"][0]["reason"]
    assert "unread_context" in document["records"][0]["flags"]


def test_the_users_station_and_position_are_used(run):
    (record,) = run("jma_no_position.csv")[1]["records"]
    assert (record["lat"], record["lon"]) == (36.61, 136.61)
    assert run("jma_blank_position.csv")[1]["records"][0]["lat"] is None
    port = next(port for port in run("at2_one.AT2")[1]["ports"] if port["code"] == "JPKNZ")
    assert (round(port["psi"], 2), port["basis"]) == (47.90, "measured")


@pytest.mark.parametrize(
    ("name", "second", "origin"),
    [
        ("jma_title_row.csv", 10, Origin(datetime(2030, 5, 1, 10, tzinfo=JST), 7.0, Position(37, 136.9), 10)),
        ("knet_quick", 10, None),
        ("knet_quick_trim", 10, None),
        ("knetcsv_quick.csv", 10, None),
        ("timestamp.csv", 0, None),
    ],
)
def test_the_start_and_origin_are_those_of_the_file(name, second, origin):
    (reading,) = read_paths([CASES / name], ReadOptions()).readings
    assert (reading.site.start, reading.site.origin) == (
        datetime(2030, 5, 1, 10, 0, second, tzinfo=JST),
        origin,
    )


@pytest.mark.parametrize("name", ["mail_base64.eml", "outlook.msg", "old_excel.xls", "html.xls"])
def test_mail_and_workbooks_go_to_the_reader_of_tables(name):
    assert format_of((CASES / name).read_bytes()[:4096]) == TABLE
