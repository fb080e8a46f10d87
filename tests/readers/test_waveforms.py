import io
import sys

import numpy as np
import obspy
import pytest
from hypothesis import given
from hypothesis import strategies as st
from obspy.core import inventory

from portquake.readers.waveforms.fixed_width import read_counts
from portquake.records import Flag, Position
from tests import synthetic
from tests.helpers import causes
from tests.synthetic import at2, burst, components, jma, knet, knet_csv, knet_station, rows

NS, EW, UD = components(30).values()
TIME = np.arange(3000) / 100
STATED = "Station: 金沢-C\nUnit: gal\nSampling rate: 100Hz\n"
ANSWERS = {"unit": "gal", "dt_s": 0.01, "station": "X"}


def resaved(change):
    return {name: change(content) for name, content in knet_station(30).items()}


@pytest.mark.parametrize(
    ("files", "options"),
    [
        (knet_station(30), {}),
        (resaved(lambda data: data.replace(b"\n", b"\r\n")), {}),
        (resaved(lambda data: data.replace(b" \n", b"\n")), {}),
        (resaved(lambda data: data.rstrip()), {}),
        (resaved(lambda data: data.decode().encode("utf-16")), {}),
        (resaved(lambda data: data.replace(b"Max. Acc. (gal) ", b"Max Acc. (gal)  ")), {}),
        ({"misleading.png": jma(30)}, {}),
        ({"a": jma(30, "m/s/s", 0.01)}, {}),
        ({"a": jma(30).decode("cp932").encode("utf-8-sig")}, {}),
        ({"a": knet_csv({"N-S": NS, "E-W": EW, "U-D": UD})}, {}),
        (
            {"a": at2(NS, "000"), "b": at2(EW, "090 (CUE)", "{n}    0.0100    NPTS, DT"), "c": at2(UD, "UP")},
            {},
        ),
        ({"a": STATED + "NS,EW,UD\n" + rows(NS, EW, UD)}, {}),
        ({"a": STATED + "UD,NS,EW\n" + rows(UD * 4, NS, EW)}, {}),
        ({"a": STATED + rows(NS, EW, UD)}, {"unit": "gal", "dt_s": 0.01}),
        ({"a": "one header line\n" + rows(NS, EW, UD)}, ANSWERS),
        ({"a": rows(TIME, NS / 100, EW / 100, UD / 100, delimiter="  ")}, {"unit": "m/s2", "station": "X"}),
        (
            {"a": ("時間(s),南北(gal),東西(gal),上下(gal)\n" + rows(TIME, NS, EW, UD)).encode("cp932")},
            {"station": "X"},
        ),
        ({"a": rows(NS, EW, UD, delimiter=";").replace(".", ",")}, ANSWERS),
        ({"x_NS.txt": rows(NS), "x_EW.txt": rows(EW), "x_UD.txt": rows(UD)}, ANSWERS),
    ],
)
def test_every_format_gives_the_same_psi(read, files, options):
    outcome = read(files, **options)
    assert not outcome.rejections
    (reading,) = outcome.readings
    assert reading.psi == pytest.approx(30, rel=0.001)
    assert reading.intensity is not None
    assert not reading.flags


def test_kiknet_sensors_are_kept_apart(read):
    columns = dict(zip("123456", [NS / 3, EW / 3, UD / 3, NS, EW, UD], strict=True))
    for files in ({name: knet(gal, name) for name, gal in columns.items()}, {"a": knet_csv(columns)}):
        assert {r.site.sensor: round(r.psi) for r in read(files).readings} == {"borehole": 10, "surface": 30}


