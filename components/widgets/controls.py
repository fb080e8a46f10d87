"""The few components that Dash lacks. ``assets/controls.js`` draws them.

A library of components would be half of all the scripts that the first map waits for.
"""

from typing import Any

from dash.development.base_component import Component


class _Control(Component):
    _namespace = "portquake_controls"
    _own: tuple[str, ...] = ()

    def __init__(self, **properties: Any) -> None:
        self._type = type(self).__name__
        self._prop_names = self.available_properties = ["children", "id", *self._own]
        self._valid_wildcard_attributes = self.available_wildcard_properties = ["data-", "aria-"]
        given = {name: value for name, value in properties.items() if value is not None}
        super().__init__(**given)  # type: ignore[no-untyped-call]


class Modal(_Control):
    """A dialog over the page. It leaves the header and its warnings in sight."""

    _own = ("opened", "title", "wide")


class TextField(_Control):
    """A labelled line of text or, with ``rows``, several. ``list`` is the id of a list of suggestions."""

    _own = ("name", "label", "hint", "value", "placeholder", "rows", "inputMode", "list", "readOnly")


class Picker(_Control):
    """Type to choose from many. A choice has a ``value``, a ``label`` and, to be found by, ``words``."""

    _own = ("name", "label", "choices", "value", "multiple", "placeholder", "nothing", "remove")


class Markup(_Control):
    """Plain HTML, as ``[tag, attributes, *children]``. Text in it stays text."""

    _own = ("tree",)


class Figure(_Control):
    """A chart's place. It fetches the polyfill that Dash's charts need, which the map need not wait for."""

    _own = ("style",)


class Sheets(_Control):
    """Shows one of its children at a time. ``assets/wall.js`` turns them, with no need of the server."""
