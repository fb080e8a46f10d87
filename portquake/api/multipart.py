"""Stream a request's files to disk one at a time. Flask would hold them all open, and stops at 1,000."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field

from flask import request
from werkzeug.exceptions import RequestEntityTooLarge
from werkzeug.sansio.multipart import Data, Epilogue, Event, Field, File, MultipartDecoder, NeedData

from portquake import limits
from portquake.errors import InputError, LimitError
from portquake.intake.unpack import shown_name
from portquake.readers.source import Source
from portquake.service.staging import Staging

_CHUNK = 256 * 1024
_FIELD_BYTES = 16_384


@dataclass
class Received:
    sources: list[Source] = field(default_factory=list)
    fields: dict[str, str] = field(default_factory=dict)


def receive(staging: Staging, *, needs_files: bool = True) -> Received:
    """Write the request's ``files`` into a staging folder, and return them with its other fields."""
    received = Received()
    for _ in arriving(staging, received, needs_files=needs_files):
        pass
    return received


def arriving(staging: Staging, received: Received, *, needs_files: bool = True) -> Iterator[Source]:
    """Yield each file as soon as it is whole. The fields are all in ``received`` only at the end."""
    try:
        yield from _take_parts(staging, received)
    except BaseException:
        # Half an upload is of no use, and may be what has filled the disk.
        for source in received.sources:
            with suppress(OSError):
                source.path.unlink()
        raise
    if needs_files and not received.sources:
        raise InputError("api.no_files")


def _take_parts(staging: Staging, received: Received) -> Iterator[Source]:
    events = _events()
    for count, event in enumerate(events):
        if count > limits.FILES + 20:
            raise LimitError("read.too_many_files", limit=limits.FILES)
        if isinstance(event, File) and event.name == "files":
            source = Source(shown_name(event.filename.encode()) or "?", staging.new_path())
            received.sources.append(source)
            # This is what a form sends for a file field that was left empty.
            if not staging.fill(source.path, _chunks(events)) and not event.filename:
                received.sources.pop().path.unlink()
            else:
                yield source
        elif isinstance(event, Field | File):
            received.fields[event.name[:50]] = _text(events)


@dataclass(frozen=True)
class _Hinted:
    """Werkzeug's pattern for a boundary, tried only where one can be. It would test every byte of a file."""

    pattern: re.Pattern[bytes]
    marker: bytes

    def search(self, data: bytes) -> re.Match[bytes] | None:
        return self.pattern.search(data, max(0, data.find(self.marker) - len(b"\r\n")))


def _events() -> Iterator[Event]:
    boundary = request.mimetype_params.get("boundary")
    if request.mimetype != "multipart/form-data" or not boundary:
        raise InputError("api.no_files")
    request.max_content_length = limits.UPLOAD_BYTES
    decoder = MultipartDecoder(boundary.encode(), max_form_memory_size=4 * _CHUNK)
    decoder.boundary_re = _Hinted(decoder.boundary_re, b"--" + decoder.boundary)  # type: ignore[assignment]
    buffer = memoryview(bytearray(_CHUNK))
    try:
        while not isinstance(event := decoder.next_event(), Epilogue):
            if isinstance(event, NeedData):
                size = request.stream.readinto(buffer)  # type: ignore[attr-defined]
                decoder.receive_data(buffer[:size] if size else None)  # type: ignore[arg-type]
            else:
                yield event
    except RequestEntityTooLarge:
        raise LimitError("read.upload_too_large", limit=limits.UPLOAD_BYTES // 1024**3) from None
    except ValueError:
        raise InputError("api.cut_upload") from None


def _chunks(events: Iterator[Event]) -> Iterator[bytes]:
    for event in events:
        if isinstance(event, Data):
            yield event.data
            if not event.more_data:
                return


def _text(events: Iterator[Event]) -> str:
    kept = b""
    for chunk in _chunks(events):
        kept = (kept + chunk)[:_FIELD_BYTES]
    return kept.decode("utf-8", "replace")
