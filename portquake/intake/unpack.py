"""Open folders, archives and mails, within the limits.

Members are written under numbers of our own, so nothing in an archive can choose where it lands.
"""

import gzip
import io
import os
import tarfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import IO, cast

from portquake import limits
from portquake.errors import InputError, LimitError
from portquake.readers.mail import Mail, may_be_mail, read_mail
from portquake.readers.source import ReadOptions, Source, is_workbook
from portquake.records import Rejection

_CHUNK = limits.MB
_BLOCK = 512
_PLOT = b"%!PS"
_LITTER = ("thumbs.db", "desktop.ini", ".ds_store")
_DAMAGE = (
    tarfile.TarError,
    zipfile.BadZipFile,
    gzip.BadGzipFile,
    zlib.error,
    EOFError,
    ValueError,
    RuntimeError,
)


def shown_name(raw: bytes) -> str:
    """Decode a file's name, which Japanese Windows writes in CP932."""
    try:
        name = raw.decode("utf-8")
    except UnicodeError:
        name = raw.decode("cp932", "replace")
    name = name.replace("\\", "/").removeprefix("./")[-2 * limits.TEXT_LENGTH :]
    return name if name.isprintable() else "".join(c if c.isprintable() else " " for c in name)


def is_litter(name: str) -> bool:
    """Say whether a file is one that an operating system or an open Excel leaves lying about."""
    base = name.rpartition("/")[2]
    return "__MACOSX/" in name or base.lower() in _LITTER or base.startswith(("._", "~$"))


def walk(path: Path, options: ReadOptions) -> Iterator[Source]:
    """Yield a file, or the files under a folder in name order, without following links to folders."""
    if not path.is_dir():
        yield Source(shown_name(os.fsencode(path)), path, options)
        return
    for folder, subfolders, names in os.walk(path):
        subfolders.sort()
        for file in (Path(folder, name) for name in sorted(names)):
            yield Source(shown_name(os.fsencode(file)), file, options)


