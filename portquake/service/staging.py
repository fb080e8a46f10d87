"""Files on their way in: unpacked and identified, but not yet part of any event."""

import hashlib
import json
import math
import re
import secrets
import shutil
import time
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from portquake import limits
from portquake.errors import LimitError, NotFoundError
from portquake.intake.ahead import Ahead
from portquake.intake.parts import READERS, Part, identify
from portquake.intake.unpack import Unpacker
from portquake.readers.source import Source
from portquake.records import Rejection
from portquake.store import codec
from portquake.store.originals import flush

_ABANDONED_S = 24 * 3600
_IDLE_S = 900
_BUSY_S = 10
_FLUSHED_TOGETHER = 24


@dataclass
class _Head:
    """The work that this server has begun on a staging's files, which any other can do without."""

    ahead: Ahead = field(default_factory=Ahead)
    digests: dict[Path, str] = field(default_factory=dict)
    flushes: list[Future[list[Path]]] = field(default_factory=list)
    touched_s: float = field(default_factory=time.monotonic)


_HEADS: dict[Path, _Head] = {}
_last_busy_s = -math.inf
_FLUSHERS = ThreadPoolExecutor(4, "flush")


def _flush_all(paths: list[Path]) -> list[Path]:
    for path in paths:
        flush(path)
    return paths


def _note_busy() -> None:
    global _last_busy_s
    _last_busy_s = time.monotonic()


def is_busy() -> bool:
    """Say whether this server is taking many files, or was a moment ago and may be sent more."""
    return time.monotonic() - _last_busy_s < _BUSY_S


def forget_idle() -> None:
    """Let the workers go where an upload was left unfinished."""
    for folder, head in list(_HEADS.items()):
        if time.monotonic() - head.touched_s > _IDLE_S:
            head.ahead.close()
            _HEADS.pop(folder, None)


@dataclass(frozen=True)
class Staging:
    """A folder under the data folder's ``staging``. All that it needs is on disk, in ``batches.jsonl``."""

    folder: Path

    @classmethod
    def named(cls, data_folder: Path, token: str) -> "Staging":
        if not re.fullmatch("[0-9a-f]{32}", token):
            raise NotFoundError("store.no_staging")
        return cls(data_folder / "staging" / token)

    @classmethod
    def new(cls, data_folder: Path) -> "Staging":
        for old in (data_folder / "staging").glob("*"):
            try:
                if time.time() - old.stat().st_mtime > _ABANDONED_S:
                    shutil.rmtree(old)
            except OSError:
                continue
        staging = cls.named(data_folder, secrets.token_hex(16))
        staging.folder.mkdir(parents=True)
        return staging

    @property
    def token(self) -> str:
        return self.folder.name

    def new_path(self) -> Path:
        if not self.folder.is_dir():
            raise NotFoundError("store.no_staging")
        return self.folder / secrets.token_hex(8)

    @property
    def _head(self) -> _Head:
        head = _HEADS.get(self.folder) or _HEADS.setdefault(self.folder, _Head())
        head.touched_s = time.monotonic()
        return head

    def fill(self, path: Path, chunks: Iterable[memoryview]) -> int:
        """Write a file as it arrives, hashing it on the way, and return its size."""
        digest = hashlib.sha256()
        with path.open("wb") as file:
            for chunk in chunks:
                digest.update(chunk)
                file.write(chunk)
            size = file.tell()
        self._head.digests[path] = digest.hexdigest()
        return size

    def settled(self) -> Ahead:
        """Wait until nothing is working on the files, so that they can be moved. Return what was measured."""
        head = self._head
        head.ahead.finish(self.note_progress)
        # A failed flush is reported only once, so it must not be lost here.
        for flushing in head.flushes:
            head.ahead.flushed.update(flushing.result())
        return head.ahead

    def write(self, name: str, content: bytes) -> Source:
        path = self.new_path()
        path.write_bytes(content)
        return Source(name, path)

    def copy(self, name: str, original: Path) -> Source:
        return Source(name, shutil.copyfile(original, self.new_path()))

    def add(self, sources: Iterable[Source], *, unpack: bool = True) -> None:
        """Take files that lie in this folder. The limits hold for all batches together."""
        last = next(reversed(self._batches()), {"files": 0, "size": 0, "received": 0})
        unpacker, received = (
            Unpacker(self.new_path(), files=last["files"], size=last["size"]),
            last["received"],
        )
        head = self._head
        parts: list[list[str]] = []
        unflushed: list[Path] = []
        for source in sources:
            if (received := received + source.path.stat().st_size) > limits.UPLOAD_BYTES:
                raise LimitError("read.upload_too_large", limit=limits.UPLOAD_BYTES // 1024**3)
            if unpack:
                unpacker.add(source)
            else:
                unpacker.sources.append(source)
            for found in unpacker.sources[len(parts) :]:
                part = replace(identify(found), digest=head.digests.get(found.path, ""))
                path = str(found.path)[len(str(self.folder)) + 1 :]
                parts.append([found.name, path, part.format, part.group, part.digest])
                if part.digest and part.format in READERS:
                    head.ahead.offer(part)
                    unflushed.append(found.path)
            if len(unflushed) >= _FLUSHED_TOGETHER:
                head.flushes.append(_FLUSHERS.submit(_flush_all, unflushed))
                unflushed = []
                _note_busy()
        batch = {"parts": parts, "rejections": [codec.dump_rejection(r) for r in unpacker.rejections]}
        totals = {"files": unpacker.files, "size": unpacker.size, "received": received}
        with (self.folder / "batches.jsonl").open("a", encoding="utf-8") as file:
            file.write(json.dumps(batch | totals) + "\n")

    def parts(self) -> list[Part]:
        rows = (row for batch in self._batches() for row in batch["parts"])
        return [Part(Source(name, self.folder / path), *rest) for name, path, *rest in rows]

    def rejections(self) -> list[Rejection]:
        return [codec.load_rejection(data) for batch in self._batches() for data in batch["rejections"]]

    def note_progress(self, done: int, total: int) -> None:
        if done == total or done % max(1, total // 100) == 0:
            (self.folder / "progress").write_text(f"{done / total:.2f}", encoding="ascii")

    def progress(self) -> float:
        try:
            return float((self.folder / "progress").read_text(encoding="ascii"))
        except (OSError, ValueError):
            return 0.0

    def discard(self) -> None:
        if head := _HEADS.pop(self.folder, None):
            head.ahead.close()
            for flushing in head.flushes:
                flushing.cancel()
        shutil.rmtree(self.folder, ignore_errors=True)

    def _batches(self) -> list[dict[str, Any]]:
        if not self.folder.is_dir():
            raise NotFoundError("store.no_staging")
        index = self.folder / "batches.jsonl"
        return [json.loads(line) for line in index.read_bytes().splitlines()] if index.exists() else []


@contextmanager
def temporary_staging(data_folder: Path) -> Iterator[Staging]:
    staging = Staging.new(data_folder)
    try:
        yield staging
    finally:
        staging.discard()
