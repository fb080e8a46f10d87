"""The one colour scale for probability.

It darkens steadily, so it reads in grey and with any colour vision, and it has no green to say "safe".
On a dark ground its worst end would sink out of sight, so there the same hues grow more vivid instead.
"""

import numpy as np

STOPS = ("#fdf2c5", "#f9c267", "#ec7f43", "#c13b52", "#641457")
STOPS_ON_DARK = ("#a19c88", "#d6b067", "#ff9a4d", "#ff7070", "#ff62b0")

_CHANNELS = {
    on_dark: np.array([list(bytes.fromhex(stop[1:])) for stop in stops]).T
    for on_dark, stops in ((False, STOPS), (True, STOPS_ON_DARK))
}
_AT = np.linspace(0, 1, len(STOPS))


def ramp(probability: float, *, on_dark: bool = False) -> str:
    """Return a probability's colour.

    >>> ramp(0), ramp(1), ramp(1, on_dark=True)
    ('#fdf2c5', '#641457', '#ff62b0')
    """
    return "#" + "".join(f"{round(np.interp(probability, _AT, c)):02x}" for c in _CHANNELS[on_dark])
