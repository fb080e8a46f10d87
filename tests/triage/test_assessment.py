from datetime import datetime, timedelta

import pytest

from portquake import bundled
from portquake.records import JST, UNDERSTATING, Flag, Origin, Position
from portquake.triage.cautions import Caution
from portquake.triage.judgement import CALLS_FOR_INSPECTION, LEAST_PSI, classify, past_record
from tests.helpers import PORTS, assessed, ports_within, reading

NEAR_SOMA = (37.80, 140.92)
ORIGIN = Origin(datetime(2030, 1, 1, 3, tzinfo=JST), 7.0, Position(37.7, 141.8))


def test_the_judgement_table_and_its_record():
    assert [classify(psi) for psi in (0, 9.99, 10, 24.99, 25, 49.99, 50)] == [
        *("none", "none", "slight", "slight", "substantial", "substantial", "severe")
    ]
    assert [past_record(name, bundled.calibration()) for name in LEAST_PSI] == [
        (22, 25),
        (13, 19),
        (7, 56),
        (0, 164),
    ]


def test_ports_without_data_come_last_with_no_figures():
    ports = assessed(reading("釧路-G", 5)).ports
    near = ports_within(50, "JPKUH")
    assert (len(ports), {p.port.code for p in ports[: len(near)]}) == (len(PORTS), near)
    assert [p.action for p in ports if p.port.code == "JPKUH"] == ["none"]
    assert {(p.basis, p.rank, p.chance, p.psi_class, p.action) for p in ports[len(near) :]} == {
        ("no_data", None, None, None, "no_data")
    }


def test_ties_go_to_the_higher_psi():
    ranked = assessed(reading("Kushiro", 400), reading("Wakkanai", 500)).ranked
    first, second = (result for result in ranked if result.basis == "measured")
    assert first.chance.value == second.chance.value
    assert first.port.name_en == "Wakkanai"


def test_a_ports_own_largest_reading_is_never_altered_by_its_neighbours():
    result = assessed(reading("相馬-O", 31.7), reading("相馬-G", 12), reading("K", 200, *NEAR_SOMA)).by_code[
        "JPSMA"
    ]
    assert (result.basis, result.psi, result.shaking.psi_low, result.shaking.psi_high) == (
        "measured",
        *[31.7] * 3,
    )


def test_a_borehole_is_listed_but_never_used():
    assessment = assessed(
        reading("相馬-O", 9, sensor="borehole"), reading("K", 9, *NEAR_SOMA, sensor="borehole")
    )
    assert (len(assessment.stations), assessment.ranked) == (2, [])


def test_a_record_that_came_twice_does_not_narrow_an_estimate():
    once, twice = (assessed(*[reading("K", 20, *NEAR_SOMA)] * n).by_code["JPSMA"].chance for n in (1, 2))
    assert once == twice


def test_an_unknown_instrument_does_not_silently_outrank_a_surface_one():
    result = assessed(reading("釧路-G", 8), reading("釧路-GR", 70)).by_code["JPKUH"]
    assert (result.psi, result.flags, result.action) == (8, (Caution.HIGHER_UNKNOWN_SENSOR,), "none_in_doubt")


@pytest.mark.parametrize("flag", sorted(UNDERSTATING - {Flag.UNKNOWN_SUFFIX}))
def test_a_low_reading_that_may_be_too_low_is_not_called_safe(flag):
    flags = frozenset({flag})
    assessment = assessed(reading("釧路-G", 1, flags=flags), reading("K", 1, *NEAR_SOMA, flags=flags))
    assert [assessment.by_code[code].action for code in ("JPKUH", "JPSMA")] == ["none_in_doubt"] * 2


def test_a_low_estimate_is_called_safe_only_when_its_whole_interval_is():
    actions = [assessed(reading("K", psi, *NEAR_SOMA)).by_code["JPSMA"].action for psi in (1, 8, 20)]
    assert actions == ["none", "none_in_doubt", "slight_in_doubt"]


def test_a_port_between_the_source_and_every_station_is_in_doubt():
    unsized, sized = (
        assessed(
            reading("K", 1, 37.83, 140.5), origin=Origin(ORIGIN.time, magnitude, Position(37.83, 141.0))
        ).by_code["JPSMA"]
        for magnitude in (None, 6.5)
    )
    assert (unsized.action, Caution.NEARER_THAN_STATIONS in unsized.flags) == ("none_in_doubt", True)
    # With a magnitude, the source beneath the port outweighs a station 40 km away.
    assert sized.action in CALLS_FOR_INSPECTION


def test_a_record_of_another_earthquake_counts_for_no_port():
    aftershock = Origin(ORIGIN.time + timedelta(minutes=8))
    assessment = assessed(reading("相馬-O", 2, origin=aftershock, files=("late.csv",)), origin=ORIGIN)
    assert [stray.file for stray in assessment.strays] == ["late.csv"]
    assert assessment.ports == assessed(origin=ORIGIN).ports


def test_the_limits_show_where_they_apply(workspace):
    tohoku, noto = (workspace.view(name).assessment.by_code for name in ("2011-tohoku", "2024-noto"))
    assert Caution.DISTANT_GREAT_EARTHQUAKE in tohoku["JPTYO"].flags
    assert Caution.DISTANT_GREAT_EARTHQUAKE not in tohoku["JPSGM"].flags
    assert Caution.ABOVE_CALIBRATION in noto["JPIDA"].flags
    assert noto["JPKNZ"].flags == ()


def test_noto_puts_wajima_and_iida_as_estimates_above_niigata(workspace):
    wajima, iida, niigata = (
        workspace.view("2024-noto").assessment.by_code[c] for c in ("JPWJM", "JPIDA", "JPKIJ")
    )
    assert (wajima.basis, iida.basis, niigata.basis) == ("estimated", "estimated", "measured")
    assert max(wajima.rank, iida.rank) < niigata.rank
