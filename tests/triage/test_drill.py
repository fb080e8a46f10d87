import numpy as np

from portquake import bundled
from portquake.intensities import rank
from portquake.ports.field import condition
from portquake.ports.geodesy import distances_km
from portquake.readers.jma_tables import network
from portquake.records import Origin, Position
from portquake.triage.drill import NANKAI, Scenario, first_word, invented_felt, invented_readings
from tests.ports.field.scenes import TIME

FELT = invented_felt(NANKAI, network(), 1)


def test_the_intensities_follow_their_seed():
    assert FELT.stations == invented_felt(NANKAI, network(), 1).stations
    assert FELT.stations != invented_felt(NANKAI, network(), 2).stations


def test_an_area_has_the_class_of_its_worst_station_and_is_first_told_from_class_3():
    for area in FELT.areas:
        assert area.name
        assert rank(area.level) == max(rank(s.level) for s in FELT.stations if s.area_code == area.code)
    first = first_word(FELT)
    assert (first.stations, first.lists_stations) == ((), False)
    assert set(first.areas) == {area for area in FELT.areas if area.level not in ("1", "2")}


def test_the_intensities_foretell_the_invented_psi():
    register, origin = bundled.register(), Origin(TIME, NANKAI.magnitude, NANKAI.epicentre, NANKAI.depth_km)
    foretold = condition([], origin, FELT).shaking(register.ports)
    errors = [np.log(r.psi / foretold[r.port].psi) for r in invented_readings(NANKAI, register, 1) if r.port]
    assert len(errors) > 20
    assert abs(np.mean(errors)) < 0.25
    assert np.std(errors) < 0.65


def test_invented_stations_are_no_denser_than_a_real_network():
    points = [reading.site.position for reading in invented_readings(NANKAI, bundled.register(), 1)]
    nearest_km = np.sort(distances_km(points, points), axis=1)[:, 1]
    assert 80 <= len(points) <= 200
    assert np.median(nearest_km) > 20


def test_an_earthquake_far_out_at_sea_is_felt_nowhere():
    assert invented_felt(Scenario(5, Position(20, 150)), network(), 1).stations == ()
