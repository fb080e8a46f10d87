"""Stream a request's files to disk one at a time. Flask would hold them all open, and stops at 1,000."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field

from flask import request
from werkzeug.exceptions import RequestEntityTooLarge

from portquake import limits
from portquake.api.form_parts import FormParts
from portquake.errors import InputError, LimitError
from portquake.intake.unpack import shown_name
from portquake.readers.source import Source
from portquake.service.staging import Staging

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
    boundary = request.mimetype_params.get("boundary")
    if request.mimetype != "multipart/form-data" or not boundary:
        raise InputError("api.no_files")
    request.max_content_length = limits.UPLOAD_BYTES
    try:
        parts = FormParts(request.stream.readinto, boundary.encode())  # type: ignore[attr-defined]
        for count, part in enumerate(parts):
            if count > limits.FILES + 20:
                raise LimitError("read.too_many_files", limit=limits.FILES)
            if part.filename is None or part.name != "files":
                received.fields[part.name[:50]] = _text(part.chunks)
                continue
            source = Source(shown_name(part.filename.encode()) or "?", staging.new_path())
            received.sources.append(source)
            # This is what a form sends for a file field that was left empty.
            if not staging.fill(source.path, part.chunks) and not part.filename:
                received.sources.pop().path.unlink()
            else:
                yield source
    except RequestEntityTooLarge:
        raise LimitError("read.upload_too_large", limit=limits.UPLOAD_BYTES // 1024**3) from None
    except InputError:
        raise
    except ValueError:
        raise InputError("api.cut_upload") from None


def _text(chunks: Iterator[memoryview]) -> str:
    kept = b""
    for chunk in chunks:
        kept += chunk[: _FIELD_BYTES - len(kept)]
    return kept.decode("utf-8", "replace")
