"""Fifty kills at random moments during uploads and reports. An argument gives an empty PostgreSQL's URL."""

import sys
import tempfile
from pathlib import Path

from tests.crashes import survive_kills

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        counts = survive_kills(Path(folder), 50, *sys.argv[1:])
    print(
        "50 kills: all {} uploads and {} reports that were acknowledged survived; {} requests were cut off".format(
            *counts
        )
    )
