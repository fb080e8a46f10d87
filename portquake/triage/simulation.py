"""What a policy leads to, by simulated surveys (Nojima et al., section 6)."""

from dataclasses import dataclass

import numpy as np

from portquake.triage.sequential import Evidence, Policy

TRIALS = 4000

_SEED = 6
_MOST_SPOTS = 20_000


@dataclass(frozen=True)
class Simulated:
    """For one true rate: the shares of surveys by their first verdict, and their mean length."""

    rate: float
    respond: float
    stand_down: float
    undecided: float
    mean_km: float


def simulate(
    policy: Policy, prior: Evidence, total_km: float, rate: float, trials: int = TRIALS
) -> Simulated:
    """Walk quays from spot to spot. The upper line is crossed at a spot, the lower one between two."""
    random = np.random.default_rng(_SEED)
    lower, upper = policy.bounds
    ratio, km = np.full(trials, policy.log_ratio(prior)), np.zeros(trials)
    going = (lower < ratio) & (ratio < upper)
    for _ in range(_MOST_SPOTS):
        if not going.any():
            break
        to_spot = random.exponential(1 / rate, trials)
        to_stop = np.minimum((ratio - lower) / policy.per_km, total_km - km)
        step = np.minimum(to_spot, to_stop) * going
        going &= to_spot < to_stop
        km += step
        ratio += policy.per_spot * going - policy.per_km * step
        going &= ratio < upper
    respond, stand_down = float((ratio >= upper).mean()), float((ratio <= lower + 1e-9).mean())
    return Simulated(rate, respond, stand_down, max(0.0, 1 - respond - stand_down), float(km.mean()))
