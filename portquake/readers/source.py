"""A file to read, and what the user said about it."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from portquake import limits
from portquake.errors import InputError


def is_workbook(names: list[str]) -> bool:
    """Say whether a zip file with these members is a workbook."""
    is_excel = "[Content_Types].xml" in names and any(name.startswith("xl/") for name in names)
    return is_excel or {"mimetype", "content.xml"} <= set(names)


@dataclass(frozen=True)
class ReadOptions:
    """Answers to what a file does not state. Where the file states otherwise, that is an error."""

    unit: str | None = None
    dt_s: float | None = None
    station: str | None = None
    lat: float | None = None
    lon: float | None = None
    earthquake: str | None = None
    sheet: str | None = None
    # A table's fields by column, counted from 0, in place of those that its header suggests.
    columns: Mapping[str, int] | None = None
    # Where ``earthquake`` names none, take the rows of all that a table holds, and do not ask which.
    every_earthquake: bool = False


@dataclass(frozen=True)
class Source:
    """A file on disk under the name that its user knows. The name is never used as a path."""

    name: str
    path: Path
    options: ReadOptions = field(default_factory=ReadOptions)
    # StationXML files that came with it.
    inventories: tuple[Path, ...] = ()

    def head(self, size: int = 2048) -> bytes:
        with self.path.open("rb", buffering=0) as file:
            return file.read(size)

    def content(self, limit: int = limits.FILE_BYTES) -> bytes:
        if self.path.stat().st_size > limit:
            raise InputError("read.file_too_large", limit=limit // limits.MB)
        with self.path.open("rb", buffering=0) as file:
            return file.read()

    def sha256(self) -> str:
        with self.path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()

    @property
    def basename(self) -> str:
        return self.name.replace("\\", "/").rpartition("/")[2]
