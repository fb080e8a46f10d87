"""The judgement table (Miyata et al. 2025, Table 4 and section 3.2)."""

from typing import Literal

from portquake.fragility.curves import Calibration

PsiClass = Literal["severe", "substantial", "slight", "none"]

LEAST_PSI: dict[PsiClass, float] = {"severe": 50, "substantial": 25, "slight": 10, "none": 0}
CALLS_FOR_INSPECTION: tuple[PsiClass, ...] = ("severe", "substantial")


def classify(psi: float) -> PsiClass:
    """Return the class of a PSI.

    >>> classify(25), classify(24.99)
    ('substantial', 'slight')
    """
    # An estimate is exp(ln 25), which is a hair under 25.
    return next(name for name, least in LEAST_PSI.items() if round(psi, 9) >= least)


def past_record(psi_class: PsiClass, data: Calibration) -> tuple[int, int]:
    """Return how many past cases of a class were damaged, and how many there were."""
    outcomes = [damaged for psi, damaged in data.cases if classify(psi) == psi_class]
    return sum(outcomes), len(outcomes)
