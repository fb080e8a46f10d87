import csv
import re
from collections import Counter
from datetime import datetime

import pytest

from portquake.errors import InputError
from portquake.i18n import Translator
from portquake.readers.source import Source
from portquake.readers.telegrams import TELEGRAM_BYTES, UNUSED_TYPE, parse_telegram, read_telegram, recognises
from portquake.records import JST, Origin, Position
from tests import telegram_files as files
from tests.jma.samples import sample, sample_folder


def refusal(data):
    with pytest.raises(InputError) as caught:
        parse_telegram(data)
    assert caught.value.text(Translator("ja")) != caught.value.text(Translator("en"))
    return caught.value.message.key


def test_every_sample_agrees_with_its_index_or_is_of_an_unused_type():
    with (sample_folder() / "index.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == len(list(sample_folder().glob("*/*.xml")))
    for row in rows:
        source = Source(row["file"], sample_folder() / row["file"])
        assert recognises(source.head())
        if row["type"] in ("VTSE52", "VXSE62"):
            assert refusal(source.content()) == UNUSED_TYPE
            continue
        telegram = read_telegram(source)
        assert (telegram.type, " ".join(telegram.event_ids)) == (row["type"], row["event_id"])
        assert telegram.issued == datetime.fromisoformat(row["sent_utc"])
        assert str(telegram.serial or "") == row["serial"]
        assert telegram.status == {"通常": "real", "訓練": "drill"}[row["status"]]
        assert telegram.is_cancellation == (row["info_type"] == "取消")
        assert len(telegram.stations) == int(row["stations"])
        levels = [area.level for area in telegram.areas]
        assert max(levels, key=lambda c: (c[0], c[-1] == "+"), default="") == row["max_int"]
        notes = row["awkward"]
        unreported = re.search(r"(\d+) stations", notes)
        assert sum(s.at_least for s in telegram.stations) == (int(unreported[1]) if unreported else 0)
        assert bool(telegram.origin and telegram.origin.is_great) == ("巨大地震" in notes)
        assert telegram.is_foreign == ("foreign" in notes)
        assert (telegram.valid_until is not None) == ("ValidDateTime" in notes)
        assert bool(telegram.origin and telegram.origin.depth_km is None) == ("no depth" in notes)
        if kinds := re.findall(r"(\d\d)x(\d+)", notes):
            assert Counter(f.kind_code for f in telegram.forecasts) == {k: int(n) for k, n in kinds}


def test_noto():
    noto = sample("2024-noto")
    assert noto.origin == Origin(datetime(2024, 1, 1, 16, 10, tzinfo=JST), 7.6, Position(37.5, 137.2), 0)
    assert noto.region == "石川県能登地方"
    assert [(s.name, s.code, s.area_code) for s in noto.stations if s.level == "7"] == [
        ("志賀町香能", "1738420", "390")
    ]
    assert "0211" in noto.comment_codes


def test_the_refined_hypocentre_is_read_in_minutes_and_a_foreign_one_by_its_detailed_name():
    refined = sample("32-35_06_09").origin
    assert (refined.epicentre.lat, refined.epicentre.lon) == pytest.approx((39 + 1.7 / 60, 140.88), abs=1e-4)
    assert (refined.depth_km, refined.magnitude) == (8, 7.2)
    chile = sample("32-39_05_01")
    assert (chile.region, chile.origin.epicentre) == ("チリ中部沿岸", Position(-36.1, -72.6))


def test_a_forecast_keeps_the_words_of_jma_and_each_event_id_its_earthquake():
    iwate = next(f for f in sample("32-39_11_02").forecasts if f.area_code == "210")
    assert (iwate.area_name, iwate.words, iwate.height_words) == ("岩手県", "大津波警報：発表", "巨大")
    assert iwate.arrival_words == "津波到達中と推測"
    assert [(h.event_id, f"{h.origin.time:%H%M}") for h in sample("38-39_02_04").hypocentres] == [
        ("20151114055157", "0551"),
        ("20151114061750", "0617"),
    ]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp932", "euc_jp"])
def test_any_encoding_reads_the_same_whatever_is_declared(encoding):
    data = ("\r\n" + files.vxse53().decode().replace("\n", "\r\n")).encode(encoding)
    assert recognises(data[:2048])
    assert parse_telegram(data) == parse_telegram(files.vxse53())


def test_other_files_are_not_taken_for_telegrams():
    assert not recognises(b"port,psi\nxml.kishou.go.jp/jmaxml1,3")
    assert not recognises(b'<?xml version="1.0"?><FDSNStationXML>')


def test_a_telegram_cut_anywhere_is_refused():
    whole = files.vtse41({"360": "53"}).rstrip()
    assert {refusal(whole[:size]) for size in range(len(whole))} <= {"telegram.damaged", "telegram.not_text"}


@pytest.mark.parametrize(
    ("old", "new", "key"),
    [
        ("<Report ", '<!DOCTYPE Report [<!ENTITY a "b">]><Report ', "doctype"),
        ("<Report ", "<!DOCTYPE Report><Report ", "doctype"),
        ("金沢市", "&nothing;", "damaged"),
        ("<Int>6+", "<Int>8", "bad_value"),
        ("<Int>6+", "<Int>", "missing"),
        ("通常", "通", "bad_value"),
        ("発表", "", "missing"),
        ("+37.5+137.2", "+137.2+37.5", "bad_value"),
        (">7.4<", ">inf<", "bad_value"),
        ("03:05:00Z", "03:05:00", "bad_value"),
        ("Pref>", "Other>", "missing"),
        ("Earthquake>", "Other>", "missing"),
        ("Body", "Other", "missing"),
    ],
)
def test_damage_is_refused_and_never_passes_for_an_unused_type(old, new, key):
    assert refusal(files.vxse53().decode().replace(old, new).encode()) == f"telegram.{key}"


def test_a_warning_with_a_garbled_title_is_not_harmless_and_one_with_a_garbled_hypocentre_stands():
    warning = files.vtse41({"360": "51"}, coordinate="nowhere")
    assert [f.kind_code for f in parse_telegram(warning).forecasts] == ["51"]
    assert refusal(warning.replace("予報a".encode(), b"?")) == "telegram.bad_value"
    assert refusal(files.vtse41({})) == "telegram.missing"
    assert refusal(files.unused()) == UNUSED_TYPE


def test_an_oversized_file_is_refused(tmp_path):
    (tmp_path / "big.xml").write_bytes(files.vxse53() + b" " * TELEGRAM_BYTES)
    with pytest.raises(InputError, match="over 8 MB"):
        read_telegram(Source("big.xml", tmp_path / "big.xml"))


def test_what_is_unknown_stays_unknown():
    origin = parse_telegram(files.vxse52(coordinate="", magnitude=files.UNKNOWN)).origin
    assert origin == Origin(files.at())
    assert parse_telegram(files.vxse52(magnitude=files.GREAT)).origin.is_great
    prompt = parse_telegram(files.vxse51(status="試験", info_type="訂正"))
    assert (prompt.origin, prompt.detected, prompt.status, prompt.info_type) == (
        None,
        files.at(),
        "test",
        "correction",
    )


def test_an_unreported_station_lifts_its_area_to_at_least_lower_five():
    stations = [
        ("390", "1", "甲", "4"),
        ("390", "2", "乙", files.UNREPORTED),
        ("391", "3", "丙", files.UNREPORTED),
    ]
    areas = parse_telegram(files.vxse53(stations)).areas
    assert [(area.level, area.at_least) for area in areas] == [("5-", True), ("5-", True)]
