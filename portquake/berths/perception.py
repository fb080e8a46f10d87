"""Which perception of risk explains the coefficients that berths were built to (Shibasaki, section 4)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import optimize

from portquake.berths.lifetime import COEFFICIENTS, Perception, Plan, Risk, lifetime_cost, risk_of
from portquake.berths.states import CurveTable
from portquake.errors import InputError
from portquake.records import Floats

LEAST_BERTHS, MOST_BERTHS = 10, 200

# The free parameters of the ten models of the paper's Table 5.
MODELS = (
    (),
    ("beta2",),
    ("beta1", "beta2"),
    ("beta2", "beta3"),
    ("beta2", "beta3", "lambda1"),
    ("beta2", "beta3", "lambda2"),
    ("beta2", "beta3", "lambda1", "lambda2"),
    ("beta1", "beta2", "beta3"),
    ("beta1", "beta2", "beta3", "lambda2"),
    ("beta1", "beta2", "beta3", "lambda1"),
)
# Searched in log10.
_BOUNDS = {
    "beta1": (-3, 1),
    "beta2": (-1.3, 0.3),
    "beta3": (-6, -1.5),
    "lambda1": (-2, 1.5),
    "lambda2": (-0.7, 0.2),
}
_STEP = COEFFICIENTS[1]


@dataclass(frozen=True)
class PerceptionFit:
    """``matched`` is how many berths it gives their actual coefficient."""

    model: int
    perception: Perception
    squared_error: float
    matched: int
    aic: float


def papers_aic(squared_error: float, berths: int, parameters: int) -> float:
    """Return (n/2)·ln(2πe·S) + 2k. The paper prints no formula, but this one gives its Table 5."""
    return berths / 2 * math.log(2 * math.pi * math.e * squared_error) + 2 * parameters


def fit_perceptions(plans: Sequence[Plan], table: CurveTable, present_years: float) -> list[PerceptionFit]:
    """Fit the ten models, and return them by AIC, the best first."""
    built = [plan for plan in plans if plan.actual_kh is not None]
    if not LEAST_BERTHS <= len(built) <= MOST_BERTHS:
        raise InputError("loss.too_few_built", count=len(built), least=LEAST_BERTHS, most=MOST_BERTHS)
    risks = [vars(risk_of(plan, table)).values() for plan in built]
    risk, actual = (
        Risk(*map(np.array, zip(*risks, strict=True))),
        np.array([plan.actual_kh for plan in built]),
    )
    weights, rows, nearest = (
        _weights(lifetime_cost(risk, present_years, Perception()).total),
        np.arange(len(built)),
        np.rint(actual / _STEP).astype(int),
    )
    # Coefficients come in steps, so no fit can be known to be better than one berth half a step out.
    floor = float(weights.mean()) * (_STEP / 2) ** 2

    def misfit(seen: Perception) -> tuple[float, float, int]:
        total = lifetime_cost(risk, present_years, seen).total
        chosen = total.argmin(axis=1)
        regret = float(np.mean(total[rows, nearest] / total[rows, chosen] - 1))
        return float(weights @ (actual - _STEP * chosen) ** 2), regret, int((chosen == nearest).sum())

    def fit(model: int) -> PerceptionFit:
        names = MODELS[model]

        def perception(logs: Floats) -> Perception:
            return Perception(**dict(zip(names, (10**logs).tolist(), strict=True)))

        def objective(logs: Floats) -> float:
            # The error moves in jumps; the regret is smooth, and leads the search across the flats.
            error, regret, _ = misfit(perception(logs))
            return error + 10 * floor * regret

        logs = np.array([])
        if names:
            bounds = optimize.Bounds(*np.transpose([_BOUNDS[name] for name in names]))
            logs = optimize.differential_evolution(
                objective, bounds, maxiter=40, popsize=12, tol=0, polish=False, rng=model
            ).x
        error, _, matched = misfit(perception(logs))
        return PerceptionFit(
            model, perception(logs), error, matched, papers_aic(max(error, floor), len(built), len(names))
        )

    return sorted(map(fit, range(len(MODELS))), key=lambda found: found.aic)


def _weights(total: Floats) -> Floats:
    """Return equation 19's weight: how much dearer the neighbours of the cheapest coefficient are.

    Ours: it is taken from the true costs. Taken from the perceived ones, a fit could win by flattening them.
    """
    best, rows = total.argmin(axis=1), np.arange(len(total))
    padded = np.pad(total, ((0, 0), (1, 1)), "reflect")
    return np.asarray(
        np.maximum((padded[rows, best] + padded[rows, best + 2]) / (2 * total[rows, best]) - 1, 1e-6)
    )
