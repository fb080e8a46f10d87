"""The files as they came, each kept once under its SHA-256."""

import os
import re
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

DIGEST = re.compile("[0-9a-f]{64}")


@dataclass(frozen=True)
class Originals:
    folder: Path

    def path(self, sha256: str) -> Path:
        # A digest can come from another machine's event file, and must not lead out of the folder.
        if not DIGEST.fullmatch(sha256):
            raise ValueError(sha256)
        return self.folder / sha256[:2] / sha256

    def digests(self) -> list[str]:
        return [path.name for path in self.folder.glob("*/*") if DIGEST.fullmatch(path.name)]

    def keep(self, files: Iterable[tuple[Path, str]]) -> None:
        """Put staged files in under their digests, and return once a power cut could not undo it."""
        new = {sha256: path for path, sha256 in files if not self.path(sha256).exists()}
        with ThreadPoolExecutor(8) as pool:
            list(pool.map(self._keep, new, new.values()))
        # Windows cannot open a folder, and needs no such step.
        if new and os.name == "posix":
            for folder in {self.folder, *(self.path(sha256).parent for sha256 in new)}:
                flush(folder, os.O_RDONLY)

    def _keep(self, sha256: str, staged: Path) -> None:
        target = self.path(sha256)
        target.parent.mkdir(parents=True, exist_ok=True)
        flush(staged)
        staged.replace(target)


def flush(path: Path, mode: int = os.O_RDWR) -> None:
    descriptor = os.open(path, mode)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
