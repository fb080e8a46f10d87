"""One measure of the shaking, PSI or PGA: the source's figure, conditioned on every observation."""

from dataclasses import dataclass, replace

import numpy as np

from portquake.ports.field.classes import Classes
from portquake.ports.field.network import expected_highest
from portquake.ports.field.process import NEIGHBOURS, Indices, Observations, Process, Solution
from portquake.ports.field.relations import (
    CLASS_MIDDLES,
    REGION_KM,
    Measure,
    Relations,
    combine,
    conversion_terms,
)
from portquake.ports.field.source import Source
from portquake.records import Floats

# With no source, a place further than this from every observation is unknown.
REACH_KM = 50.0

# With no source, the distant weak would drag down the near strong. With one, they share only a region.
_SEARCH_WITHOUT_SOURCE_KM = 2 * REACH_KM
_SEARCH_KM = 2 * REGION_KM
# A list may leave out whatever is under class 3, so silence means this at best.
_SILENT = CLASS_MIDDLES["2"]
# Where the source should have given class 4, silence is more likely a broken line than calm.
_SUSPICIOUS_SILENCE = 3.5
# The first lists of areas go out while the waves of a large earthquake are still on their way.
_STILL_GROWING_MAGNITUDE = 7.0
# Silence is weak evidence: an area of it is as uncertain as this many areas' classes.
_SILENCE_BLUR = 4.0


@dataclass(frozen=True, eq=False)
class Layer:
    """``prior`` is the source, if it is known well enough to speak for places with no observation."""

    measure: Measure
    prior: Source | None
    process: Process

    def solve(
        self, at_km: Floats, without: Indices | None = None, count: int = NEIGHBOURS
    ) -> tuple[Floats, Solution]:
        """Return the mean logarithm at each point, and how it came about."""
        solution = self.process.solve(at_km, without, count)
        return _expected(self.prior, self.measure, at_km) + solution.residual, solution

    def without(self, rows: Indices) -> "Layer":
        is_used = self.process.is_used.copy()
        is_used[rows] = False
        return replace(self, process=replace(self.process, is_used=is_used)) if len(rows) else self

    def with_floors(self, rows: Indices) -> "Layer":
        """Take some observations as lower bounds: raise each to what the others imply, if that is more."""
        if not len(rows):
            return self
        rest = self.without(rows).process.solve(self.process.observations.points_km[rows])
        residuals = self.process.residuals.copy()
        is_known = self.prior is not None or np.isfinite(rest.distances_km).any(axis=1)
        residuals[rows] = np.maximum(residuals[rows], np.where(is_known, rest.residual, -np.inf))
        return replace(self, process=replace(self.process, residuals=residuals))


@dataclass(frozen=True, eq=False)
class Knowledge:
    """All that PSI and PGA are conditioned on alike. ``is_prior`` says whether to trust the source."""

    source: Source | None
    is_prior: bool
    classes: Classes
    relations: Relations

    def layer(self, measure: Measure, readings: Observations) -> Layer:
        """Return a layer whose observations are the readings, the intensity stations, and then the areas."""
        source, classes, observations = self.source, self.classes, readings
        felt, unfelt = measure.felt, measure.unfelt
        if source:
            values = _converted(source, measure, classes.values, classes.points_km)
            owners = readings.owners.max(initial=0) + 1 + np.arange(len(values))
            observations += Observations.of(classes.points_km, values, owners=owners)
            observations += self._areas(source, measure) + self._silence(source, measure)
            felt = felt.widened(source.vagueness)
            unfelt = unfelt.widened(max(source.strangeness, 1 if self._is_sized else measure.alone_factor))
        prior = source if self.is_prior else None
        residuals = observations.values - _expected(prior, measure, observations.points_km)
        search_km = _SEARCH_KM if prior else _SEARCH_WITHOUT_SOURCE_KM
        process = Process(
            observations,
            residuals,
            is_used=np.ones(len(observations), bool),
            felt=felt,
            unfelt=unfelt,
            length_km=self.relations.length_km,
            has_source=prior is not None,
            direct_km=search_km,
            # A typed class says nothing of far ports.
            indirect_km=search_km if classes.is_whole else REACH_KM,
        )
        return Layer(measure, prior, process).with_floors(len(readings) + np.flatnonzero(classes.at_least))

    @property
    def _is_sized(self) -> bool:
        return self.is_prior and self.source is not None and self.source.is_located

    def _areas(self, source: Source, measure: Measure) -> Observations:
        """Spread each area's class over its points: each is as far below it as the source would have it."""
        network, rows = self.classes.network, self.classes.area_rows
        points, areas, kept = network.points_km[rows], network.areas[rows], network.stands_for_area[rows]
        expected = source.predict(self.relations.intensity_from_source, points)
        below = expected_highest(expected, areas, self.relations.intensity.site) - expected
        values = _converted(source, measure, (self.classes.area_values - below)[kept], points[kept])
        return Observations.of(points[kept], values, blur=_sharers(areas[kept]))

    def _silence(self, source: Source, measure: Measure) -> Observations:
        """Count an area that a full list leaves out as calm, where that is believable and says something."""
        classes = self.classes
        is_growing = not classes.lists_stations and source.magnitude >= _STILL_GROWING_MAGNITUDE
        rows = classes.silent_rows() if classes.is_whole and not is_growing else np.empty(0, np.intp)
        points, areas = classes.network.points_km[rows], classes.network.areas[rows]
        expected = source.predict(self.relations.intensity_from_source, points)
        values = _converted(source, measure, np.full(len(rows), _SILENT), points)
        is_suspicious = np.isin(areas, areas[expected >= _SUSPICIOUS_SILENCE])
        # A list that lacks most of the places that should have shaken is no witness to the rest.
        strong = sum(CLASS_MIDDLES[area.level] >= _SUSPICIOUS_SILENCE for area in classes.areas.values())
        is_credible = len(np.unique(areas[is_suspicious])) <= strong
        kept = is_credible & ~is_suspicious & (values < source.predict(measure.from_source, points))
        return Observations.of(points[kept], values[kept], blur=_SILENCE_BLUR * _sharers(areas[kept]))


def _sharers(areas: Indices) -> Floats:
    """An area is one observation, however many points share it."""
    return np.bincount(areas)[areas].astype(float)


def _expected(prior: Source | None, measure: Measure, at_km: Floats) -> Floats:
    return prior.predict(measure.from_source, at_km) if prior else np.zeros(len(at_km))


def _converted(source: Source, measure: Measure, intensities: Floats, at_km: Floats) -> Floats:
    terms = conversion_terms(intensities - 5, source.magnitude, source.hypocentral_km(at_km))
    values = combine(measure.from_class, terms)
    if not source.is_located:
        # A guessed source is under the strongest station, but the real one may be larger and far out at sea.
        values = np.maximum(values, combine(measure.from_class_alone, terms[:2]))
    return values + measure.offset
