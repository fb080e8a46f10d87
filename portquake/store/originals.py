"""The files as they came, each kept once under its SHA-256."""

import os
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Originals:
    folder: Path

    def path(self, sha256: str) -> Path:
        return self.folder / sha256[:2] / sha256

    def keep(self, files: Iterable[tuple[Path, str]]) -> None:
        """Put staged files in under their digests, and return once a power cut could not undo it."""
        new = {sha256: path for path, sha256 in files if not self.path(sha256).exists()}
        with ThreadPoolExecutor(8) as pool:
            list(pool.map(self._keep, new, new.values()))
        # Windows cannot open a folder, and needs no such step.
        if new and os.name == "posix":
            for folder in {self.folder, *(self.path(sha256).parent for sha256 in new)}:
                _flush(folder, os.O_RDONLY)

    def _keep(self, sha256: str, staged: Path) -> None:
        target = self.path(sha256)
        target.parent.mkdir(parents=True, exist_ok=True)
        _flush(staged, os.O_RDWR)
        staged.replace(target)


def _flush(path: Path, mode: int) -> None:
    descriptor = os.open(path, mode)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
