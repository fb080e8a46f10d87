"""Plain columns as people and recorders write them. The record's PSI is 30, in NS, by a closed form."""

from datetime import datetime

import numpy as np
import pytest
from hypothesis import event, given, settings
from hypothesis import strategies as st

from portquake.i18n import Translator
from portquake.intake.parts import TABLE, format_of, identify
from portquake.readers.source import ReadOptions, Source
from portquake.records import JST, UNDERSTATING, Flag, Position
from tests.helpers import causes
from tests.synthetic import components, rows

NS, EW, UD = components(30, seconds=12).values()
TIME = np.arange(1200) / 100
NUMBER = np.arange(1200) + 1
NAMED = "station: 金沢港\n"
STATED = NAMED + "unit: gal\ndt: 0.01\n"
BODY = rows(NS, EW, UD)
LABELLED = "NS,EW,UD\n" + BODY
# The strongest last, so that a fall back on the usual order gives a lower PSI.
TURNED = rows(UD, EW, NS)
IN_METRES = rows(NS / 100, EW / 100, UD / 100)


def led(cells, body=BODY, delimiter=","):
    return "".join(f"{cell}{delimiter}{line}\n" for cell, line in zip(cells, body.splitlines(), strict=True))


def clock(form):
    return [form.format(seconds) for seconds in TIME]


def short(value):
    return value[:70].replace("\n", "|") if isinstance(value, str) else ""


UNDERSTOOD = [
    *(
        f"{STATED}{labels}\n{TURNED}"
        for labels in (
            "Z,Y,X",
            "Up,West,South",
            "鉛直,水平,水平",
            "u,e,n",
            "UP,090,000",
            "V,T,L",
            "Vertical,East-West,North-South",
            "Acc_Z,Acc_Y,Acc_X",
            "az,ay,ax",
            "鉛直方向,水平2,水平1",
            "上下成分,法線直角,法線平行",
            "加速度(UD),加速度(EW),加速度(NS)",
            "ＵＤ，ＥＷ，ＮＳ",
            "# U-D E-W N-S",
            "U/D,E/W,N/S",
            "UD2,EW2,NS2",
            "ISK003_UD,ISK003_EW,ISK003_NS",
            "ch1(UD),ch2(EW),ch3(NS)",
            "成分: 上下,東西,南北",
            "Components: Z E N",
            "The columns are UD, EW and NS",
            "UD,EW,NS\nmax,900,950,990",
            "UD,EW,NS\n-----------",
        )
    ),
    *(
        f"{NAMED}dt: 0.01\n{header}\n{IN_METRES}"
        for header in (
            "NS,EW,UD\nm/s2,m/s2,m/s2",
            "NS,EW,UD (m/s²)",
            "NS[m s-2],EW[m s-2],UD[m s-2]",
            "ns_ms2,ew_ms2,ud_ms2",
            "加速度波形（単位：m/s^2）\nNS,EW,UD",
            "Unit,m/s/s,\nPGA 900 gal,,\nNS,EW,UD",
            "unit: m/s2\n最大加速度 NS(gal) 900 EW(gal) 540\nNS,EW,UD",
            "unit: m/s2\nrange: 2 g\ntrigger: 5 gal\nNS,EW,UD",
            "NS(100gal),EW(100gal),UD(100gal)",
        )
    ),
    *(
        f"{STATED}{note}\n{LABELLED}"
        for note in (
            "最大速度 40 cm/s",
            "Vs30 = 250 m/s",
            "S波速度: 180 m/s",
            "Depth: 10 km",
            "水深 10 m",
            "設置位置: 地表",
            "設置深度: GL-1.0m",
            "borehole: no",
            "地表 加速度",
            "gain: 1",
            "地下水位 GL-8m",
            "unit of time: s",
            "LPF 30 Hz, HPF 0.05 Hz",
            "50Hz low-pass",
            "固有振動数 450Hz",
            "NPTS=1200",
            "Duration(s): 12",
            "標高(m): 3.2",
            "港湾地域強震観測 補正波",
        )
    ),
    *(
        f"{NAMED}unit: gal\n{rate}\n{LABELLED}"
        for rate in (
            "Δt = 10 ms",
            "時間刻み(ms): 10",
            "dt=1/100",
            "サンプリング周波数: 100",
            "Sampling Freq(Hz) 100",
            "fs=100Hz",
            "100 sps",
            "100 samples/s",
            "0.01秒間隔",
            "time increment: 0.01",
            "filter: 50Hz\n100Hz",
            "sampling: 100Hz (anti-alias 50Hz)",
        )
    ),
    f"{NAMED}unit: gal\ntime[msec],NS,EW,UD\n" + rows(TIME * 1000, NS, EW, UD),
    f"{STATED}time,NS,EW,UD\n" + rows(TIME * 1000, NS, EW, UD),
    f"{STATED}n,x,y,z\n" + rows(NUMBER, NS, EW, UD),
    f"{STATED},UD,EW,NS\n" + rows(NUMBER, UD, EW, NS),
    f"{STATED}UD,EW,NS\n" + rows(TIME, UD, EW, NS),
    STATED + rows(NUMBER, TIME, NS, EW, UD),
    f"{STATED}UD,EW,NS,time\n" + rows(UD, EW, NS, TIME),
    f"{STATED}NS,EW,UD,合成,温度\n" + rows(NS, EW, UD, NS * 2, TIME * 0 + 20),
    f"{NAMED}unit: gal\n時刻,NS,EW,UD\n" + led(clock("23:59:{:05.2f}")),
    f"{NAMED}unit: gal\ndate,time,NS,EW,UD\n" + led(clock("2030/05/01,10:00:{:05.2f}")),
    f"{NAMED}unit: gal\ndate time NS EW UD\n" + led(clock("2030-05-01 10:00:{:05.2f}")).replace(",", " "),
    f"{STATED}時刻,NS,EW,UD\n" + led([f"10:00:{int(seconds):02}" for seconds in TIME]),
    f"{STATED}sensor,NS,EW,UD\n" + led(["A1"] * 1200),
    f"{STATED}PSI値: 30\ntime,NS,EW,UD\n" + rows(TIME, NS, EW, UD),
    f"{NAMED}t UD EW NS\n(s) (gal) (gal) (gal)\n" + rows(TIME, UD, EW, NS, delimiter="  "),
    f"{STATED}NS EW UD\n" + rows(NS, EW, UD, delimiter=" ").replace(".", ","),
    f"{NAMED}dt: 0.01\n最大加速度 {abs(NS).max():.0f} gal\n{LABELLED}",
    f"{NAMED}dt: 0.01\n速度(cm/s),,,加速度(gal),,\nNS,EW,UD,NS,EW,UD\n"
    + rows(NS / 31, EW / 31, UD / 31, NS, EW, UD),
    f"{NAMED}dt: 0.01\nNS(g),EW(gal),UD(m/s2)\n" + rows(NS / 980.665, EW, UD / 100),
]


