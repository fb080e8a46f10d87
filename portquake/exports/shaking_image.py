"""The estimated shaking as a picture to lay over the map."""

import io
from dataclasses import dataclass

import numpy as np
from PIL import Image

from portquake.ports.shaking import Field, observed_field
from portquake.records import Position
from portquake.triage.assessment import ESTIMATOR, Assessment

# From each PSI up. Grey, because the warm colours mean probability and blue is the sea.
SHADES = {0: "#d8d4cc", 10: "#a8a49c", 25: "#75726c", 50: "#403e3b", 100: "#000000"}

_CELLS = 20_000
_CELLS_AT_ONCE = 2000
_SMOOTHING = 4
_KM_PER_DEGREE = 111.2


@dataclass(frozen=True)
class Extent:
    south: float
    west: float
    north: float
    east: float


def extent(field: Field) -> Extent | None:
    """Return the box that holds everything within reach of a station."""
    if not field.positions:
        return None
    lats, lons = np.array([(p.lat, p.lon) for p in field.positions]).T
    margin = 1.05 * ESTIMATOR.reach_km / _KM_PER_DEGREE
    south, north = np.clip((lats.min() - margin, lats.max() + margin), -80, 80).tolist()
    margin /= np.cos(np.radians(max(-south, north)))
    return Extent(south, float(lons.min() - margin), north, float(lons.max() + margin))


def shaking_png(assessment: Assessment) -> bytes:
    """Return the median estimate of PSI over ``extent``, clear wherever no station is within reach."""
    field = observed_field(assessment.stations)
    image = Image.new("RGBA", (1, 1))
    if box := extent(field):
        ln_psi, nearest_km = (_enlarged(grid) for grid in _grids(field, box))
        palette = np.array([[*bytes.fromhex(colour[1:]), 255] for colour in SHADES.values()], np.uint8)
        pixels = palette[np.digitize(np.exp(ln_psi), list(SHADES)) - 1]
        pixels[nearest_km > ESTIMATOR.reach_km] = 0
        image = Image.fromarray(pixels)
    out = io.BytesIO()
    image.save(out, "PNG")
    return out.getvalue()


def _grids(field: Field, box: Extent) -> list[np.ndarray]:
    # The map stretches the picture evenly in Mercator's y, so its rows are spaced in that.
    top, bottom = np.arcsinh(np.tan(np.radians((box.north, box.south))))
    rows = int(np.clip(np.sqrt(_CELLS * (top - bottom) / np.radians(box.east - box.west)), 10, 2000))
    columns = _CELLS // rows
    lats = np.degrees(np.arctan(np.sinh(top + (bottom - top) * (np.arange(rows) + 0.5) / rows)))
    lons = box.west + (box.east - box.west) * (np.arange(columns) + 0.5) / columns
    cells = [Position(lat, lon) for lat in lats.tolist() for lon in lons.tolist()]
    parts = [
        ESTIMATOR.krige(field.positions, cells[i : i + _CELLS_AT_ONCE])
        for i in range(0, len(cells), _CELLS_AT_ONCE)
    ]
    values = [part.ln_mean(field.ln_psi) for part in parts], [part.distances_km[:, 0] for part in parts]
    return [np.concatenate(pieces).reshape(rows, columns) for pieces in values]


def _enlarged(grid: np.ndarray) -> np.ndarray:
    size = (_SMOOTHING * grid.shape[1], _SMOOTHING * grid.shape[0])
    return np.asarray(Image.fromarray(grid.astype(np.float32)).resize(size, Image.Resampling.BILINEAR))
