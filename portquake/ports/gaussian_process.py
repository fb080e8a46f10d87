"""A Gaussian process on ln PSI, for when PSI is all that is known. This is ours, not the note's."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from portquake.ports.estimator import Estimate, Neighbour
from portquake.ports.geodesy import between_km, unit_vectors
from portquake.records import Floats, Position


@dataclass(frozen=True, eq=False)
class Kriging:
    """A row for each point: its nearest stations, their distances and weights, and the error's sd."""

    indices: NDArray[np.intp]
    distances_km: Floats
    weights: Floats
    ln_sd: Floats

    def ln_mean(self, ln_psi: Floats) -> Floats:
        return np.asarray((self.weights * ln_psi[self.indices]).sum(axis=1))


@dataclass(frozen=True)
class GaussianProcess:
    """ln PSI = an unknown constant + a field + each site's own effect (ordinary kriging).

    The field's covariance at distance d is field_sd²·exp(−d / length_km), and site effects are
    independent with ``site_sd``. The constant is taken anew from each point's nearest ``neighbours``:
    one for the whole country would pull the estimates near the source down towards the distant many.
    """

    field_sd: float = 0.6
    length_km: float = 60.0
    site_sd: float = 0.4
    reach_km: float = 50.0
    neighbours: int = 16

    def estimate(
        self, stations: Sequence[Position], ln_psi: Floats, at: Sequence[Position]
    ) -> list[Estimate | None]:
        if not stations or not at:
            return [None] * len(at)
        kriging = self.krige(stations, at)
        rows = zip(
            kriging.indices.tolist(), kriging.distances_km.tolist(), kriging.weights.tolist(), strict=True
        )
        return [
            Estimate(float(mean), float(sd), tuple(map(Neighbour, *row)))
            if row[1][0] <= self.reach_km
            else None
            for mean, sd, row in zip(kriging.ln_mean(ln_psi), kriging.ln_sd, rows, strict=True)
        ]

    def krige(self, stations: Sequence[Position], at: Sequence[Position]) -> Kriging:
        return self.krige_at(stations, unit_vectors(at))

    def krige_at(self, stations: Sequence[Position], at: Floats) -> Kriging:
        """Solve [K 1; 1ᵀ 0]·[w; μ] = [k; 1] at each unit vector. The error's variance is k₀ − wᵀk − μ."""
        vectors = unit_vectors(stations)
        count = min(self.neighbours, len(stations))
        distances = between_km(at, vectors)
        indices = np.argpartition(distances, count - 1, axis=1)[:, :count]
        indices = np.take_along_axis(indices, np.take_along_axis(distances, indices, 1).argsort(axis=1), 1)
        distances = np.take_along_axis(distances, indices, 1)

        system = np.ones((len(at), count + 1, count + 1))
        system[:, :count, :count] = self._among(vectors[indices])
        system[:, count, count] = 0
        right = np.column_stack((self._field(distances), np.ones(len(at))))
        solution = np.linalg.solve(system, right[..., None])[..., 0]
        variance = self.field_sd**2 + self.site_sd**2 - (solution * right).sum(axis=1)
        return Kriging(indices, distances, solution[:, :count], np.sqrt(variance))

    def error_covariance(self, stations: Sequence[Position], at: Sequence[Position]) -> Floats:
        """Return the covariance of the estimates' errors, which neighbouring ports largely share."""
        kriging = self.krige(stations, at)
        used, columns = np.unique(kriging.indices, return_inverse=True)
        # Each error is the point's true value less its weighted stations: one row of `contrast`.
        contrast = np.eye(len(at), len(at) + len(used))
        np.put_along_axis(contrast, len(at) + columns.reshape(kriging.indices.shape), -kriging.weights, 1)
        everywhere = unit_vectors([*at, *(stations[index] for index in used)])
        return np.asarray(contrast @ self._among(everywhere) @ contrast.T)

    def _field(self, distances_km: Floats) -> Floats:
        return np.asarray(self.field_sd**2 * np.exp(-distances_km / self.length_km))

    def _among(self, vectors: Floats) -> Floats:
        return self._field(between_km(vectors, vectors)) + self.site_sd**2 * np.eye(vectors.shape[-2])
