"""Measure records while later files are still arriving.

It is only a short cut: what it has not measured, just as the files turn out to be grouped, is read as usual.
"""

from collections.abc import Callable, Sequence
from concurrent.futures import BrokenExecutor, CancelledError, Future, ProcessPoolExecutor
from contextlib import suppress
from pathlib import Path

from portquake.intake.batch import Outcome, read_group
from portquake.intake.parts import Part
from portquake.intake.workers import open_pool
from portquake.readers.source import ReadOptions

# The formats whose files need nothing but one another, with the number of files in a record.
_FILES_IN_RECORD = {"knet": 3, "knet_csv": 1, "jma": 1}
# Starting the workers pays from about this many records, and each is handed this many at a time.
_LEAST_RECORDS = 60
_LOT = 12
_NO_ANSWERS = (ReadOptions(every_earthquake=True), ReadOptions())

Key = tuple[tuple[str, str], ...]


def _key(parts: Sequence[Part]) -> Key:
    return tuple((part.source.name, part.digest) for part in parts)


def _read_lot(groups: list[list[Part]]) -> list[Outcome]:
    return [read_group(parts) for parts in groups]


class Ahead:
    def __init__(self) -> None:
        # The files that are known to be safe on the disk already.
        self.flushed: set[Path] = set()
        self._open: dict[str, list[Part]] = {}
        self._whole: list[list[Part]] = []
        self._pool: ProcessPoolExecutor | None = None
        self._has_tried_pool = False
        self._sent: list[tuple[list[Key], Future[list[Outcome]]]] = []
        self._done: dict[Key, Outcome] = {}

    def offer(self, part: Part) -> None:
        if part.format not in _FILES_IN_RECORD or not part.digest:
            return
        parts = self._open.setdefault(part.group, [])
        parts.append(part)
        if len(parts) == _FILES_IN_RECORD[part.format]:
            self._whole.append(self._open.pop(part.group))
        if not self._has_tried_pool and len(self._whole) >= _LEAST_RECORDS:
            self._has_tried_pool, self._pool = True, open_pool()
        while self._pool and len(self._whole) >= _LOT:
            lot, self._whole = self._whole[:_LOT], self._whole[_LOT:]
            try:
                self._sent.append(([_key(parts) for parts in lot], self._pool.submit(_read_lot, lot)))
            except (RuntimeError, OSError):
                self.close()

    def finish(self, progress: Callable[[int, int], None] | None = None) -> None:
        """Wait for the workers. The files must stay where they are until then."""
        for count, (keys, future) in enumerate(self._sent, 1):
            with suppress(BrokenExecutor, CancelledError):
                # A refusal names its file by a path that is about to change.
                self._done |= {k: o for k, o in zip(keys, future.result(), strict=True) if not o.unusable}
            if progress:
                progress(count, len(self._sent))
        self._sent = []
        self.close()

    def outcome(self, parts: Sequence[Part]) -> Outcome | None:
        is_plain = all(part.source.options in _NO_ANSWERS for part in parts)
        return self._done.get(_key(parts)) if is_plain else None

    def close(self) -> None:
        if self._pool:
            self._pool.shutdown(wait=False, cancel_futures=True)
            self._pool = None
