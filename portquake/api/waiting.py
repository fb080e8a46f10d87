"""Hold the connections on which no request is under way, without a thread for each.

Windows can watch only 512 sockets in one call, and 200 screens may keep 1,200. So they wait in several rooms.
"""

import selectors
import socket
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from queue import SimpleQueue

from cheroot.server import HTTPConnection

from portquake import limits

_ROOMS = 4
_SEATS = 500
MOST_WAITING = _ROOMS * _SEATS
_WAIT_S = 120.0
_SWEEP_S = 5.0


@dataclass(frozen=True)
class _Guest:
    connection: HTTPConnection
    is_refused: bool
    until_s: float


class WaitingRooms:
    """Hands a connection to ``serve`` when a request begins on it, and closes one that stays silent."""

    def __init__(self, serve: Callable[[HTTPConnection], None]) -> None:
        self._rooms = [_Room(serve) for _ in range(_ROOMS)]
        self._door = threading.Lock()

    def admit(self, connection: HTTPConnection, *, is_refused: bool = False) -> None:
        """What a refused connection still sends is thrown away, until its client has read the answer."""
        # The first room with a seat, so that a quiet server wakes one thread only.
        with self._door:
            room = next((room for room in self._rooms if len(room) < _SEATS), self._rooms[-1])
            room.admit(_Guest(connection, is_refused, time.monotonic() + _WAIT_S))
        # Outside the lock, as this lets go of the interpreter and every other thread would queue behind it.
        room.ring()

    def close(self) -> None:
        for room in self._rooms:
            room.close()


class _Room:
    def __init__(self, serve: Callable[[HTTPConnection], None]) -> None:
        self._serve, self._is_open = serve, True
        # Each is written by one thread at a time, and no guest is ever between the two.
        self._admitted, self._left = 0, 0
        self._arrivals: SimpleQueue[_Guest] = SimpleQueue()
        self._guests: dict[socket.socket, _Guest] = {}
        self._selector = selectors.DefaultSelector()
        self._bell, self._button = socket.socketpair()
        self._button.setblocking(False)
        self._selector.register(self._bell, selectors.EVENT_READ)
        self._thread = threading.Thread(target=self._watch, daemon=True)
        self._thread.start()

    def __len__(self) -> int:
        return self._admitted - self._left

    def admit(self, guest: _Guest) -> None:
        self._admitted += 1
        self._arrivals.put(guest)

    def close(self) -> None:
        self._is_open = False
        self.ring()
        self._thread.join()
        for guest in list(self._guests.values()):
            self._dismiss(guest)
        for part in (self._selector, self._bell, self._button):
            part.close()

    def ring(self) -> None:
        # A full buffer means that it has been rung already.
        with suppress(OSError):
            self._button.send(b".")

    def _watch(self) -> None:
        swept_s = time.monotonic()
        while self._is_open:
            for key, _ in self._selector.select(_SWEEP_S):
                if key.data is None:
                    self._bell.recv(4096)
                else:
                    self._hear(key.data)
            while not self._arrivals.empty():
                self._seat(self._arrivals.get())
            if (now_s := time.monotonic()) - swept_s > _SWEEP_S:
                swept_s = now_s
                for guest in [guest for guest in self._guests.values() if guest.until_s < now_s]:
                    self._dismiss(guest)

    def _seat(self, guest: _Guest) -> None:
        if len(self._guests) == _SEATS:
            # The one that has waited longest. A browser opens another when it needs one.
            self._dismiss(next(iter(self._guests.values())))
        try:
            self._selector.register(guest.connection.socket, selectors.EVENT_READ, guest)
        except (OSError, ValueError):
            self._left += 1
            _close(guest.connection)
        else:
            self._guests[guest.connection.socket] = guest

    def _hear(self, guest: _Guest) -> None:
        if not guest.is_refused:
            self._unseat(guest)
            self._serve(guest.connection)
            return
        with suppress(OSError):
            if guest.connection.socket.recv(limits.MB):
                return
        self._dismiss(guest)

    def _unseat(self, guest: _Guest) -> None:
        self._selector.unregister(guest.connection.socket)
        del self._guests[guest.connection.socket]
        self._left += 1

    def _dismiss(self, guest: _Guest) -> None:
        self._unseat(guest)
        _close(guest.connection)


def _close(connection: HTTPConnection) -> None:
    with suppress(OSError):
        connection.close()
