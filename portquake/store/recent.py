"""Answers that hundreds of screens need each second, read from the database only a few times a second."""

import threading
import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, TypeVar

T = TypeVar("T")

_KEPT_S = 0.25


@dataclass(frozen=True)
class _Table:
    begun_s: float
    answers: dict[Hashable, Any] = field(default_factory=dict)
    locks: dict[Hashable, threading.Lock] = field(default_factory=dict)


class Recent:
    """What this process writes counts at once. What another writes may take a quarter of a second."""

    def __init__(self) -> None:
        self.forget()

    def forget(self) -> None:
        # A read that is under way will put its answer in the old table, which nobody looks at again.
        self._table = _Table(time.monotonic())

    def get(self, key: Hashable, read: Callable[[], T]) -> T:
        if time.monotonic() - self._table.begun_s > _KEPT_S:
            self.forget()
        table = self._table
        if key not in table.answers:
            # Those who ask meanwhile wait for this read, and do not each make their own.
            with table.locks.setdefault(key, threading.Lock()):
                if key not in table.answers:
                    table.answers[key] = read()
        answer: T = table.answers[key]
        return answer
