"""Great-circle distances."""

from collections.abc import Sequence

import numpy as np

from portquake.records import Floats, Position

EARTH_RADIUS_KM = 6371.0


def distances_km(rows: Sequence[Position], columns: Sequence[Position]) -> Floats:
    """Return the distance from each of ``rows`` to each of ``columns``."""
    return between_km(unit_vectors(rows), unit_vectors(columns))


def distance_km(a: Position, b: Position) -> float:
    """Return one distance.

    >>> round(distance_km(Position(35, 135), Position(36, 135)), 1)
    111.2
    """
    return float(distances_km([a], [b])[0, 0])


def unit_vectors(positions: Sequence[Position]) -> Floats:
    return _directions(*np.reshape([(p.lat, p.lon) for p in positions], (-1, 2)).T)


def points_km(positions: Sequence[Position]) -> Floats:
    """Return each position as a point in space, from the earth's centre."""
    return EARTH_RADIUS_KM * unit_vectors(positions)


def degrees_to_km(lats: Floats, lons: Floats) -> Floats:
    """Return ``points_km`` for arrays of coordinates."""
    return EARTH_RADIUS_KM * _directions(lats, lons)


def _directions(lats: Floats, lons: Floats) -> Floats:
    lat, lon = np.radians(lats), np.radians(lons)
    return np.column_stack((np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)))


def chords_km(rows: Floats, columns: Floats) -> Floats:
    """Return the straight distances between two sets of ``points_km``, or two stacks of such sets.

    A chord is 0.1% short of the arc at 1,000 km, and any covariance that is valid in space is valid on it.
    """
    return np.asarray(np.sqrt(np.maximum(2 * (EARTH_RADIUS_KM**2 - rows @ np.swapaxes(columns, -1, -2)), 0)))


def between_km(rows: Floats, columns: Floats) -> Floats:
    """Return the distances between two sets of unit vectors, or two stacks of such sets."""
    cosines = np.clip(rows @ np.swapaxes(columns, -1, -2), -1, 1)
    return np.asarray(EARTH_RADIUS_KM * np.arccos(cosines))
