"""What each mix of evidence gives, on invented earthquakes."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from portquake import bundled
from portquake.intensities import CLASSES, AreaIntensity, Felt, Intensity
from portquake.ports.field import LEAST_DRAWN_PSI
from portquake.ports.geodesy import distance_km
from portquake.readers.jma_tables import network
from portquake.records import Origin, Position
from portquake.triage.cautions import Caution
from portquake.triage.drill import first_word, full_list
from tests.helpers import reading
from tests.ports.field.scenes import (
    CALLED,
    IIDA,
    KANAZAWA,
    NAHA,
    NIIGATA,
    NOTO_FELT,
    OFF_NOTO,
    TIME,
    WAJIMA,
    field_of,
    having,
    not_quiet,
    position,
    results,
    typed,
)

AREAS = first_word(NOTO_FELT)
NEAR_WAJIMA = reading("K", 140, 37.39, 136.91, pga_gal=900)
ORIGINS = {
    "whole": OFF_NOTO,
    "none": None,
    "time only": Origin(TIME),
    "no magnitude": replace(OFF_NOTO, magnitude=None),
    "not a number": replace(OFF_NOTO, magnitude=float("nan")),
    "great": replace(OFF_NOTO, magnitude=None, is_great=True),
    "no depth": replace(OFF_NOTO, depth_km=None),
    "no epicentre": replace(OFF_NOTO, epicentre=None),
    "4.6 for 7.6": replace(OFF_NOTO, magnitude=4.6),
    "600 km for 60": replace(OFF_NOTO, depth_km=600),
    "wrong hemisphere": replace(OFF_NOTO, epicentre=Position(-37.5, 137.2)),
}


def test_nothing_gives_nothing():
    assert field_of().shaking(bundled.register().ports) == {}
    assert field_of(origin=Origin(TIME, 7.0)).shaking(bundled.register().ports) == {}
    assert field_of().extent is None


def test_the_picture_sharpens_as_evidence_arrives():
    steps = [
        results(felt=AREAS),
        results(origin=OFF_NOTO, felt=AREAS),
        results(origin=OFF_NOTO, felt=NOTO_FELT),
        results(NEAR_WAJIMA, origin=OFF_NOTO, felt=NOTO_FELT),
    ]
    found = [step[WAJIMA].shaking for step in steps]
    assert [shaking.evidence for shaking in found] == ["area", "area", "intensity", "psi"]
    assert [s.ln_sd for s in found] == sorted((s.ln_sd for s in found), reverse=True)
    alone = results(origin=OFF_NOTO)[WAJIMA].shaking
    assert (alone.evidence, alone.ln_sd > found[1].ln_sd) == ("source", True)


def test_an_estimate_names_its_stations_and_its_area():
    shaking = results(origin=OFF_NOTO, felt=NOTO_FELT)[WAJIMA].shaking
    nearest = min(NOTO_FELT.stations, key=lambda s: distance_km(s.position, position(WAJIMA)))
    first = shaking.intensities[0]
    assert (first.station.position, shaking.area.code) == (nearest.position, "390")
    assert first.distance_km == pytest.approx(distance_km(nearest.position, position(WAJIMA)), abs=0.01)
    assert sum(support.weight for support in shaking.intensities) == pytest.approx(1, abs=0.15)


@pytest.mark.parametrize("felt", [NOTO_FELT, AREAS], ids=["stations", "areas"])
@pytest.mark.parametrize("origin", ORIGINS.values(), ids=ORIGINS)
def test_a_telegram_answers_for_every_port_whatever_is_known_of_the_source(origin, felt):
    found = results(origin=origin, felt=felt)
    assert {WAJIMA, IIDA} <= having(found, *CALLED)
    assert {KANAZAWA, NIIGATA} <= having(found, *CALLED, "slight_in_doubt", "none_in_doubt")
    assert (having(found, "no_data"), found[NAHA].action) == (set(), "none")


@pytest.mark.parametrize("origin", ORIGINS.values(), ids=ORIGINS)
@pytest.mark.parametrize("known", [{"felt": typed(WAJIMA, "6+")}, {}], ids=["a class", "a reading"])
def test_one_strong_observation_is_never_argued_away_by_the_source(origin, known):
    found = results(*([] if known else [NEAR_WAJIMA]), origin=origin, **known)
    assert found[WAJIMA].action in CALLED
    assert {IIDA, "JPNNO"}.isdisjoint(having(found, "none", "slight"))


def test_a_magnitude_far_too_low_is_raised_and_said_to_be():
    origin = ORIGINS["4.6 for 7.6"]
    assert field_of(origin=origin, felt=NOTO_FELT).source.magnitude > 7
    found = results(origin=origin, felt=NOTO_FELT)
    assert Caution.MAGNITUDE_GUESSED in found[WAJIMA].flags
    assert found[NAHA].flags == ()
    assert field_of(origin=OFF_NOTO, felt=NOTO_FELT).source.magnitude == 7.6


def test_violent_readings_beside_a_large_source_do_not_refute_it():
    violent = [reading("K", 244, 37.45, 137.29), reading("富山-O", 110), reading("金沢-C", 90)]
    field = field_of(*violent, origin=OFF_NOTO)
    assert (field.refuted, field.source.magnitude) == (None, 7.6)


def test_a_high_reading_does_not_raise_a_magnitude_that_the_intensities_bear_out():
    first = [reading("新潟-U", 70)]
    assert field_of(*first, origin=OFF_NOTO).source.magnitude > 7.6
    assert field_of(*first, origin=OFF_NOTO, felt=NOTO_FELT).source.magnitude == 7.6


def test_an_epicentre_that_cannot_explain_a_reading_clears_nothing_and_keeps_its_calls():
    stray = reading("釧路-G", 60)
    found = results(stray, origin=OFF_NOTO)
    assert field_of(stray, origin=OFF_NOTO).refuted.magnitude == 7.6
    assert {WAJIMA, "JPKUH"} <= having(found, *CALLED)
    assert having(found, "none", "slight") == set()


@pytest.mark.parametrize("level", CLASSES)
def test_one_typed_class_says_nothing_of_far_ports(level):
    found = results(felt=typed(WAJIMA, level))
    known = found.keys() - having(found, "no_data")
    assert WAJIMA in known
    assert all(distance_km(position(code), position(WAJIMA)) <= 50 for code in known)
    assert (found[WAJIMA].action == "none") == (level in ("0", "1", "2", "3"))


@pytest.mark.parametrize("level", ["1", "4", "5+"])
def test_one_typed_class_leaves_the_sources_figure_at_far_ports(level):
    alone, found = results(origin=OFF_NOTO), results(origin=OFF_NOTO, felt=typed(WAJIMA, level))
    assert [found[code].psi for code in (KANAZAWA, NIIGATA)] == [alone[KANAZAWA].psi, alone[NIIGATA].psi]
    assert found[WAJIMA].action in CALLED


def test_an_overruled_class_is_shown_with_no_weight():
    shaking = results(origin=OFF_NOTO, felt=typed(WAJIMA, "1"))[WAJIMA].shaking
    assert ([(s.station.level, s.weight) for s in shaking.intensities], shaking.evidence) == (
        [("1", 0)],
        "source",
    )


def test_a_class_that_came_twice_counts_once():
    once = typed(WAJIMA, "5+")
    twice = replace(once, stations=once.stations * 2)
    assert results(felt=twice)[WAJIMA].shaking == results(felt=once)[WAJIMA].shaking


def test_an_unreported_station_only_ever_raises_an_estimate():
    unreported = Intensity("U", "5-", position(WAJIMA), at_least=True, area_code="390")
    with_it = replace(NOTO_FELT, stations=(*NOTO_FELT.stations, unreported))
    before, after = (results(origin=OFF_NOTO, felt=felt)[WAJIMA].psi for felt in (NOTO_FELT, with_it))
    assert after >= 0.99 * before


@pytest.mark.parametrize("own", [[], [reading("金沢-C", 3)]], ids=["estimated", "measured"])
def test_no_port_near_an_unreported_station_is_reassured(own):
    near = [s for s in network().stations if s.is_open and distance_km(s.position, position(KANAZAWA)) < 40]
    calm = [Intensity(s.name, "2", s.position, area_code=s.area_code) for s in near]
    away = Position(position(KANAZAWA).lat + 0.15, position(KANAZAWA).lon)
    unreported = Intensity("U", "5-", away, at_least=True, area_code="391")
    origin = Origin(TIME, 5.0, away, 10)
    before, after = (
        results(*own, origin=origin, felt=full_list(tuple(listed), network()))[KANAZAWA]
        for listed in (calm, [*calm, unreported])
    )
    assert (before.action, after.action) == ("none", "none_in_doubt")
    assert Caution.UNREPORTED_NEARBY in after.flags


def test_a_strong_class_next_door_is_not_outvoted_into_calm():
    near = [s for s in network().stations if s.is_open and distance_km(s.position, position(KANAZAWA)) < 40]
    calm = [Intensity(s.name, "2", s.position, area_code=s.area_code) for s in near]
    felt = full_list((*calm, Intensity("S", "5-", position(KANAZAWA), area_code="391")), network())
    found = results(origin=Origin(TIME, 4.5, position(KANAZAWA), 10), felt=felt)[KANAZAWA]
    assert (found.action, found.flags) == ("none_in_doubt", (Caution.STRONG_INTENSITY_NEARBY,))


@pytest.mark.parametrize("radius_km", [60, 150, 3000])
@pytest.mark.parametrize("shorten", [lambda felt: felt, first_word], ids=["stations", "areas"])
def test_silence_around_the_source_is_no_proof_of_calm(radius_km, shorten):
    heard = tuple(s for s in NOTO_FELT.stations if distance_km(s.position, OFF_NOTO.epicentre) > radius_km)
    found = results(origin=OFF_NOTO, felt=shorten(full_list(heard, network())))
    assert {WAJIMA, IIDA} <= having(found, *CALLED)
    assert {KANAZAWA, NIIGATA} <= not_quiet(found)


def test_a_region_absent_from_a_full_list_is_weak_evidence():
    heard = tuple(s for s in NOTO_FELT.stations if distance_km(s.position, position("JPSGM")) > 120)
    listed = full_list(heard, network())
    promising, silent_on_it = (
        results(origin=OFF_NOTO, felt=felt)["JPSGM"].shaking for felt in (listed, Felt(heard))
    )
    assert 0.6 * silent_on_it.psi < promising.psi
    assert promising.ln_sd < silent_on_it.ln_sd


def test_a_station_that_could_not_be_placed_speaks_through_its_area():
    lost = Intensity("New", "6+", area_code="390")
    elsewhere = full_list(tuple(s for s in NOTO_FELT.stations if s.area_code != "390"), network())
    found = results(felt=replace(elsewhere, unplaced=(lost,)))[WAJIMA]
    assert (found.shaking.area.level, found.action in CALLED) == ("6+", True)


def test_a_list_whose_worst_area_is_unknown_clears_no_far_port():
    areas = (AreaIntensity("999", "New", "7"), AreaIntensity("100", "", "3"))
    found = results(felt=Felt(areas=areas, network=network().stations, lists_areas=True))
    assert found[WAJIMA].action == "no_data"


def test_violent_shaking_of_unknown_size_clears_no_port_that_a_great_earthquake_would_harm():
    first = Felt(areas=(AreaIntensity("220", "", "6+"),), network=network().stations, lists_areas=True)
    found = results(felt=first)
    assert Caution.STILL_SPREADING in found["JPTYO"].flags
    assert (found["JPTYO"].action, found[NAHA].action) == ("none_in_doubt", "none")


@pytest.mark.parametrize(
    ("change", "caution"),
    [({"magnitude": 8.5}, Caution.GREAT_EARTHQUAKE), ({"depth_km": 300}, Caution.DEEP_EARTHQUAKE)],
)
def test_great_and_deep_earthquakes_widen_the_doubt(change, caution):
    usual, strange = (
        results(origin=o, felt=NOTO_FELT)[KANAZAWA] for o in (OFF_NOTO, replace(OFF_NOTO, **change))
    )
    assert strange.shaking.ln_sd > 1.3 * usual.shaking.ln_sd
    assert caution in strange.flags


@pytest.mark.parametrize(
    "origin",
    [
        Origin(TIME, 8.8, Position(-36.1, -72.6)),
        Origin(TIME, None, Position(56.6, 161.3)),
        Origin(TIME, 4.0, position("JPHIJ"), 10),
        Origin(TIME, 5.0, position("JPTYO"), 10),
    ],
    ids=["Chile", "an eruption", "M4 under a port", "M5 under a port"],
)
def test_foreign_and_small_earthquakes_leave_every_port_quiet(origin):
    assert not_quiet(results(origin=origin)) == set()


def test_an_epicentre_alone_invents_no_magnitude():
    found = results(origin=ORIGINS["no magnitude"])
    assert {result.action for result in found.values()} == {"no_data", "none"}
    assert min(distance_km(position(code), OFF_NOTO.epicentre) for code in having(found, "none")) > 700


def test_pga_is_estimated_only_where_it_was_not_measured():
    found = results(
        reading("金沢-C", 64, pga_gal=251), reading("新潟-U", 41), origin=OFF_NOTO, felt=NOTO_FELT
    )
    kanazawa, niigata, wajima = (found[code].shaking for code in (KANAZAWA, NIIGATA, WAJIMA))
    assert (kanazawa.pga_gal, kanazawa.pga_estimate, niigata.pga_gal, wajima.pga_gal) == (
        251,
        None,
        None,
        None,
    )
    # Niigata measured 144 gal with this PSI in 2024.
    assert niigata.pga_estimate.low_gal < 144 < niigata.pga_estimate.high_gal
    assert wajima.pga_estimate.median_gal > 2 * niigata.pga_estimate.median_gal


def test_with_no_origin_one_station_lends_its_pga():
    assert results(NEAR_WAJIMA)[WAJIMA].shaking.pga_estimate.median_gal == pytest.approx(900, rel=0.01)


MIXES = st.tuples(
    st.sampled_from([(), (NEAR_WAJIMA,), (NEAR_WAJIMA, reading("金沢-C", 1), reading("新潟-U", 0))]),
    st.sampled_from(list(ORIGINS.values())),
    st.sampled_from([None, AREAS, NOTO_FELT, typed(WAJIMA, "5-", at_least=True), Felt(lists_areas=True)]),
)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(MIXES)
def test_the_covariance_factorises_and_agrees_with_the_ports(mix):
    readings, origin, felt = mix
    field = field_of(*readings, origin=origin, felt=felt)
    estimated = {code: s for code, s in field.shaking(bundled.register().ports).items() if s.ln_sd}
    covariance = field.error_covariance([position(code) for code in estimated])
    np.linalg.cholesky(covariance)
    assert np.sqrt(np.diag(covariance)) == pytest.approx([s.ln_sd for s in estimated.values()], abs=1e-3)


@pytest.mark.parametrize(
    "known", [{}, {"felt": typed(WAJIMA, "6+")}, {"origin": OFF_NOTO, "felt": NOTO_FELT}]
)
def test_the_grid_agrees_with_the_ports_and_its_extent_holds_the_shaking(known):
    field, ports = field_of(NEAR_WAJIMA, **known), bundled.register().ports
    found, box = field.shaking(ports), field.extent
    lats, lons = np.transpose([(port.position.lat, port.position.lon) for port in ports])
    expected = np.array([found[port.code].psi if port.code in found else np.nan for port in ports])
    np.testing.assert_allclose(np.exp(field.median_ln_psi(lats, lons)), expected)
    is_inside = (box.south < lats) & (lats < box.north) & (box.west < lons) & (lons < box.east)
    assert is_inside[expected >= LEAST_DRAWN_PSI].all()
    assert not is_inside.all()
    assert field.median_ln_psi(lats[:3, None], lons[:5]).shape == (3, 5)


def test_a_foreign_earthquake_has_nothing_to_draw():
    assert field_of(origin=Origin(TIME, 8.8, Position(-36.1, -72.6))).extent is None
