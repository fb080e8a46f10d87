"""What an action answers with."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from callbacks.context import Context
from components.widgets.elements import Dialog
from portquake.api.context import number_field, text_field
from portquake.errors import InputError
from portquake.store.accounts import Role

# A form's fields, as text, and its button's arguments.
Values = dict[str, Any]


@dataclass(frozen=True)
class Reply:
    """Shows ``dialog``, or else closes the open one. An ``error`` leaves it as it is, typing and all."""

    dialog: Dialog | None = None
    toast: str = ""
    error: str = ""
    go: Mapping[str, str | None] | None = None


Action = Callable[[Context, Values], Reply]
# A module's actions, by the least role that may run them.
Actions = Mapping[Role, tuple[Action, ...]]


def answered(values: Values) -> list[str]:
    """Return the tokens of the questions that the user has said yes to, for this press of a button."""
    return [str(token) for token in values.get("answered", ())]


def needed_text(c: Context, values: Values, name: str) -> str:
    if not (text := text_field(values, name).strip()):
        raise InputError("table.missing_value", field=c.t(f"field.{name}"))
    return text


def needed_number(c: Context, values: Values, name: str) -> float:
    if (number := number_field(values, name)) is None:
        raise InputError("table.missing_value", field=c.t(f"field.{name}"))
    return number
