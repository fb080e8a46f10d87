"""Write ``data/field_coefficients.json`` from the bundled records.

Run ``python -m scripts.fit_field`` from the project's root. A test fails when the file is out of date.
With ``PORTQUAKE_SAMPLES`` set, it first works out ``data/port_intensities.csv`` afresh.
"""

import json
import os
from dataclasses import asdict

from portquake.ports.field.relations import COEFFICIENTS_FILE
from portquake.resources import shipped
from scripts.field.fit import fit
from scripts.field.samples import write_port_intensities

FILE = shipped("data") / COEFFICIENTS_FILE


def text() -> str:
    # Four figures, so that every machine's arithmetic writes the same file.
    rounded = json.loads(json.dumps(asdict(fit())), parse_float=lambda figure: float(f"{float(figure):.4g}"))
    return json.dumps(rounded, indent=2) + "\n"


if __name__ == "__main__":
    if os.environ.get("PORTQUAKE_SAMPLES"):
        write_port_intensities()
    FILE.write_text(text(), encoding="utf-8", newline="\n")
