"""Form fields. They are read by name when an action runs, so none needs a callback of its own."""

from collections.abc import Iterable, Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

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


def text_input(name: str, label: str, value: object = None, hint: str = "", **properties: Any) -> Any:
    return dmc.TextInput(
        name=name,
        label=label,
        value="" if value is None else str(value),
        description=hint or None,
        inputWrapperOrder=["label", "input", "description"],
        autoComplete="off",
        **properties,
    )


def number_input(name: str, label: str, value: float | None = None, hint: str = "") -> Any:
    """A text field, since a number field drops the full-width digits that a Japanese keyboard types."""
    return text_input(
        name, label, None if value is None else f"{value:.10g}", hint, inputProps={"inputMode": "decimal"}
    )


def text_area(name: str, label: str, placeholder: str = "", rows: int = 4, value: str = "") -> Any:
    return dmc.Textarea(
        name=name, label=label, placeholder=placeholder, value=value, autosize=True, minRows=rows, maxRows=10
    )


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
        dmc.TextInput(value=value, placeholder=label, **aria(label=label)),
        className="search",
        **data(param=name),
    )


def port_select(
    name: str, label: str, ports: Iterable[Port], t: Translator, chosen: str | None = None, **extra: str
) -> Any:
    choices = [{"value": value, "label": text} for value, text in extra.items()]
    other = Translator("en" if t.lang == "ja" else "ja")
    choices += [
        {"value": p.code, "label": t("app.separator").join(dict.fromkeys((p.title(t), p.title(other))))}
        for p in ports
    ]
    return dmc.Select(
        name=name,
        label=label,
        data=choices,
        value=chosen,
        searchable=True,
        allowDeselect=False,
        selectFirstOptionOnChange=True,
        placeholder=t("app.type_to_search"),
        nothingFoundMessage=t("triage.no_match"),
        comboboxProps={"zIndex": 3000},
        limit=200,
    )
