import pytest

from portquake import bundled
from portquake.ports.register import NO_PORT, Register
from portquake.ports.stations import place_readings
from portquake.records import Flag
from tests.helpers import reading

REGISTER = bundled.register()


def place(item, **assignments):
    (station,) = place_readings([item], Register(REGISTER.ports, REGISTER.sites, assignments), None)
    return station


@pytest.mark.parametrize(
    "name",
    [
        "金沢港",
        "金沢",
        "Kanazawa",
        "JPKNZ",
        "kanazawa port",
        "Port of Kanazawa",
        "金沢-C",
        "金沢－Ｃ",
        "金沢ーC",
    ],
)
def test_the_ways_to_write_a_port(name):
    station = place(reading(name, 20))
    assert (station.port.code, station.flags) == ("JPKNZ", set())


def test_every_port_is_found_by_its_code_and_its_full_english_name():
    for port in REGISTER.ports:
        assert REGISTER.find(port.code) == REGISTER.find(port.name_en) == port


@pytest.mark.parametrize(
    ("name", "suggested"),
    [
        ("小木", {"JPOGI", "JPOII"}),
        ("小木港", {"JPOGI", "JPOII"}),
        ("Sendai", {"JPSGM", "JPSEN"}),
        ("Misumi", {"JPMMI", "JPMIS"}),
        ("Kanazwa", {"JPKNZ"}),
        ("金澤港", {"JPKNZ"}),
        ("伏木港", {"JPFTX"}),
    ],
)
def test_an_ambiguous_name_or_a_near_miss_gets_suggestions_and_no_port(name, suggested):
    assert place(reading(name, 20)).unmatched
    assert suggested <= {port.code for port in REGISTER.suggest(name)}


def test_a_namesake_far_from_the_port_is_not_its_station():
    assert place(reading("Hidaka", 20, 42.9, 142.4)).port is None
    assert place(reading("Hidaka", 20, 33.86, 135.17)).port.code == "JPHDK"


def test_an_assignment_overrules_the_name():
    assert place(reading("小木-G", 20), 小木="JPOII").port.code == "JPOII"
    station = place(reading("金沢-C", 20), **{"金沢-C": NO_PORT})
    assert (station.port, station.unmatched) == (None, False)


@pytest.mark.parametrize("suffix", ["UB", "GB", "R", "B2"])
def test_an_undocumented_suffix_is_flagged(suffix):
    assert place(reading(f"釧路-{suffix}", 20)).flags == {Flag.UNKNOWN_SUFFIX}
