"""What each port's figure rests on, and what was felt around it."""

from dataclasses import dataclass, replace

import numpy as np

from portquake.intensities import AreaIntensity, rank
from portquake.ports.field.classes import Classes
from portquake.ports.field.layer import REACH_KM, Layer
from portquake.ports.field.process import Mask, Solution
from portquake.ports.field.source import Source
from portquake.ports.geodesy import chords_km
from portquake.ports.shaking import Evidence, Field, IntensitySupport, PgaEstimate, Shaking, Support
from portquake.records import Floats

# Stations that count for less are not worth listing, but for the nearest.
_LEAST_LISTED_WEIGHT = 0.02
# A station this near is listed whatever its weight, if it is strong, unreported or overruled.
_ALARMING_KM = 20.0
_ALARMING_INTENSITY = 4.5


@dataclass(frozen=True, eq=False)
class Grounds:
    """An entry of each list for each port. Stations are in order of distance."""

    supports: list[list[Support]]
    intensities: list[list[IntensitySupport]]
    areas: list[AreaIntensity | None]
    is_near_area: list[bool]
    prior: Source | None
    lists_stations: bool

    @classmethod
    def at(
        cls, at_km: Floats, solution: Solution, readings: Field, classes: Classes, layer: Layer
    ) -> "Grounds":
        """The observations are numbered as in a layer: the readings, the intensity stations, the areas."""
        first, last = len(readings.stations), len(readings.stations) + len(classes.stations)
        indices, is_near = solution.indices, solution.distances_km <= REACH_KM
        supports: list[list[Support]] = [[] for _ in at_km]
        for row, index, weight, away_km in _listed(solution, indices < first):
            supports[row].append(Support(readings.stations[index], weight, away_km))
        found: list[dict[int, IntensitySupport]] = [{} for _ in at_km]
        for row, index, away_km in _alarming(at_km, classes, ~layer.process.is_used[first:last]):
            found[row][index] = IntensitySupport(classes.stations[index], 0.0, away_km)
        for row, index, weight, away_km in _listed(solution, (indices >= first) & (indices < last)):
            found[row][index - first] = IntensitySupport(classes.stations[index - first], weight, away_km)
        intensities = [sorted(each.values(), key=lambda support: support.distance_km) for each in found]
        is_area = (indices >= last) & (
            indices < last + classes.network.stands_for_area[classes.area_rows].sum()
        )
        is_near_area = np.asarray((is_near & is_area).any(axis=1)).tolist()
        return cls(
            supports, intensities, _areas(at_km, classes), is_near_area, layer.prior, classes.lists_stations
        )

    def estimate(self, row: int, psi: float, ln_sd: float, pga: PgaEstimate | None) -> Shaking:
        return Shaking(
            "estimated",
            psi,
            ln_sd,
            tuple(self.supports[row]),
            evidence=self._evidence(row),
            intensities=tuple(self.intensities[row]),
            area=self.areas[row],
            pga_estimate=pga,
            uses_source=self.prior is not None,
            source_limits=self.prior.limits if self.prior else frozenset(),
        )

    def beside(self, row: int, measured: Shaking) -> Shaking:
        """Return a measurement with what was felt around it, which has no weight in it."""
        around = tuple(replace(support, weight=0.0) for support in self.intensities[row])
        return replace(measured, intensities=around, area=self.areas[row])

    def _evidence(self, row: int) -> Evidence:
        if any((support.distance_km or 0) <= REACH_KM for support in self.supports[row][:1]):
            return "psi"
        if any(support.weight and support.distance_km <= REACH_KM for support in self.intensities[row]):
            return "intensity"
        if self.areas[row] or self.is_near_area[row]:
            return "area"
        if self.prior and not self.prior.is_located:
            return "intensity" if self.lists_stations else "area"
        return "source"


def _listed(solution: Solution, is_of_kind: Mask) -> list[tuple[int, int, float, float]]:
    """Return the row, index, weight and distance of the neighbours worth naming, if any is within reach."""
    away_km = np.where(is_of_kind, solution.distances_km, np.inf)
    nearest_km = away_km.min(axis=1, initial=np.inf, keepdims=True)
    counts = np.isfinite(away_km) & (np.abs(solution.weights) >= _LEAST_LISTED_WEIGHT)
    is_listed = (nearest_km <= REACH_KM) & (counts | (away_km == nearest_km))
    columns = (np.nonzero(is_listed)[0], solution.indices[is_listed], solution.weights[is_listed])
    return list(zip(*(column.tolist() for column in (*columns, away_km[is_listed])), strict=True))


def _alarming(at_km: Floats, classes: Classes, is_overruled: Mask) -> list[tuple[int, int, float]]:
    """Return the row, index and distance of a port's nearest unreported, strong and overruled station."""
    found: list[tuple[int, int, float]] = []
    is_strong = ~classes.at_least & (classes.values >= _ALARMING_INTENSITY)
    for kind in (classes.at_least, is_strong, is_overruled):
        if (members := np.flatnonzero(kind)).size:
            away_km = chords_km(at_km, classes.points_km[members])
            nearest, nearest_km = members[away_km.argmin(axis=1)], away_km.min(axis=1)
            rows = np.flatnonzero(nearest_km <= _ALARMING_KM)
            found += zip(rows.tolist(), nearest[rows].tolist(), nearest_km[rows].tolist(), strict=True)
    return found


def _areas(at_km: Floats, classes: Classes) -> list[AreaIntensity | None]:
    if not classes.areas:
        return [None] * len(at_km)
    listed = (
        [classes.areas[c] for c in sorted(codes) if c in classes.areas]
        for codes in classes.network.areas_at(at_km)
    )
    return [max(areas, key=lambda area: rank(area.level), default=None) for areas in listed]
