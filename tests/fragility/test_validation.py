"""Expected values are the note's (Appendices E and F), or an independent library's."""

import sys

import numpy as np
import pytest
import statsmodels.api as sm
from sklearn.metrics import roc_auc_score

from portquake import bundled
from portquake.errors import InputError
from portquake.fragility.curves import Calibration
from portquake.fragility.posterior import fit_posterior
from portquake.fragility.samplers import fit, split_r_hat
from portquake.fragility.validation import confusion, even_odds_psi, leave_one_out, roc

DATA = bundled.calibration()


def test_auc_and_cutoffs():
    curve = roc(DATA)
    assert curve.auc == pytest.approx(0.9768876, abs=1e-7)
    assert curve.auc == pytest.approx(roc_auc_score(DATA.damaged, DATA.psi))
    assert {name: point.cutoff for name, point in curve.cutoffs.items()} == {
        "youden": 20.4,
        "roc01": 20.4,
        "equal": 19.0,
    }


def test_table_f2():
    even = even_odds_psi(fit_posterior("nilim", DATA))
    assert even == pytest.approx(34.2, abs=0.05)
    points = roc(DATA).cutoffs["youden"], roc(DATA).cutoffs["equal"], confusion(DATA, even)
    assert [(p.hits, p.false_alarms, p.misses, p.correct_rejections) for p in points] == [
        (39, 14, 3, 208),
        (39, 16, 3, 206),
        (29, 6, 13, 216),
    ]


def test_maximum_likelihood():
    beta0, beta1 = fit("nilim", DATA, "mle").beta
    assert (beta0, beta1) == (pytest.approx(-4.4011, abs=1e-4), pytest.approx(0.12751, abs=1e-5))
    assert (beta0, beta1) == pytest.approx((-4.4128, 0.1275), rel=0.003)
    b0, b1 = fit("lognormal", DATA, "mle").beta
    assert (np.exp(-b0 / b1), 1 / b1) == (pytest.approx(29.5, abs=0.05), pytest.approx(0.549, abs=0.001))


@pytest.mark.parametrize(
    ("form", "model", "x"), [("nilim", sm.Logit, DATA.psi), ("lognormal", sm.Probit, np.log(DATA.psi))]
)
def test_maximum_likelihood_intervals_agree_with_statsmodels(form, model, x):
    ours, theirs = fit(form, DATA, "mle"), model(DATA.damaged, sm.add_constant(x)).fit(disp=0)
    np.testing.assert_allclose(np.column_stack((ours.low, ours.high)), theirs.conf_int(), rtol=1e-5)


@pytest.mark.parametrize(("form", "log_loss"), [("nilim", 0.189), ("lognormal", 0.153)])
def test_leave_one_out(form, log_loss):
    scores = leave_one_out(form, DATA)
    assert scores.log_loss == pytest.approx(log_loss, abs=0.0006)
    assert sum(b.count for b in scores.reliability) == 264
    assert sum(b.count * b.observed for b in scores.reliability) == pytest.approx(42)


@pytest.mark.parametrize("method", ["mh", "nuts"])
@pytest.mark.parametrize("form", ["nilim", "lognormal"])
def test_the_samplers_agree_with_the_grid(form, method):
    sampled, grid = fit(form, DATA, method), fit(form, DATA, "grid")
    assert sampled.r_hat < 1.01
    assert (np.abs(sampled.beta - grid.beta) < 3.5 * sampled.monte_carlo_error).all()
    assert (sampled.monte_carlo_error < 0.01 * np.abs(grid.beta)).all()
    np.testing.assert_allclose([sampled.low, sampled.high], [grid.low, grid.high], rtol=0.03)


def test_r_hat_sees_chains_that_disagree():
    # Half of eight half-chains are moved by 1, so their means vary by 8/7 · 1/4.
    chains = np.random.default_rng(0).normal(size=(4, 20_000, 1)) + np.array([0, 0, 1, 1])[:, None, None]
    assert split_r_hat(chains) == pytest.approx(np.sqrt(1 + 2 / 7), abs=0.005)


def test_without_mici_the_remedy_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "mici", None)
    with pytest.raises(InputError, match="nuts extra"):
        fit("nilim", Calibration(DATA.cases[1:]), "nuts")
