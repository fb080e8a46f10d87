"""The two forms of the curve, and the records that they are fitted to."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from portquake.records import Floats

Form = Literal["nilim", "lognormal"]
FORMS: tuple[Form, ...] = get_args(Form)

# Stands in for a PSI of zero under a logarithm.
_LEAST_PSI = 1e-3


@dataclass(frozen=True)
class Calibration:
    """Past PSI values at ports, and whether any mooring facility there was damaged."""

    cases: tuple[tuple[float, bool], ...]

    @cached_property
    def psi(self) -> Floats:
        return np.array([psi for psi, _ in self.cases], float)

    @cached_property
    def damaged(self) -> Floats:
        return np.array([damaged for _, damaged in self.cases], float)


def predictor(form: Form, psi: ArrayLike) -> Floats:
    """Return what the curve is linear in: PSI for the note's curve, ln PSI for ours."""
    values = np.asarray(psi, float)
    return values if form == "nilim" else np.log(np.maximum(values, _LEAST_PSI))


def link(form: Form, eta: Floats) -> Floats:
    """Return σ(η) for the note's curve (Miyata et al. 2025, equation 4), or Φ(η) for ours."""
    return np.asarray(special.expit(eta) if form == "nilim" else special.ndtr(eta))


def log_link(form: Form, eta: Floats) -> Floats:
    return np.asarray(special.log_expit(eta) if form == "nilim" else special.log_ndtr(eta))


def probability(form: Form, beta0: float | Floats, beta1: float | Floats, psi: ArrayLike) -> Floats:
    """Return the chance that at least one mooring facility in a port is damaged.

    >>> float(probability("nilim", -4.5212, 0.13223, 34.2).round(2))
    0.5
    """
    return link(form, beta0 + beta1 * predictor(form, psi))
