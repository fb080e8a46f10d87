"""The five damage states of a gravity quay, and what each costs (Shibasaki, Tables 1 and 3)."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from portquake.berths.register import Berth
from portquake.records import Floats

STATES = 5
STAGE_DAYS = 180.0
DAYS_OUT = STAGE_DAYS * np.arange(STATES)


@dataclass(frozen=True)
class StateCurves:
    """For each state from 1 up, the chance of it or worse is Φ(ln(x / median) / ζ) (equation 9)."""

    medians: tuple[float, ...]
    zetas: tuple[float, ...]

    def exceedance(self, intensity: ArrayLike) -> Floats:
        """Return the curves as they are, states along the last axis. They may cross."""
        ratio = np.maximum(np.asarray(intensity, float), 1e-9)[..., None] / self.medians
        return np.asarray(special.ndtr(np.log(ratio) / self.zetas))

    def probabilities(self, intensity: ArrayLike) -> Floats:
        """Return each state's chance. Where curves cross, the milder state's is raised to the worse one's."""
        reached = np.maximum.accumulate(self.exceedance(intensity)[..., ::-1], axis=-1)[..., ::-1]
        return np.asarray(0.0 - np.diff(reached, prepend=1.0, append=0.0, axis=-1))


# By whether the ground is improved, and by design seismic coefficient.
CurveTable = Mapping[tuple[bool, float], StateCurves]


@dataclass(frozen=True, eq=False)
class BerthState:
    """``basis`` is "estimated" or "inspected" or, with no ``probabilities``, why there are none."""

    berth: Berth
    basis: str
    probabilities: Floats | None = None
    pga_gal: float | None = None

    @property
    def repair_cost_kyen(self) -> float | None:
        costs = self.berth.length_m * repair_kyen_per_m(self.berth.depth_m)
        return None if self.probabilities is None else float(self.probabilities @ costs)

    @property
    def downtime_days(self) -> float | None:
        return None if self.probabilities is None else float(self.probabilities @ DAYS_OUT)


def repair_kyen_per_m(depth_m: float) -> Floats:
    """Return each state's cost, in thousands of yen of about the year 2000."""
    return np.array([0, 290, 166.28 * depth_m - 112.07, 193.54 * depth_m + 28.614, 10_000])


def curves_for(table: CurveTable, improved: bool, kh: float) -> StateCurves:
    """Return the curves of the tabulated coefficient at or below ``kh``."""
    return table[improved, max(key for _, key in table if key <= kh + 1e-9)]


def berth_state(
    berth: Berth, pga_gal: float | None, curves: CurveTable | StateCurves, inspected: int | None = None
) -> BerthState:
    """Return a berth's states from the bundled table of curves, or from one fitted set."""
    if inspected is not None:
        return BerthState(berth, "inspected", np.eye(STATES)[inspected], pga_gal)
    if berth.structure != "gravity":
        return BerthState(berth, "not_gravity")
    if pga_gal is None:
        return BerthState(berth, "no_pga")
    if not isinstance(curves, StateCurves):
        if berth.kh is None or berth.improved is None:
            return BerthState(berth, "no_design", None, pga_gal)
        curves = curves_for(curves, berth.improved, berth.kh)
    return BerthState(berth, "estimated", curves.probabilities(pga_gal), pga_gal)
