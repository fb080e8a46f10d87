"""One HTTP request that cannot hang, grow without end or be led to another server."""

import io
import socket
import ssl
import time
import urllib.error
import urllib.request
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from email.message import Message as Headers
from functools import cache
from http import HTTPStatus
from http.client import HTTPConnection, HTTPException, HTTPResponse, HTTPSConnection
from typing import Any
from urllib.parse import urljoin, urlsplit

from portquake import limits
from portquake.errors import InputError
from portquake.version import __version__

_PORTS = {"http": 80, "https": 443}
_REDIRECTS = (301, 302, 303, 307, 308)
_MOST_REDIRECTS = 3
_THIS_MACHINE = ("localhost", "127.0.0.1", "::1")


@dataclass(frozen=True)
class Answer:
    """``url`` is where the answer came from, after any redirects."""

    url: str
    status: int
    headers: Headers
    body: bytes


def server_of(url: str) -> tuple[str, str, int] | None:
    """Return an address's scheme, host and port, or None if it is not a plain web address."""
    try:
        parts = urlsplit(url)
        if parts.scheme in _PORTS and parts.hostname and "@" not in parts.netloc:
            return parts.scheme, parts.hostname, parts.port or _PORTS[parts.scheme]
    except ValueError:
        pass
    return None


def download(
    url: str, *, home: str, limit_bytes: int, timeout_s: float, headers: Mapping[str, str] | None = None
) -> Answer:
    """GET an address on the server of ``home``. The time-out is for all of it, redirects included."""
    deadline = time.monotonic() + timeout_s
    try:
        for _ in range(_MOST_REDIRECTS + 1):
            if server_of(url) is None or server_of(url) != server_of(home):
                raise InputError("feed.other_server", url=url)
            answer = _get(url, headers or {}, limit_bytes, deadline)
            if answer.status not in _REDIRECTS or "Location" not in answer.headers:
                return answer
            url = urljoin(url, answer.headers["Location"])
    except (OSError, HTTPException, ValueError) as error:
        raise _trouble(error, timeout_s) from None
    raise InputError("feed.redirects")


def _trouble(error: Exception, timeout_s: float) -> InputError:
    cause = error.reason if isinstance(error, urllib.error.URLError) else error
    if isinstance(cause, TimeoutError):
        return InputError("feed.timed_out", seconds=f"{timeout_s:g}")
    if isinstance(cause, ssl.SSLCertVerificationError):
        return InputError("feed.certificate", cause=str(cause.verify_message))
    return InputError("feed.unreachable", cause=str(cause) or type(cause).__name__)


def _get(url: str, headers: Mapping[str, str], limit_bytes: int, deadline: float) -> Answer:
    # With no other handlers, urllib follows no redirect and opens no file.
    opener = urllib.request.OpenerDirector()
    if urlsplit(url).hostname not in _THIS_MACHINE:
        opener.add_handler(urllib.request.ProxyHandler())
    opener.add_handler(_Handler(deadline))
    opener.add_handler(urllib.request.UnknownHandler())
    opener.addheaders = [("User-Agent", f"Portquake/{__version__}"), *headers.items()]
    with opener.open(url, timeout=_left_s(deadline)) as response:
        body = response.read(limit_bytes + 1) if response.status == HTTPStatus.OK else b""
        if len(body) > limit_bytes:
            raise InputError("feed.too_large", limit=limit_bytes // limits.MB)
        if response.status == HTTPStatus.OK and response.length:
            raise InputError("feed.cut_short")
        return Answer(url, response.status, response.headers, body)


def _left_s(deadline: float) -> float:
    left_s = deadline - time.monotonic()
    if left_s <= 0:
        raise TimeoutError
    return left_s


@cache
def _tls() -> ssl.SSLContext:
    """The default context trusts the system's certificates, which on Windows include an office proxy's."""
    return ssl.create_default_context()


class _Handler(urllib.request.AbstractHTTPHandler):
    """Opens connections whose answers must be whole by a deadline."""

    def __init__(self, deadline: float) -> None:
        super().__init__()
        self._deadline = deadline

    def http_open(self, request: urllib.request.Request) -> HTTPResponse:
        return self.do_open(self._timed(HTTPConnection), request)

    def https_open(self, request: urllib.request.Request) -> HTTPResponse:
        return self.do_open(self._timed(HTTPSConnection), request, context=_tls())

    http_request = https_request = urllib.request.AbstractHTTPHandler.do_request_

    def _timed(self, kind: type[HTTPConnection]) -> Callable[..., HTTPConnection]:
        deadline = self._deadline

        class Response(HTTPResponse):
            def __init__(self, sock: socket.socket, *args: Any, **options: Any) -> None:
                super().__init__(sock, *args, **options)
                self.fp = io.BufferedReader(_TimedReader(sock, self.fp.detach(), deadline))

        def connect(host: str, **options: Any) -> HTTPConnection:
            connection = kind(host, **options)
            connection.response_class = Response
            return connection

        return connect


class _TimedReader(io.RawIOBase):
    """A socket's own time-out starts again with every byte, so a slow drip would never trip it."""

    def __init__(self, sock: socket.socket, raw: io.RawIOBase, deadline: float) -> None:
        self._sock, self._raw, self._deadline = sock, raw, deadline

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int | None:
        self._sock.settimeout(_left_s(self._deadline))
        return self._raw.readinto(buffer)

    def close(self) -> None:
        self._raw.close()
        super().close()