@pytest.mark.parametrize("content", UNDERSTOOD, ids=short)
def test_a_form_is_understood(read, content):
    outcome = read({"a.csv": content})
    assert causes(outcome.rejections) == []
    (reading,) = outcome.readings
    assert (reading.site.station, reading.site.sensor, reading.flags) == ("金沢港", "surface", set())
    assert reading.psi == pytest.approx(30, rel=0.002)


@pytest.mark.parametrize(
    "content",
    [
        *(
            f"{STATED}{note}\n{LABELLED}"
            for note in (
                "Scale factor: 0.01",
                "倍率: 100",
                "値は1/10にしてある",
                "1 count = 0.1 gal",
                "最大値で正規化",
                "速度波形",
                "設置位置: 建物屋上",
                "工学的基盤に引き戻し",
                "地表・地中",
                "ハイパスフィルタ 1Hz",
                "band-pass 2-10 Hz",
                "NPTS=6000",
                "frequency 200Hz",
                "Elevation: -80 m",
                "一部欠測あり",
            )
        ),
        f"{STATED}ch1,ch2,ch3\n{TURNED}",
        f"{STATED}UD,甲,乙\n{TURNED}",
        f"{STATED}NS,EW,UD,gain\n" + rows(NS, EW, UD, TIME * 0 + 10),
        f"{STATED}NS(仮),EW,UD\n{BODY}",
        f"{STATED}status,NS,EW,UD\n" + led(["ok"] * 600 + ["over"] * 600),
        f"{STATED}備考,NS,EW,UD\n" + led(["単位:m/s2"] + [""] * 1199),
        STATED + TURNED,
        STATED + rows(NS[::3], NS[1::3], NS[2::3]),
        STATED + rows(NS[::2], NS[1::2]),
        STATED + rows(NS, np.cumsum(NS) / 100 - NS / 200, np.cumsum(np.cumsum(NS)) / 1e4),
    ],
    ids=short,
)
def test_what_is_not_understood_is_flagged(read, content):
    (reading,) = read({"a.csv": content}).readings
    assert Flag.UNREAD_CONTEXT in reading.flags


