"""How reports change a port's probability, and the verdict on it. This link between the papers is ours."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property, lru_cache
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from portquake.fragility.posterior import Chance
from portquake.records import Floats
from portquake.triage.berth_use import BerthUse, berth_uses
from portquake.triage.reports import GRAVE_STATE, Filed, Grounds
from portquake.triage.sequential import Evidence, Total, Verdict, total_spots

Finding = Literal["damaged", "clear"]

_HIGHEST_PROBABILITY = 0.999
# Sums of lengths typed as decimals are off by far less than this.
SAME_LENGTH_M = 1e-6


def _expected_spots(probability: ArrayLike, delta: float) -> Floats:
    """Return m = k·((1 − p)^(−1/k) − 1) with k = 1/δ², for which the chance of any spot is p."""
    capped = np.clip(probability, 1e-12, _HIGHEST_PROBABILITY)
    return np.asarray(np.expm1(-np.log1p(-capped) * delta**2) / delta**2)


def prior_for(probability: float, total_km: float, delta: float) -> Evidence:
    """Return the paper's prior that agrees with a port's probability: n0′ = k − 1 and L0′ = k·L_T / m."""
    return Evidence(total_km / delta**2 / float(_expected_spots(probability, delta)), 1 / delta**2 - 1)


def after_clean_survey(probability: ArrayLike, share: float, delta: float) -> Floats:
    """Return 1 − ((L0′ + L0) / (L0′ + L_T))^k, where L0 is a share of L_T.

    >>> float(after_clean_survey(0.72, 0.5, 0.5).round(3))
    0.443
    """
    spots = _expected_spots(probability, delta) * delta**2
    return np.asarray(-np.expm1((np.log1p(share * spots) - np.log1p(spots)) / delta**2))


@dataclass(frozen=True)
class Inspection:
    """A port's reports in force, in the order of the survey, and today's grounds for judging them.

    ``shocks_at`` are the revisions at which the port was shaken. Damage lasts through a shock, but a length
    that was surveyed before one has to be surveyed again.
    """

    filed: tuple[Filed, ...]
    grounds: Grounds
    shocks_at: tuple[int, ...] = ()

    @cached_property
    def surveys(self) -> list[list[Filed]]:
        """The reports, parted wherever a shock came or the survey began anew."""
        parts = defaultdict(list)
        for filed in self.filed:
            parts[sum(at <= filed.first_id for at in self.shocks_at), filed.round].append(filed)
        return [parts[key] for key in sorted(parts)]

    @cached_property
    def current(self) -> list[Filed]:
        """The reports of the survey since the last shock."""
        last = self.surveys[-1] if self.filed else []
        return [] if last and any(at > last[0].first_id for at in self.shocks_at) else last

    @property
    def has_looked(self) -> bool:
        """Whether anybody has said what they saw since the last shock."""
        return any(filed.report.is_observation for filed in self.current)

    @cached_property
    def total_m(self) -> float | None:
        """The length that a person last gave, or else the one that the newest report was filed under."""
        known = (f for f in self.filed if f.report.total_m)
        newest = max(known, key=lambda f: (f.gives_total, f.id), default=None)
        total_m = newest.report.total_m if newest else None
        # Withdrawing a correction can bring back a length that the survey has already outrun.
        return None if total_m and _length_m(self.current) > total_m + SAME_LENGTH_M else total_m

    @cached_property
    def surveyed_m(self) -> float:
        return _length_m(self.current)

    @cached_property
    def found(self) -> int:
        """The most spots that one survey counted. Damage that nobody counted is one spot at least."""
        counted = max((sum(f.report.found for f in survey) for survey in self.surveys), default=0)
        return max(counted, int(any(f.report.shows_damage for f in self.filed)))

    @cached_property
    def berths(self) -> tuple[BerthUse, ...]:
        """The berths whose use has been reported, the worst first."""
        return berth_uses(self.filed, self.shocks_at)

    @cached_property
    def is_grave(self) -> bool:
        """Whether a berth is in state III or IV, or was last reported unusable."""
        is_closed = any(berth.use == "unusable" for berth in self.berths)
        return is_closed or any((f.report.state or 0) >= GRAVE_STATE for f in self.filed)

    def _covers_all(self, survey: Sequence[Filed]) -> bool:
        return self.total_m is not None and _length_m(survey) >= self.total_m - SAME_LENGTH_M

    @property
    def is_complete(self) -> bool:
        return self._covers_all(self.current)

    @cached_property
    def last_full_at(self) -> int:
        """The revision at which the last complete survey began, or 0."""
        return next((s[0].first_id for s in reversed(self.surveys) if self._covers_all(s)), 0)

    @cached_property
    def is_outdated(self) -> bool:
        """Whether it was shaken after being found damaged or clear, and not surveyed in full since."""
        settled = [f.first_id for f in self.filed if f.report.is_bad_news]
        settled += [survey[0].first_id for survey in self.surveys if self._covers_all(survey)]
        return bool(settled) and not self.is_complete and any(at > min(settled) for at in self.shocks_at)

    @property
    def finding(self) -> Finding | None:
        if self.found or self.is_grave or any(berth.use == "limited" for berth in self.berths):
            return "damaged"
        return "clear" if self.is_complete else None

    @property
    def survey(self) -> Evidence:
        return Evidence(self.surveyed_m / 1000, self.found)

    @property
    def prior(self) -> Evidence | None:
        if self.grounds.probability is None or self.total_m is None:
            return None
        return prior_for(self.grounds.probability, self.total_m / 1000, self.grounds.policy.delta)

    def update(self, probability: ArrayLike) -> Floats:
        """Return what the reports make of a probability, or of each of many."""
        before = np.asarray(probability, float)
        if self.finding:
            return np.full_like(before, self.finding == "damaged")
        if not self.surveyed_m or not self.total_m:
            return before
        after = after_clean_survey(before, self.surveyed_m / self.total_m, self.grounds.policy.delta)
        return np.asarray(np.minimum(before, np.maximum(after, 1e-12)))

    def chance(self, before: Chance | None) -> Chance | None:
        """A port with no data stays unknown until its inspection settles it."""
        if before is None and self.finding is None:
            return None
        return Chance(*self.update((before.value, before.low, before.high) if before else (0, 0, 0)).tolist())

    @property
    def total(self) -> Total | None:
        if self.total_m is None or (self.prior is None and not self.surveyed_m):
            return None
        return total_spots(self.prior or Evidence(), self.survey, self.total_m / 1000)

    @property
    def _trusted_prior(self) -> Evidence | None:
        """The prior, if it may speak for standing down: not at a hard-hit port, nor against damage."""
        return None if self.grounds.field_only or self.found else self.prior

    @cached_property
    def verdict_now(self) -> Verdict:
        if self.is_grave:
            return "respond"
        if self.finding == "clear":
            return "stand_down"
        if self.is_outdated and not self.current:
            return "continue"
        policy, trusted = self.grounds.policy, self._trusted_prior
        alone = policy.verdict(self.survey)
        if "respond" in (alone, self.prior and policy.verdict(self.prior + self.survey)):
            return "respond"
        if trusted and self.surveyed_m and policy.verdict(trusted + self.survey) == "stand_down":
            return "stand_down"
        return alone

    @property
    def clean_m_to_settle(self) -> float | None:
        """How much more clean survey would end in standing down; None if the quay is too short."""
        if self.total_m is None:
            return None
        needed_km, survey = self.grounds.policy.clean_km_to_stand_down, self.survey
        needed_m = 1000 * min(needed_km(survey), needed_km((self._trusted_prior or Evidence()) + survey))
        left_m = self.total_m - self.surveyed_m
        return min(needed_m, left_m) if needed_m <= left_m or not self.found else None

    @cached_property
    def first(self) -> tuple[Verdict, datetime] | None:
        """The first verdict and its time. Later readings and settings cannot alter it; a correction can."""
        for count, filed in enumerate(self.filed, 1):
            verdict = Inspection(self.filed[:count], filed.grounds, self._shocks_before(filed)).verdict_now
            # A stand-down was about the shaking of its own time.
            if verdict == "respond" or (verdict == "stand_down" and filed in self.current):
                return verdict, filed.at
        return None

    def _shocks_before(self, filed: Filed) -> tuple[int, ...]:
        return tuple(at for at in self.shocks_at if at <= filed.first_id)

    @property
    def is_contradicted(self) -> bool:
        """Whether the opposite verdict now holds, or a stand-down no longer does."""
        if self.first is None or self.first[0] == self.verdict_now:
            return False
        return self.first[0] == "stand_down" or self.verdict_now == "stand_down"

    @property
    def verdict(self) -> Verdict:
        """The verdict to act on: the first, unless it has been contradicted."""
        return self.first[0] if self.first and not self.is_contradicted else self.verdict_now


@lru_cache(maxsize=512)
def inspection_of(filed: tuple[Filed, ...], grounds: Grounds, shocks_at: tuple[int, ...] = ()) -> Inspection:
    """Return the same object as last time, with its verdicts, since a report changes only one port."""
    return Inspection(filed, grounds, shocks_at)


def _length_m(survey: Sequence[Filed]) -> float:
    return sum(sorted(filed.report.surveyed_m for filed in survey))


def path_of(filed: Sequence[Filed], grounds: Grounds) -> list[Evidence]:
    """Return the survey as it stood before any report, and after each."""
    return [Inspection(tuple(filed[:count]), grounds).survey for count in range(len(filed) + 1)]
