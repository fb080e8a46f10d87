"""The two frequency responses, and the transform length that they are applied at."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

F0_HZ = 1 / 6
DAMPING = 0.552
F1_HZ = 0.1

_JMA_HIGH_CUT = (0.000155, 0.00134, 0.009664, 0.0557, 0.241, 0.694, 1.0)


@lru_cache(maxsize=512)
def fast_length(samples: int) -> int:
    """Return the least even length, not below ``samples``, with no prime factor above 5.

    ``scipy.fft`` has this too, but importing it takes as long as measuring 250 stations.

    >>> fast_length(21_900)
    22500
    """
    odd_parts: list[int] = [3**a * 5**b for a in range(14) for b in range(10)]
    return min(odd << max(1, (-(-samples // odd) - 1).bit_length()) for odd in odd_parts)


@lru_cache(maxsize=8)
def velocity_response(length: int, dt_s: float) -> NDArray[np.complex64]:
    """Return what turns a spectrum of acceleration into one of filtered velocity.

    H(f) / (2πif), with the port network's fixed filter
    H(f) = 1 / (1 − (f0/f)² − 2i·h·f0/f) / sqrt(1 + (f1/f)²).
    """
    f = np.fft.rfftfreq(length, dt_s)[1:]
    fixed = 1 / (1 - (F0_HZ / f) ** 2 - 2j * DAMPING * F0_HZ / f) / np.sqrt(1 + (F1_HZ / f) ** 2)
    return np.append(0, fixed / (2j * np.pi * f)).astype(np.complex64)


@lru_cache(maxsize=8)
def intensity_response(length: int, dt_s: float) -> NDArray[np.complex64]:
    """Return JMA's filter: the period effect, a high cut at 10 Hz and a low cut at 0.5 Hz."""
    f = np.fft.rfftfreq(length, dt_s)[1:]
    high_cut = 1 / np.polyval(_JMA_HIGH_CUT, (f / 10) ** 2)
    low_cut = 1 - np.exp(-((f / 0.5) ** 3))
    return np.append(0, np.sqrt(high_cut * low_cut / f)).astype(np.complex64)
