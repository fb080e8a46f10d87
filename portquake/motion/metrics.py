"""PSI and JMA intensity of one record, from one forward and one inverse transform."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from portquake.motion.filters import fast_length, intensity_response, velocity_response
from portquake.records import Floats

# NumPy transforms four single-precision rows at once, in less time than it takes over two or three.
_ROWS = 4
_INTENSITY_DURATION_S = 0.3


@dataclass(frozen=True, eq=False)
class Motion:
    """A record's measures. ``velocity_cm_s`` is of the horizontal ``component`` that gave the PSI."""

    psi: float
    intensity: float | None
    component: int
    velocity_cm_s: Floats


def measure_motion(horizontals: Sequence[Floats], vertical: Floats | None, dt_s: float) -> Motion:
    """Measure one or two horizontals and a vertical, in gal and with their means removed.

    PSI = sqrt(∫ v² dt) in cm/s^0.5 (Miyata et al. 2025, equation 1), for the larger horizontal.
    Intensity needs all three components.

    A sine of velocity amplitude V that lasts T has PSI = V·sqrt(T/2), here 10·sqrt(50):

    >>> time_s = np.arange(10_000) * 0.01
    >>> gal = 10 * 2 * np.pi * 5 * np.sin(2 * np.pi * 5 * time_s)
    >>> round(measure_motion([gal], None, 0.01).psi, 1)
    70.7
    """
    components = [*horizontals] if vertical is None else [*horizontals, vertical]
    length = fast_length(max(map(len, components)))
    rows = np.zeros((_ROWS, length), np.float32)
    for row, component in zip(rows, components, strict=False):
        row[: len(component)] = component
    # Any norm but "forward" makes NumPy compute in double precision, at a quarter of the speed.
    spectra = np.fft.rfft(rows, norm="forward")

    velocities = spectra[: len(horizontals)] * velocity_response(length, dt_s)
    parts = velocities.view(np.float32)
    # Parseval: ∫ v² dt = T·Σ|V|², where each positive frequency stands for its negative too.
    energies = 2 * length * dt_s * np.einsum("ij,ij->i", parts, parts)
    strongest = int(energies.argmax())

    spectra[:3] *= intensity_response(length, dt_s)
    spectra[3] = velocities[strongest]
    np.fft.irfft(spectra, length, out=rows)  # type: ignore[arg-type]
    return Motion(
        psi=math.sqrt(energies[strongest]),
        intensity=_intensity(rows[:3], length, dt_s) if len(components) == 3 else None,
        component=strongest,
        velocity_cm_s=rows[3, : len(horizontals[strongest])] * np.float32(length),
    )


def _intensity(filtered: Floats, scale_gal: float, dt_s: float) -> float | None:
    """Return 2·log10(a) + 0.94, where the filtered vector exceeds a for 0.3 s in total."""
    squares = np.einsum("ij,ij->j", filtered, filtered)
    rank = -max(1, round(_INTENSITY_DURATION_S / dt_s))
    squares.partition(rank)
    level_gal = math.sqrt(squares[rank]) * scale_gal
    return reported_intensity(2 * math.log10(level_gal) + 0.94) if level_gal else None


def reported_intensity(raw: float) -> float:
    """Round to two decimals and then cut to one, as JMA does.

    >>> reported_intensity(5.494), reported_intensity(5.496)
    (5.4, 5.5)
    """
    return math.floor(raw * 100 + 0.5) // 10 / 10
