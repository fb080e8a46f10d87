"""What the tabs share."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from components.widgets.elements import Child, button, card, classes, data, go_button, note, notice, row
from components.widgets.scope import scope_chooser
from portquake.berths.register import Berth
from portquake.exports.berth_words import example_name
from portquake.i18n import Translator
from portquake.ports.register import Register
from portquake.ports.scope import Scope
from portquake.service.berths.states import EventBerths

TABS = ("states", "berthing", "losses", "planning", "curves", "section", "register")


def tabs(current: str, wants_example: bool, t: Translator) -> Component:
    """Each tab starts with none of another's choices."""

    def link(tab: str) -> Component:
        address = {"afresh": True, "tab": tab, "example": "1" if wants_example else ""}
        aria: dict[str, Any] = {"aria-current": str(tab == current).lower()}
        return html.Button(
            t(f"berths.tab_{tab}"),
            type="button",
            className=classes("button segment", current=tab == current),
            **aria,
            **data(go=address),
        )

    return html.Div([link(tab) for tab in TABS], className="segments")


def scoped_tabs(links: Component, register: Register, scope: Scope, t: Translator) -> Component:
    return html.Div([links, scope_chooser(register, scope, t)], className="scoped-tabs")


def berth_name(berth: Berth, berths: EventBerths, t: Translator) -> str:
    return example_name(berth.name, t) if berths.is_illustrative else berth.name


def none_in_scope(scope: Scope, t: Translator) -> list[Child]:
    tool = row(go_button(t("triage.show_all"), "", bureau=None))
    return [card(t("app.page_berths"), note(t("berths.none_in_scope", scope=scope.title(t))), tool)]


def illustrative(berths: EventBerths, wants_example: bool, t: Translator) -> Component | None:
    if not berths.is_illustrative:
        return None
    leave = go_button(t("berths.hide_example"), example=None) if wants_example else None
    return notice("warn", html.B(t("berths.illustrative")), t("berths.illustrative_text"), leave)


def no_berths(t: Translator) -> list[Child]:
    tools = row(
        button(t("data.title_berths"), "open_add", "primary", kind="berths"),
        go_button(t("berths.show_example"), "", example="1"),
    )
    return [card(t("app.page_berths"), note(t("berths.none")), tools)]


def show_button(t: Translator) -> Component:
    """Return the button that puts its form's fields in the address."""
    return row(
        html.Button(t("berths.show"), type="button", className="button default", **data(apply="")), look="end"
    )


def two_columns(controls: Child, *results: Child) -> Component:
    return html.Div([html.Div(controls), html.Div(list(results))], className="columns flipped")
