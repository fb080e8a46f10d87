"""The calculations that have a stated time, on synthetic input."""

import numpy as np

from benchmarks.common import timed
from portquake import bundled
from portquake.fragility.posterior import fit_posterior
from portquake.ports.register import Port, Register
from portquake.records import Position, Reading, Site
from portquake.triage.assessment import ESTIMATOR, assess

RANDOM = np.random.default_rng(0)


def scattered(count):
    return [Position(*point) for point in RANDOM.uniform((32, 131), (40, 141), (count, 2)).tolist()]


def estimates():
    stations, at, ln_psi = scattered(1700), scattered(1000), RANDOM.normal(2, 1, 1700)
    print(f"1,000 ports from 1,700 stations: {timed(lambda: ESTIMATOR.estimate(stations, ln_psi, at)):.2f} s")
    readings = [Reading(Site(f"S{i}", position=p), float(np.exp(ln_psi[i]))) for i, p in enumerate(stations)]
    register = Register(tuple(Port(f"P{i}", "", f"P{i}", p) for i, p in enumerate(at)))
    posterior = fit_posterior("nilim", bundled.calibration())
    print(
        f"  with probabilities, bands and ranks: {timed(lambda: assess(readings, register, posterior)):.2f} s"
    )


if __name__ == "__main__":
    estimates()
