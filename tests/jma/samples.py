"""JMA's own telegrams, which are read where they are."""

import os
from pathlib import Path

import pytest

from portquake.readers.telegrams import parse_telegram


def sample_folder():
    if not os.environ.get("PORTQUAKE_SAMPLES"):
        pytest.skip("PORTQUAKE_SAMPLES does not name a folder with JMA's telegrams")
    return Path(os.environ["PORTQUAKE_SAMPLES"]) / "telegrams"


def samples(part_of_name):
    """Return the telegrams of the types that are used, in the order of their files' names."""
    paths = sorted(sample_folder().glob(f"*/*{part_of_name}*.xml"))
    return [parse_telegram(p.read_bytes()) for p in paths if not p.stem.endswith(("VTSE52", "VXSE62"))]


def sample(part_of_name):
    (telegram,) = samples(part_of_name)
    return telegram
