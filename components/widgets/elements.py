"""Small pieces that every page is made of.

``assets/actions.js`` gives the ``data-`` attributes their behaviour: ``data-action`` runs one of
``callbacks.actions`` with the fields of the form around it, ``data-param``, ``data-go`` and
``data-apply`` change the address, and ``data-port`` selects a port.
"""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal

from dash import html
from dash.development.base_component import Component

from portquake.exports.words import size_text
from portquake.i18n import Translator
from portquake.ports.register import Port
from portquake.records import JST, Origin, Rejection

Child = Any
Tone = Literal["info", "warn", "alarm"]

_LISTED_REJECTIONS = 200


@dataclass(frozen=True)
class Dialog:
    title: str
    body: Sequence[Child]
    wide: bool = False


def data(**values: object) -> dict[str, Any]:
    """Return ``data-`` attributes, with mappings as JSON."""
    return {
        f"data-{name.replace('_', '-')}": json.dumps(value) if isinstance(value, Mapping) else str(value)
        for name, value in values.items()
    }


def aria(**values: str) -> dict[str, Any]:
    return {f"aria-{name}": value for name, value in values.items()}


def classes(*names: str, **wanted: bool) -> str:
    """Return a ``className``: the names, and each keyword that is true, with hyphens for underscores."""
    chosen = (name.replace("_", "-") for name, is_wanted in wanted.items() if is_wanted)
    return " ".join(filter(None, (*names, *chosen)))


def button(label: str, action: str, look: str = "", /, **arguments: object) -> Component:
    return html.Button(
        label, type="button", className=f"button {look}", **data(action=action, args=arguments)
    )


def go_button(label: Child, look: str = "link", /, **address: object) -> Component:
    """Return a button that changes the page, or parts of the address's query; None removes one."""
    return html.Button(label, type="button", className=f"button {look}", **data(go=address))


def download(label: str, href: str, look: str = "") -> Component:
    return html.A(label, href=href, download="", className=f"button {look}")


def link(label: str, href: str, look: str = "") -> Component:
    """Return a button that opens an address of ours in another tab."""
    return html.A(label, href=href, target="_blank", className=f"button {look}")


def port_link(port: Port, t: Translator) -> Component:
    return html.Button(
        port.title(t), type="button", className="button link port-link", **data(port=port.code)
    )


def row(*children: Child, look: str = "") -> Component:
    return html.Div([child for child in children if child is not None], className=f"row {look}")


def card(
    title: str, *children: Child, actions: Sequence[Child] = (), lead: str = "", look: str = ""
) -> Component:
    head = html.Header([html.H2(title), row(*actions)])
    return html.Section(
        [head, html.P(lead, className="lead") if lead else None, *children], className=f"card {look}"
    )


def note(text: Child) -> Component:
    return html.P(text, className="note")


def notice(tone: Tone, *children: Child) -> Component:
    return html.Div(list(children), className=f"notice {tone}", role="status")


def tag(text: str, look: str = "") -> Component:
    return html.Span(text, className=f"tag {look}")


def stat(label: str, value: Child, detail: Child = None) -> Component:
    return html.Div([html.Span(label), html.Strong(value), html.Small(detail)], className="stat")


def table(
    headings: Sequence[Child], rows: Iterable[Sequence[Child]], numeric: Iterable[int] = ()
) -> Component:
    """Return a table; the ``numeric`` columns are set to the right."""
    looks = dict.fromkeys(numeric, "number")
    head = html.Thead(html.Tr([_heading(text, looks.get(i)) for i, text in enumerate(headings)]))
    body = html.Tbody(
        [html.Tr([html.Td(c, className=looks.get(i)) for i, c in enumerate(cells)]) for cells in rows]
    )
    return html.Div(html.Table([head, body]), className="table")


def _heading(text: Child, look: str | None) -> Component:
    """A column of buttons has no heading, and an empty one would be announced with each."""
    return html.Td() if text in ("", None) else html.Th(text, className=look, scope="col")


def headings(t: Translator, *fields: str) -> list[str]:
    return [t(f"field.{name}") if name else "" for name in fields]


def rejection_list(rejections: Sequence[Rejection], t: Translator) -> Component:
    items = [html.Li([html.B(r.file), " ", r.reason(t)]) for r in rejections[:_LISTED_REJECTIONS]]
    return html.Ul([*items, more(len(rejections) - len(items), t)], className="problems", tabIndex=0)


def more(count: int, t: Translator) -> Component | None:
    return note(t("app.more", count=count)) if count > 0 else None


def author_text(author: str, t: Translator) -> str:
    """The server's own work is signed with the option that asked for it."""
    keys = {"--watch": "health.watch", "--jma-feed": "health.feed", "mail": "health.mail"}
    return t(keys[author]) if author in keys else author


def when(moment: datetime) -> str:
    return f"{moment.astimezone(JST):%Y-%m-%d %H:%M}"


def origin_text(origin: Origin, t: Translator) -> str:
    parts = (t("app.in_jst", time=when(origin.time)), size_text(origin, t))
    return t("app.separator").join(filter(None, parts))
