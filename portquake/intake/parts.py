"""Tell each file's format from its content, and which files make up one record."""

import logging
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Protocol

from portquake import limits
from portquake.errors import InputError
from portquake.intake.unpack import shown_name
from portquake.readers.source import ReadOptions, Source
from portquake.readers.waveforms import at2, jma, knet, knet_csv, plain, seed
from portquake.records import Trace

TABLE = "table"
INVENTORY = "stationxml"
UNKNOWN = "unknown"

_HEAD_BYTES = 4096


class WaveformReader(Protocol):
    def recognises(self, head: bytes) -> bool: ...
    def group(self, source: Source, head: bytes) -> str | None: ...
    def read(self, source: Source) -> list[Trace]: ...


# Tried in this order. The names are stored with each file, so they never change.
READERS: dict[str, WaveformReader] = {
    "knet": knet,
    "seed": seed,
    "jma": jma,
    "knet_csv": knet_csv,
    "at2": at2,
    "plain": plain,
}


@dataclass(frozen=True)
class Part:
    """A file and its format. Files with the same ``group`` are read together."""

    source: Source
    format: str
    group: str


@contextmanager
def reading(source: Source) -> Iterator[None]:
    """Turn any failure into an ``InputError``, so that no one file can stop the others from loading."""
    try:
        yield
    except InputError:
        raise
    except OSError as error:
        raise InputError("read.unreadable", cause=error.strerror or "") from None
    except Exception as error:
        logging.getLogger(__name__).info("Unexpected failure reading %s", source.name, exc_info=True)
        raise InputError("read.damaged", cause=str(error)) from error


@contextmanager
def opened(path: Path, options: ReadOptions | None = None) -> Iterator[Source]:
    """Give one file that a user named, and put its name on any error that comes of it."""
    source = Source(shown_name(os.fsencode(path)), path, options or ReadOptions())
    try:
        with reading(source):
            if not path.is_file():
                raise InputError("read.no_such_file")
            yield source
    except InputError as error:
        error.file = source.name
        raise


def format_of(head: bytes) -> str:
    if not head:
        raise InputError("read.empty")
    if head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return TABLE
    if seed.is_inventory(head):
        return INVENTORY
    return next((name for name, reader in READERS.items() if reader.recognises(head)), TABLE)


def identify(source: Source) -> Part:
    """Look at a file's start. One that makes no sense is a group of its own, and fails when it is read."""
    name, group = UNKNOWN, None
    try:
        with reading(source):
            head = source.head(_HEAD_BYTES)
            name = format_of(head)
            group = READERS[name].group(source, head) if name in READERS else None
            # The group is stored as a key, and a database takes neither any length nor any character.
            group = group and "".join(filter(str.isprintable, group))[: limits.TEXT_LENGTH]
            return Part(source, name, f"{name} {group}" if group else f"file {source.sha256()}")
    except InputError:
        return Part(source, name, f"unread {source.name}")


def grouped(parts: Iterable[Part]) -> dict[str, list[Part]]:
    """Collect parts by group, keep one copy of a whole file, and hand StationXML to those that need it."""
    parts = list(parts)
    inventories = tuple(part.source.path for part in parts if part.format == INVENTORY)
    groups: dict[str, list[Part]] = {}
    for part in parts:
        if part.format == "seed":
            part = replace(part, source=replace(part.source, inventories=inventories))
        if not (part.group.startswith("file ") and part.group in groups):
            groups.setdefault(part.group, []).append(part)
    return groups
