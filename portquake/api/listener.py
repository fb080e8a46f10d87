"""Serve the application with cheroot, which hands a body over as it arrives.

So a request is refused on its headers alone, and an upload is written once, straight into its staging folder.
"""

import io
import json
import logging
import socket
import sys
from collections.abc import Iterable
from contextlib import suppress
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from cheroot import wsgi
from cheroot.server import HeaderReader, HTTPConnection, HTTPRequest
from werkzeug.middleware.proxy_fix import ProxyFix
from werkzeug.serving import DechunkedInput

from portquake.api.waiting import MOST_WAITING, WaitingRooms
from portquake.i18n import ENGLISH

_THREADS = 48
_BACKLOG = 1024
# How long a request that has begun may stall, in either direction.
_STALL_S = 60
_HEADER_BYTES = 256 * 1024
_CHUNK_LINE_BYTES = 1024
_WHEN_READ = b"100-continue, when the body is read"


def listen(host: str, port: int) -> socket.socket:
    """Take a port for this process alone, or raise ``OSError``."""
    family, *_, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM, flags=socket.AI_PASSIVE)[0]
    listening = socket.socket(family)
    try:
        # SO_REUSEADDR lets a restart have its port back at once, but on Windows lets two servers share it.
        if sys.platform == "win32":
            listening.setsockopt(socket.SOL_SOCKET, socket.SO_EXCLUSIVEADDRUSE, 1)
        else:
            listening.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        if family == socket.AF_INET6:
            listening.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_V6ONLY, 1)
        listening.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        listening.bind(address)
        listening.listen(_BACKLOG)
    except OSError:
        listening.close()
        raise
    return listening


