"""The Bernoulli likelihood of a curve, and its maximum."""

from dataclasses import dataclass

import numpy as np

from portquake.errors import InputError
from portquake.fragility.curves import Calibration, Form, log_link, predictor
from portquake.records import Floats

LEAST_CASES = 20
LEAST_OF_EACH = 5
MOST_CASES = 5000


@dataclass(frozen=True, eq=False)
class Likelihood:
    """``design`` has a row (1, x) for each case, negated if undamaged: both links are symmetric."""

    form: Form
    design: Floats

    @classmethod
    def of(cls, form: Form, data: Calibration) -> "Likelihood":
        rows = np.column_stack((np.ones(len(data.psi)), predictor(form, data.psi)))
        return cls(form, rows * (2 * data.damaged - 1)[:, None])

    def log(self, beta: Floats) -> Floats:
        """Return the log likelihood at (β0, β1), or at each pair along the last axis."""
        return np.asarray(log_link(self.form, beta @ self.design.T).sum(axis=-1))

    def derivatives(self, beta: Floats) -> tuple[Floats, Floats]:
        """Return the gradient of the log likelihood, and the negative of its Hessian."""
        eta = self.design @ beta
        if self.form == "nilim":
            slope = np.exp(log_link(self.form, -eta))
            curvature = slope * (1 - slope)
        else:
            slope = np.exp(-(eta**2) / 2 - log_link(self.form, eta)) / np.sqrt(2 * np.pi)
            curvature = slope * (slope + eta)
        return slope @ self.design, (self.design.T * curvature) @ self.design

    def maximum(self, start: Floats | None = None) -> tuple[Floats, Floats]:
        """Return the maximum and its asymptotic covariance, by Newton's method with step halving."""
        beta = np.zeros(2) if start is None else start
        for _ in range(100):
            gradient, information = self.derivatives(beta)
            step = np.linalg.lstsq(information, gradient)[0]
            if gradient @ step < 1e-14:
                break
            while self.log(beta + step) < self.log(beta) - 1e-12:
                step = step / 2
            beta = beta + step
        return beta, np.linalg.pinv(information)


def check_fittable(data: Calibration) -> None:
    """Raise unless the records can fix a rising curve. With flat priors, nothing else will."""
    damaged, undamaged = data.psi[data.damaged == 1], data.psi[data.damaged == 0]
    if len(data.psi) > MOST_CASES:
        raise InputError("model.too_many", limit=MOST_CASES)
    if len(data.psi) < LEAST_CASES or min(len(damaged), len(undamaged)) < LEAST_OF_EACH:
        raise InputError(
            "model.too_few", count=len(data.psi), damaged=len(damaged), least=LEAST_CASES, each=LEAST_OF_EACH
        )
    if damaged.min() >= undamaged.max():
        raise InputError("model.separable", undamaged=f"{undamaged.max():g}", damaged=f"{damaged.min():g}")
    if damaged.mean() <= undamaged.mean() or np.log(damaged + 1e-3).mean() <= np.log(undamaged + 1e-3).mean():
        raise InputError("model.not_rising")
