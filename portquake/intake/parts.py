"""Tell each file's format from its content, and which files make up one record."""

import logging
import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, Protocol, cast

from portquake import limits
from portquake.errors import InputError
from portquake.i18n import Message
from portquake.intake.unpack import shown_name
from portquake.readers.source import ReadOptions, Source
from portquake.readers.waveforms.samples import Refused
from portquake.records import Rejection, Site, Trace

TABLE = "table"
TELEGRAM = "telegram"
INVENTORY = "stationxml"
UNKNOWN = "unknown"

HEAD_BYTES = 4096
# A zip, as xlsx is, and OLE, as .xls and .msg are.
_OFFICE = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_KNET_BINARY = b"\x0a\x02\x00\x00"
_MAIL_OR_HTML = (
    rb"\A\W{0,8}<(?:[!?]|html|head|body|table|meta)"
    rb"|^(?:mime-version|content-type|received|message-id):|^from:.*\n(?:.*\S.*\n)*?subject:"
)
_POSITION = ("lat", "lon")


class WaveformReader(Protocol):
    def recognises(self, head: bytes) -> bool: ...
    def group(self, source: Source, head: bytes) -> str | None: ...
    def sites(self, source: Source) -> list[Site]: ...
    def read(self, source: Source) -> Sequence[Trace | Refused]: ...


@cache
def _reader(name: str) -> WaveformReader:
    return cast(WaveformReader, import_module(f"portquake.readers.waveforms.{name}"))


class _Readers(Mapping[str, WaveformReader]):
    """The readers by their modules' names. Each is imported when it is first needed, as few ever are."""

    # Tried in this order. The names are stored with each file, so they never change.
    _NAMES = ("knet", "seed", "jma", "knet_csv", "at2", "plain")

    def __getitem__(self, name: str) -> WaveformReader:
        if name not in self._NAMES:
            raise KeyError(name)
        return _reader(name)

    def __iter__(self) -> Iterator[str]:
        return iter(self._NAMES)

    def __len__(self) -> int:
        return len(self._NAMES)


READERS = _Readers()


@dataclass(frozen=True)
class Part:
    """A file and its format. Files with the same ``group`` are read together.

    ``digest`` is its SHA-256, if that was taken as it arrived.
    """

    source: Source
    format: str
    group: str
    digest: str = ""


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
    if head.startswith(_OFFICE):
        return TABLE
    if READERS["knet"].recognises(head):
        return "knet"
    if head.startswith(_KNET_BINARY):
        raise InputError("waveform.knet_binary")
    if b"<FDSNStationXML" in head:
        return INVENTORY
    if import_module("portquake.readers.telegrams").recognises(head):
        return TELEGRAM
    # Rows of numbers in a mail or a page are for the reader that can see what surrounds them.
    if not READERS["seed"].recognises(head) and re.search(_MAIL_OR_HTML, head, re.I | re.M):
        return TABLE
    return next((name for name, reader in READERS.items() if reader.recognises(head)), TABLE)


def identify(source: Source) -> Part:
    """Look at a file's start. One that makes no sense is a group of its own, and fails when it is read."""
    name, group = UNKNOWN, None
    try:
        with reading(source):
            head = source.head(HEAD_BYTES)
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


def sites_of(part: Part) -> list[Site]:
    """Return whose record a waveform file is, as far as its header can be read."""
    try:
        with reading(part.source):
            return READERS[part.format].sites(part.source)
    except InputError:
        return []


def addressed(parts: Iterable[Part]) -> list[Part]:
    """Take options that were given for a whole batch off the files that they were not meant for.

    An option that some file needs is the answer for that file, and no claim about those that state their own.
    One that no file needs stays on them all, so that a file which says otherwise is refused. The unit and
    time step always stay on plain columns, whose headers are free text and may have been misunderstood.
    """
    parts = list(parts)
    nothing = ReadOptions()
    if all(part.source.options == nothing for part in parts):
        return parts
    inventories = tuple(part.source.path for part in parts if part.format == INVENTORY)
    lacking = [_lacking(part, inventories) if part.format in READERS else None for part in parts]
    needed = {name for names in lacking for name in names or ()}
    for index, (part, own) in enumerate(zip(parts, lacking, strict=True)):
        if own is not None:
            spare = needed - own - ({"unit", "dt_s"} if part.format == "plain" else set())
            blanks: dict[str, Any] = dict.fromkeys(spare)
            options = replace(part.source.options, **blanks)
            parts[index] = replace(part, source=replace(part.source, options=options))
    return parts


def unused_options(parts: Sequence[Part]) -> list[Rejection]:
    """Report the options that are for waveforms, if there is none, since the user meant something by them."""
    if not parts or any(part.format in READERS for part in parts):
        return []
    options = parts[0].source.options
    given = [name for name in ("unit", "dt_s", "station", *_POSITION) if getattr(options, name) is not None]
    flags = ", ".join(f"--{name.removesuffix('_s')}" for name in given)
    return [Rejection(flags, Message("read.unused_options"))] if given else []


def _lacking(part: Part, inventories: tuple[Path, ...]) -> set[str]:
    """Return the fields of ``ReadOptions`` that a waveform file leaves to its user."""
    from portquake.readers.waveforms import plain, seed

    source = Source(part.source.name, part.source.path, inventories=inventories)
    sites = sites_of(replace(part, source=source))
    lacking = set() if all(site.position for site in sites) else set(_POSITION)
    if not all(site.station for site in sites):
        lacking.add("station")
    with suppress(InputError), reading(source):
        if part.format == "plain":
            lacking.update(plain.read_layout(source).unstated)
        elif part.format == "seed" and part.source.options.unit and seed.needs_unit(source):
            lacking.add("unit")
    return lacking
