"""A Gaussian process on residuals, of which direct readings see all and intensities a part.

A residual is felt + unfelt, each a region's part, a field and a site's effect. A class is converted by a
regression, so what it gives is the felt part itself, and the conversion's error is the unfelt part.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import sparse, spatial

from portquake.ports.field.relations import REGION_KM, Scatter
from portquake.ports.geodesy import chords_km
from portquake.records import Floats

Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

NEIGHBOURS = 16
NOBODY = -1

# With no source, the level is unknown: a constant whose variance is far above anything else.
_UNKNOWN_LEVEL_VARIANCE = 1e4
_ROWS_AT_ONCE = 256


@dataclass(frozen=True, eq=False)
class Observations:
    """A row for each: where it is, its logarithm, and how many sites' effects blur it.

    ``owners`` are numbers by which some can be left out together, as a port's own stations are.
    """

    points_km: Floats
    values: Floats
    is_direct: Mask
    blur: Floats
    owners: Indices

    @classmethod
    def of(
        cls,
        points_km: Floats,
        values: Floats,
        is_direct: Mask | bool = False,
        blur: Floats | float = 1.0,
        owners: Indices | int = NOBODY,
    ) -> "Observations":
        count = len(values)
        return cls(points_km, values, np.full(count, is_direct), np.full(count, blur), np.full(count, owners))

    def __add__(self, other: "Observations") -> "Observations":
        columns = zip(vars(self).values(), vars(other).values(), strict=True)
        return Observations(*(np.concatenate(pair) for pair in columns))

    def __len__(self) -> int:
        return len(self.values)


@dataclass(frozen=True, eq=False)
class Solution:
    """A row for each point, with a column for each neighbour. A missing neighbour is infinitely far."""

    residual: Floats
    sd: Floats
    indices: Indices
    distances_km: Floats
    weights: Floats


@dataclass(frozen=True, eq=False)
class Process:
    """``residuals`` are the observations less the source's figures, or as they are without ``has_source``.

    A point heeds direct observations within ``direct_km``, and the others within ``indirect_km``.
    """

    observations: Observations
    residuals: Floats
    is_used: Mask
    felt: Scatter
    unfelt: Scatter
    length_km: float
    has_source: bool
    direct_km: float
    indirect_km: float

    def solve(self, points_km: Floats, without: Indices | None = None, count: int = NEIGHBOURS) -> Solution:
        """Estimate each point from its nearest observations of each kind, but those of owner ``without``."""
        indices, distances = self._neighbours(points_km, without, count)
        weights, variance = np.zeros(indices.shape), np.full(len(points_km), self._variance)
        rows = np.flatnonzero(np.isfinite(distances).any(axis=1))
        for start in range(0, len(rows), _ROWS_AT_ONCE):
            part = rows[start : start + _ROWS_AT_ONCE]
            weights[part], explained = self._weights(indices[part], distances[part])
            variance[part] -= explained
        residual = (weights * self.residuals[indices]).sum(axis=1)
        return Solution(residual, np.sqrt(variance), indices, distances, weights)

    def error_covariance(self, points_km: Floats) -> Floats:
        """Return the covariance of the estimates' errors: each is a true value less weighted observations."""
        solution, count = self.solve(points_km), len(points_km)
        rows, places = np.nonzero(solution.weights)
        used, columns = np.unique(solution.indices[rows, places], return_inverse=True)
        weights = sparse.csr_array((solution.weights[rows, places], (rows, columns)), (count, len(used)))
        contrast = sparse.hstack([sparse.eye_array(count), -weights], format="csc")
        points = np.concatenate((points_km, self.observations.points_km[used]))
        is_direct = np.concatenate((np.ones(count, bool), self.observations.is_direct[used]))
        noise = np.concatenate((np.full(count, self._site_variance), self._noise[used]))
        covariance = (contrast @ sparse.diags_array(noise) @ contrast.T).toarray()
        for start in range(0, len(points), _ROWS_AT_ONCE):
            part = slice(start, start + _ROWS_AT_ONCE)
            block = self._shared(chords_km(points, points[part]), is_direct[:, None] & is_direct[part])
            covariance += contrast[:, part] @ (contrast @ block).T
        return np.asarray((covariance + covariance.T) / 2)

    def _neighbours(self, points_km: Floats, without: Indices | None, count: int) -> tuple[Indices, Floats]:
        indices, distances = [np.empty((len(points_km), 0), np.intp)], [np.empty((len(points_km), 0))]
        for members, tree in self._trees:
            search_km = self.direct_km if self.observations.is_direct[members[0]] else self.indirect_km
            ranks = list(range(1, min(count, len(members)) + 1))
            away_km, found = tree.query(points_km, ranks, distance_upper_bound=search_km)
            indices.append(members[np.minimum(found, len(members) - 1)])
            distances.append(np.asarray(away_km))
        nearest, nearest_km = np.hstack(indices), np.hstack(distances)
        if without is not None:
            is_own = (self.observations.owners[nearest] == without[:, None]) & (without[:, None] != NOBODY)
            nearest_km[is_own] = np.inf
        return nearest, nearest_km

    def _weights(self, indices: Indices, distances_km: Floats) -> tuple[Floats, Floats]:
        """Solve K·w = k at each point, and return w and the variance that it explains, wᵀk."""
        is_there, is_direct = np.isfinite(distances_km), self.observations.is_direct[indices]
        points = self.observations.points_km[indices]
        system = self._shared(chords_km(points, points), is_direct[:, :, None] & is_direct[:, None, :])
        system *= is_there[:, :, None] & is_there[:, None, :]
        diagonal = np.arange(indices.shape[1])
        system[:, diagonal, diagonal] += self._noise[indices]
        right = np.where(is_there, self._shared(distances_km, is_direct), 0.0)
        weights = np.linalg.solve(system, right[..., None])[..., 0]
        return weights, (weights * right).sum(axis=1)

    def _shared(self, distances_km: Floats, both_direct: Mask) -> Floats:
        felt, unfelt = self.felt, self.unfelt
        region = np.exp(-((distances_km / REGION_KM) ** 2)) * (
            felt.region**2 + unfelt.region**2 * both_direct
        )
        field = np.exp(distances_km / -self.length_km) * (felt.field**2 + unfelt.field**2 * both_direct)
        return np.asarray(region + field + self._level_variance)

    @property
    def _level_variance(self) -> float:
        return 0.0 if self.has_source else _UNKNOWN_LEVEL_VARIANCE

    @property
    def _site_variance(self) -> float:
        return self.felt.site**2 + self.unfelt.site**2

    @property
    def _variance(self) -> float:
        return self.felt.total**2 + self.unfelt.total**2 + self._level_variance

    @cached_property
    def _noise(self) -> Floats:
        sites = np.where(self.observations.is_direct, self._site_variance, self.felt.site**2)
        return np.asarray(sites * self.observations.blur)

    @cached_property
    def _trees(self) -> list[tuple[Indices, spatial.KDTree]]:
        """One for each kind, so that a dense network of intensities cannot crowd the readings out."""
        is_direct = self.observations.is_direct
        kinds = (np.flatnonzero(self.is_used & kind) for kind in (is_direct, ~is_direct))
        return [(rows, spatial.KDTree(self.observations.points_km[rows])) for rows in kinds if len(rows)]
