"""Stream a request's files to disk one at a time. Flask would hold them all open, and stops at 1,000."""

from collections.abc import Iterator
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


def receive(staging: Staging) -> Received:
    """Write the request's ``files`` into a staging folder, and return them with its other fields."""
    received = Received()
    events = _events()
    for count, event in enumerate(events):
        if count > limits.FILES + 20:
            raise LimitError("read.too_many_files", limit=limits.FILES)
        if isinstance(event, File) and event.name == "files":
            source = Source(shown_name(event.filename.encode()) or "?", staging.new_path())
            with source.path.open("wb") as file:
                file.writelines(_chunks(events))
            received.sources.append(source)
        elif isinstance(event, Field | File):
            received.fields[event.name[:50]] = _text(events)
    if not received.sources:
        raise InputError("api.no_files")
    return received


def _events() -> Iterator[Event]:
    boundary = request.mimetype_params.get("boundary")
    if request.mimetype != "multipart/form-data" or not boundary:
        raise InputError("api.no_files")
    request.max_content_length = limits.UPLOAD_BYTES
    decoder = MultipartDecoder(boundary.encode(), max_form_memory_size=4 * _CHUNK)
    try:
        while not isinstance(event := decoder.next_event(), Epilogue):
            if isinstance(event, NeedData):
                decoder.receive_data(request.stream.read(_CHUNK) or None)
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
