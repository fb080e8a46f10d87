"""Synthetic events, and the timing of whole processes."""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
import psutil
import psycopg

from portquake import bundled
from tests.helpers import ROOT
from tests.synthetic import DIRECTIONS, knet

PORTQUAKE = [
    sys.executable,
    "-c",
    f"import sys; sys.path.insert(0, {str(ROOT)!r}); import app; sys.exit(app.main())",
]
_SHAPES = 40


def python_of(checkout):
    """Return the Python of a checkout's own .venv, since another version may need other libraries."""
    own = checkout / ".venv" / "bin" / "python"
    return own if own.exists() else sys.executable


def event_folder(stations):
    """Return a folder of synthetic K-NET files (3 components, 300 s, 100 Hz), made once and kept."""
    folder = Path(tempfile.gettempdir(), f"portquake-benchmark-{stations}")
    if len(list(folder.glob("*"))) == 3 * stations:
        return folder
    folder.mkdir(exist_ok=True)
    random = np.random.default_rng(0)
    time_s = np.arange(30_000) / 100
    envelope = (time_s / 30) ** 2 * np.exp(-time_s / 15) + 0.001

    def shake(gal):
        return (
            gal
            * envelope
            * np.convolve(random.normal(size=len(time_s)), np.gradient(np.hanning(31)), "same")
            * 6
        )

    shapes = [
        {c: knet(shake(gal), d) for c, d in DIRECTIONS.items()} for gal in np.geomspace(2, 120, _SHAPES)
    ]
    ports = bundled.register().ports
    for number in range(stations):
        near = ports[number % len(ports)].position
        lat, lon = random.normal((near.lat, near.lon), 0.25)
        shape = int(np.clip(_SHAPES - 1 - 7 * np.hypot(lat - 37.7, lon - 141.8), 0, _SHAPES - 1))
        for component, content in shapes[shape].items():
            for old, new in (
                ("SYN001", f"S{number:05}"),
                ("37.8000", f"{lat:.4f}"),
                ("140.9200", f"{lon:.4f}"),
            ):
                content = content.replace(old.encode(), new.encode(), 1)
            (folder / f"S{number:05}.{component}").write_bytes(content)
    return folder


def memory_mb(process):
    """Return the resident memory of a process and its workers. Pages that they share count in each."""
    total = 0
    for member in (process, *process.children(recursive=True)):
        with suppress(psutil.Error):
            total += member.memory_info().rss
    return total / 1e6


def run(command, watch_memory=True):
    """Return a process's wall time in seconds, its peak memory in MB, and its output."""
    with tempfile.TemporaryFile() as out:
        start, peak = time.perf_counter(), 0
        process = psutil.Popen([os.fspath(word) for word in command], stdout=out, stderr=subprocess.STDOUT)
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, memory_mb(process)) if watch_memory else 0
            time.sleep(0.005)
        seconds = time.perf_counter() - start
        out.seek(0)
        return seconds, peak, out.read().decode()


def timed(work, repeats=5):
    """Return the median seconds that a function takes."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        seconds.append(time.perf_counter() - start)
    return float(np.median(seconds))


def empty_database(url):
    """Wipe a PostgreSQL database, and return its URL."""
    with psycopg.connect(url, autocommit=True) as connection:
        connection.execute("DROP SCHEMA public CASCADE; CREATE SCHEMA public")
    return url


@contextmanager
def new_store(stores):
    """Give a data folder, and afterwards empty its files so that the next run starts as this one did.

    They are not deleted, since ext4 is several times slower at making files for a minute after that.
    """
    yield (folder := tempfile.mkdtemp(dir=stores))
    for path in Path(folder).glob("files/*/*"):
        os.truncate(path, 0)
    os.sync()
