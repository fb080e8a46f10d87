"""Newmark's sliding block: a small nonlinear analysis that stands in for a user's runs. It is synthetic."""

import io
from itertools import product

import numpy as np

DT_S = 0.02
NODES = ("seaward", "landward", "fill")
# The friction angles of the base and of the fill, in degrees.
CASES = list(product((28, 30, 32), (33, 35, 37)))


def slide(base, fill, psi=80):
    """Return nodes × steps (× soils) of displacement in metres. Each block slides seaward only."""
    time_s = DT_S * np.arange(500)
    ground = psi / 16 * np.sin(2 * np.pi * 0.8 * time_s) * np.sin(np.pi * time_s / 10)
    angles = np.array([base - 22, (base + fill) / 2 - 20, fill - 20])
    resisted = 9.81 * np.tan(np.radians(angles))
    speed, speeds = np.zeros_like(resisted), []
    for acceleration in ground:
        speed = np.maximum(speed + (acceleration - resisted) * DT_S, 0)
        speeds.append(speed)
    return np.swapaxes(np.cumsum(speeds, axis=0) * DT_S, 0, 1)


def run_files(layout="csv", psis=(80,)):
    """Return the runs as files, by name, in one of the two documented layouts."""
    files = {"cases.csv": "case,psi,dt,base,fill\n"}
    for psi, (number, (base, fill)) in product(psis, enumerate(CASES)):
        files["cases.csv"] += f"{psi}-{number},{psi},{DT_S},{base},{fill}\n"
        run, out = slide(base, fill, psi), io.BytesIO()
        if layout == "npy":
            np.save(out, run)
            files["nodes.txt"] = "\n".join(NODES)
        else:
            table = np.column_stack((DT_S * np.arange(run.shape[1]), run.T))
            np.savetxt(out, table, delimiter=",", header=",".join(("time", *NODES)), comments="")
        files[f"{psi}-{number}.{layout}"] = out.getvalue()
    return files
