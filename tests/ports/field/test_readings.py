"""A port's own PSI, and the check of it against everything else."""

from dataclasses import replace

import pytest

from portquake import bundled
from portquake.i18n import LANGUAGES, Translator
from portquake.ports.register import Port
from portquake.records import Flag, Origin, Position
from portquake.triage.cautions import Caution, sentence_key
from tests.helpers import reading, reference_rows
from tests.ports.field.scenes import CALLED, KANAZAWA, NOTO_FELT, OFF_NOTO, OFF_SOMA, SOMA, TIME, results

AT_60 = [reading(f"K{i}", 60, 37.8 + i / 20, 140.9, pga_gal=400) for i in range(3)]


@pytest.mark.parametrize("origin", [None, Origin(TIME), Origin(TIME, 7.3)])
def test_psi_with_no_source_gives_what_the_first_release_gave(origin):
    expected = reference_rows("2021-fukushima-psi-alone.csv")
    ports = [
        replace(
            bundled.register().by_code[row["code"]], position=Position(float(row["lat"]), float(row["lon"]))
        )
        for row in expected
    ]
    surface = [row for row in reference_rows("2021-fukushima-knet.csv") if row["sensor"] == "surface"]
    readings = [reading(r["station"], float(r["psi"]), float(r["lat"]), float(r["lon"])) for r in surface]
    register = replace(bundled.register(), ports=tuple(ports))
    found = results(reading("相馬-O", 31.7), *readings, origin=origin, register=register)
    for row in expected:
        result = found[row["code"]]
        assert (result.basis, result.action, " ".join(result.flags)) == (
            row["basis"],
            row["action"],
            row["flags"],
        )
        if result.shaking:
            figures = (float(row["psi"]), float(row["ln_sd"]))
            assert (result.psi, result.shaking.ln_sd) == pytest.approx(figures, rel=1e-9)


def test_a_ports_own_psi_decides():
    result = results(reading("金沢-C", 14), origin=OFF_NOTO, felt=NOTO_FELT)[KANAZAWA]
    without = results(origin=OFF_NOTO, felt=NOTO_FELT)[KANAZAWA]
    assert (result.basis, result.psi, result.shaking.ln_sd, result.action) == ("measured", 14, 0, "slight")
    assert result.shaking.check.implied_psi == pytest.approx(without.psi)
    assert not result.shaking.is_contradicted


@pytest.mark.parametrize("neighbours", [AT_60, AT_60[:1]], ids=["three", "one"])
@pytest.mark.parametrize("psi", [0, 2])
def test_with_no_origin_a_contradicted_reading_stays_but_is_in_doubt(psi, neighbours):
    result = results(reading("相馬-O", psi), *neighbours)[SOMA]
    assert (result.basis, result.psi, result.action) == ("measured", psi, "none_in_doubt")
    assert Caution.CONTRADICTED in result.flags
    assert result.shaking.check.implied_psi == pytest.approx(60, rel=0.01)


@pytest.mark.parametrize(
    "origin", [OFF_SOMA, replace(OFF_SOMA, magnitude=4.6), replace(OFF_SOMA, magnitude=9)]
)
def test_with_an_origin_the_rest_replace_a_contradicted_reading(origin):
    result = results(reading("相馬-O", 2, pga_gal=9), reading("相馬-G", 1), *AT_60, origin=origin)[SOMA]
    shaking = result.shaking
    assert (result.basis, result.action in CALLED, result.flags[0]) == (
        "estimated",
        True,
        Caution.CONTRADICTED,
    )
    assert (shaking.psi, shaking.check.measured_psi) == (shaking.check.implied_psi, 2)
    assert {support.station.name for support in shaking.check.own} == {"相馬-O", "相馬-G"}
    assert (shaking.pga_gal, shaking.pga_estimate.median_gal > 200) == (None, True)


def test_intensities_contradict_a_reading_too():
    assert results(reading("金沢-C", 1), origin=OFF_NOTO, felt=NOTO_FELT)[KANAZAWA].shaking.is_contradicted


def test_a_contradicted_reading_that_calls_for_inspection_stands():
    violent = [replace(each, psi=400) for each in AT_60]
    result = results(reading("相馬-O", 26), *violent, origin=OFF_SOMA)[SOMA]
    assert (result.basis, result.psi, Caution.CONTRADICTED in result.flags) == ("measured", 26, True)


def test_a_reading_far_below_harmless_neighbours_raises_no_doubt():
    weak = [replace(each, psi=4) for each in AT_60]
    assert results(reading("相馬-O", 0.1), *weak)[SOMA].action == "none"


@pytest.mark.parametrize("low", [{"psi": 0.6}, {"psi": 20, "flags": frozenset({Flag.LOWER_BOUND})}])
def test_a_misleading_station_does_not_calm_the_port_beside_it(low):
    beside = reading("B", lat=37.83, lon=140.96, **low)
    with_it, without = (results(*some, origin=OFF_SOMA)[SOMA].psi for some in ([beside, *AT_60], AT_60))
    assert with_it == pytest.approx(without)


def test_a_weak_source_does_not_clear_a_port_beside_a_strong_station():
    port = Port("X", "", "X", Position(36.3, 139))
    at_the_source = [reading(f"S{i}", 0.5, 33 + i / 10, 135) for i in range(3)]
    register, origin = replace(bundled.register(), ports=(port,)), Origin(TIME, 4.5, Position(33, 135), 10)
    result = results(reading("K", 30, 36, 139), *at_the_source, origin=origin, register=register)["X"]
    assert (result.action, Caution.STRONG_READING_NEARBY in result.flags) == ("none_in_doubt", True)


@pytest.mark.parametrize("lang", LANGUAGES)
def test_every_flag_of_a_port_has_a_sentence_of_its_own(lang):
    flags = [*Caution, *Flag]
    assert len({Translator(lang)(sentence_key(flag)) for flag in flags}) == len(flags)