def behind_proxy(application: WSGIApplication, proxy: str) -> WSGIApplication:
    """Believe ``X-Forwarded-For`` and ``-Proto`` from the proxy's address, and from no other."""

    def without_port(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        # IIS adds the client's port, by which every failed sign-in would seem to come from somewhere new.
        address = environ["REMOTE_ADDR"]
        if address.startswith("["):
            environ["REMOTE_ADDR"] = address[1:].partition("]")[0]
        elif address.count(":") == 1:
            environ["REMOTE_ADDR"] = address.partition(":")[0]
        return application(environ, start_response)

    forwarded = ProxyFix(without_port, x_for=1, x_proto=1)

    def choose(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        is_proxy = proxy in ("*", environ["REMOTE_ADDR"])
        return (forwarded if is_proxy else application)(environ, start_response)

    return choose


class _Headers(HeaderReader):
    def __call__(self, rfile: Any, hdict: Any = None) -> Any:
        headers = super().__call__(rfile, hdict)
        # WSGI spells "-" as "_", so such a name could pass for one that the proxy set.
        for name in [name for name in headers if b"_" in name]:
            del headers[name]
        if not headers.get(b"Content-Length", b"0").isdigit():
            raise ValueError("Content-Length")
        # cheroot would invite the body at once, before anyone has asked whose it is.
        if headers.get(b"Expect", b"").lower() == b"100-continue":
            headers[b"Expect"] = _WHEN_READ
        return headers


class _Wire:
    """What follows a request's headers."""

    def __init__(self, connection: HTTPConnection, *, awaits_invitation: bool) -> None:
        self._connection, self._awaits_invitation = connection, awaits_invitation

    def read(self, size: int) -> bytes:
        self._invite()
        return bytes(self._connection.rfile.read(size))

    def readinto(self, buffer: memoryview) -> int:
        """cheroot's reader is written in Python and copies all that it reads, so it is only emptied."""
        self._invite()
        if self._connection.rfile.has_data():
            data = self._connection.rfile.read1(len(buffer))
            buffer[: len(data)] = data
            return len(data)
        return int(self._connection.socket.recv_into(buffer))

    def readline(self, size: int = _CHUNK_LINE_BYTES) -> bytes:
        self._invite()
        return bytes(self._connection.rfile.readline(size))

    def _invite(self) -> None:
        if self._awaits_invitation:
            self._awaits_invitation = False
            self._connection.wfile.write(b"HTTP/1.1 100 Continue\r\n\r\n")


class _Body(io.RawIOBase):
    """A request's body, which knows whether it has been read to its end. A chunked one has no length."""

    def __init__(self, wire: Any, length: int | None) -> None:
        # cheroot's own reader of chunks holds each in memory, however large.
        self._source: Any = DechunkedInput(wire) if length is None else wire
        self._left = length

    @property
    def is_finished(self) -> bool:
        return self._left == 0

    def readinto(self, buffer: Any) -> int:
        if self.is_finished or not len(buffer):
            return 0
        if self._left is not None:
            size = int(self._source.readinto(memoryview(buffer)[: self._left]))
            self._left -= size
            return size
        data = self._source.read(len(buffer)) or b""
        buffer[: len(data)] = data
        if not data:
            self._left = 0
        return len(data)


class _Request(HTTPRequest):
    header_reader = _Headers()
    rfile: _Body

    def send_headers(self) -> None:
        # The rest of the body would be taken for the next request.
        if not self.rfile.is_finished:
            self.close_connection = self.conn.is_refused = True
        super().send_headers()

    def simple_response(self, status: str, msg: str = "") -> None:
        """Answer what never reached the application, in the same form as it would."""
        body = json.dumps({"error": ENGLISH("server.bad_request", cause=msg or status)})
        head = f"Content-Type: application/json\r\nContent-Length: {len(body)}\r\nConnection: close"
        self.close_connection = self.conn.is_refused = True
        with suppress(OSError):
            self.conn.wfile.write(f"HTTP/1.1 {status}\r\n{head}\r\n\r\n{body}".encode())


class _Gateway(wsgi.Gateway_10):
    def get_environ(self) -> Any:
        environ: WSGIEnvironment = super().get_environ()  # type: ignore[no-untyped-call]
        request = self.req
        wire = _Wire(request.conn, awaits_invitation=request.inheaders.get(b"Expect") == _WHEN_READ)
        length = None if request.chunked_read else int(environ.get("CONTENT_LENGTH", 0))
        environ["wsgi.input"] = request.rfile = _Body(wire, length)
        if length is not None:
            # Werkzeug goes by the key's presence, and would take a body that was cut off for a whole one.
            del environ["wsgi.input_terminated"]
        return environ


class _Connection(HTTPConnection):
    RequestHandlerClass = _Request
    is_refused = False

    def communicate(self) -> bool:
        # Closed while its client is still sending, it would be reset, and the client would lose the answer.
        return bool(super().communicate()) or self.is_refused  # type: ignore[no-untyped-call]


class Listener(wsgi.Server):
    """Serves an application on a socket from ``listen``."""

    ConnectionClass = _Connection
    max_request_header_size = _HEADER_BYTES

    def __init__(self, listening: socket.socket, application: WSGIApplication) -> None:
        address = listening.getsockname()[:2]
        super().__init__(
            address, application, _THREADS, "Portquake", request_queue_size=_BACKLOG, timeout=_STALL_S
        )
        self.gateway, self._listening = _Gateway, listening
        self._rooms = WaitingRooms(super().process_conn)

    def run(self) -> None:
        """Serve until Ctrl+C, or until another thread calls ``stop``."""
        _allow_open_files(2 * MOST_WAITING)
        try:
            self.start()
        finally:
            self.stop()
            self._rooms.close()

    def bind(self, family: Any, type: Any, proto: int = 0) -> socket.socket:
        self.socket = self._listening
        return self._listening

    def process_conn(self, conn: HTTPConnection) -> None:
        # Browsers open connections that they may never use, and each of those would hold a thread.
        self._rooms.admit(conn)

    def put_conn(self, conn: _Connection) -> None:
        if conn.is_refused:
            with suppress(OSError):
                conn.socket.shutdown(socket.SHUT_WR)
            self._rooms.admit(conn, is_refused=True)
        elif conn.rfile.has_data():
            super().process_conn(conn)
        else:
            self._rooms.admit(conn)

    def error_log(self, msg: str = "", level: int = logging.INFO, traceback: bool = False) -> None:
        logging.getLogger(__name__).log(level, "%s", msg, exc_info=traceback)


def _allow_open_files(count: int) -> None:
    """Raise the usual limit of 1,024, as far as the system lets us."""
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        if soft != resource.RLIM_INFINITY and soft < count:
            allowed = count if hard == resource.RLIM_INFINITY else min(count, hard)
            resource.setrlimit(resource.RLIMIT_NOFILE, (allowed, hard))