class _Bounded:
    """A file that refuses a huge read, which is how a forged index or header would exhaust memory."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self.last = b""

    def read(self, size: int = -1) -> bytes:
        if size > limits.ARCHIVE_INDEX_BYTES:
            raise LimitError("read.too_many_files", limit=limits.FILES)
        self.last = self._file.read(size if size >= 0 else limits.ARCHIVE_INDEX_BYTES)
        return self.last

    def __getattr__(self, name: str) -> object:
        return getattr(self._file, name)


@dataclass
class Unpacker:
    """Collects plain files from what it is given, writing archives' members into ``folder``."""

    folder: Path
    sources: list[Source] = field(default_factory=list)
    rejections: list[Rejection] = field(default_factory=list)
    files: int = 0
    size: int = 0

    def add(self, source: Source) -> None:
        """Take a file or an archive. Raises ``LimitError``, naming it, once the whole is too much."""
        try:
            self._count()
            self._take(source, depth=0)
        except LimitError as error:
            error.file = source.name
            raise

    def _count(self, files: int = 1, size: int = 0) -> None:
        self.files += files
        self.size += size
        self._check(0, 0)

    def _check(self, more_files: int, more_bytes: int) -> None:
        if self.files + more_files > limits.FILES:
            raise LimitError("read.too_many_files", limit=limits.FILES)
        if self.size + more_bytes > limits.UNPACKED_BYTES:
            raise LimitError("read.too_much_unpacked", limit=limits.UNPACKED_BYTES // 1024**3)

    def _take(self, source: Source, depth: int) -> None:
        if is_litter(source.name):
            return
        try:
            head = _head(source)
            mail = read_mail(source.content()) if may_be_mail(head) else None
            if not mail and not _is_archive(head):
                self.sources += [] if head.startswith(_PLOT) else [source]
            elif depth >= limits.NESTING:
                raise InputError("read.too_deep", limit=limits.NESTING)
            elif mail:
                self._mail(source, mail, depth)
            else:
                self._open(source, head, depth)
        except LimitError:
            raise
        except InputError as error:
            self.rejections.append(Rejection.of(source.name, error))
        except _DAMAGE as error:
            self.rejections.append(
                Rejection.of(source.name, InputError("read.bad_archive", cause=str(error)))
            )

    def _open(self, source: Source, head: bytes, depth: int) -> None:
        with source.path.open("rb") as file:
            if head.startswith(b"PK"):
                self._zip(source, file, depth)
            elif _is_tar(head):
                self._tar(source, file, depth)
            else:
                stream = cast(IO[bytes], gzip.GzipFile(fileobj=file))
                holds_tar = _is_tar(stream.read(_BLOCK))
                stream.seek(0)
                if holds_tar:
                    self._tar(source, stream, depth)
                else:
                    self._member(replace(source, name=source.name.removesuffix(".gz")), stream, depth)

    def _mail(self, source: Source, mail: Mail, depth: int) -> None:
        """Take out what is attached, but for tables: those are read with the words that came with them."""
        # A batch of waveforms is faster without the readers of tables.
        from portquake.readers.tables.grids import goes_with_mail, has_figures

        loose = [(name, content) for name, content in mail.attachments if not goes_with_mail(content)]
        for name, content in loose:
            self._count()
            inner = replace(source, name=f"{source.name}/{shown_name(name.encode('utf-8', 'replace'))}")
            self._member(inner, io.BytesIO(content), depth)
        if not loose or len(loose) < len(mail.attachments) or has_figures(mail):
            self.sources.append(source)

    def _zip(self, source: Source, file: IO[bytes], depth: int) -> None:
        try:
            archive = zipfile.ZipFile(cast(IO[bytes], _Bounded(file)))
        except OSError as error:
            raise zipfile.BadZipFile(error) from None
        if is_workbook(archive.namelist()):
            self.sources.append(source)
            return
        members = [member for member in archive.infolist() if not member.is_dir()]
        self._check(len(members), sum(member.file_size for member in members))
        for member in members:
            raw = member.orig_filename.encode("utf-8" if member.flag_bits & 0x800 else "cp437")
            inner = replace(source, name=f"{source.name}/{shown_name(raw)}")
            self._count()
            try:
                # The other methods inflate without bound in a single read.
                if member.flag_bits & 1 or member.compress_type not in (
                    zipfile.ZIP_STORED,
                    zipfile.ZIP_DEFLATED,
                ):
                    raise zipfile.BadZipFile("password or compression method")
                if member.header_offset < 0:
                    raise zipfile.BadZipFile("offset")
                with archive.open(member) as stream:
                    self._member(inner, stream, depth)
            except _DAMAGE as error:
                self.rejections.append(
                    Rejection.of(inner.name, InputError("read.bad_archive", cause=str(error)))
                )

    def _tar(self, source: Source, file: IO[bytes], depth: int) -> None:
        bounded = _Bounded(file)
        with tarfile.open(fileobj=cast(IO[bytes], bounded), mode="r:", encoding="utf-8") as archive:
            for member in archive:
                name = f"{source.name}/{shown_name(member.name.encode('utf-8', 'surrogateescape'))}"
                # Passing over a member costs as much as unpacking it, so all of it counts either way.
                self._count(size=member.size)
                if member.isfile() and (stream := archive.extractfile(member)):
                    self._member(replace(source, name=name), stream, depth, counted=True)
                elif not member.isdir():
                    self.rejections.append(Rejection.of(name, InputError("read.link")))
        # tarfile takes a file that is cut between two members for a whole one.
        if bounded.last != bytes(_BLOCK):
            raise EOFError("no end mark")
        # Reading on to the end is what makes gzip check its sum.
        while chunk := file.read(_CHUNK):
            self._count(0, len(chunk))

    def _member(self, source: Source, stream: IO[bytes], depth: int, *, counted: bool = False) -> None:
        chunk = stream.read(_CHUNK)
        is_archive = _is_archive(chunk)
        self.folder.mkdir(parents=True, exist_ok=True)
        path = self.folder / f"{self.files}-{depth}"
        with path.open("wb") as file:
            while chunk and (is_archive or file.tell() <= limits.FILE_BYTES):
                self._count(0, 0 if counted else len(chunk))
                file.write(chunk)
                chunk = stream.read(_CHUNK)
        if chunk:
            error = InputError("read.file_too_large", limit=limits.FILE_BYTES // limits.MB)
            self.rejections.append(Rejection.of(source.name, error))
        else:
            self._take(replace(source, path=path), depth + 1)
        if not self.sources or self.sources[-1].path != path:
            # A virus scanner may be holding it, and it goes with its folder in any case.
            with suppress(PermissionError):
                path.unlink()


def _head(source: Source) -> bytes:
    try:
        # Opening a pipe or a device could wait for ever.
        if not source.path.is_file():
            raise InputError("read.no_such_file")
        return source.head(_BLOCK)
    except OSError as error:
        raise InputError("read.unreadable", cause=error.strerror or "") from None


def _is_tar(head: bytes) -> bool:
    return head[257:262] == b"ustar"


def _is_archive(head: bytes) -> bool:
    return head.startswith((b"PK\x03\x04", b"\x1f\x8b")) or _is_tar(head)
