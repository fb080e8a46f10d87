"""Notice the files that appear in a folder, and take each in once it is whole."""

import logging
import os
import stat
from collections.abc import Callable
from pathlib import Path, PurePosixPath

from portquake import limits
from portquake.errors import InputError, LimitError
from portquake.i18n import ENGLISH, Message
from portquake.intake.batch import HARMLESS
from portquake.intake.parts import TELEGRAM
from portquake.intake.unpack import is_litter, shown_name
from portquake.records import Rejection
from portquake.service.data.uploads import store_parts
from portquake.service.staging import Staging, temporary_staging
from portquake.service.workspace import Workspace
from portquake.store.files import add_watched, load_watched

SETTLE_S = 3.0

_BATCH = 3000
_LOCKED_S = 60.0
# How long an unreadable telegram, or an unreadable file that no earthquake keeps, stays on every screen.
_REFUSED_S = 3600.0
_UNFINISHED = (".part", ".partial", ".tmp", ".crdownload", ".download", ".filepart")

Stamp = tuple[str, int, int]


class Watcher:
    """Polls, because change notices are unreliable on the network shares where such folders live."""

    def __init__(self, workspace: Workspace, folder: Path) -> None:
        self.workspace = workspace
        self.folder = folder.resolve()
        if not self.folder.is_dir():
            raise InputError("cli.no_watch_folder", path=str(folder))
        self._done: set[Stamp] = set()
        self._first_seen: dict[Stamp, float] = {}
        self._was_mounted = os.path.ismount(self.folder)
        self._refused: dict[Stamp, float] = {}
        # Why something that was put in the folder may not have been taken in.
        self.problem: Message | None = None

    def poll(self, now_s: float) -> None:
        """Take in the new files whose size and time have stood still for ``SETTLE_S``."""
        unopened: list[OSError] = []
        found = self._scan(unopened.append)
        if not found.keys() <= self._done:
            # This server before a restart, or another server, may have dealt with them.
            with self.workspace.database.read() as journal:
                self._done = load_watched(journal)
        waiting = {stamp: path for stamp, path in found.items() if stamp not in self._done}
        self._first_seen = {stamp: self._first_seen.get(stamp, now_s) for stamp in waiting}
        ready = sorted(stamp for stamp, since in self._first_seen.items() if now_s - since >= SETTLE_S)
        for start in range(0, len(ready), _BATCH):
            self._take({stamp: waiting[stamp] for stamp in ready[start : start + _BATCH]}, now_s)

        self._refused = {s: at for s, at in self._refused.items() if s in found and now_s - at < _REFUSED_S}
        locked = [
            s for s, since in self._first_seen.items() if s not in self._done and now_s - since > _LOCKED_S
        ]
        # A share that is no longer mounted leaves an empty folder behind.
        if any(map(self._matters, unopened)) or (self._was_mounted and not os.path.ismount(self.folder)):
            self.problem = Message("health.folder_gone", {"path": shown_name(os.fsencode(self.folder))})
        elif stuck := [*locked, *self._refused]:
            key = "health.file_locked" if locked else "health.file_refused"
            self.problem = Message(key, {"name": self._name(found[stuck[0]])})
        else:
            self.problem = None

    def _matters(self, error: OSError) -> bool:
        """A subfolder may go at any moment, and a drive's own are closed to everybody."""
        return Path(error.filename or self.folder) == self.folder

    def _scan(self, on_error: Callable[[OSError], None]) -> dict[Stamp, Path]:
        found: dict[Stamp, Path] = {}
        for folder, subfolders, names in os.walk(self.folder, onerror=on_error):
            subfolders[:] = [
                n for n in subfolders if not n.startswith(".") and Path(folder, n) != self.workspace.folder
            ]
            for name in names:
                path = Path(folder, name)
                if not (name.startswith(".") or name.lower().endswith(_UNFINISHED) or is_litter(name)):
                    found |= {stamp: path} if (stamp := _stamp(path)) else {}
        return found

    def _take(self, files: dict[Stamp, Path], now_s: float) -> None:
        with temporary_staging(self.workspace.folder) as staging:
            try:
                taken = self._stage(staging, files)
                unopened = staging.rejections()
            except LimitError as error:
                if len(files) > 1:
                    items = list(files.items())
                    self._take(dict(items[: len(items) // 2]), now_s)
                    self._take(dict(items[len(items) // 2 :]), now_s)
                    return
                taken, unopened = list(files), [Rejection.of(self._name(*files.values()), error)]
            parts = staging.parts()
            receipt = store_parts(self.workspace, None, parts, unopened, may_have_grown=True)
        for rejection in receipt.rejections:
            logging.getLogger(__name__).warning("%s: %s", rejection.file, rejection.reason(ENGLISH))
        telegrams = {part.source.name for part in parts if part.format == TELEGRAM}
        grave = [*receipt.homeless, *(r for r in receipt.rejections if r.file in telegrams)]
        refused = (PurePosixPath(r.file) for r in grave if r.message.key not in HARMLESS)
        # A member of an archive is named as if the archive were its folder.
        names = {str(name) for file in refused for name in (file, *file.parents)}
        self._refused |= {stamp: now_s for stamp, path in files.items() if self._name(path) in names}
        with self.workspace.database.write() as journal:
            add_watched(journal, taken)
        self._done.update(taken)

    def _name(self, path: Path) -> str:
        return shown_name(os.fsencode(path.relative_to(self.folder)))

    def _stage(self, staging: Staging, files: dict[Stamp, Path]) -> list[Stamp]:
        if sum(size for _, size, _ in files) > limits.UPLOAD_BYTES:
            raise LimitError("read.upload_too_large", limit=limits.UPLOAD_BYTES // 1024**3)
        sources = {}
        for stamp, path in files.items():
            try:
                source = staging.copy(self._name(path), path)
            except (PermissionError, FileNotFoundError):
                # On Windows its writer may still hold it; the next poll tries again.
                continue
            if _stamp(path) == stamp:
                sources[stamp] = source
        staging.add(sources.values())
        return list(sources)


def _stamp(path: Path) -> Stamp | None:
    """Return what tells one state of a file from the next; None unless it is a plain file with content."""
    try:
        status = path.lstat()
    except OSError:
        return None
    if not stat.S_ISREG(status.st_mode) or not status.st_size:
        return None
    return shown_name(os.fsencode(path)), status.st_size, status.st_mtime_ns
