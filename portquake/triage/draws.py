"""Joint draws of every port's probability, which share one curve and one field of shaking. Ours."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from portquake.fragility.curves import probability
from portquake.records import Floats
from portquake.triage.assessment import Assessment

DRAWS = 4000

_SEED = 2024


@dataclass(frozen=True, eq=False)
class JointDraws:
    """A row a draw, and a column for each of ``Assessment.ranked``."""

    psi: Floats
    probability: Floats


@lru_cache(maxsize=2)
def joint_draws(assessment: Assessment) -> JointDraws:
    ranked, random = assessment.ranked, np.random.default_rng(_SEED)
    psi = np.tile([result.psi or 0.0 for result in ranked], (DRAWS, 1))
    # In a situation, ports whose figures are from different earthquakes share no error.
    for field in assessment.fields:
        estimated = [i for i, r in enumerate(ranked) if r.field is field and r.shaking and r.shaking.ln_sd]
        if not estimated:
            continue
        at = [ranked[index].port.position for index in estimated]
        covariance = field.error_covariance(at)
        psi[:, estimated] *= np.exp(
            random.standard_normal((DRAWS, len(at))) @ np.linalg.cholesky(covariance).T
        )
    betas = random.choice(assessment.posterior.draws, DRAWS)
    chance = probability(assessment.posterior.form, betas[:, :1], betas[:, 1:], psi)
    for index, result in enumerate(ranked):
        if result.inspection:
            chance[:, index] = result.inspection.update(chance[:, index])
    return JointDraws(psi, chance)