def test_samples_far_below_the_stated_peak_are_flagged(read):
    (reading,) = read({"a": f"{STATED}PGA 900 gal\n{IN_METRES}"}).readings
    assert reading.flags == {Flag.SUSPECT_UNIT}


def test_a_file_named_for_a_larger_unit_is_flagged(read):
    assert read({"a_mps2.csv": STATED + IN_METRES}).readings[0].flags == {Flag.SUSPECT_UNIT}
    assert not any(r.flags for r in read({"a_gal.csv": STATED + BODY, "b_G.csv": STATED + LABELLED}).readings)


def test_a_unit_that_is_not_understood_is_refused_or_taken_from_the_user_in_doubt(read):
    files = {"a": f"{NAMED}dt: 0.01\n単位: gal×100\n{LABELLED}"}
    assert causes(read(files).rejections) == [(None, "unknown_unit")]
    assert read(files, unit="gal").readings[0].flags == {Flag.UNREAD_CONTEXT}


@pytest.mark.parametrize(
    ("content", "row", "cause"),
    [
        (f"{NAMED}dt: 0.01\nPGA 900 gal\n{IN_METRES}", None, "unstated"),
        (f"{NAMED}dt: 0.01\n単位: kine\n{LABELLED}", None, "not_acceleration"),
        (f"{NAMED}dt: 0.01\n単位: cm\n{LABELLED}", None, "not_acceleration"),
        (f"{NAMED}dt: 0.01\nVelocity; peak acceleration 900 gal\n{LABELLED}", None, "not_acceleration"),
        (f"{NAMED}dt: 0.01\nvel_NS,vel_EW,vel_UD\n{BODY}", None, "not_acceleration"),
        (f"{NAMED}dt: 0.01\nNS(counts),EW(counts),UD(counts)\n{BODY}", None, "counts"),
        (f"{NAMED}dt: 0.01\nNS(g),EW(gal),UD\n{BODY}", None, "mixed_units"),
        (f"{STATED}NS(m/s2),EW(m/s2),UD(m/s2)\n{BODY}", None, "two_units"),
        (f"{STATED}Accelerations in g\n{LABELLED}", None, "two_units"),
        (f"{STATED}UD(V),EW(V),NS(V)\n{BODY}", None, "unknown_unit"),
        (f"{STATED}sampling rate: 200Hz\n{LABELLED}", None, "two_steps"),
        (f"{STATED}t,NS,EW,UD\n" + rows(TIME * 2, NS, EW, UD), None, "two_steps"),
        (f"{STATED}time,NS,EW,UD\n" + rows(TIME * 2000, NS, EW, UD), None, "two_steps"),
        (f"{STATED}No,NS,EW,UD\n" + rows(NUMBER + (NUMBER > 500) * 50, NS, EW, UD), 505, "uneven_time"),
        (f"{STATED}NS,EW,NS,EW\n" + rows(UD, UD, NS, EW), None, "repeated_column"),
        (f"{STATED}NS,EW,UD\n" + rows(NS, EW), None, "empty_column"),
        (STATED + rows(UD, UD, UD, NS, EW, UD), None, "unnamed_columns"),
        (f"{STATED}1200,0.01\n{BODY}", 4, "odd_first_row"),
        (f"{STATED}{LABELLED}0,0,0,単位はm/s2\n", 1205, "extra_cell"),
        (f"{STATED}{LABELLED}単位,m/s2,-\n", 1205, "bad_sample"),
        (f"{STATED}UD,EW,NS\n0,0,0\n0,nan,0\n{TURNED}", 6, "bad_sample"),
    ],
    ids=short,
)
def test_what_cannot_be_settled_is_refused_with_its_station(read, content, row, cause):
    outcome = read({"a.csv": content})
    assert (causes(outcome.rejections), outcome.readings) == ([(row, cause)], [])
    assert outcome.rejections[0].names == ("金沢港",)


@pytest.mark.parametrize(
    "files",
    [
        *(
            {"a": f"{STATED}{note}\n{LABELLED}"}
            for note in ("Downhole sensor", "GL-80m", "地中 加速度", "sensor depth: 35", "深度 35 m")
        ),
        {"a": f"{STATED}NS1,EW1,UD1\n{BODY}"},
        {"a": f"{STATED}地中NS,地中EW,地中UD\n{BODY}"},
        {"金沢_地中.csv": STATED + LABELLED},
    ],
)
def test_a_borehole_is_known(read, files):
    assert [reading.site.sensor for reading in read(files).readings] == ["borehole"]


