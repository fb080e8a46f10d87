"""From the address to the Inspections page: its board, or where a ship can go."""

from callbacks.context import Context
from components.pages.inspections.board import board_page, tabs, teams_in_danger
from components.pages.inspections.ships import ship_answer, ship_form
from components.widgets.elements import Child, card, notice
from portquake.errors import InputError
from portquake.service.berths.ships import Ship


def inspections_page(c: Context) -> list[Child]:
    tab = "ships" if c.param("tab") == "ships" else "board"
    body = _ships(c) if tab == "ships" else board_page(c.field, c.scope, c.t)
    return [teams_in_danger(c.field, c.t), tabs(c.field, c.scope, tab, c.t), *body]


def _ships(c: Context) -> list[Child]:
    question = card(c.t("inspections.ships_title"), ship_form(c.params, c.t))
    given = [bool(c.param(name)) for name in ("length_m", "draught_m")]
    if not all(given):
        return [question, notice("warn" if any(given) else "info", c.t("inspections.ships_lead"))]
    try:
        ship = Ship(c.number("length_m", 0), c.number("draught_m", 0))
    except InputError:
        return [question, notice("alarm", c.t("inspections.bad_ship"))]
    return [question, *ship_answer(c.field, ship, c.scope, c.t)]
