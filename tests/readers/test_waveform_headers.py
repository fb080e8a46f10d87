"""What fixed formats state beside their samples, what their user states, and whose a refused record is."""

import io
from datetime import datetime

import obspy
import pytest
from obspy.core import inventory

from portquake.intake.parts import identify
from portquake.readers.source import Source
from portquake.readers.waveforms.stated import CONFLICTS
from portquake.records import JST, Flag, Origin, Position
from tests.helpers import causes
from tests.synthetic import ORIGIN, at2, components, jma, knet, knet_csv, knet_station, rows

NS, EW, UD = components(30).values()
HERE = Position(37.8, 140.92)
QUAKE = Origin(datetime(2030, 1, 1, 3, tzinfo=JST), 7.1, Position(37.7, 141.8), 60)
START = obspy.UTCDateTime("2029-12-31T18:00:10")
STATE_ALL = {
    "knet": knet(NS),
    "jma": jma(30),
    "knet_csv": knet_csv({"N-S": NS, "E-W": EW}),
    "plain": "station: SYN001\nlat: 37.8\nlon: 140.92\nunit: gal\ndt: 0.01\n" + rows(NS, EW, UD),
}


def only(outcome):
    assert causes(outcome.rejections) == []
    (reading,) = outcome.readings
    return round(reading.psi), set(reading.flags)


@pytest.mark.parametrize("form", STATE_ALL)
@pytest.mark.parametrize(
    ("options", "key"),
    list(
        zip(
            [{"unit": "g"}, {"dt_s": 0.02}, {"station": "X"}, {"lat": 35, "lon": 135}], CONFLICTS, strict=True
        )
    ),
)
def test_an_option_that_the_file_contradicts_is_a_question(read, form, options, key):
    outcome = read({"a": STATE_ALL[form]}, **options)
    (rejection,) = outcome.rejections
    assert (outcome.readings, rejection.message.key, rejection.position) == ([], key, HERE)
    assert rejection.names[0].startswith("SYN")


@pytest.mark.parametrize("form", STATE_ALL)
def test_options_that_agree_with_the_file_change_nothing(read, form):
    assert only(read({"a": STATE_ALL[form]}, unit="cm/s2", dt_s=0.01, lat=37.8, lon=140.923))[0] == 30


def test_options_that_one_file_needs_are_no_claim_about_the_others(read):
    files = knet_station(20) | {"b": jma(10), "c": at2(NS), "d": rows(NS / 100, EW / 100, UD / 100)}
    outcome = read(files, unit="m/s2", dt_s=0.01, station="X", lat=35, lon=135)
    assert not outcome.rejections
    found = {r.site.station: (round(r.psi), r.site.position.lat) for r in outcome.readings}
    assert found == {"SYN001": (20, 37.8), "SYN合成観測点": (10, 37.8), "Nowhere": (30, 35), "X": (30, 35)}


@pytest.mark.parametrize("form", ["knet", "jma", "knet_csv"])
def test_a_record_keeps_its_origin_and_start_and_a_cut_one_is_still_placed(read, form):
    (reading,) = read({"a": STATE_ALL[form]}).readings
    assert reading.site.origin == QUAKE
    assert 0 <= (reading.site.start - QUAKE.time).total_seconds() <= 10
    outcome = read({"a": STATE_ALL[form][:5003]})
    assert [(r.names, r.position) for r in outcome.rejections] == [((reading.site.station,), HERE)]
    assert outcome.sites == [reading.site]


@pytest.mark.parametrize(
    ("content", "names", "position"),
    [
        (knet(NS)[:300], ("SYN001",), HERE),
        (knet(NS)[:60], ("金沢港.dat",), None),
        (knet(NS).replace(b"N-S", b"???"), ("SYN001",), HERE),
        (knet(UD, "U-D"), ("SYN001",), HERE),
        (at2(NS)[:2000], ("Nowhere",), None),
        (rows(NS, EW, UD), ("金沢港.dat",), None),
    ],
    ids=range(6),
)
def test_a_refusal_says_whose_record_it_was(read, content, names, position):
    (rejection,) = read({"金沢港.dat": content}).rejections
    assert (rejection.names, rejection.position) == (names, position)


