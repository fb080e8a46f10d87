"""Repairs and diverted freight, on invented berths and cargo."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from portquake import bundled
from portquake.berths.freight import Distances, Flow, carriage_kyen
from portquake.berths.loss import Cargo, estimate_losses
from portquake.berths.register import Berth
from portquake.berths.states import BerthState
from tests.helpers import write

PORTS = ("JPSGM", "JPONA", "JPKIJ", "JPKNZ")


@pytest.fixture
def loss(command, tmp_path):
    def run(berths, **tables):
        options = [
            word
            for name, text in tables.items()
            for word in (f"--{name}", *write(tmp_path, {f"{name}.csv": text}))
        ]
        status, answer, error = command(
            "loss", *write(tmp_path, {"b.csv": berths}), *options, "--format", "json"
        )
        assert status == 0, error
        return answer

    return run


def berth(port, chances, teu=100, name="A"):
    chances = np.eye(5)[chances] if isinstance(chances, int) else np.array(chances)
    return BerthState(Berth(port, name, "gravity", 100, 10, capacity_teu_day=teu), "estimated", chances)


def losses(states, flows, closure=None, draws=10_000):
    found = estimate_losses(states, Cargo(bundled.register().ports, flows, Distances(), closure or {}), draws)
    return {port.port: port for port in found.ports}, found.moved


def test_the_checked_berth(loss):
    answer = loss("port,berth,length_m,depth_m,kh,improved,pga_gal\nAnywhere,A,200,12,0.15,0,400\n")
    (found,) = answer["berths"]
    assert found["state_probabilities"] == pytest.approx([0.2827, 0.4149, 0.2579, 0.0430, 0.0014], abs=1e-4)
    assert found["repair_cost_kyen"] / 200 == pytest.approx(721.5, abs=0.1)
    assert found["downtime_days"] == pytest.approx(191.8, abs=0.1)


def test_two_ports_worked_out_by_hand(loss):
    answer = loss(
        "port,berth,length_m,depth_m,state,capacity_teu_day\nOnahama,A,200,10,2,100\nNiigata,A,300,12,0,200\n",
        flows="port,teu_day,zone,overseas\nOnahama,100,Koriyama,Busan\nNiigata,220,,\n",
        distances="from,to,road_km,sea_nm\nKoriyama,Onahama,80,\nKoriyama,Niigata,160,\n"
        "Busan,Onahama,,900\nBusan,Niigata,,576\n",
    )
    # State II shuts Onahama for two stages of 180 days. Niigata has 1.4 × 200 − 220 = 60 TEU a day to spare.
    assert answer["diversions"] == [
        {"from": "JPONA", "to": "JPKIJ", "teu_day": pytest.approx([60, 60, 0, 0])}
    ]
    # The round trip grows from 160 to 320 km, and the voyage loses 324 miles, which is 20 hours at 16.2 knots.
    hours = 160 / 34.5 - 20
    short = -0.153 * (320**2 - 160**2) + 380 * 160 + 2700 * hours
    long = -0.120 * (320**2 - 160**2) + 279 * 160 + 2050 * hours
    extra_yen = 5 / 9 * short + 4 / 9 * long - 4385 * 20 / 24
    onahama = answer["ports"][0]
    assert onahama["freight_kyen"]["mean"] == pytest.approx(360 * 60 * extra_yen / 1000, rel=1e-5)
    assert onahama["repair_kyen"]["mean"] == pytest.approx(200 * (166.28 * 10 - 112.07))
    assert (onahama["overflow_teu"], onahama["unplaced_teu"]) == pytest.approx((360 * 100, 360 * 40))
    assert (onahama["working_share"], onahama["days_out"]["mean"]) == ([0, 0, 1, 1], 360)
    assert answer["indicative"] is False


def test_without_flows_the_answer_is_indicative(loss):
    answer = loss("port,berth,length_m,depth_m,state,capacity_teu_day\nKobe,A,300,14,1,5000\n")
    assert answer["indicative"] is True
    to_osaka = next(moved["teu_day"][0] for moved in answer["diversions"] if moved["to"] == "JPOSA")
    assert to_osaka == pytest.approx(0.4 * bundled.containers_teu()["JPOSA"] / 365, rel=1e-5)


def test_an_undamaged_port_never_overflows_though_its_register_is_short():
    ports, moved = losses([berth("JPSGM", 0, teu=7)], [Flow("JPSGM", 333.3), Flow("JPONA", 100)])
    assert (ports["JPSGM"].overflow_teu, moved) == (0, {})


def test_a_damaged_substitute_takes_nothing_until_it_is_mended():
    states = [berth("JPSGM", 2), berth("JPONA", 1), berth("JPKNZ", 0, teu=500)]
    _, moved = losses(states, [Flow("JPSGM", 100), Flow("JPONA", 100), Flow("JPKNZ", 100)])
    assert moved["JPSGM", "JPONA"] == pytest.approx([0, 40, 0, 0])
    assert moved["JPSGM", "JPKNZ"] == pytest.approx([100, 60, 0, 0])


def test_a_substitute_with_no_berth_data_is_shut_as_often_as_it_is_damaged():
    _, moved = losses([berth("JPSGM", 2)], [Flow("JPSGM", 100), Flow("JPONA", 100)], {"JPONA": 0.75})
    assert moved["JPSGM", "JPONA"] == pytest.approx([10, 40, 0, 0], abs=0.6)


@given(st.lists(st.tuples(st.integers(0, 4), st.integers(0, 300), st.booleans()), min_size=4, max_size=4))
def test_cargo_is_conserved_and_no_spare_capacity_is_used_twice(rows):
    given = dict(zip(PORTS, rows, strict=True))
    flows = [Flow(code, teu, "trunk" if is_trunk else "asia") for code, (_, teu, is_trunk) in given.items()]
    ports, moved = losses([berth(code, row[0], teu=300) for code, row in given.items()], flows, draws=4)
    for code, (state, teu, _) in given.items():
        sent = sum(180 * daily.sum() for (home, _), daily in moved.items() if home == code)
        assert sent + ports[code].unplaced_teu == pytest.approx(180 * state * teu, abs=0.1)
        taken = sum(daily for (_, other), daily in moved.items() if other == code)
        assert (taken <= (np.arange(4) >= state) * (1.4 * 300 - teu) + 1e-3).all()


def test_monte_carlo_matches_every_combination_of_states_summed():
    chances = [[0.3, 0.3, 0.2, 0.1, 0.1], [0.5, 0.2, 0.1, 0.1, 0.1], [0.6, 0.1, 0.1, 0.1, 0.1]]
    repair = [0, 290, 166.28 * 10 - 112.07, 193.54 * 10 + 28.614, 10_000]
    exact = np.zeros(4)
    for a, b, other in product(range(5), repeat=3):
        overflow = [max(0, 200 - 140 * ((a <= stage) + (b <= stage))) for stage in range(4)]
        unplaced = [max(0, teu - 90 * (other <= stage)) for stage, teu in enumerate(overflow)]
        figures = [100 * (repair[a] + repair[b]), 180 * max(a, b), 180 * sum(overflow), 180 * sum(unplaced)]
        exact += chances[0][a] * chances[1][b] * chances[2][other] * np.array(figures)
    states = [berth("JPSGM", chances[0]), berth("JPSGM", chances[1], name="B"), berth("JPONA", chances[2])]
    found = losses(states, [Flow("JPSGM", 200), Flow("JPONA", 50)], draws=200_000)[0]["JPSGM"]
    drawn = [found.repair_kyen.mean, found.days_out.mean, found.overflow_teu, found.unplaced_teu]
    assert drawn == pytest.approx(exact, rel=0.015)
    assert (found.days_out.low, found.days_out.high) == (0, 720)


def test_a_longer_haul_never_costs_less():
    costs = [carriage_kyen(Flow("X", 1, direction="import"), True, km, 0) for km in range(0, 3000, 50)]
    assert (np.diff(costs) > 0).all()


def test_no_lorry_drives_to_okinawa():
    ports, moved = losses([berth("JPSGM", 1)], [Flow("JPSGM", 100), Flow("JPNAH", 1000)])
    assert (moved, ports["JPSGM"].unplaced_teu) == ({}, 180 * 100)
