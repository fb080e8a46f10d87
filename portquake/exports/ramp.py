"""The one colour scale for probability.

It darkens steadily, so it reads in grey and with any colour vision, and it has no green to say "safe".
"""

import numpy as np

STOPS = ("#fdf2c5", "#f9c267", "#ec7f43", "#c13b52", "#641457")

_CHANNELS = np.array([list(bytes.fromhex(stop[1:])) for stop in STOPS]).T


def ramp(probability: float) -> str:
    """Return a probability's colour.

    >>> ramp(0), ramp(1)
    ('#fdf2c5', '#641457')
    """
    at = np.linspace(0, 1, len(STOPS))
    return "#" + "".join(f"{round(np.interp(probability, at, channel)):02x}" for channel in _CHANNELS)
