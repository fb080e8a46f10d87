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
    lat, lon = np.radians([(p.lat, p.lon) for p in positions]).reshape(-1, 2).T
    return np.column_stack((np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)))


def between_km(rows: Floats, columns: Floats) -> Floats:
    """Return the distances between two sets of unit vectors, or two stacks of such sets."""
    cosines = np.clip(rows @ np.swapaxes(columns, -1, -2), -1, 1)
    return np.asarray(EARTH_RADIUS_KM * np.arccos(cosines))
