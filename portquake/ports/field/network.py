"""JMA's areas, as the stations that stand in them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import spatial

from portquake.intensities import IntensityStation
from portquake.ports.field.process import Indices, Mask
from portquake.ports.geodesy import points_km
from portquake.records import Floats

# An area's class is spread over one of its stations in each cube of this size.
_CELL_KM = 35.0
# A point is in its nearest station's area, and may be in that of any other that is hardly further.
_BORDER_KM = 3.0
_OUTSIDE_KM = 30.0
_CANDIDATES = 4


@dataclass(frozen=True, eq=False)
class Network:
    """The open stations. ``areas`` gives each one's place in ``codes``."""

    codes: tuple[str, ...]
    points_km: Floats
    areas: Indices
    stands_for_area: Mask
    tree: spatial.KDTree

    def areas_at(self, at_km: Floats) -> list[set[str]]:
        """Return the codes of the areas that each point may be in."""
        away_km, found = map(np.asarray, self.tree.query(at_km, _CANDIDATES))
        is_near = away_km <= np.minimum(away_km[:, :1] + _BORDER_KM, _OUTSIDE_KM)
        codes = [self.codes[area] for area in self.areas[found[is_near]].tolist()]
        ends = is_near.sum(axis=1).cumsum().tolist()
        return [set(codes[start:end]) for start, end in zip([0, *ends], ends, strict=False)]


def expected_highest(intensities: Floats, groups: Indices, site_sd: float) -> Floats:
    """Return, for each station, about what the highest reading of its group will be.

    A soft maximum: of 20 like stations it gives 1.5 standard deviations more, where normal order
    statistics give 1.9. The shortfall errs towards stronger shaking at the others.
    """
    softness, top = site_sd / 2, intensities.max(initial=0.0)
    sums = np.bincount(groups, np.exp(np.maximum((intensities - top) / softness, -600)))
    return np.asarray(top + softness * np.log(sums[groups]))


@dataclass(frozen=True, eq=False)
class _Table:
    """A table as a cache's key, by identity: hashing its rows takes longer than a small earthquake."""

    rows: Sequence[IntensityStation]

    def __hash__(self) -> int:
        return id(self.rows)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Table) and other.rows is self.rows


def network_of(stations: tuple[IntensityStation, ...]) -> Network:
    return _network(_Table(stations))


@lru_cache(maxsize=4)
def _network(table: _Table) -> Network:
    stations = [station for station in table.rows if station.is_open and station.area_code]
    points = points_km([station.position for station in stations])
    codes, areas = np.unique([station.area_code for station in stations], return_inverse=True)
    _, first = np.unique(np.column_stack((areas, points // _CELL_KM)), axis=0, return_index=True)
    stands_for_area = np.isin(np.arange(len(stations)), first)
    return Network(tuple(codes.tolist()), points, areas, stands_for_area, spatial.KDTree(points))
