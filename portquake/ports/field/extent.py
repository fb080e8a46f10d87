"""The part of the map that is worth shading."""

from dataclasses import dataclass

import numpy as np

from portquake.ports.geodesy import EARTH_RADIUS_KM
from portquake.records import Floats

# With a source there is a figure everywhere, so a picture needs a level at which to end.
LEAST_DRAWN_PSI = 3.0

_KM_PER_DEGREE = np.radians(EARTH_RADIUS_KM)


@dataclass(frozen=True)
class Extent:
    """A box, in degrees."""

    south: float
    west: float
    north: float
    east: float


JAPAN = Extent(23.0, 122.0, 46.5, 149.0)


def box_around(points_km: Floats, margin_km: float) -> Extent | None:
    """Return the box that holds everything within a distance of some points."""
    if not len(points_km):
        return None
    x, y, z = points_km.T
    lats, lons = np.degrees((np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)))
    margin = margin_km / _KM_PER_DEGREE
    south, north = np.clip((lats.min() - margin, lats.max() + margin), -80, 80).tolist()
    margin /= np.cos(np.radians(max(-south, north)))
    return Extent(south, float(lons.min() - margin), north, float(lons.max() + margin))


def lattice(box: Extent, step_deg: float) -> tuple[Floats, Floats]:
    """Return the latitudes and longitudes of points that fill a box."""
    lats, lons = np.meshgrid(
        np.arange(box.south, box.north, step_deg), np.arange(box.west, box.east, step_deg)
    )
    return lats.ravel(), lons.ravel()
