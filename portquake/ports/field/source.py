"""The source to work from: the stated one, as far as the observations bear it out."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from portquake.ports.field.classes import Classes
from portquake.ports.field.network import expected_highest
from portquake.ports.field.process import Indices, Observations
from portquake.ports.field.relations import (
    DEEPEST_FITTED_KM,
    LEAST_FITTED_MAGNITUDE,
    Relations,
    Scatter,
    combine,
    source_terms,
)
from portquake.ports.geodesy import EARTH_RADIUS_KM, points_km
from portquake.ports.shaking import SourceLimit
from portquake.records import Floats, Origin

# What JMA's "over M8" is taken for, and the worst that an earthquake of unknown size is taken to be.
GREAT_MAGNITUDE = 8.5

# These are policy, since the records hold one great earthquake and no deep one: the scatter that places
# share grows to double, from the magnitude at which a first figure may be saturated, and with depth.
_GREAT_FROM, _DEEP_BY_KM = 7.6, 300.0
_MAY_BE_GREAT = 7.8
_WIDEST = 2.0
_GUESSED_WIDENING = 1.5
_UNSTATED_DEPTH_KM = 20.0

_LARGEST = 9.0
_MAGNITUDES = np.linspace(2.0, _LARGEST, 15)
_NOTABLE_RAISE = 0.25
# By how many standard deviations the observations must exceed a stated magnitude's.
_SUSPECT_FROM, _DISPROVED_BY = 1.5, 3.0
_MOST_WITNESSES = 200


@dataclass(frozen=True, eq=False)
class Source:
    """``is_located`` says that the epicentre was stated, and ``is_resized`` that the magnitude is our own."""

    magnitude: float
    point_km: Floats
    depth_km: float
    is_located: bool = True
    is_resized: bool = False

    def hypocentral_km(self, at_km: Floats) -> Floats:
        return np.asarray(np.hypot(np.linalg.norm(at_km - self.point_km, axis=-1), self.depth_km))

    def predict(self, coefficients: tuple[float, ...], at_km: Floats) -> Floats:
        return combine(coefficients, source_terms(self.magnitude, self.hypocentral_km(at_km), self.depth_km))

    @cached_property
    def limits(self) -> frozenset[SourceLimit]:
        found: dict[SourceLimit, bool] = {
            # A first magnitude just under 8 can be that of an M9.
            "great": self.magnitude >= _MAY_BE_GREAT,
            "deep": self.depth_km > DEEPEST_FITTED_KM,
            "unlocated": not self.is_located,
            "resized": self.is_located and self.is_resized and self.depth_km <= DEEPEST_FITTED_KM,
        }
        return frozenset(limit for limit, applies in found.items() if applies)

    @property
    def strangeness(self) -> float:
        """By how much to widen every shared scatter, for an earthquake unlike those that were fitted."""
        great = np.interp(self.magnitude, (_GREAT_FROM, GREAT_MAGNITUDE), (1, _WIDEST))
        return max(float(great), self.deepness)

    @property
    def deepness(self) -> float:
        return float(np.interp(self.depth_km, (DEEPEST_FITTED_KM, _DEEP_BY_KM), (1, _WIDEST)))

    @property
    def vagueness(self) -> float:
        """By how much to widen the scatter about its own figures."""
        is_guessed = self.is_resized or not self.is_located
        return max(self.strangeness, _GUESSED_WIDENING if is_guessed else 1.0)


def stated_magnitude(origin: Origin | None) -> float | None:
    if origin is None:
        return None
    magnitude = origin.magnitude if origin.magnitude and math.isfinite(origin.magnitude) else None
    return max(magnitude or 0, GREAT_MAGNITUDE) if origin.is_great else magnitude


def stated_source(origin: Origin | None) -> Source | None:
    """Return the source as it was stated. One of unknown size is taken to be great."""
    if origin is None or origin.epicentre is None:
        return None
    magnitude, point_km = stated_magnitude(origin), points_km([origin.epicentre])[0]
    return Source(magnitude or GREAT_MAGNITUDE, point_km, _depth_km(origin), is_resized=magnitude is None)


def _depth_km(origin: Origin | None) -> float:
    return _UNSTATED_DEPTH_KM if origin is None or origin.depth_km is None else max(origin.depth_km, 0.0)


def settle_source(
    origin: Origin | None, classes: Classes, readings: Observations, relations: Relations
) -> Source | None:
    """Return the source, with whatever is missing, far too small or misplaced taken from the observations."""
    stated = stated_magnitude(origin)
    if source := stated_source(origin):
        implied = _implied(source, classes, readings, relations)
        if not any(each.refutes_place(stated) for each in implied):
            return _sized(source, stated, implied)
    if classes.highest is None:
        return None
    source = Source(GREAT_MAGNITUDE, _strongest_place(classes), _depth_km(origin), is_located=False)
    return _sized(source, stated, _implied(source, classes, readings, relations))


@dataclass(frozen=True, eq=False)
class _Implied:
    """The mean of some observations, beside what each of ``_MAGNITUDES`` would make it.

    ``sampling_sd`` is the part of its standard deviation that more observations would remove.
    """

    observed: float
    expected: Floats
    sd: float
    sampling_sd: float

    @property
    def magnitude(self) -> float:
        return float(np.interp(self.observed, self.expected, _MAGNITUDES))

    def deviations_above(self, magnitude: float) -> float:
        """Judge by the shaking and not by magnitudes, which near a large source hardly change it."""
        return (self.observed - float(np.interp(magnitude, _MAGNITUDES, self.expected))) / self.sd

    def raising(self, stated: float) -> float:
        """Give up a stated magnitude by degrees, as the observations exceed it. Never lower one."""
        # Of a tiny earthquake only the places that shook most are listed, and they overstate it.
        if self.magnitude < LEAST_FITTED_MAGNITUDE:
            return stated
        modest = float(np.interp(self.observed - self.sampling_sd, self.expected, _MAGNITUDES))
        share = float(np.interp(self.deviations_above(stated), (_SUSPECT_FROM, _DISPROVED_BY), (0, 1)))
        return stated + share * max(modest - stated, 0.0)

    def refutes_place(self, stated: float | None) -> bool:
        """Say whether no magnitude would do, so that it must be the epicentre that is wrong."""
        beyond_any = self.deviations_above(_LARGEST)
        is_far_out = stated is not None and self.deviations_above(stated) > 2 * _DISPROVED_BY
        return beyond_any > (0 if is_far_out else _DISPROVED_BY)


def _implied(
    source: Source, classes: Classes, readings: Observations, relations: Relations
) -> list[_Implied]:
    implied = [_from_classes(source, classes, relations)] if classes.highest is not None else []
    if len(readings):
        implied.append(_from_readings(source, readings, relations))
    return implied


def _sized(source: Source, stated: float | None, implied: Sequence[_Implied]) -> Source:
    if stated is None:
        magnitude = max((each.magnitude for each in implied), default=GREAT_MAGNITUDE)
    else:
        # The first few readings are of the worst places, so they outvote a surer figure only by a wide gap.
        surest = min(implied, key=lambda each: each.sd, default=None)
        heeded = (each for each in implied if each is surest or each.deviations_above(stated) > _DISPROVED_BY)
        magnitude = max((each.raising(stated) for each in heeded), default=stated)
    is_resized = stated is None or magnitude > stated + _NOTABLE_RAISE
    return replace(source, magnitude=magnitude, is_resized=is_resized)


def _strongest_place(classes: Classes) -> Floats:
    points = np.concatenate((classes.points_km, classes.network.points_km[classes.area_rows]))
    values = np.concatenate((classes.values, classes.area_values))
    centre = np.exp(6 * (values - values.max())) @ points
    return np.asarray(EARTH_RADIUS_KM * centre / np.linalg.norm(centre))


def _witnesses(source: Source, at_km: Floats) -> Indices:
    """Choose among the nearer half: far out, only the places that happened to shake more are listed."""
    nearer = source.hypocentral_km(at_km).argsort(kind="stable")[: math.ceil(len(at_km) / 2)]
    return nearer[:: max(1, len(nearer) // _MOST_WITNESSES)]


def _from_classes(source: Source, classes: Classes, relations: Relations) -> _Implied:
    chosen = _witnesses(source, classes.points_km)
    area_points, areas = (
        classes.network.points_km[classes.area_rows],
        classes.network.areas[classes.area_rows],
    )
    _, firsts = np.unique(areas, return_index=True)
    observed = np.concatenate((classes.values[chosen], classes.area_values[firsts]))

    def expected(trial: Source) -> Floats:
        at_stations = trial.predict(relations.intensity_from_source, classes.points_km[chosen])
        if not len(firsts):
            return at_stations
        in_areas = trial.predict(relations.intensity_from_source, area_points)
        highest = expected_highest(in_areas, areas, relations.intensity.site)
        return np.concatenate((at_stations, highest[firsts]))

    return _matching(source, observed, expected, relations.intensity)


def _from_readings(source: Source, readings: Observations, relations: Relations) -> _Implied:
    chosen, psi = _witnesses(source, readings.points_km), relations.psi
    return _matching(
        source,
        readings.values[chosen],
        lambda trial: trial.predict(psi.from_source, readings.points_km[chosen]),
        psi.felt + psi.unfelt,
    )


def _matching(
    source: Source, observed: Floats, expected: Callable[[Source], Floats], scatter: Scatter
) -> _Implied:
    means = [expected(replace(source, magnitude=magnitude)).mean() for magnitude in _MAGNITUDES.tolist()]
    sampling = math.hypot(scatter.field, scatter.site) / math.sqrt(len(observed))
    sd = source.deepness * math.hypot(scatter.region, sampling)
    return _Implied(float(observed.mean()), np.maximum.accumulate(means), sd, sampling)
