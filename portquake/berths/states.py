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

# A standard normal variable on a grid, fine enough for the steepest curve under the widest estimate.
_Z = np.linspace(-6, 6, 241)
_Z_WEIGHTS = special.softmax(-(_Z**2) / 2)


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

    def averaged(self, median: float, ln_sd: float) -> Floats:
        """Return each state's chance over a lognormal intensity (ours). A curve's ζ² gains ``ln_sd``²."""
        if not ln_sd:
            return self.probabilities(median)
        return np.asarray(_Z_WEIGHTS @ self.probabilities(median * np.exp(ln_sd * _Z)))

    def states_at(self, ln_intensity: Floats, frailty: Floats) -> np.ndarray:
        """Return the worst state reached at each intensity, by a berth with a standard normal ``frailty``."""
        states = np.zeros(len(ln_intensity), np.int8)
        for state, (median, zeta) in enumerate(zip(self.medians, self.zetas, strict=True), 1):
            states[ln_intensity + zeta * frailty > np.log(median)] = state
        return states


# By whether the ground is improved, and by design seismic coefficient.
CurveTable = Mapping[tuple[bool, float], StateCurves]


@dataclass(frozen=True, eq=False)
class BerthState:
    """``basis`` is "estimated" or "inspected" or, with no ``probabilities``, why there are none.

    With a ``pga_ln_sd``, ``pga_gal`` is the median of an estimate, which may call no berth sound.
    """

    berth: Berth
    basis: str
    probabilities: Floats | None = None
    pga_gal: float | None = None
    pga_ln_sd: float = 0.0
    curves: StateCurves | None = None

    @property
    def rests_on_estimate(self) -> bool:
        return self.pga_ln_sd > 0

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
    berth: Berth,
    pga_gal: float | None,
    curves: CurveTable | StateCurves,
    inspected: int | None = None,
    pga_ln_sd: float = 0.0,
) -> BerthState:
    """Return a berth's states from the bundled table of curves, or from one fitted set."""
    # Curves are fitted to inspected berths' PGA, so only a measurement is kept beside one.
    measured_gal = None if pga_ln_sd else pga_gal
    if inspected is not None:
        return BerthState(berth, "inspected", np.eye(STATES)[inspected], measured_gal)
    if berth.structure != "gravity":
        return BerthState(berth, "not_gravity")
    if pga_gal is None:
        return BerthState(berth, "no_pga")
    if not isinstance(curves, StateCurves):
        if berth.kh is None or berth.improved is None:
            return BerthState(berth, "no_design", None, measured_gal)
        curves = curves_for(curves, berth.improved, berth.kh)
    return BerthState(berth, "estimated", curves.averaged(pga_gal, pga_ln_sd), pga_gal, pga_ln_sd, curves)
