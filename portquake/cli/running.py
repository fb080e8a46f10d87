"""Which server has a data folder, so that a second double-click leads to it and starts no other."""

import sqlite3
import time
from contextlib import suppress
from pathlib import Path

from portquake.errors import InputError
from portquake.resources import build_id

_STARTING_S = 180.0


class Claim:
    """A lock that the system frees however its holder ends, beside a note of where the holder serves.

    It goes by the folder and not by the port, where another user's Portquake might answer with other data.
    """

    def __init__(self, folder: Path) -> None:
        self._lock_path, self._note = folder / "running.lock", folder / "running.txt"
        self._lock: sqlite3.Connection | None = None

    def take(self) -> bool:
        """Say whether the folder was free. What is wrong with an unusable one is for the store to say."""
        with suppress(OSError):
            self._lock_path.parent.mkdir(parents=True, exist_ok=True)
        try:
            # SQLite's file lock is the one that is the same on every system.
            self._lock = sqlite3.connect(self._lock_path, timeout=0, isolation_level=None)
            self._lock.execute("PRAGMA journal_mode = OFF")
            self._lock.execute("BEGIN EXCLUSIVE")
        except sqlite3.Error as error:
            self.close()
            return error.sqlite_errorcode != sqlite3.SQLITE_BUSY
        self._write("")
        return True

    def announce(self, url: str) -> None:
        if self._lock:
            self._write(f"{url} {build_id()}\n")

    def take_or_find(self) -> str | None:
        """Take the folder, or else return the address of the server that has it, once that is ready."""
        until_s = time.monotonic() + _STARTING_S
        while not self.take():
            note = self._note.read_text(encoding="utf-8") if self._note.exists() else ""
            if note.endswith("\n"):
                url, build = note.split()
                if build != build_id():
                    raise InputError("server.other_version", url=url)
                return url
            if time.monotonic() > until_s:
                raise InputError("server.never_started")
            time.sleep(0.2)
        return None

    def close(self) -> None:
        if self._lock:
            self._lock.close()
            self._lock = None

    def _write(self, text: str) -> None:
        # A full disk is no reason not to serve what is stored.
        with suppress(OSError):
            self._note.write_text(text, encoding="utf-8")
