from dataclasses import asdict, replace

import pytest
from defusedxml import ElementTree
from hypothesis import given, settings
from hypothesis import strategies as st

from portquake.intensities import CLASSES, Intensity, IntensityStation, rank
from portquake.jma.earthquake import fold_earthquake
from portquake.jma.joining import belongs, whose
from portquake.jma.network import Network
from portquake.readers.jma_tables import network
from portquake.readers.telegrams import parse_telegram
from portquake.records import Origin, Position
from tests import telegram_files as files
from tests.jma.samples import sample, sample_folder, samples

OTHER_ID = "20300101120007"
SUZU = ("390", "1720520", "珠洲市正院町")


def fold(*data, typed=(), ports=None):
    return fold_earthquake(map(parse_telegram, data), typed, network(), (ports or {}).get)


def classes(places):
    return {place.code: place.level for place in places}


def joins(new, *earlier):
    return belongs(parse_telegram(new), [parse_telegram(each) for each in earlier], network())


def test_areas_come_first_and_then_the_hypocentre_the_stations_and_the_refinement():
    early = fold(files.vxse51())
    assert (early.origin, classes(early.felt.areas)) == (Origin(files.at()), files.AREAS)
    assert (early.felt.lists_areas, early.felt.lists_stations) == (True, False)
    warned = fold(files.vxse51(), files.vtse41({"360": "53"}, magnitude=files.GREAT))
    assert warned.origin == Origin(files.at(), None, Position(37.5, 137.2), 10, is_great=True)
    late = fold(files.vxse61(), files.vxse51(), files.vxse53(magnitude=files.GREAT))
    assert late.origin == Origin(files.at(), 7.6, Position(37.5, 137.27), 16)
    assert (late.felt.lists_stations, late.felt.unexplained_areas) == (True, ())
    assert late.felt.stations[0].position == Position(37.45, 137.29)


def test_a_later_unknown_does_not_erase_what_was_known():
    assert fold(files.vxse52(), files.vxse53(coordinate="", magnitude=files.UNKNOWN)).origin.magnitude == 7.4


def test_a_later_serial_replaces_and_a_cancellation_withdraws_until_the_next_issue():
    first, second = files.vxse53(), files.vxse53([(*SUZU, "5+")], serial=2, after_s=600)
    cancel = files.vxse53(serial=2, after_s=700, info_type="取消")
    assert classes(fold(second, first).felt.stations) == {"1720520": "5+"}
    gone = fold(cancel, first, second)
    assert (gone.is_cancelled, gone.origin, gone.felt.stations, gone.withdrawn) == (
        True,
        None,
        (),
        ("VXSE53",),
    )
    assert not fold().is_cancelled
    partly = fold(files.vxse51(), first, cancel)
    assert (partly.is_cancelled, classes(partly.felt.areas)) == (False, files.AREAS)
    again = fold(files.vxse53(serial=3, after_s=800), cancel, first)
    assert (again.withdrawn, len(again.felt.stations)) == ((), 3)
    assert not fold(first, cancel, typed=[Intensity("七尾市", "5+")]).is_cancelled


def test_a_later_higher_area_is_kept_beside_the_stations_and_an_earlier_one_is_corrected():
    stations = files.vxse53([(*SUZU, "4")])
    felt = fold(stations, files.vxse51({"390": "6-"}, after_s=400)).felt
    assert (classes(felt.stations), classes(felt.unexplained_areas)) == ({"1720520": "4"}, {"390": "6-"})
    assert not felt.lists_stations
    assert classes(fold(stations, files.vxse51({"390": "6-", "391": "4"})).felt.areas) == {
        "390": "4",
        "391": "4",
    }


def test_stations_are_placed_by_code_then_by_name_and_the_rest_count_through_their_area():
    table = Network(
        (
            IntensityStation("1", "甲", Position(1, 1), "390"),
            IntensityStation("1", "旧甲", Position(2, 2), "", is_open=False),
            IntensityStation("2", "乙ケ丘", Position(3, 3), "390"),
            IntensityStation("3", "乙ケ丘", Position(4, 4), "", is_open=False),
        )
    )
    listed = [
        ("390", "1", "乙ケ丘", "3"),
        ("390", "3", "", "3"),
        ("390", "8", "乙ヶ丘＊", "4"),
        ("390", "9", "丙", "7"),
    ]
    felt = fold_earthquake([parse_telegram(files.vxse53(listed))], (), table).felt
    assert {s.code: s.position.lat for s in felt.stations} == {"1": 1, "3": 4, "8": 3}
    assert (classes(felt.unplaced), classes(felt.unexplained_areas)) == ({"9": "7"}, {"390": "7"})


