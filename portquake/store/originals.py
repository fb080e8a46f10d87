"""The files as they came, each kept once under its SHA-256."""

import os
import re
import sys
import time
from collections.abc import Callable, Collection, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")

DIGEST = re.compile("[0-9a-f]{64}")

# On Windows a virus scanner opens each new file, and until it lets go nobody may move it. Ten seconds in all.
_WAITS_S = (0.02, 0.08, 0.2, 0.7, 1, 2, 3, 3) if sys.platform == "win32" else ()


@dataclass(frozen=True)
class Originals:
    folder: Path

    def path(self, sha256: str) -> Path:
        # A digest can come from another machine's event file, and must not lead out of the folder.
        if not DIGEST.fullmatch(sha256):
            raise ValueError(sha256)
        return self.folder / f"{sha256[:2]}/{sha256}"

    def digests(self) -> list[str]:
        return [path.name for path in self.folder.glob("*/*") if DIGEST.fullmatch(path.name)]

    def keep(self, files: Iterable[tuple[Path, str]], flushed: Collection[Path] = ()) -> list[Path]:
        """Put staged files in under their digests, and return where, once a power cut could not undo it."""
        moves = [(self.path(sha256), staged) for staged, sha256 in files]
        new = {target: staged for target, staged in moves if not target.exists()}
        with ThreadPoolExecutor(8) as pool:
            list(pool.map(flush, (staged for staged in new.values() if staged not in flushed)))
        folders = [self.folder / start for start in {target.name[:2] for target in new}]
        for folder in folders:
            folder.mkdir(parents=True, exist_ok=True)
        for target, staged in new.items():
            patiently(partial(_move, staged, target))
        # Windows cannot open a folder, and needs no such step.
        if new and os.name == "posix":
            with ThreadPoolExecutor(8) as pool:
                list(pool.map(partial(flush, mode=os.O_RDONLY), (self.folder, *folders)))
        return [target for target, _ in moves]


def _move(staged: Path, target: Path) -> None:
    # Another upload may have brought the same file meanwhile, and Windows cannot replace one in use.
    if os.name == "posix" or not target.exists():
        staged.replace(target)


def patiently(step: Callable[[], T]) -> T:
    """Take a step on a file that another program may be holding for a moment."""
    for wait_s in _WAITS_S:
        try:
            return step()
        except PermissionError:
            time.sleep(wait_s)
    return step()


def flush(path: Path, mode: int = os.O_RDWR) -> None:
    descriptor = patiently(lambda: os.open(path, mode))
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
