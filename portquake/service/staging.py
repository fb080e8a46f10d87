"""Files on their way in: unpacked and identified, but not yet part of any event."""

import json
import re
import secrets
import shutil
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from portquake import limits
from portquake.errors import LimitError, NotFoundError
from portquake.intake.parts import Part, identify
from portquake.intake.unpack import Unpacker
from portquake.readers.source import Source
from portquake.records import Rejection
from portquake.store import codec

_ABANDONED_S = 24 * 3600


@dataclass(frozen=True)
class Staging:
    """A folder under the data folder's ``staging``. All of its state is on disk, in ``batches.jsonl``."""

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
        for source in sources:
            if (received := received + source.path.stat().st_size) > limits.UPLOAD_BYTES:
                raise LimitError("read.upload_too_large", limit=limits.UPLOAD_BYTES // 1024**3)
            if unpack:
                unpacker.add(source)
            else:
                unpacker.sources.append(source)
        parts = [
            [p.source.name, p.source.path.relative_to(self.folder).as_posix(), p.format, p.group]
            for p in map(identify, unpacker.sources)
        ]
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
