"""Build a surrogate's level from analysis runs (Sumioka et al. 2021, equations 1 to 9)."""

from collections.abc import Iterator, Sequence

import numpy as np

from portquake.berths.surrogate import Level
from portquake.errors import InputError
from portquake.records import Floats

MOST_MODES = 40
KEPT_VARIANCE = 0.9999

_SPARE_MODES = 15
_POWER_STEPS = 2


def fit_level(psi: float, soils: Floats, runs: Sequence[Floats], modes: int | None = None) -> Level:
    """Fit runs of responses × steps, which are read one at a time and so may lie on disk.

    Without a number of ``modes``, the fewest that keep ``KEPT_VARIANCE`` are used.
    """
    design = np.column_stack((soils, np.ones(len(soils))))
    leverage = np.einsum("ij,ji->i", design, np.linalg.pinv(design))
    if np.linalg.matrix_rank(design) < design.shape[1] or leverage.max() > 1 - 1e-9:
        raise InputError("berths.too_few_cases", psi=psi, count=len(soils), least=design.shape[1] + 1)
    row_means = np.mean([run.mean(axis=1, dtype=float) for run in runs], axis=0)

    def centred() -> Iterator[Floats]:
        return (run - row_means[:, None] for run in runs)

    squares = np.array([np.vdot(run, run) for run in centred()])
    if not squares.sum():
        raise InputError("berths.no_variation", psi=psi)
    # The full matrix may not fit in memory, so its leading directions are found by a randomised range finder.
    size = min(len(row_means), MOST_MODES + _SPARE_MODES)
    basis = np.random.default_rng(0).standard_normal((len(row_means), size))
    for _ in range(_POWER_STEPS):
        basis = np.linalg.qr(sum(run @ (run.T @ basis) for run in centred()))[0]
    projected = np.array([basis.T @ run for run in centred()])
    directions, singular, _ = np.linalg.svd(np.concatenate(projected, axis=1), full_matrices=False)
    contributions = (singular**2 / squares.sum())[:MOST_MODES]
    count = min(
        modes or int(np.searchsorted(np.cumsum(contributions), KEPT_VARIANCE)) + 1, len(contributions)
    )

    amplitudes = directions[:, :count].T @ projected
    coefficients = np.tensordot(np.linalg.pinv(design), amplitudes, 1)
    # Leaving a case out of a least-squares fit divides its residual by one less its leverage.
    left_out = (amplitudes - np.tensordot(design, coefficients, 1)) / (1 - leverage)[:, None, None]
    missed = np.square(left_out).sum(axis=(1, 2)) + np.maximum(
        squares - np.square(amplitudes).sum(axis=(1, 2)), 0
    )
    sizes = np.array([np.square(run, dtype=float).sum() for run in runs])
    errors = np.sqrt(missed / np.maximum(sizes, 1e-300))
    return Level(psi, row_means, basis @ directions[:, :count], coefficients, contributions, soils, errors)
