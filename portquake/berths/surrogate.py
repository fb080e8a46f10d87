"""A quay's response as a linear function of its soil (Sumioka et al. 2021, equations 5 to 13)."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from portquake.errors import InputError
from portquake.i18n import Message
from portquake.records import Floats


@dataclass(frozen=True, eq=False)
class Level:
    """The model for one input motion. ``coefficients`` are (inputs, then a constant) × modes × steps."""

    psi: float
    row_means: Floats
    modes: Floats
    coefficients: Floats
    contributions: Floats
    # Each case's soil values, and the error in predicting it from the others, as a share of its size.
    soils: Floats
    errors: Floats


@dataclass(frozen=True, eq=False)
class Soil:
    """The means and full covariance of a model's inputs, in its order."""

    mean: Floats
    covariance: Floats

    @property
    def sd(self) -> Floats:
        return np.sqrt(np.diag(self.covariance))

    def with_sd(self, sd: Floats) -> "Soil":
        """Return the soil with other spreads, and the same correlations."""
        known = np.where(self.sd > 0, self.sd, 1)
        correlation = self.covariance / np.outer(known, known)
        np.fill_diagonal(correlation, 1)
        return replace(self, covariance=correlation * np.outer(sd, sd))

    def from_borings(self, borings: Floats) -> "Soil":
        """Take the means from borings, a row each, and the covariance too once there are three."""
        covariance = np.atleast_2d(np.cov(borings.T)) if len(borings) >= 3 else self.covariance
        return Soil(borings.mean(axis=0), covariance)


@dataclass(frozen=True, eq=False)
class Response:
    """A normal variable at each time step, or at each of several PSI values."""

    mean: Floats
    sd: Floats

    def exceedance(self, limit: float) -> Floats:
        """Return the chance of being further than ``limit`` from zero, either way."""
        sd = np.maximum(self.sd, 1e-12)
        return np.asarray(special.ndtr((self.mean - limit) / sd) + special.ndtr((-self.mean - limit) / sd))


@dataclass(frozen=True, eq=False)
class Surrogate:
    """``levels`` are in order of PSI."""

    inputs: tuple[str, ...]
    nodes: tuple[str, ...]
    dt_s: float
    levels: tuple[Level, ...]
    is_example: bool = False

    @property
    def trained_range(self) -> tuple[Floats, Floats]:
        soils = np.concatenate([level.soils for level in self.levels])
        return soils.min(axis=0), soils.max(axis=0)

    @property
    def soil(self) -> Soil:
        """The soil that the cases were laid out for, taking them to lie at the mean and one sd each side."""
        low, high = self.trained_range
        return Soil((low + high) / 2, np.diag(np.square((high - low) / 2)))

    def history(self, soil: Soil, psi: float, node: str, minus: str | None = None) -> Response:
        """Return a node's response over time or, with ``minus``, the difference of two (equation 11)."""
        return _response(np.tensordot(self._shares(np.array([psi]))[0], self._linear(node, minus), 1), soil)

    def residual(self, soil: Soil, psi: Floats, node: str) -> Response:
        """Return a node's last value, for each of several PSI values."""
        return _response((self._shares(psi) @ self._linear(node, None)[..., -1]).T, soil)

    def warnings(self, soil: Soil, psi: float) -> list[Message]:
        found = [
            Message(
                "berths.outside_range",
                {"name": name, "value": float(value), "low": float(low), "high": float(high)},
            )
            for name, value, low, high in zip(self.inputs, soil.mean, *self.trained_range, strict=True)
            if not low <= value <= high
        ]
        low, high = self.levels[0].psi, self.levels[-1].psi
        if not low - 0.01 <= psi <= high + 0.01:
            found.append(Message("berths.scaled", {"psi": psi, "nearest": low if psi < low else high}))
        return found

    def _linear(self, node: str, minus: str | None) -> Floats:
        """Return levels × (inputs, then a constant) × steps."""

        def of(name: str) -> Floats:
            if name not in self.nodes:
                raise InputError("berths.unknown_node", name=name, names=", ".join(self.nodes[:8]))
            index = self.nodes.index(name)
            linear = np.array([level.modes[index] @ level.coefficients for level in self.levels], float)
            linear[:, -1] += [[level.row_means[index]] for level in self.levels]
            return linear

        return of(node) - of(minus) if minus else of(node)

    def _shares(self, psi: Floats) -> Floats:
        """Interpolate between levels, and beyond them scale the nearest in proportion to PSI (ours)."""
        known = np.array([level.psi for level in self.levels])
        inside = np.column_stack([np.interp(psi, known, row) for row in np.eye(len(known))])
        return np.asarray(inside * (psi / np.clip(psi, known[0], known[-1]))[:, None])


def _response(linear: Floats, soil: Soil) -> Response:
    slopes = linear[:-1]
    variance = np.einsum("it,ij,jt->t", slopes, soil.covariance, slopes)
    return Response(soil.mean @ slopes + linear[-1], np.sqrt(np.maximum(variance, 0)))


def vanmarcke(thickness_m: float, correlation_m: float) -> float:
    """Return Γ, by which averaging over a layer shrinks a point's standard deviation (equation 13).

    >>> round(13 * vanmarcke(10, 1), 1)
    5.5
    """
    ratio = thickness_m / correlation_m
    return math.sqrt(2 * (ratio + math.expm1(-ratio))) / ratio
