"""What the tabs share."""

from dash import html
from dash.development.base_component import Component

from components.widgets.elements import Child, button, card, classes, data, go_button, note, notice, row
from portquake.i18n import Translator
from portquake.service.berths.states import EventBerths

TABS = ("states", "berthing", "losses", "planning", "curves", "section", "register")


def tabs(current: str, wants_example: bool, t: Translator) -> Component:
    """Each tab starts with none of another's choices."""
    links = [
        go_button(
            t(f"berths.tab_{tab}"),
            classes("segment", current=tab == current),
            afresh=True,
            tab=tab,
            example="1" if wants_example else "",
        )
        for tab in TABS
    ]
    return html.Div(links, className="segments")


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
