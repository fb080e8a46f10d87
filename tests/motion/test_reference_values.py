"""Real records against values computed independently of Portquake."""

from pathlib import Path

import numpy as np
import obspy
import pytest

from portquake.readers.source import ReadOptions, Source
from portquake.readers.waveforms import knet
from portquake.records import Flag
from tests.helpers import assert_matches_fukushima, read_paths, real_files


def jma_sample(name):
    return real_files("PORTQUAKE_SAMPLES", "JMA's records under jma/") / "jma" / f"{name}.csv"


@pytest.mark.parametrize(
    ("name", "psi", "pga_gal", "intensity"),
    [
        ("2011-tohoku-otemachi", 50.17, 258.6, 5.1),
        ("2011-tohoku-furukawa", 179.94, 549.9, 6.2),
        ("2000-tottori-yonago", 25.59, 280.2, 5.1),
        ("2016-kumamoto-matsubase", 56.27, 327.0, 5.7),
    ],
)
def test_jma_records(name, psi, pga_gal, intensity):
    (reading,) = read_paths([jma_sample(name)], ReadOptions()).readings
    assert reading.psi == pytest.approx(psi, rel=0.005)
    assert reading.pga_gal == pytest.approx(pga_gal, abs=0.051)
    assert reading.intensity == intensity
    assert not reading.flags


@pytest.mark.parametrize("seconds", [20, 60, 120, 180, 240])
def test_otemachi_cut_short_is_flagged(read, seconds):
    lines = jma_sample("2011-tohoku-otemachi").read_bytes().splitlines(keepends=True)
    (reading,) = read({"cut.csv": b"".join(lines[: 7 + 100 * seconds])}).readings
    assert reading.flags <= {Flag.ENDS_WHILE_SHAKING, Flag.SUSPECT_UNIT}
    assert Flag.ENDS_WHILE_SHAKING in reading.flags


def test_jma_line_one_is_the_epicentre_and_zeros_are_no_position():
    (reading,) = read_paths([jma_sample("2000-tottori-yonago")], ReadOptions()).readings
    assert reading.site.position is None
    assert reading.site.origin.epicentre.lat == 35.2733
    assert f"{reading.site.origin.time:%F %R%z}" == "2000-10-06 13:30+0900"


def test_fukushima_2021():
    outcome = read_paths([real_files("PORTQUAKE_FUKUSHIMA", "NIED's 195 files")], ReadOptions())
    assert not outcome.rejections
    assert_matches_fukushima(outcome.readings)


def test_a_real_knet_file_reads_as_obspy_reads_it():
    path = Path(obspy.__file__).parent / "io" / "nied" / "tests" / "data" / "test.knet"
    (theirs,), (ours,) = obspy.read(path), knet.read(Source(path.name, path))
    gal = (theirs.data - theirs.data.mean()) * theirs.stats.calib * 100
    np.testing.assert_allclose(ours.acceleration_gal, gal, atol=1e-4)
    assert ours.site.start.timestamp() == theirs.stats.starttime.timestamp
