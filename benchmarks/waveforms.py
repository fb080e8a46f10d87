"""`portquake psi` beside a plain ObsPy script, as whole processes; and how it grows with the event."""

import json
import sys
from pathlib import Path

import numpy as np

from benchmarks.common import PORTQUAKE, event_folder, run


def median_run(command, repeats):
    """Watching memory takes processor time, so it has a run of its own, which also warms the disk cache."""
    _, peak_mb, output = run(command)
    return np.median([run(command, watch_memory=False)[0] for _ in range(repeats)]), peak_mb, output


def main():
    for stations in (100, 500, 1000, 1700):
        folder = event_folder(stations)
        seconds, peak_mb, output = median_run([*PORTQUAKE, "psi", folder, "--format", "json"], 5)
        ours = {record["station"]: record["psi"] for record in json.loads(output)["records"]}
        assert len(ours) == stations
        print(f"portquake psi, {stations} stations: {seconds:.2f} s, {peak_mb:.0f} MB")
        for form in ("", "KNET") if stations == 500 else ():
            baseline, peak_mb, output = median_run(
                [sys.executable, Path(__file__).with_name("obspy_baseline.py"), folder, form], 3
            )
            gap = np.median([abs(value / ours[station] - 1) for station, value in json.loads(output).items()])
            print(
                f"ObsPy, format {form or 'found'}: {baseline:.1f} s, {peak_mb:.0f} MB; {baseline / seconds:.1f} times as long; PSI differs by {gap:.1%}"
            )


if __name__ == "__main__":
    main()
