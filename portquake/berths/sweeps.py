"""One question about berthing, and how its answer moves with each of its terms."""

from dataclasses import dataclass, replace

import numpy as np

from portquake.berths.berthing import TRIALS, Quay, Trials, longest_runs, simulate_quay
from portquake.berths.surrogate import Soil, Surrogate
from portquake.errors import InputError
from portquake.records import Floats

_SWEEP_TRIALS = 2000


@dataclass(frozen=True, eq=False)
class Question:
    model: Surrogate
    soil: Soil
    node: str
    quay: Quay
    psi: float
    ln_sd: float
    ship_m: float
    unevenness_m: float

    def __post_init__(self) -> None:
        if not (1 <= self.ship_m <= 1000 and 0.001 <= self.unevenness_m <= 100):
            raise InputError("berths.bad_ship")

    def trials(self, count: int = TRIALS) -> Trials:
        return simulate_quay(self.model, self.soil, self.node, self.quay, self.psi, self.ln_sd, count)

    def roughly(self) -> float:
        return self.trials(_SWEEP_TRIALS).berthing(self.ship_m, self.unevenness_m)


def sweeps(asked: Question) -> dict[str, tuple[Floats, list[float]]]:
    """Return the chance of berthing against each term in turn, by that term's name."""
    quay, trials = asked.quay, asked.trials(_SWEEP_TRIALS)
    runs, counts = longest_runs(trials.profiles, asked.unevenness_m), np.arange(1.0, quay.caissons + 1)
    limits = np.linspace(0.05, max(1.0, asked.unevenness_m), 12)
    distances = np.linspace(0, max(60.0, quay.correlation_m), 9)
    levels = np.linspace(1, max(150.0, 1.3 * asked.psi), 10)
    return {
        "ship_m": (quay.caisson_m * counts, [float((runs >= count).mean()) for count in counts]),
        "unevenness_m": (limits, [trials.berthing(asked.ship_m, limit) for limit in limits]),
        "correlation_m": (
            distances,
            [replace(asked, quay=replace(quay, correlation_m=b)).roughly() for b in distances],
        ),
        "psi": (levels, [replace(asked, psi=psi).roughly() for psi in levels]),
    }