@pytest.mark.parametrize(
    ("content", "row", "cause"),
    [
        (knet(NS)[:9000], None, "wrong_count"),
        (knet(NS)[:-4], None, "cut_last_line"),
        (knet(NS)[:300], None, "cut_header"),
        (knet(NS).replace(b"7845(gal)", b"3920(gal)"), None, "peak_mismatch"),
        (knet(NS).replace(b"7845(gal)", b"7845(m/s)"), 14, "bad_header"),
        (knet(NS).replace(b"synthetic\n  -", b"synthetic\n x-"), 18, "bad_sample"),
        (jma(30)[:-12], 3007, "short_row"),
        (b"".join(jma(30).splitlines(keepends=True)[:2050]), None, "partial_second"),
        (jma(30, "kine"), None, "not_acceleration"),
        (jma(30, "furlongs"), None, "unknown_unit"),
        (jma(30, scale=100), None, "impossible_peak"),
        (knet_csv({"N-S": NS, "E-W": EW}).rpartition(b"\n2030")[0], None, "wrong_count"),
        (at2(NS)[:-5], None, "cut_last_line"),
        (at2(NS).replace(b"ACCELERATION", b"VELOCITY"), None, "not_acceleration"),
        (rows(NS, EW, UD), None, "unstated"),
        (STATED + rows(NS, EW, UD) + "1,nan,2\n", 3004, "bad_sample"),
        (STATED + rows(np.where(TIME > 20, TIME + 5, TIME), NS, EW, UD), 2005, "uneven_time"),
        ("NS(cm/s),EW(cm/s)\n" + rows(NS, EW), None, "not_acceleration"),
        (b"", None, "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), None, "not_text"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_a_bad_file_is_named_and_the_good_ones_load(read, content, row, cause):
    outcome = read({"bad": content, **knet_station(30, "SYN002")})
    assert causes(outcome.rejections) == [(row, cause)]
    assert outcome.rejections[0].file.endswith("bad")
    assert [reading.site.station for reading in outcome.readings] == ["SYN002"]


def test_a_cut_component_leaves_its_station_flagged(read):
    files = knet_station(30)
    (reading,) = read(files | {"SYN001.NS": files["SYN001.NS"][:9000]}).readings
    assert (round(reading.psi), reading.flags) == (18, {Flag.MISSING_HORIZONTAL})


def test_of_two_versions_of_a_component_the_stronger_is_kept(read):
    (reading,) = read(knet_station(30) | {"again": knet(burst(45))}).readings
    assert (round(reading.psi), reading.flags) == (45, {Flag.CONFLICTING_COPIES})


@pytest.mark.parametrize(
    ("files", "flag"),
    [
        ({"a": "ＳＭＡＣ相当\n" + rows(NS, EW, UD)}, Flag.SMAC_EQUIVALENT),
        ({"F-123_smac.csv": rows(NS, EW, UD)}, Flag.SMAC_EQUIVALENT),
        ({"a": rows(NS / 981, EW / 981, UD / 981)}, Flag.SUSPECT_UNIT),
    ],
)
def test_doubtful_columns_are_flagged(read, files, flag):
    assert read(files, **ANSWERS).readings[0].flags == {flag}


@given(
    st.lists(st.integers(-9_999_999, 99_999_999), min_size=8, max_size=40), st.sampled_from(["\n", "\r\n"])
)
def test_fixed_width_counts_come_back_as_written(counts, end):
    lines = ["".join(f"{count:8d} " for count in counts[i : i + 8]) + end for i in range(0, len(counts), 8)]
    assert read_counts("".join(lines).encode(), 0).tolist() == counts


@pytest.mark.parametrize(
    "field", ["  12 345", "     12-", "   --123", "        ", "       -", "-    123", "     1.5"]
)
def test_fixed_width_declines_a_field_that_is_no_integer(field):
    assert read_counts(("       1 " * 7 + field + " \n").encode(), 0) is None


def seed_files(form, scale=1.0, band="HN"):
    files = {}
    for code, gal in zip("NEZ", (NS, EW, UD), strict=True):
        header = {"network": "XX", "station": "SYN", "channel": band + code, "delta": 0.01}
        trace, out = obspy.Trace((gal * scale).astype("f4"), header), io.BytesIO()
        trace.stats.starttime = obspy.UTCDateTime("2029-12-31T18:00:10")
        trace.write(out, format=form)
        files[code] = out.getvalue()
    return files


def station_xml(counts_per_m_s2, depth=0):
    sensitivity = inventory.InstrumentSensitivity(counts_per_m_s2, 1, "M/S**2", "COUNTS")
    response = inventory.Response(instrument_sensitivity=sensitivity)
    channels = [inventory.Channel(f"HN{c}", "", 37.8, 140.9, 0, depth, response=response) for c in "NEZ"]
    network = inventory.Network("XX", [inventory.Station("SYN", 37.8, 140.9, 0, channels)])
    out = io.BytesIO()
    inventory.Inventory([network]).write(out, format="STATIONXML")
    return out.getvalue()


@pytest.mark.parametrize("form", ["MSEED", "SAC"])
def test_seed_needs_a_unit_from_the_user_or_stationxml(read, form):
    assert causes(read(seed_files(form)).rejections) == [(None, "no_seed_unit")] * 3
    assert read(seed_files(form, 0.01), unit="m/s2").readings[0].psi == pytest.approx(30, rel=0.001)
    (reading,) = read(seed_files(form, 4000) | {"xml": station_xml(400_000, depth=100)}).readings
    assert reading.psi == pytest.approx(30, rel=0.001)
    assert (reading.site.position, reading.site.sensor) == (Position(37.8, 140.9), "borehole")
    assert f"{reading.site.start:%F %T}" == synthetic.ORIGIN.replace("/", "-")[:-2] + "10"


@pytest.mark.parametrize("form", ["MSEED", "SAC"])
def test_cut_seed_and_seismometers_are_refused(read, form):
    for files in ({"a": seed_files(form)["N"][:-1000]}, seed_files(form, band="HH")):
        outcome = read(files, unit="gal")
        assert (outcome.readings, len(outcome.rejections)) == ([], len(files))


def test_without_obspy_the_remedy_is_named(read, monkeypatch):
    files = {"a": seed_files("MSEED")["N"]}
    monkeypatch.setitem(sys.modules, "obspy", None)
    assert causes(read(files, unit="gal").rejections) == [(None, "needs_obspy")]
