"""The errors that a user can do something about."""

import errno
from collections.abc import Collection

from portquake import limits
from portquake.i18n import ENGLISH, Message, Translator


class InputError(Exception):
    """Input that cannot be used, with the cause and the remedy in either language."""

    def __init__(self, key: str, /, *, row: int | None = None, **values: str | int | float) -> None:
        shown = {name: _shorten(value) for name, value in values.items()}
        self.message = Message(key, shown)
        self.row = row
        self.file = ""
        super().__init__(key)

    def __str__(self) -> str:
        return self.text(ENGLISH)

    def text(self, t: Translator) -> str:
        reason = at_row(self.row, self.message, t)
        return t("app.pair", name=self.file, text=reason) if self.file else reason


class NotFoundError(InputError):
    """The event, upload or port that was asked for does not exist."""


class LimitError(InputError):
    """The input is past a stated limit, so all of it is refused."""


class ForbiddenError(InputError):
    """The account may not do this."""


class ThrottledError(InputError):
    """There have been too many failed tries to sign in."""


class StoreError(InputError):
    """The disk is full or the database is away. Nothing of what was being written has been kept."""


class QuestionError(InputError):
    """What was asked for may be a slip. It is done when it is asked for again with this ``token``."""

    @property
    def token(self) -> str:
        return f"{self.message.key} {sorted(self.message.values.items())}"


def ask(answered: Collection[str] | None, key: str, /, **values: str | int | float) -> None:
    """Raise a question that has not been answered yet. With None there is nobody to ask."""
    question = QuestionError(key, row=None, **values)
    if answered is not None and question.token not in answered:
        raise question


def check_range(field: str, value: float, low: float, high: float) -> None:
    if not low <= value <= high:
        raise InputError(
            "table.out_of_range", field=field, value=f"{value:g}", low=f"{low:g}", high=f"{high:g}"
        )


def disk_trouble(error: OSError) -> StoreError:
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return StoreError("store.disk_full")
    return StoreError("store.unavailable", cause=error.strerror or str(error))


def at_row(row: int | None, message: Message, t: Translator) -> str:
    """Return a message's text, led by its row if it has one."""
    return message.text(t) if row is None else t("read.at_row", row=row, reason=message.text(t))


def _shorten(value: str | int | float) -> str | int | float:
    """Keep a quoted piece of bad input to one readable line."""
    if not isinstance(value, str):
        return value
    line = "".join(c if c.isprintable() else " " for c in value[: 2 * limits.TEXT_LENGTH])
    return f"{line}…" if len(value) > len(line) else line
