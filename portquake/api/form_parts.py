"""Split a multipart body as it arrives.

Werkzeug's decoder copies every byte three times and searches it twice, which a large upload feels.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from werkzeug.http import parse_options_header

_BUFFER_BYTES = 1024 * 1024
_HEADER_BYTES = 64 * 1024
_BLANK_LINE = re.compile(rb"\r\n\r\n|\n\n")
_DISPOSITION = re.compile(rb"^content-disposition:(.*(?:\n[ \t].*)*)", re.I | re.M)
# What may follow a boundary. Scripts that write a body by hand often end their lines with LF alone.
_AFTER_BOUNDARY = re.compile(rb"(--)|[ \t]{0,64}(?=\r?\n)")
_AFTER_BYTES = 66


@dataclass(frozen=True)
class FormPart:
    """A field, or with a ``filename`` a file. Each of its chunks is good only until the next is asked for."""

    name: str
    filename: str | None
    chunks: Iterator[memoryview]


class FormParts:
    """Raises ``ValueError`` for a body that is cut short, or is not multipart."""

    def __init__(self, read_into: Callable[[memoryview], int], boundary: bytes) -> None:
        self._read_into, self._marker = read_into, b"\n--" + boundary
        self._buffer = bytearray(_BUFFER_BYTES)
        self._view = memoryview(self._buffer)
        # The first boundary alone has no line before it.
        self._buffer[:1] = b"\n"
        self._start, self._end = 0, 1
        self._is_drained = self._is_closed = False

    def __iter__(self) -> Iterator[FormPart]:
        chunks = self._chunks()
        while True:
            for _ in chunks:
                pass
            if self._is_closed:
                return
            options = self._disposition()
            chunks = self._chunks()
            yield FormPart(options.get("name", ""), options.get("filename"), chunks)

    def _read_more(self) -> None:
        if self._is_drained:
            raise ValueError("cut short")
        held = self._end - self._start
        self._buffer[:held] = self._buffer[self._start : self._end]
        size = self._read_into(self._view[held:])
        self._start, self._end, self._is_drained = 0, held + size, not size

    def _disposition(self) -> dict[str, str]:
        while not (blank := _BLANK_LINE.search(self._buffer, self._start, self._end)):
            if self._end - self._start > _HEADER_BYTES:
                raise ValueError("headers too long")
            self._read_more()
        found = _DISPOSITION.search(bytes(self._view[self._start : blank.start()]))
        if found is None:
            raise ValueError("no Content-Disposition")
        # The line's end is left in place, as a part with no content may share it with the next boundary.
        self._start = blank.end() - 1
        return parse_options_header(re.sub(r"\r?\n[ \t]", " ", found[1].decode()).strip())[1]

    def _chunks(self) -> Iterator[memoryview]:
        """Yield what lies between the line feed at the start of the buffer and the next boundary."""
        lead, search_from = 1, self._start
        while True:
            at = self._buffer.find(self._marker, search_from, self._end)
            after = at + len(self._marker)
            is_known = at >= 0 and (self._is_drained or after + _AFTER_BYTES <= self._end)
            if is_known and not (ending := _AFTER_BOUNDARY.match(self._buffer, after, self._end)):
                search_from = at + 1
                continue
            # The byte before a boundary may be its carriage return.
            sure = (at if at >= 0 else self._end - len(self._marker)) - 1
            if is_known and self._buffer[sure : sure + 1] != b"\r":
                sure += 1
            if sure > self._start + lead:
                yield self._view[self._start + lead : sure]
                self._start, lead = sure, 0
            if is_known and ending:
                self._start, self._is_closed = ending.end(), bool(ending[1])
                return
            self._read_more()
            search_from = 0