@pytest.mark.parametrize("labels", ["NS1,EW1,UD1,NS2,EW2,UD2", "地中,,,地表,,\nNS,EW,UD,NS,EW,UD"])
def test_two_sensors_side_by_side_are_kept_apart(read, labels):
    outcome = read({"a": f"{STATED}{labels}\n" + rows(NS / 3, EW / 3, UD / 3, NS, EW, UD)})
    assert {r.site.sensor: round(r.psi) for r in outcome.readings} == {"borehole": 10, "surface": 30}


@pytest.mark.parametrize(
    "names", ["a_H1 a_H2 a_V", "a.HNN a.HNE a.HNZ", "南北 東西 上下", "a-000 a-090 a-UP", "a_x a_y a_z"]
)
def test_a_components_file_may_be_named_for_it(read, names):
    files = {
        f"{name}.txt": STATED + rows(gal) for name, gal in zip(names.split(), (NS, EW, UD * 4), strict=True)
    }
    (reading,) = read(files).readings
    assert (round(reading.psi), reading.flags) == (30, set())


def test_one_column_with_decimal_commas_is_not_two(read):
    (reading,) = read({"a_NS.txt": STATED + rows(NS).replace(".", ",")}).readings
    assert round(reading.psi) == 30


@pytest.mark.parametrize(
    ("header", "position"),
    [
        ("lat: 36.61\nlon: 136.61", Position(36.61, 136.61)),
        ("緯度: 36°30' 経度: 136°45'", Position(36.5, 136.75)),
        ("Lat.: 37.5\nLong.: 137.2\nStation Lat.: 36.61\nStation Long.: 136.61", Position(36.61, 136.61)),
        ("震源\n緯度: 37.5\n経度: 137.2", None),
    ],
)
def test_the_position_is_the_stations_and_never_the_epicentre(read, header, position):
    assert read({"a": f"{STATED}{header}\n{LABELLED}"}).readings[0].site.position == position


@pytest.mark.parametrize(
    "content",
    [
        f"{STATED}記録開始時刻: 2030/05/01 10:00:00\n{LABELLED}",
        f"{STATED}INITIAL TIME = 2030 05 01 10 00 00\n{LABELLED}",
        f"{STATED}Start time (UTC): 2030-05-01T01:00:00\n{LABELLED}",
        f"{STATED}time(UTC),NS,EW,UD\n" + led(clock("2030-05-01T01:00:{:05.2f}")),
        f"{STATED}time,NS,EW,UD\n" + rows(TIME + 1903827600, NS, EW, UD),
    ],
    ids=short,
)
def test_the_start_is_kept(read, content):
    assert read({"a": content}).readings[0].site.start == datetime(2030, 5, 1, 10, tzinfo=JST)


@pytest.mark.parametrize(
    ("name", "content", "station", "group"),
    [
        ("a_NS.txt", "Station: Port Island\n" + rows(NS), None, "plain Port"),
        ("a_NS.txt", "港湾名: 金沢港\n" + rows(NS), "金沢", "plain 金沢"),
        ("a", NAMED + "NS,EW\n" + rows(NS, EW), None, "plain 金沢港"),
        ("a", NAMED + "NS,EW,甲\n" + BODY, None, "file "),
        ("a", NAMED + BODY, None, "file "),
    ],
    ids=short,
)
def test_groups_keep_the_names_that_are_already_stored(tmp_path, name, content, station, group):
    (tmp_path / "a").write_text(content, encoding="utf-8")
    source = Source(name, tmp_path / "a", ReadOptions(station=station))
    assert identify(source).group == (group + source.sha256() if group == "file " else group)


@pytest.mark.parametrize(
    "content",
    [
        "No,観測点,NS,EW,UD\n" + "".join(f"{n},ST{n},{n}.5,20,-\n" for n in range(40)),
        "code,lat,lon,psi\n" + "".join(f"{n},36.{n},137.{n},-{n}\n" for n in range(40)),
        "発震日時,値\n" + "".join(f"2030/05/01 10:{n:02}:00,{n}\n" for n in range(40)),
        f"From: a@example.org\nSubject: 波形\n\n{LABELLED}",
        f"<html><pre>\n{LABELLED}",
    ],
    ids=short,
)
def test_tables_mail_and_pages_are_not_taken_for_columns(content):
    assert format_of(content.encode()[:4096]) == TABLE


