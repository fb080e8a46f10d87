"""Hand the browser plain HTML whole, not element by element.

Dash watches every component that it draws, and asks each again at every click. A list of ports is a thousand
elements, of which no callback ever needs one.
"""

from collections.abc import Container
from typing import Any

from dash.development.base_component import Component

from components.widgets.controls import Markup, Sheets

_NOT_GIVEN = ("_", "available_")


def as_markup(children: Any, wired: Container[str]) -> Any:
    """Return the same picture, with ``Markup`` for each part that holds only HTML and no ``wired`` id."""
    if isinstance(children, list | tuple):
        return [as_markup(child, wired) for child in children]
    return _wrapped(_reduced(children, wired))


def _wrapped(node: Any) -> Any:
    return Markup(tree=node) if isinstance(node, list) else node


def _reduced(node: Any, wired: Container[str]) -> Any:
    """Return a tree for ``Markup`` if the node can be one, or else a component. The original is untouched."""
    if isinstance(node, Sheets):
        return Sheets(children=as_markup(node.children, wired))
    if not isinstance(node, Component) or node._namespace != "dash_html_components":
        return node
    # Dash's own `to_plotly_json` tries every name that an element could have.
    properties = {name: value for name, value in vars(node).items() if not name.startswith(_NOT_GIVEN)}
    given = properties.pop("children", None)
    listed = given if isinstance(given, list | tuple) else [] if given is None else [given]
    children = [_reduced(child, wired) for child in listed]
    if properties.get("id") in wired or any(isinstance(child, Component) for child in children):
        return type(node)(
            children=[_wrapped(c) for c in children] or None, disable_n_clicks=True, **properties
        )
    attributes = {name: value for name, value in properties.items() if value is not None}
    return [node._type.lower(), attributes, *children]