def test_knets_groups_keep_their_names_and_quick_files_are_told_apart_by_their_time(tmp_path):
    def group(content):
        (tmp_path / "a").write_bytes(content)
        return identify(Source("a", tmp_path / "a")).group

    assert group(knet(NS)) == f"knet SYN001 surface {ORIGIN}"
    assert group(knet(NS).replace(ORIGIN.encode(), b"", 1)) == "knet SYN001 surface 2030/01/01 03:00:20"


def test_an_origin_time_alone_makes_up_no_epicentre(read):
    content = knet(NS)
    for value in (b" 37.7\n", b" 141.8\n", b" 60\n", b" 7.1\n"):
        content = content.replace(value, b"\n", 1)
    assert read({"a": content}).readings[0].site.origin == Origin(QUAKE.time)


@pytest.mark.parametrize(
    ("title", "sensor", "flags"),
    [
        ("試験記録", "surface", set()),
        ("地中の記録", "borehole", set()),
        ("単位: m/s2 に換算済み", "surface", {Flag.UNREAD_CONTEXT}),
        ("速度波形", "surface", {Flag.UNREAD_CONTEXT}),
    ],
)
def test_a_title_over_a_jma_file_is_read(read, title, sensor, flags):
    (reading,) = read({"a": f"{title}\r\n".encode("cp932") + jma(30)}).readings
    assert (reading.site.sensor, reading.flags, reading.site.origin) == (sensor, flags, QUAKE)


def test_a_knet_memo_that_changes_the_meaning_is_flagged(read):
    files = {name: data.replace(b"synthetic", b"normalized") for name, data in knet_station(30).items()}
    assert only(read(files)) == (30, {Flag.UNREAD_CONTEXT})


def test_a_jma_origin_time_that_cannot_be_read_is_flagged(read):
    assert only(read({"a": jma(30).replace(b"47484.1250000", b"#####")})) == (30, {Flag.UNREAD_TIME})


def test_a_fourth_column_in_a_jma_file_is_refused(read):
    assert causes(read({"a": jma(30)[:-2] + b",5\r\n"}).rejections) == [(3007, "extra_cell")]


def test_at2_components_and_depths(read):
    assert only(read({"a": at2(NS, "N45E"), "b": at2(EW, "S45E"), "c": at2(UD * 4, "HNZ")})) == (30, set())
    assert Flag.UNREAD_CONTEXT in only(read({"a": at2(NS, "CH3"), "b": at2(EW)}))[1]
    assert Flag.MISSING_HORIZONTAL in only(read({"a": at2(NS, "000"), "b": at2(NS, "360")}))[1]
    deep = at2(NS).replace(b"Nowhere", b"Nowhere (83 m)")
    assert read({"a": deep}).readings[0].site.sensor == "borehole"
    assert causes(read({"a": at2(NS).replace(b"OF G", b"OF BITS")}).rejections) == [(None, "unknown_unit")]


def trace(code, gal, station="SYN", dt=0.01, after_s=0, **sac):
    header = {"network": "XX", "station": station, "channel": code, "delta": dt, "starttime": START + after_s}
    return obspy.Trace(gal.astype("f4"), header | ({"sac": sac, "calib": sac.get("scale", 1)} if sac else {}))


def saved(*traces, form="MSEED"):
    out = io.BytesIO()
    (obspy.Stream(list(traces)) if form == "MSEED" else traces[0]).write(out, format=form)
    return out.getvalue()


def sac(*traces):
    return {str(index): saved(one, form="SAC") for index, one in enumerate(traces)}


def three(band="HN", scale=1, **more):
    return [trace(band + code, gal * scale, **more) for code, gal in zip("NEZ", (NS, EW, UD), strict=True)]


def xml(dips, counts=100, unit="M/S**2"):
    response = inventory.Response(
        instrument_sensitivity=inventory.InstrumentSensitivity(counts, 1, unit, "COUNTS")
    )
    channels = [
        inventory.Channel(c, "", 37.8, 140.92, 0, 0, dip=dip, response=response) for c, dip in dips.items()
    ]
    network, out = (
        inventory.Network("XX", [inventory.Station("SYN", 37.8, 140.92, 0, channels)]),
        io.BytesIO(),
    )
    inventory.Inventory([network]).write(out, format="STATIONXML")
    return {"xml": out.getvalue()}


LEVEL = {"HNN": 0, "HNE": 0, "HNZ": -90}


