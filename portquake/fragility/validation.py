"""How well PSI, and a curve on it, tell damaged ports from undamaged (the note's Appendix F)."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import special

from portquake.fragility.curves import Calibration, Form, link, log_link
from portquake.fragility.likelihood import Likelihood
from portquake.fragility.posterior import BAND, Posterior
from portquake.records import Floats

_RELIABILITY_EDGES = (0.02, 0.1, 0.3, 0.6, 0.9)


@dataclass(frozen=True)
class Confusion:
    """What comes of calling every port from PSI ``cutoff`` up damaged."""

    cutoff: float
    hits: int
    false_alarms: int
    misses: int
    correct_rejections: int

    @property
    def recall(self) -> float:
        return self.hits / (self.hits + self.misses)

    @property
    def false_positive_rate(self) -> float:
        return self.false_alarms / (self.false_alarms + self.correct_rejections)


@dataclass(frozen=True)
class Roc:
    """A point for each distinct PSI, from the highest down."""

    points: tuple[Confusion, ...]

    @property
    def auc(self) -> float:
        recall, rate = np.array([(0, 0), *((p.recall, p.false_positive_rate) for p in self.points)]).T
        return float(np.trapezoid(recall, rate))

    @property
    def cutoffs(self) -> dict[str, Confusion]:
        """The best point by Youden's index, by distance from (0, 1), and by sensitivity = specificity."""
        return {
            "youden": max(self.points, key=lambda p: p.recall - p.false_positive_rate),
            "roc01": min(self.points, key=lambda p: np.hypot(1 - p.recall, p.false_positive_rate)),
            "equal": min(self.points, key=lambda p: abs(p.recall - (1 - p.false_positive_rate))),
        }


@dataclass(frozen=True)
class Bin:
    """Cases with like predictions, and the 95% Jeffreys interval of the share that was damaged."""

    count: int
    predicted: float
    observed: float
    low: float
    high: float


@dataclass(frozen=True)
class LeaveOneOut:
    log_loss: float
    brier: float
    reliability: tuple[Bin, ...]


def confusion(data: Calibration, cutoff: float) -> Confusion:
    called, damaged = data.psi >= cutoff, data.damaged == 1
    return Confusion(cutoff, *(int((a & b).sum()) for a in (called, ~called) for b in (damaged, ~damaged)))


def roc(data: Calibration) -> Roc:
    return Roc(tuple(confusion(data, float(psi)) for psi in np.unique(data.psi)[::-1]))


def even_odds_psi(posterior: Posterior) -> float:
    """Return the PSI at which the curve is 50%."""
    x = float(-posterior.mean[0] / posterior.mean[1])
    return x if posterior.form == "nilim" else float(np.exp(x))


@lru_cache(maxsize=16)
def leave_one_out(form: Form, data: Calibration) -> LeaveOneOut:
    """Predict each case from a maximum-likelihood fit to all the others. This check is ours."""
    whole = Likelihood.of(form, data)
    start, _ = whole.maximum()
    rest = (Likelihood(form, np.delete(whole.design, case, axis=0)) for case in range(len(data.psi)))
    eta = np.array([row @ others.maximum(start)[0] for row, others in zip(whole.design, rest, strict=True)])
    predicted = link(form, eta * (2 * data.damaged - 1))
    return LeaveOneOut(
        log_loss=float(-log_link(form, eta).mean()),
        brier=float(np.mean((predicted - data.damaged) ** 2)),
        reliability=_reliability(predicted, data.damaged),
    )


def _reliability(predicted: Floats, damaged: Floats) -> tuple[Bin, ...]:
    which = np.digitize(predicted, _RELIABILITY_EDGES)
    bins = []
    for members in (which == number for number in np.unique(which)):
        count, share = int(members.sum()), float(damaged[members].mean())
        low, high = special.betaincinv(count * share + 0.5, count * (1 - share) + 0.5, BAND)
        bins.append(Bin(count, float(predicted[members].mean()), share, min(low, share), max(high, share)))
    return tuple(bins)
