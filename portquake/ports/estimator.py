"""What an estimator of the shaking between stations must give, and the simplest one."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from portquake.ports.geodesy import distances_km
from portquake.records import Floats, Position


@dataclass(frozen=True)
class Neighbour:
    """A station behind an estimate: its index among those given, its distance and its share."""

    index: int
    distance_km: float
    weight: float


@dataclass(frozen=True)
class Estimate:
    """A normal distribution of ln PSI. ``neighbours`` are in order of distance."""

    ln_mean: float
    ln_sd: float
    neighbours: tuple[Neighbour, ...]


class Estimator(Protocol):
    """Estimates ln PSI at some points from its values at stations."""

    def estimate(
        self, stations: Sequence[Position], ln_psi: Floats, at: Sequence[Position]
    ) -> list[Estimate | None]:
        """Return an estimate for each point, or None where no station is within reach."""


@dataclass(frozen=True)
class NearestStation:
    """Takes the nearest station's value. The spread is its leave-one-out error on Fukushima 2021."""

    reach_km: float = 15.0
    ln_sd: float = 0.67

    def estimate(
        self, stations: Sequence[Position], ln_psi: Floats, at: Sequence[Position]
    ) -> list[Estimate | None]:
        if not stations:
            return [None] * len(at)
        distances = distances_km(at, stations)
        return [
            Estimate(float(ln_psi[index]), self.ln_sd, (Neighbour(int(index), float(row[index]), 1.0),))
            if row[index] <= self.reach_km
            else None
            for row, index in zip(distances, np.argmin(distances, axis=1), strict=True)
        ]
