"""The estimated shaking as a picture to lay over the map."""

import io
from dataclasses import astuple

import numpy as np
from PIL import Image

from portquake.ports.field import LEAST_DRAWN_PSI, Extent, ShakingField
from portquake.records import Floats
from portquake.triage.assessment import Assessment

# From each PSI up. Grey, because the warm colours mean probability and blue is the sea.
SHADES = {0: "#d8d4cc", 10: "#a8a49c", 25: "#75726c", 50: "#403e3b", 100: "#000000"}

_CELLS = 20_000
_SMOOTHING = 4


def extent(assessment: Assessment) -> Extent | None:
    """Return the box that holds all that is worth shading, in any of its earthquakes."""
    boxes = [astuple(field.extent) for field in assessment.fields if field.extent]
    if not boxes:
        return None
    souths, wests, norths, easts = zip(*boxes, strict=True)
    return Extent(min(souths), min(wests), max(norths), max(easts))


def shaking_png(assessment: Assessment) -> bytes:
    """Return the largest median estimate of PSI over ``extent``, clear where it is unknown or slight."""
    image = Image.new("RGBA", (1, 1))
    if box := extent(assessment):
        lats, lons = _grid(box)
        largest = np.fmax.reduce([_drawn(field, lats, lons) for field in assessment.fields if field.extent])
        is_known = ~np.isnan(largest)
        # Smoothing must not darken or lighten the edge of what is known, so the weight is divided out.
        known = _enlarged(is_known)
        ln_psi = _enlarged(np.where(is_known, largest, 0)) / np.maximum(known, 1e-6)
        palette = np.array([[*bytes.fromhex(colour[1:]), 255] for colour in SHADES.values()], np.uint8)
        pixels = palette[np.digitize(np.exp(ln_psi), list(SHADES)) - 1]
        pixels[known < 0.5] = 0
        image = Image.fromarray(pixels)
    out = io.BytesIO()
    image.save(out, "PNG")
    return out.getvalue()


def _drawn(field: ShakingField, lats: Floats, lons: Floats) -> Floats:
    ln_psi = field.median_ln_psi(lats, lons)
    return np.where(ln_psi >= np.log(LEAST_DRAWN_PSI), ln_psi, np.nan) if field.psi.prior else ln_psi


def _grid(box: Extent) -> tuple[Floats, Floats]:
    # The map stretches the picture evenly in Mercator's y, so its rows are spaced in that.
    top, bottom = np.arcsinh(np.tan(np.radians((box.north, box.south))))
    rows = int(np.clip(np.sqrt(_CELLS * (top - bottom) / np.radians(box.east - box.west)), 10, 2000))
    columns = _CELLS // rows
    lats = np.degrees(np.arctan(np.sinh(top + (bottom - top) * (np.arange(rows) + 0.5) / rows)))
    lons = box.west + (box.east - box.west) * (np.arange(columns) + 0.5) / columns
    return lats[:, None], lons[None, :]


def _enlarged(grid: np.ndarray) -> np.ndarray:
    size = (_SMOOTHING * grid.shape[1], _SMOOTHING * grid.shape[0])
    return np.asarray(Image.fromarray(grid.astype(np.float32)).resize(size, Image.Resampling.BILINEAR))
