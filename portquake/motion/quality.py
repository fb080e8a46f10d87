"""Signs that a record does not show the ground's real motion. The thresholds are ours."""

import numpy as np

from portquake.records import Floats

# Below this, a few equal samples at the peak come from rounding rather than from a full scale.
_LEAST_CLIPPED_GAL = 20.0
_NEAR_FULL_SCALE_GAL = 900.0
_SPIKE_RATIO = 3.0
_DEAD_RATIO = 0.01
_TAIL_S = 10.0
_TAIL_SHARE = 0.02
_WEAK_PSI = 3.0


def is_clipped(gal: Floats, peak: int) -> bool:
    """Say whether the peak is flat for three samples or, near 1 g and above, is met again and again."""
    top = float(gal[peak])
    if abs(top) < _LEAST_CLIPPED_GAL:
        return False
    at_top = np.flatnonzero(gal == top)
    if len(at_top) >= 3 and (at_top[2:] - at_top[:-2] == 2).any():
        return True
    return abs(top) >= _NEAR_FULL_SCALE_GAL and int(np.count_nonzero(np.abs(gal) > 0.99 * abs(top))) >= 8


def is_spike(gal: Floats, peak: int, dt_s: float) -> bool:
    """Say whether the peak stands alone, far above everything within half a second of it."""
    reach = max(4, round(0.5 / dt_s))
    around = np.concatenate((gal[max(0, peak - reach) : max(0, peak - 2)], gal[peak + 3 : peak + reach]))
    return bool(abs(gal[peak]) > _SPIKE_RATIO * np.abs(around).max(initial=0))


def is_dead(span_gal: float, widest_span_gal: float) -> bool:
    """Say whether a channel stayed flat, or nearly so beside the record's liveliest channel."""
    return span_gal <= _DEAD_RATIO * widest_span_gal


def ends_while_shaking(gal: Floats, velocity_cm_s: Floats, psi: float, dt_s: float) -> bool:
    """Say whether PSI was still growing when the record stopped.

    Complete strong records hold under 0.6% of their PSI² in their last ten seconds; 2% is flagged.
    """
    end = _live_length(gal)
    window = max(1, min(round(_TAIL_S / dt_s), end // 8))
    tail = velocity_cm_s[end - window : end]
    if float(np.square(tail).mean()) * _TAIL_S <= _TAIL_SHARE * psi**2:
        return False
    # A weak record's velocity is mostly coda and noise, so its acceleration must still be high too.
    return psi >= _WEAK_PSI or bool(np.abs(gal[end - window : end]).max() > 0.3 * np.abs(gal).max())


def _live_length(gal: Floats) -> int:
    """Return the length without the constant padding that would hide a cut."""
    if gal[-1] != gal[-2]:
        return len(gal)
    moving = np.flatnonzero(gal != gal[-1])
    return int(moving[-1]) + 1 if len(moving) else len(gal)
