"""The fitted relations between a source, JMA's intensity, PSI and PGA, and the scatter about them."""

import json
import math
from dataclasses import astuple, dataclass
from functools import cache
from typing import Any, Self

import numpy as np

from portquake.intensities import CLASSES
from portquake.records import Floats
from portquake.resources import shipped

COEFFICIENTS_FILE = "field_coefficients.json"

# The measured intensity that stands for each class.
CLASS_MIDDLES = dict(zip(CLASSES, (0.0, 1.0, 2.0, 3.0, 4.0, 4.75, 5.25, 5.75, 6.25, 6.7), strict=True))

# Smaller earthquakes fall off faster with distance, and harm no port.
LEAST_FITTED_MAGNITUDE = 5.0
# No record is deeper, so depth counts for no more beyond it.
DEEPEST_FITTED_KM = 100.0
# What an earthquake has of its own, such as its stress drop, is taken to hold over about this distance.
REGION_KM = 300.0

# JMA's magnitude saturates here, and few records say what a class means beyond it.
_SATURATED_MAGNITUDE = 8.3
_NEAREST_FITTED_KM = 10.0

Values = Floats | float
Terms = tuple[Values, ...]


def source_terms(magnitude: Values, hypocentral_km: Values, depth_km: Values) -> Terms:
    """Return 1, M − 7, (M − 7)², ln((X + 0.0028·10^(M/2)) / 100), X − 100 and h − 30.

    X stands in for the distance to the fault: the hypocentral distance less half of a typical fault's length.
    """
    size = 10 ** (magnitude / 2)
    to_fault_km = np.maximum(hypocentral_km - size * 10**-1.85 / 2, np.maximum(3.0, depth_km / 2))
    spreading = np.log((to_fault_km + 0.0028 * size) / 100)
    depth = np.minimum(depth_km, DEEPEST_FITTED_KM) - 30
    return 1.0, magnitude - 7, (magnitude - 7) ** 2, spreading, to_fault_km - 100, depth


def conversion_terms(value: Values, magnitude: Values, hypocentral_km: Values) -> Terms:
    """Return 1, the value to convert, M − 7 and ln(R / 100): large and far earthquakes shake for longer."""
    distance = np.log(np.maximum(hypocentral_km, _NEAREST_FITTED_KM) / 100)
    return 1.0, value, np.minimum(magnitude, _SATURATED_MAGNITUDE) - 7, distance


def combine(coefficients: tuple[float, ...], terms: Terms) -> Floats:
    return np.asarray(sum(c * term for c, term in zip(coefficients, terms, strict=True)))


@dataclass(frozen=True)
class Scatter:
    """The standard deviations of three parts of a residual: a region's, a field's and one site's."""

    region: float
    field: float
    site: float

    @property
    def total(self) -> float:
        return math.hypot(self.region, self.field, self.site)

    def __add__(self, other: "Scatter") -> "Scatter":
        """Return the scatter of the sum of two independent residuals."""
        return Scatter(*map(math.hypot, astuple(self), astuple(other)))

    def widened(self, factor: float) -> "Scatter":
        """Return it with its shared parts made larger. The ground is the same in any earthquake."""
        return Scatter(factor * self.region, factor * self.field, self.site)


@dataclass(frozen=True)
class Measure:
    """How the logarithm of PSI, or of PGA, follows from what is known sooner.

    ``felt`` is the scatter about the source's figure that intensities reveal, and ``unfelt`` the rest.
    ``from_class_alone`` serves where the source is unknown, and is ``alone_factor`` times as uncertain.
    ``offset`` is what ports have read above the figure that the classes around them give.
    """

    from_source: tuple[float, ...]
    from_class: tuple[float, ...]
    from_class_alone: tuple[float, ...]
    alone_factor: float
    offset: float
    felt: Scatter
    unfelt: Scatter

    @classmethod
    def parse(cls, data: dict[str, Any]) -> Self:
        return cls(
            tuple(data["from_source"]),
            tuple(data["from_class"]),
            tuple(data["from_class_alone"]),
            data["alone_factor"],
            data["offset"],
            Scatter(**data["felt"]),
            Scatter(**data["unfelt"]),
        )


@dataclass(frozen=True)
class Relations:
    """All that is fitted. ``length_km`` is the distance over which a field's correlation falls to 1/e."""

    psi: Measure
    pga: Measure
    pga_from_psi: tuple[float, ...]
    intensity_from_source: tuple[float, ...]
    intensity: Scatter
    length_km: float


@cache
def fitted() -> Relations:
    """Return the relations that ``python -m scripts.fit_field`` wrote."""
    data = json.loads((shipped("data") / COEFFICIENTS_FILE).read_text(encoding="utf-8"))
    return Relations(
        Measure.parse(data["psi"]),
        Measure.parse(data["pga"]),
        tuple(data["pga_from_psi"]),
        tuple(data["intensity_from_source"]),
        Scatter(**data["intensity"]),
        data["length_km"],
    )
