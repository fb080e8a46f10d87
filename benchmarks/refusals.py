"""How quickly, and in how much memory, input past the limits is refused."""

import gzip
import tempfile
import zipfile
from pathlib import Path

from benchmarks.common import PORTQUAKE, run
from tests.synthetic import zipped

_MB = b"0" * 2**20


def inflating_zip(path):
    with (
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("big", "w", force_zip64=True) as member,
    ):
        member.writelines([_MB] * 6200)


CASES = {
    "a zip that unpacks to 6.5 GB": inflating_zip,
    "a gzip that unpacks to 20 GB": lambda path: path.write_bytes(gzip.compress(_MB) * 20_000),
    "a zip of 300,000 files": lambda path: path.write_bytes(
        zipped(dict.fromkeys(map(str, range(300_000)), b""))
    ),
    "a table of 1,000,000 rows": lambda path: path.write_text("port,psi\n" + "Kobe,1\n" * 10**6),
    "5,000,000 samples": lambda path: path.write_text(
        "station: X\ndt=0.01\nunit: gal\n" + "1.5,2,3\n" * 5 * 10**6
    ),
}

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for name, make in CASES.items():
            make(Path(folder, "input"))
            seconds, peak_mb, output = run([*PORTQUAKE, "psi", Path(folder, "input")])
            print(f"{name}: {seconds:.1f} s, {peak_mb:.0f} MB: {output.strip().rpartition(': ')[2]}")
