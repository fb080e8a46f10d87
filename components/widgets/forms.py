"""Form fields. They are read by name when an action runs, so none needs a callback of its own."""

from collections.abc import Iterable, Mapping
from typing import Any

from dash import html
from dash.development.base_component import Component

from components.widgets.controls import Picker, TextField
from components.widgets.elements import Child, aria, button, data, row
from portquake.i18n import Translator
from portquake.ports.register import Port


def form(*children: Child, look: str = "", on_change: str = "", **arguments: object) -> Component:
    """Return a form. Enter presses its primary button; ``on_change`` is an action for any change."""
    attributes = data(form="", args=arguments) | (data(on_change=on_change) if on_change else {})
    return html.Div(
        [child for child in children if child is not None], className=f"form {look}", **attributes
    )


def footer(t: Translator, label: str, action: str, *others: Child, **arguments: object) -> Component:
    return row(
        *others, button(t("app.cancel"), "close"), button(label, action, "primary", **arguments), look="end"
    )


def text_input(name: str, label: str, value: object = None, hint: str = "", **properties: Any) -> Component:
    text = "" if value is None else str(value)
    return TextField(name=name, label=label or None, value=text, hint=hint or None, **properties)


def number_input(name: str, label: str, value: float | None = None, hint: str = "") -> Component:
    """A text field, since a number field drops the full-width digits that a Japanese keyboard types."""
    return text_input(name, label, None if value is None else f"{value:.10g}", hint, inputMode="decimal")


def text_area(name: str, label: str, placeholder: str = "", rows: int = 4, value: str = "") -> Component:
    return text_input(name, label, value, placeholder=placeholder, rows=rows)


def options(choices: Mapping[str, str], chosen: str | None) -> list[Component]:
    return [html.Option(label, value=value, selected=value == chosen) for value, label in choices.items()]


def select(name: str, label: str, choices: Mapping[str, str], chosen: str | None = None) -> Component:
    return html.Label([html.Span(label), html.Select(options(choices, chosen), name=name)], className="field")


def hidden(name: str, value: str) -> Component:
    return html.Select(html.Option(value=value), name=name, hidden=True)


def param_select(name: str, label: str, choices: Mapping[str, str], chosen: str | None) -> Component:
    """Return a choice that is kept in the address, so that a link shows the same view."""
    return html.Select(options(choices, chosen), **aria(label=label), **data(param=name))


def param_search(name: str, label: str, value: str) -> Component:
    return html.Div(
        TextField(value=value, placeholder=label, **aria(label=label)),
        className="search",
        **data(param=name),
    )


def picker(
    name: str, label: str, choices: list[dict[str, str]], t: Translator, **properties: Any
) -> Component:
    """Return a choice among too many for a menu. Several values are sent with commas between them."""
    words = {"placeholder": "app.type_to_search", "nothing": "app.nothing_matches", "remove": "app.js_remove"}
    return Picker(
        name=name, label=label, choices=choices, **{part: t(key) for part, key in words.items()}, **properties
    )


def port_select(
    name: str, label: str, ports: Iterable[Port], t: Translator, chosen: str | None = None, **extra: str
) -> Component:
    choices = [{"value": value, "label": text} for value, text in extra.items()]
    other = Translator("en" if t.lang == "ja" else "ja")
    choices += [
        {
            "value": p.code,
            "label": t("app.separator").join(dict.fromkeys((p.title(t), p.title(other)))),
            "words": " ".join((p.name_ja.removesuffix("港"), p.reading, p.code, p.prefecture)),
        }
        for p in ports
    ]
    return picker(name, label, choices, t, value=chosen or "")
