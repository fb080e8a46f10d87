"""The surrogate, built from a sliding-block calculation that the tests run themselves."""

import io
import pickle

import numpy as np
import pytest
from scipy import stats
from sklearn.linear_model import LinearRegression

from portquake.berths.decomposition import fit_level
from portquake.berths.surrogate import Soil
from portquake.errors import InputError
from portquake.readers.model_file import load_surrogate
from portquake.service.berths.quay import model_from_path
from tests.helpers import write
from tests.sliding_blocks import CASES, DT_S, NODES, run_files, slide


@pytest.fixture
def build(command, tmp_path):
    def run(files, *options):
        write(tmp_path / "runs", files)
        return command("surrogate", "build", tmp_path / "runs", "--output", tmp_path / "m.npz", *options)

    return run


@pytest.fixture
def model(build, tmp_path):
    status, _, error = build(run_files(psis=(60, 80)))
    assert status == 0, error
    return model_from_path(tmp_path / "m.npz")


def at(*means):
    return Soil(np.array(means, float), np.zeros((2, 2)))


@pytest.mark.parametrize("layout", ["csv", "npy"])
def test_a_soil_that_was_never_run_is_predicted_over_time(build, command, tmp_path, layout):
    build(run_files(layout))
    soil = "--soil", "base=31:0", "--soil", "fill=33.5:0"
    _, answer, _ = command(
        "surrogate", "predict", tmp_path / "m.npz", "--node", "landward", *soil, "--format", "json"
    )
    truth = slide(31, 33.5)[NODES.index("landward")]
    assert [step["mean"] for step in answer["steps"]] == pytest.approx(truth, abs=0.03 * truth[-1])
    assert (answer["steps"][1]["time_s"], answer["warnings"]) == (DT_S, [])


def test_contributions_and_left_out_errors_match_the_long_way():
    runs = np.array([slide(*case) for case in CASES])
    level = fit_level(80, np.array(CASES, float), runs, modes=len(NODES))
    matrix = np.concatenate(runs, axis=1)
    squares = np.linalg.svd(matrix - matrix.mean(axis=1, keepdims=True), compute_uv=False) ** 2
    assert level.contributions == pytest.approx(squares / squares.sum(), abs=1e-9)
    design = np.column_stack((CASES, np.ones(9)))
    for case, run in enumerate(runs):
        others = np.arange(9) != case
        guess = design[case] @ np.linalg.lstsq(design[others], runs[others].reshape(8, -1))[0]
        assert level.errors[case] == pytest.approx(np.linalg.norm(guess - run.ravel()) / np.linalg.norm(run))


def test_the_leading_modes_of_many_responses_match_a_full_decomposition():
    random = np.random.default_rng(0)
    shapes = random.standard_normal((300, 80)) * 0.7 ** np.arange(80)
    runs = shapes @ random.standard_normal((9, 80, 30))
    matrix = np.concatenate(runs, axis=1)
    squares = np.linalg.svd(matrix - matrix.mean(axis=1, keepdims=True), compute_uv=False) ** 2
    level = fit_level(80, np.array(CASES, float), runs)
    assert level.contributions[:10] == pytest.approx(squares[:10] / squares.sum())
    assert level.modes.shape[1] == (np.cumsum(squares) < 0.9999 * squares.sum()).sum() + 1


@pytest.mark.parametrize("minus", [None, "seaward"])
def test_the_analytic_spread_matches_monte_carlo(model, minus):
    def asked(runs):
        return runs[NODES.index("landward")] - (runs[NODES.index(minus)] if minus else 0)

    soil = Soil(np.array([30.0, 35.0]), np.array([[1.0, 0.6], [0.6, 1.4]]))
    soils = np.random.default_rng(1).multivariate_normal(soil.mean, soil.covariance, 4000)
    response, blocks = model.history(soil, 80, "landward", minus), asked(slide(*soils.T))
    assert response.sd == pytest.approx(blocks.std(axis=1), abs=0.06 * blocks[-1].std())
    # The blocks' own tail is skewed, which no linear model follows, so the tail is checked on a plane.
    plane = LinearRegression().fit(CASES, [asked(slide(*case))[-1] for case in CASES]).predict(soils)
    assert response.sd[-1] == pytest.approx(plane.std(), rel=0.025)
    assert response.exceedance(np.quantile(np.abs(plane), 0.7))[-1] == pytest.approx(0.3, abs=0.02)


def test_a_level_between_two_is_interpolated(model):
    response = model.history(at(30, 35), 70, "seaward")
    assert response.mean[-1] == pytest.approx(slide(30, 35, psi=70)[0, -1], rel=0.06)
    assert model.warnings(at(30, 35), 70) == []
    assert [message.key for message in model.warnings(at(40, 35), 90)] == [
        "berths.outside_range",
        "berths.scaled",
    ]


def test_borings_replace_the_soil_without_refitting(command, tmp_path):
    # The response is 0.1·a + 0.2·b. The borings' means are 2 and 3, and b is always a + 1 with sd 1.
    rows = "".join(f"{a}{b},50,{a},{b},{0.1 * a + 0.2 * b}\n" for a in (1, 2, 3) for b in (2, 3, 4))
    table, borings = write(
        tmp_path, {"cases.csv": f"case,psi,a,b,top_m\n{rows}", "borings.csv": "b,a\n2,1\n3,2\n4,3\n"}
    )
    command("surrogate", "build", table, "--output", tmp_path / "m.npz")
    _, answer, _ = command(
        "quay", "--model", tmp_path / "m.npz", "--psi", 50, "--borings", borings, "--format", "json"
    )
    assert (answer["displacement_mean_m"], answer["displacement_sd_m"]) == pytest.approx((0.8, 0.3))
    assert answer["exceedance"] == pytest.approx(stats.norm.sf(1, 0.8, 0.3))
    assert (answer["example"], answer["warnings"]) == (False, [])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"80-3.csv": None}, "no history for case 80-3"),
        ({"80-3.csv": "time,seaward\n0,0\n1,1\n"}, "Case 80-3 has other nodes"),
        ({"80-3.csv": "time,seaward\n0,0\n1,oops\n"}, "80-3.csv: Row 3"),
        ({"cases.csv": "case,psi,base\n80-0,80,27\n80-3,80,30\n"}, "It needs 3 or more"),
        ({"cases.csv": None}, "Give cases.csv"),
    ],
)
def test_bad_runs_say_what_to_mend(build, change, message):
    status, _, error = build({name: data for name, data in (run_files() | change).items() if data})
    assert status != 0
    assert message in error


def test_a_model_file_is_never_unpickled_or_half_read(model, tmp_path, monkeypatch):
    monkeypatch.setattr(pickle, "load", lambda *_, **__: pytest.fail("unpickled"))
    whole = (tmp_path / "m.npz").read_bytes()
    arrays = dict(np.load(io.BytesIO(whole)))
    np.savez(pickled := io.BytesIO(), **arrays | {"nodes": np.array(NODES, object)})
    np.savez(misshapen := io.BytesIO(), **arrays | {"modes_0": arrays["modes_0"][1:]})
    for data in (pickled.getvalue(), misshapen.getvalue(), whole[:-200], b""):
        with pytest.raises(InputError, match="not a whole Portquake quay model"):
            load_surrogate(data)
