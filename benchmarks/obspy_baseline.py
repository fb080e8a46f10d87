"""PSI as one would plainly write it with ObsPy: read, detrend, high-pass, integrate.

Its arguments are a folder and the name of its format, or "" to let ObsPy find that out.
"""

import json
import sys
from pathlib import Path

import numpy as np
import obspy

psi = {}
for path in sorted(Path(sys.argv[1]).iterdir()):
    trace = obspy.read(path, format=sys.argv[2] or None)[0]
    trace.data = trace.data * trace.stats.calib * 100
    trace.detrend("demean").filter("highpass", freq=0.1).integrate()
    if trace.stats.channel != "UD":
        value = float(np.sqrt(np.sum(trace.data**2) * trace.stats.delta))
        psi[trace.stats.station] = max(value, psi.get(trace.stats.station, 0))
print(json.dumps(psi))
