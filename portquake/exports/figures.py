"""Figures as people read them, the same on every screen and in every file."""

import math

NOTHING = "–"
# The same in either language.
DRILL_MARK = "訓練 / DRILL"


def percent(probability: float) -> str:
    """Write a probability. Only an inspection gives exactly 0 or 1, and only that shows as certain.

    >>> percent(0.996), percent(0.004), percent(0.72), percent(1)
    ('>99%', '<1%', '72%', '100%')
    """
    if 0 < probability < 0.01:
        return "<1%"
    return ">99%" if 0.99 < probability < 1 else f"{probability:.0%}"


def band_text(low: float, high: float) -> str:
    """Write a band.

    >>> band_text(0.53, 0.87), band_text(0.995, 0.999)
    ('53–87%', '>99%')
    """
    first, last = percent(low), percent(high)
    # Without the spaces, "98–>99%" reads as an arrow.
    dash = " – " if last.startswith(">") else "–"
    return first if first == last else f"{first.removesuffix('%')}{dash}{last}"


def psi_text(psi: float) -> str:
    """Write a PSI, never rounded up into a class that it is not in.

    >>> psi_text(49.97), psi_text(64.46), psi_text(0.034)
    ('49.9', '64.5', '0.03')
    """
    if psi < 1:
        return f"{psi:.2f}"
    return f"{math.floor(round(psi, 9) * 10) / 10:.1f}" if round(psi, 1) in (10, 25, 50) else f"{psi:.1f}"


def decimal(value: float | None, digits: int = 1) -> str:
    return NOTHING if value is None else f"{value:,.{digits}f}"


def chance_of_trials(share: float) -> str:
    """Write a share of simulated trials, none or all of which is still no certainty."""
    return percent(min(max(share, 1e-6), 1 - 1e-6))
