"""Short ways to say common things in tests."""

import csv
import os
from pathlib import Path

import pytest
from pyproj import Geod

from portquake import bundled
from portquake.fragility.posterior import fit_posterior
from portquake.intake.batch import Outcome, read_files
from portquake.readers.source import ReadOptions
from portquake.records import Position, Reading, Site
from portquake.service.data.uploads import store_parts, with_options
from portquake.service.staging import temporary_staging
from portquake.triage.assessment import assess

ROOT = Path(__file__).parent.parent
NOTO = ROOT / "data" / "events" / "2024-noto.csv"


def _listed_ports():
    with (ROOT / "data" / "ports.csv").open(encoding="utf-8") as file:
        return {row["code"]: (float(row["lat"]), float(row["lon"])) for row in csv.DictReader(file)}


# The bundled ports' positions by code, read without the product.
PORTS = _listed_ports()


def ports_within(km, *places):
    """Return the codes of the ports near any of some places, each a port's code or a position."""
    centres, earth = [PORTS.get(place, place) for place in places], Geod(ellps="WGS84")
    return {
        code
        for code, (lat, lon) in PORTS.items()
        if any(earth.inv(lon, lat, centre[1], centre[0])[2] <= 1000 * km for centre in centres)
    }


def noto_ports():
    """Return the ports that Noto's table reaches when it comes with no origin."""
    return ports_within(50, "JPFTX", "JPKNZ", "JPKIJ", (37.3924, 136.9078), (37.4473, 137.2877))


def as_bytes(content):
    return content.encode() if isinstance(content, str) else content


def write(folder, files):
    """Write files by name into a folder, and return their paths."""
    paths = [folder / name for name in files]
    for path, content in zip(paths, files.values(), strict=True):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(as_bytes(content))
    return paths


def real_files(variable, what):
    if not os.environ.get(variable):
        pytest.skip(f"{variable} is unset; it names a folder with {what}, which may not be redistributed")
    return Path(os.environ[variable])


def reference_rows(name):
    with (ROOT / "tests" / "reference" / name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def assert_matches_fukushima(readings):
    found = {(r.site.station, r.site.sensor): r for r in readings}
    expected = reference_rows("2021-fukushima-knet.csv")
    assert len(found) == len(expected) == 65
    for row in expected:
        reading = found[row["station"], row["sensor"]]
        assert reading.psi == pytest.approx(float(row["psi"]), rel=0.005)
        assert reading.pga_gal == pytest.approx(float(row["pga_gal"]), abs=0.051)
        assert reading.intensity == float(row["intensity"])
        assert not reading.flags


def reading(station, psi, lat=None, lon=None, sensor="surface", origin=None, **fields):
    return Reading(Site(station, sensor, Position.given(lat, lon), origin), psi, **fields)


def assessed(*readings, origin=None, **options):
    return assess(
        readings, bundled.register(), fit_posterior("nilim", bundled.calibration()), origin, **options
    )


def upload(workspace, event_id, files, **options):
    with temporary_staging(workspace.folder) as staging:
        staging.add([staging.write(name, as_bytes(content)) for name, content in files.items()])
        parts = [with_options(part, ReadOptions(**options)) for part in staging.parts()]
        return store_parts(workspace, event_id, parts, staging.rejections())


def causes(rejections):
    """Return each rejection's row and the name of its message."""
    return [(rejection.row, rejection.message.key.partition(".")[2]) for rejection in rejections]


def read_paths(paths, options):
    """Return the readings in some files, folders and archives, and every rejection."""
    total = Outcome()
    for _, outcome in read_files(paths, options):
        total.readings += outcome.readings
        total.rejections += outcome.rejections
        total.sites += outcome.sites
    return total
