"""Estimating the damage and deciding as a survey goes on (Nojima, Sugito and Kanazawa).

Damage spots fall along a quay as a Poisson process with rate λ. What is known of λ is always "so many
spots in so many kilometres": the prior (n0′, L0′), the survey (n0, L0), or their sum.
"""

import bisect
import math
from dataclasses import dataclass
from typing import Literal

from scipy import special

from portquake.errors import InputError, check_range
from portquake.fragility.posterior import BAND

Verdict = Literal["respond", "stand_down", "continue"]


@dataclass(frozen=True)
class Evidence:
    """λ is Gamma with shape ``spots`` + 1 and rate ``km`` (equations 5, 13 and 14)."""

    km: float = 0.0
    spots: float = 0.0

    def __add__(self, other: "Evidence") -> "Evidence":
        return Evidence(self.km + other.km, self.spots + other.spots)


@dataclass(frozen=True)
class Total:
    """The number of spots along the whole length: its mean, standard deviation and 95% interval."""

    mean: float
    sd: float
    low: int
    high: int


@dataclass(frozen=True)
class Policy:
    """Stand down at ``rate0`` spots a km or fewer; respond at ``rate1`` or more.

    ``alpha`` is the accepted chance of responding needlessly, ``beta`` that of standing down wrongly, and
    ``delta`` the prior's coefficient of variation. The defaults are our choice, not findings.
    """

    rate0: float = 0.5
    rate1: float = 2.0
    alpha: float = 0.05
    beta: float = 0.05
    delta: float = 0.5

    def __post_init__(self) -> None:
        if not 1e-6 <= self.rate0 < self.rate1 <= 1000:
            raise InputError("inspections.bad_rates")
        if not (1e-9 <= self.alpha < 0.5 and 1e-9 <= self.beta < 0.5):
            raise InputError("inspections.bad_errors")
        check_range("δ", self.delta, 0.1, 1)

    @property
    def per_spot(self) -> float:
        return math.log(self.rate1 / self.rate0)

    @property
    def per_km(self) -> float:
        return self.rate1 - self.rate0

    @property
    def bounds(self) -> tuple[float, float]:
        """The logarithms of equation 19's limits."""
        return math.log(self.beta / (1 - self.alpha)), math.log((1 - self.beta) / self.alpha)

    def log_ratio(self, evidence: Evidence) -> float:
        """Return the logarithm of equation 18."""
        return evidence.spots * self.per_spot - evidence.km * self.per_km

    def verdict(self, evidence: Evidence) -> Verdict:
        lower, upper = self.bounds
        ratio = self.log_ratio(evidence)
        return "respond" if ratio >= upper else "stand_down" if ratio <= lower else "continue"

    def lines(self, prior: Evidence, km: float) -> tuple[float, float]:
        """Return the counts of spots between which a survey of this length goes on (equation 20)."""
        lower, upper = (
            (bound - self.log_ratio(prior + Evidence(km))) / self.per_spot for bound in self.bounds
        )
        return lower, upper

    def clean_km_to_stand_down(self, evidence: Evidence) -> float:
        """Return how much further a survey must find nothing.

        >>> round(Policy(0.1, 0.2).clean_km_to_stand_down(Evidence(20, 3)), 2)
        30.24
        """
        return max(0.0, (self.log_ratio(evidence) - self.bounds[0]) / self.per_km)

    def expected_km(self, prior: Evidence) -> tuple[float, float]:
        """Return the mean length to a verdict if λ is ``rate0``, and if it is ``rate1``.

        Equations 24 to 26, with the misprints in 24's first line put right.
        """
        if self.verdict(prior) != "continue":
            return 0.0, 0.0
        (lower, upper), shift = self.bounds, self.log_ratio(prior)
        under_h0 = ((1 - self.alpha) * lower + self.alpha * upper) / (
            self.rate0 * self.per_spot - self.per_km
        )
        under_h1 = (self.beta * lower + (1 - self.beta) * upper) / (self.rate1 * self.per_spot - self.per_km)
        return under_h0 * (1 - shift / lower), under_h1 * (1 - shift / upper)


def total_spots(prior: Evidence, survey: Evidence, total_km: float) -> Total:
    """Return what was found plus the negative binomial number in the rest (equations 15 to 17).

    >>> total = total_spots(Evidence(20, 3), Evidence(20, 8), 100)
    >>> total.mean, round(total.sd, 3)
    (32.0, 8.485)
    """
    known, rest_km = prior + survey, max(0.0, total_km - survey.km)
    shape = known.spots + 1
    mean = rest_km / known.km * shape
    sd = math.sqrt(rest_km * (known.km + rest_km) * shape) / known.km

    def distribution(count: int) -> float:
        return float(special.betainc(shape, count + 1, known.km / (known.km + rest_km)))

    low, high = (
        bisect.bisect_left(range(int(mean + 10 * sd) + 2), level, key=distribution) for level in BAND
    )
    return Total(survey.spots + mean, sd, int(survey.spots) + low, int(survey.spots) + high)
