"""The calculations that have a stated time, on synthetic input."""

import resource
import subprocess
import sys
import tempfile
import time
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np

from benchmarks.common import ROOT, timed
from portquake import bundled
from portquake.berths.berthing import Quay, simulate_quay
from portquake.berths.freight import Distances, Flow
from portquake.berths.loss import Cargo, estimate_losses
from portquake.berths.register import Berth
from portquake.berths.states import berth_state
from portquake.fragility.posterior import fit_posterior
from portquake.ports.gaussian_process import GaussianProcess
from portquake.ports.register import Port, Register
from portquake.records import Position, Reading, Site
from portquake.triage.assessment import assess

RANDOM = np.random.default_rng(0)


def scattered(count):
    return [Position(*point) for point in RANDOM.uniform((32, 131), (40, 141), (count, 2)).tolist()]


def estimates():
    stations, at, ln_psi = scattered(1700), scattered(1000), RANDOM.normal(2, 1, 1700)
    print(
        f"1,000 ports from 1,700 stations: {timed(lambda: GaussianProcess().estimate(stations, ln_psi, at)):.2f} s"
    )
    readings = [Reading(Site(f"S{i}", position=p), float(np.exp(ln_psi[i]))) for i, p in enumerate(stations)]
    register = Register(tuple(Port(f"P{i}", "", f"P{i}", p) for i, p in enumerate(at)))
    posterior = fit_posterior("nilim", bundled.calibration())
    print(
        f"  with probabilities, bands and ranks: {timed(lambda: assess(readings, register, posterior)):.2f} s"
    )


def surrogate():
    """Time the whole command, from files, with noise so that it has to keep its most modes."""
    shapes, histories = RANDOM.standard_normal((10_000, 30)), RANDOM.standard_normal((3, 30, 2000))
    with tempfile.TemporaryDirectory() as scratch:
        rows = ["case,psi,dt,a,b"]
        for case, (a, b) in enumerate(product((1, 2, 3), repeat=2)):
            run = shapes @ np.tensordot([a, b, 1], histories, 1)
            np.save(Path(scratch, f"{case}.npy"), run + RANDOM.standard_normal(run.shape))
            rows.append(f"{case},80,0.01,{a},{b}")
        Path(scratch, "cases.csv").write_text("\n".join(rows))
        start = time.perf_counter()
        command = [sys.executable, "-c", "import app; app.main()", "surrogate", "build", scratch]
        subprocess.run(command, cwd=ROOT, check=True)
        peak_gb = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1e6
        print(f"9 cases of 10,000 × 2,000: {time.perf_counter() - start:.1f} s, {peak_gb:.1f} GB")


def berthing():
    model = bundled.example_section()

    def answer():
        return simulate_quay(model, model.soil, model.nodes[0], Quay(), 83.27, 0.4).berthing(100, 0.5)

    print(f"10,000 berthing trials: {1000 * timed(answer):.0f} ms")


def losses():
    ports = bundled.register().ports[:100]
    for name, top_gal in (("a tenth", lambda i: 700 if i % 10 == 0 else 100), ("all", lambda i: 600)):
        states = [
            berth_state(
                Berth(port.code, str(n), "gravity", 250, 12, 0.15, False, 100),
                RANDOM.uniform(0.2, 1) * top_gal(i),
                bundled.quay_curves(),
            )
            for i, port in enumerate(ports)
            for n in range(10)
        ]
        flows = [Flow(port.code, 450, route) for port in ports for route in ("asia", "trunk")]
        seconds = timed(partial(estimate_losses, states, Cargo(ports, flows, Distances(), {})))
        print(f"100 ports of 10 berths, 10,000 draws, {name} shaken hard: {seconds:.2f} s")


if __name__ == "__main__":
    surrogate()
    estimates()
    berthing()
    losses()