def test_a_stated_dip_outranks_a_channels_name(read):
    by_sac = sac(trace("HN1", UD * 4, cmpinc=0), trace("HN2", EW, cmpinc=90), trace("HN3", NS, cmpinc=90))
    assert only(read(by_sac, unit="gal")) == (30, set())
    swapped = {"a": saved(trace("HNN", UD * 4), trace("HNE", EW), trace("HNZ", NS))}
    assert only(read(swapped | xml({"HNN": -90, "HNE": 0, "HNZ": 0}))) == (30, {Flag.UNREAD_CONTEXT})
    assert only(read({"a": saved(*three())} | xml(LEVEL | {"HNE": 30}))) == (30, {Flag.UNREAD_CONTEXT})
    assert Flag.UNREAD_CONTEXT in only(read({"a": saved(trace("HN2", NS), trace("HN3", EW))}, unit="gal"))[1]


@pytest.mark.parametrize("header", [{"idep": 6}, {"idep": 7}, {"idep": 50}, {"kuser0": "cm/s"}], ids=str)
def test_sac_that_is_not_acceleration_is_refused(read, header):
    (rejection,) = read(sac(trace("HNN", NS, stla=37.8, stlo=140.92, **header)), unit="gal").rejections
    assert (rejection.message.key, rejection.names, rejection.position) == (
        "read.not_acceleration",
        ("SYN",),
        HERE,
    )


def test_corrected_sac_is_not_divided_by_its_sensitivity_again(read):
    files = sac(*three(idep=8)) | xml(LEVEL, counts=4000)
    assert causes(read(files).rejections) == [(None, "no_seed_unit")] * 3
    assert only(read(files, unit="gal")) == (30, set())


@pytest.mark.parametrize("scale", [1e-5, 1e5])
def test_sacs_scale_is_applied_to_counts_in_doubt(read, scale):
    files = sac(
        trace("HNN", (NS * 1000).round(), scale=scale), trace("HNE", (EW * 1000).round(), scale=scale)
    )
    assert only(read(files, unit="m/s2")) == (30, {Flag.UNREAD_CONTEXT, Flag.MISSING_VERTICAL})


def test_a_unit_against_stationxml_is_a_question(read):
    files = {"a": saved(*three(scale=40))} | xml(LEVEL, counts=4000)
    assert causes(read(files, unit="gal").rejections) == [(None, "unit_conflict")]
    assert only(read(files)) == (30, set())


def test_a_seismometer_beside_an_accelerometer_is_left_out_and_one_alone_is_named(read):
    outcome = read({"a": saved(*three(), *three("HH", 5), *three("HH", station="VEL"))}, unit="gal")
    assert [(round(r.psi), r.site.station) for r in outcome.readings] == [(30, "SYN")]
    assert [(r.message.key, r.names) for r in outcome.rejections] == [("read.not_acceleration", ("VEL",))]


def test_a_slower_rate_that_shows_more_shaking_is_not_dropped(read):
    slow = [
        trace("BNN", NS[::2] * 2, dt=0.02),
        trace("BNE", EW[::2], dt=0.02),
        trace("BNZ", UD[::2], dt=0.02),
    ]
    assert only(read({"a": saved(*three()), "b": saved(*slow)}, unit="gal")) == (
        60,
        {Flag.CONFLICTING_COPIES},
    )
    apart = {"a": saved(trace("HNN", NS)), "b": saved(slow[1])}
    assert causes(read(apart, unit="gal").rejections) == [(None, "mixed_rates")] * 2


def test_a_record_in_stretches_is_refused_or_in_doubt(read):
    first = trace("HNN", NS[:1100])
    assert causes(read({"a": saved(first, trace("HNN", NS[1200:], after_s=12))}, unit="gal").rejections) == [
        (None, "gaps")
    ]
    files = {"a": saved(first), "b": saved(trace("HNN", NS[1100:], after_s=11))}
    assert Flag.UNREAD_CONTEXT in only(read(files, unit="gal"))[1]


def test_the_user_may_name_a_seed_station_but_not_several_at_once(read):
    assert read({"a": saved(*three())}, unit="gal", station="金沢港").readings[0].site.station == "金沢港"
    outcome = read({"a": saved(*three(), *three(station="TWO"))}, unit="gal", station="金沢港")
    assert causes(outcome.rejections) == [(None, "station_conflict")] * 2
