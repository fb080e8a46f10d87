"""Write ``data/hindcast.json``: how the shaking field does on earthquakes that are left out of its fit.

Run ``python -m scripts.hindcast`` from the project's root, with ``PORTQUAKE_SAMPLES`` set, and then
``python -m scripts.validation``. Only figures worked out from the samples are stored.
"""

import json
from dataclasses import asdict

from portquake import bundled
from portquake.ports.field.hindcast import HINDCAST_FILE, Hindcast
from portquake.resources import shipped
from scripts.field import accuracy, calls
from scripts.field.records import port_outcomes


def run() -> Hindcast:
    return Hindcast(
        accuracy=(*accuracy.from_samples(), *accuracy.from_records()),
        calls=tuple(calls.by_rule()),
        earthquakes=tuple(calls.by_earthquake()),
        checks=(*accuracy.record_checks(), *accuracy.port_checks()),
        ports=len(bundled.register().ports),
        damaged=len(calls.known(True)),
        undamaged=len(calls.known(False)),
        undamaged_inferred=sum(r["damaged"] == "0" and r["basis"] == "inferred" for r in port_outcomes()),
    )


if __name__ == "__main__":
    text = json.dumps(asdict(run()), indent=2) + "\n"
    (shipped("data") / HINDCAST_FILE).write_text(text, encoding="utf-8", newline="\n")