LABELS = [
    ("NS", "EW", "UD"),
    ("南北動", "東西動", "鉛直"),
    ("HNN", "HNE", "HNZ"),
    ("H1", "H2", "V"),
    ("X", "Y", "Z"),
    ("ch1", "ch2", "ch3"),
    ("NS", "EW", "甲"),
    ("", "", ""),
]
# The gal in each. The last two are not understood.
UNITS = {"gal": 1, "cm/s**2": 1, "m/s²": 100, "g": 980.665, "0.1gal": 0.1, "×10^-3 m/s2": 0.1, "%g": 9.80665}
UNITS |= {"gal×100": 100, "Gal/10": 10}
NOTES = [
    "",
    "PGA 900 gal",
    "最大加速度(gal): 900",
    "ローパス 50Hz",
    "最大速度 30 cm/s",
    "震源の深さ 10 km",
    "試験記録",
]
RATES = ["dt: 0.01", "サンプリング 100Hz", "100Hz記録", "時間刻み: 10 ms", ""]
CLOCKS = {
    "": [],
    "time(s)": clock("{:.2f}"),
    "時間(ms)": [f"{seconds * 1000:.0f}" for seconds in TIME],
    "No": [str(number) for number in NUMBER],
    "日時": clock("2030/05/01 10:00:{:05.2f}"),
}
EXTRAS = {"": [], "note": ["ok"] * 1200, "速度(cm/s)": [f"{gal / 31:.4f}" for gal in EW], "Q": ["3"] * 1200}


@st.composite
def dressed(draw):
    """Return the record in some form, and options that are true of it or, for a stated figure, may not be."""

    def one(choices):
        return draw(st.sampled_from(list(choices)))

    names, unit, rate, time, extra = one(LABELS), one(UNITS), one(RATES), one(CLOCKS), one(EXTRAS)
    place = one(["labels", "row", "header", "title", "user"])
    is_velocity = one([False] * 7 + [True])
    columns = [
        [
            name + (f"({unit})" if place == "labels" else ""),
            unit,
            *(f"{value / UNITS[unit]:.6g}" for value in gal),
        ]
        for name, gal in draw(st.permutations(list(zip(names, (NS, EW, UD), strict=True))))
    ]
    if is_velocity:
        columns = [[*column[:2], *(f"{float(cell) / 31:.6g}" for cell in column[2:])] for column in columns]
    if time:
        columns.insert(0, [time, "-", *CLOCKS[time]])
    if extra:
        columns.append([extra, "-", *EXTRAS[extra]])
    delimiter = one(",;\t")
    labels, unit_row, *body = (delimiter.join(cells) for cells in zip(*columns, strict=True))
    stated = {"header": f"単位：{unit}", "title": f"観測記録 ({unit})"}.get(place, "")
    notes = draw(
        st.permutations([NAMED.strip(), stated, rate, one(NOTES), "速度波形" if is_velocity else ""])
    )
    lines = [*notes, labels, unit_row if place == "row" else "", *body]
    content = (
        one(["\n", "\r\n"]).join([*filter(None, lines), ""]).encode(one(["utf-8", "utf-8-sig", "utf-16"]))
    )
    true_unit = f"{UNITS[unit]}gal" if UNITS[unit] in (0.1, 1, 10, 100) else unit
    options = {
        "unit": true_unit if place == "user" else one([None, None, None, true_unit, "mm/s2"]),
        "dt_s": one([None, None, 0.01, 0.01, 0.005] if rate else [0.01]),
    }
    return content, options


@settings(max_examples=150)
@given(dressed())
def test_no_form_lowers_psi_in_silence(read, form):
    content, options = form
    outcome = read({"record.csv": content}, **options)
    if not outcome.readings:
        (rejection,) = outcome.rejections
        event(rejection.message.key)
        assert rejection.message.key not in ("read.damaged", "read.unknown_format")
        assert rejection.names == ("金沢港",)
        assert rejection.reason(Translator("ja")) != rejection.reason(Translator("en"))
        return
    (reading,) = outcome.readings
    event("in doubt" if reading.flags & UNDERSTATING else "clean")
    assert reading.flags & UNDERSTATING or reading.psi == pytest.approx(30, rel=0.002)