def test_statuses_never_mix():
    assert not joins(files.vxse53(status="訓練"), files.vxse51())
    with pytest.raises(ValueError, match="never folded"):
        fold(files.vxse53(status="訓練"), files.vxse51())


@pytest.mark.parametrize(
    ("name", "municipalities"),
    [
        ("七尾市", {"17202"}),
        ("石川県 七尾市", {"17202"}),
        ("輪島", {"17204"}),
        ("新潟市中央区", {"15103"}),
        ("新潟中央区", {"15103"}),
        ("新潟市", {f"1510{n}" for n in range(1, 9)}),
        ("堺市", {f"2714{n}" for n in range(1, 8)}),
        ("堺市西区", {"27144"}),
        ("対馬市", {"42209"}),
        ("東京都港区", {"13103"}),
        ("四日市市", {"24202"}),
        ("塩釜市", {"04203"}),
        ("府中市", {"13206", "34208"}),
        ("広島県府中市", {"34208"}),
    ],
)
def test_a_typed_town_reaches_the_stations_of_its_local_government_code(name, municipalities):
    assert {s.code[:5] for s in fold(typed=[Intensity(name, "5+")]).felt.stations} == municipalities


def test_of_two_towns_of_one_name_the_one_near_the_rest_is_taken():
    felt = fold(typed=[Intensity("府中市", "5+"), Intensity("尾道市", "5+")]).felt
    assert {s.code[:2] for s in felt.stations} == {"34"}


@pytest.mark.parametrize(
    ("name", "codes"),
    [
        ("石川県能登", {"390"}),
        ("能登地方", {"390"}),
        ("石川県", {"390", "391"}),
        ("東京23区", {"350"}),
        ("北部", set()),
    ],
)
def test_a_typed_area(name, codes):
    felt = fold(typed=[Intensity(name, "6-")]).felt
    assert (set(classes(felt.areas)), len(felt.unplaced), felt.lists_areas) == (
        codes,
        0 if codes else 1,
        False,
    )


def test_typed_ports_positions_and_stations():
    here = Position(37.0, 137.0)
    typed = [
        Intensity("", "6-", port="七尾港"),
        Intensity("", "6-", port="どこか港"),
        Intensity("庁舎", "4", here),
        Intensity("輪島市門前町走出", "7", measured=6.5),
        Intensity("金沢市西念", "2"),
        Intensity("珠洲市", "5-"),
    ]
    felt = fold(files.vxse53(), typed=typed, ports={"七尾港": here}).felt
    assert {s.name: s.level for s in felt.stations} == {
        "七尾港": "6-",
        "庁舎": "4",
        "輪島市門前町走出": "7",
        "金沢市西念": "5-",
        "珠洲市正院町": "6+",
    }
    assert [each.port for each in felt.unplaced] == ["どこか港"]


def test_a_provisional_event_id_is_joined_whichever_comes_first():
    for final in (files.vxse51, files.vxse52, files.vxse53):
        assert joins(final(event_id=OTHER_ID), files.vxse51())
        assert joins(files.vxse51(), final(event_id=OTHER_ID))
    assert joins(files.vtse41({"360": "51"}, event_id=OTHER_ID), files.vxse51())


def test_two_earthquakes_are_kept_apart():
    assert not joins(files.vxse53(event_id=OTHER_ID), files.vxse51(), files.vxse52())
    assert not joins(files.vxse51({"801": "4"}, event_id=OTHER_ID), files.vxse51())
    assert not joins(files.vxse52(event_id=OTHER_ID, coordinate="+26.2+127.7-10000/"), files.vxse51())
    assert not joins(files.vxse51(event_id="20300101120220"), files.vxse51())
    assert not joins(files.vxse51(event_id=OTHER_ID, after_s=400), files.vxse53())
    assert not joins(files.vxse51(event_id=OTHER_ID, info_type="取消"), files.vxse51())


def test_a_warning_for_two_earthquakes_goes_to_both_and_does_not_join_them():
    later = "20300101123000"
    both = files.vtse41({"360": "51"}, event_id=f"{files.EVENT_ID} {later}", after_s=2000)
    quakes = {1: [parse_telegram(files.vxse53())], 2: [parse_telegram(files.vxse53(event_id=later))]}
    assert whose(parse_telegram(both), quakes, network()) == [1, 2]
    assert not joins(files.vxse53(event_id=later), files.vxse53(), both)
    assert fold(files.vxse51(event_id=later), both).origin.time == files.at(1800)


