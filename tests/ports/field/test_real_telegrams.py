from dataclasses import replace

import pytest

from scripts.field import calls, samples
from scripts.field.fit import fit
from tests.helpers import real_files
from tests.ports.field.scenes import CALLED, having, not_quiet, results

# Ports that measured a PSI over 20 in 2011.
SHAKEN_IN_2011 = {"JPONA", "JPTYO", "JPCHB", "JPHHE", "JPSGM", "JPOFT", "JPKIS"}


@pytest.fixture(autouse=True)
def telegrams():
    return real_files("PORTQUAKE_SAMPLES", "JMA's telegrams") / "telegrams"


@pytest.mark.parametrize("without", ["", "2024-noto"], ids=["as shipped", "left out of the fit"])
def test_noto_from_its_telegram_alone(without):
    noto = samples.earthquakes()["2024-noto"]
    found = calls.triage(noto.origin, noto.felt, fit(without) if without else None)
    damaged = {code for event, code in calls.known(True) if event == "2024-noto"}
    assert (len(damaged), len(found)) == (16, 494)
    assert len(damaged & having(found, *CALLED)) >= 15
    assert max(found[code].rank for code in damaged) <= 28
    assert damaged.isdisjoint(having(found, "none", "slight"))
    assert len(having(found, *CALLED)) <= 32
    assert len(not_quiet(found)) <= 60


def test_with_a_magnitude_far_too_low_no_damaged_port_of_any_earthquake_is_reassured():
    for event, past in samples.earthquakes().items():
        found = results(origin=replace(past.origin, magnitude=4.6, is_great=False), felt=past.felt)
        damaged = {code for name, code in calls.known(True) if name == event}
        assert damaged.isdisjoint(having(found, "none", "slight")), event


def test_at_no_stage_of_2011_is_a_shaken_port_reassured():
    first, full = (
        samples.from_telegram("official/32-39_11_01_120615_VXSE51.xml"),
        samples.earthquakes()["2011-tohoku"],
    )
    too_low = replace(full.origin, magnitude=7.9, is_great=False)
    stages = [(first.origin, first.felt), (too_low, None), (too_low, first.felt), (too_low, full.felt)]
    for origin, felt in (*stages, (full.origin, full.felt)):
        assert SHAKEN_IN_2011.isdisjoint(
            having(results(origin=origin, felt=felt), "none", "slight", "no_data")
        )


def test_the_deep_earthquake_of_2015_doubts_tokyo_bay_and_calls_nothing():
    deep = samples.from_telegram("real/20150530113445_VXSE53_2015-ogasawara-deep.xml")
    found = results(origin=deep.origin, felt=deep.felt)
    assert (found["JPYOK"].in_doubt, having(found, *CALLED)) == (True, set())


def test_everyday_and_foreign_earthquakes_leave_every_port_quiet(telegrams):
    names = [
        path for path in sorted(telegrams.glob("real/*VXSE5*.xml")) if path.stem.rpartition("_")[2].isdigit()
    ]
    assert len(names) >= 25
    for path in names:
        each = samples.from_telegram(f"real/{path.name}")
        assert not_quiet(results(origin=each.origin, felt=each.felt)) == set(), path.name
