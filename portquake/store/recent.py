"""Answers that hundreds of screens need each second, read from the database only a few times a second."""

import time
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

T = TypeVar("T")

_KEPT_S = 0.25


class Recent:
    """What this process writes counts at once. What another writes may take a quarter of a second."""

    def __init__(self) -> None:
        self.forget()

    def forget(self) -> None:
        # A read that is under way will put its answer in the old table, which nobody looks at again.
        self._table: tuple[float, dict[Hashable, Any]] = time.monotonic(), {}

    def get(self, key: Hashable, read: Callable[[], T]) -> T:
        if time.monotonic() - self._table[0] > _KEPT_S:
            self.forget()
        _, answers = self._table
        if key not in answers:
            answers[key] = read()
        answer: T = answers[key]
        return answer
