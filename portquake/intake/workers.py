"""Spread a large batch over the cores.

Processes, not threads: reading is many short NumPy calls, and threads spend their time passing the
interpreter lock to and fro. Two were slower than one, and would slow a server's other requests too.
"""

import logging
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from typing import Literal, TypeVar

import numpy as np

T = TypeVar("T")
R = TypeVar("R")

_MOST_WORKERS = 4
# The size from which starting the workers pays: a fork takes milliseconds, a new interpreter 0.3 s.
_LEAST_ITEMS = {"fork": 24, "spawn": 200}
_CHUNK = 8


def map_in_parallel(work: Callable[[T], R], items: Sequence[T]) -> Iterator[R]:
    """Yield ``work(item)`` for each item, in order."""
    _keep_freed_memory()
    cores = _cores()
    method = _start_method()
    if method is None or cores < 2 or len(items) < _LEAST_ITEMS[method]:
        yield from map(work, items)
        return
    done = 0
    try:
        for result in _map_in_workers(work, items, min(cores, _MOST_WORKERS), method):
            done += 1
            yield result
    except (BrokenExecutor, OSError) as error:
        # A locked-down PC may forbid a new process, or its scanner end one. Slower is better than no answer.
        logging.getLogger(__name__).warning("Going on without worker processes: %r", error)
        yield from map(work, items[done:])


def _map_in_workers(work: Callable[[T], R], items: Sequence[T], count: int, method: str) -> Iterator[R]:
    pool = ProcessPoolExecutor(count, multiprocessing.get_context(method), _start_worker)
    try:
        yield from pool.map(work, items, chunksize=_CHUNK)
    finally:
        pool.shutdown(cancel_futures=True)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def _start_method() -> Literal["fork", "spawn"] | None:
    if multiprocessing.current_process().daemon:
        return None
    if sys.platform == "linux" and threading.active_count() == 1:
        return "fork"
    # Spawning imports the main script again, which only ours is known to allow.
    return "spawn" if os.environ.get("PORTQUAKE_MAIN") == str(os.getpid()) else None


def _start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _keep_freed_memory()
    threading.Thread(target=_leave_with_parent, daemon=True).start()


def _leave_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _keep_freed_memory() -> None:
    """Free one large block; glibc then reuses our arrays' memory without asking the kernel each time."""
    np.empty(16 * 2**20, np.uint8)


def open_pool() -> ProcessPoolExecutor | None:
    """Return workers for a server to feed as files arrive, or None where there can be none."""
    cores = _cores()
    if cores < 2 or _start_method() != "spawn":
        return None
    return ProcessPoolExecutor(min(cores, _MOST_WORKERS), multiprocessing.get_context("spawn"), _start_helper)


def _start_helper() -> None:
    """Give way to the server, which is receiving what the workers wait for and answering the screens."""
    _start_worker()
    if sys.platform != "win32":
        os.nice(10)