def test_joining_wrongly_keeps_the_stronger_shaking_and_the_larger_source():
    weak = files.vxse53([(*SUZU, "3")], event_id=OTHER_ID, magnitude=4.0, after_s=900)
    early = fold(files.vxse51(), weak).felt
    assert (classes(early.unexplained_areas), early.lists_stations) == (files.AREAS, False)
    both = fold(files.vxse53(), weak)
    assert classes(both.felt.stations)["1720520"] == "6+"
    assert (both.origin.magnitude, [each.magnitude for each in both.other_origins]) == (7.4, [4.0])


LEVELS = st.sampled_from(CLASSES[1:])
HEADS = st.fixed_dictionaries(
    {
        "event_id": st.sampled_from([files.EVENT_ID, OTHER_ID]),
        "after_s": st.sampled_from([100, 200, 300]),
        "info_type": st.sampled_from(["発表", "発表", "訂正", "取消"]),
    }
)
TELEGRAMS = st.one_of(
    st.builds(lambda level, head: files.vxse51({"390": level}, **head), LEVELS, HEADS),
    st.builds(
        lambda size, head: files.vxse52(magnitude=size, **head), st.sampled_from([5, 7, files.GREAT]), HEADS
    ),
    st.builds(lambda level, head: files.vxse53([(*SUZU, level)], **head), LEVELS, HEADS),
).map(parse_telegram)
TYPED = st.builds(Intensity, st.sampled_from(["珠洲市", "珠洲市正院町", "石川県能登", "不明な所"]), LEVELS)


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.lists(TELEGRAMS, max_size=7), st.lists(TYPED, max_size=3), st.randoms(use_true_random=False))
def test_order_and_repeats_change_nothing_and_no_typed_class_is_lost(telegrams, typed, random):
    table = replace(network(), stations=tuple(network().stations_in("390")))
    once = fold_earthquake(telegrams, typed, table)
    again = fold_earthquake(*(random.sample(each * 2, 2 * len(each)) for each in (telegrams, typed)), table)
    assert asdict(once) == asdict(again)
    kept = [rank(each.level) for each in (*once.felt.areas, *once.felt.unplaced)]
    assert all(rank(each.level) <= max(kept) for each in typed)


@pytest.mark.parametrize("name", ["32-35_04_", "32-35_08_", "32-39_11_"])
def test_the_sample_series_of_jma_are_each_one_earthquake(name):
    telegrams = samples(name)
    for order in (telegrams, telegrams[::-1]):
        assert all(belongs(each, order[:n], network()) for n, each in enumerate(order) if n)
    assert fold_earthquake(telegrams, (), network()).other_origins == ()


def test_the_real_stations_are_placed_and_the_cancelled_sample_is_cancelled():
    noto = fold_earthquake([sample("2024-noto")], (), network()).felt
    assert (len(noto.stations), noto.unplaced, noto.lists_stations) == (2829, (), True)
    tohoku = fold_earthquake([sample("32-39_11_05")], (), network()).felt
    assert len(tohoku.stations) + len(tohoku.unplaced) == 2400
    assert "滝沢村鵜飼" in {each.name for each in tohoku.unplaced}
    assert fold_earthquake(samples("32-35_06_"), (), network()).is_cancelled


def test_every_town_of_a_real_telegram_is_found_by_its_name():
    (path,) = sample_folder().glob("real/*2024-noto.xml")
    towns = {
        prefecture.findtext("{*}Name") + city.findtext("{*}Name"): city.findtext("{*}Code")[:5]
        for prefecture in ElementTree.parse(path).iterfind(".//{*}Pref")
        for city in prefecture.iterfind(".//{*}City")
    }
    found = {name: [each[0].code[:5] for each in network().municipalities_named(name)] for name in towns}
    assert len(towns) > 1000
    # Hamamatsu's wards were merged on the day of that earthquake.
    assert {
        name: codes for name, codes in found.items() if codes != [towns[name]] and "浜松" not in name
    } == {}


def test_a_name_that_is_both_an_area_and_a_port_counts_for_both():
    felt = fold(typed=[Intensity("福岡県北九州", "6-")], ports={"福岡県北九州": Position(33.9, 130.9)}).felt
    assert (classes(felt.areas), [s.port for s in felt.stations]) == ({"711": "6-"}, ["福岡県北九州"])
