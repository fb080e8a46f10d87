"""Edit the ports, and say which stations are theirs."""

from dataclasses import replace
from typing import Any

from callbacks.actions.reply import Actions, Reply, Values, answered, needed_number, needed_text
from callbacks.context import Context
from components.pages.data.page import AUTOMATIC_CHOICE, NO_PORT_CHOICE, assign_dialog
from components.pages.ports import AREA_FIELDS, new_assignment_dialog, port_dialog
from portquake.errors import InputError
from portquake.ports.prefectures import prefecture_named
from portquake.ports.register import NO_PORT, Port
from portquake.records import Position
from portquake.service.ports import register
from portquake.service.workspace import checked_text


def open_assign(c: Context, values: Values) -> Reply:
    return Reply(assign_dialog(values["station"], c.view.assessment.register, c.t))


def open_new_assignment(c: Context, values: Values) -> Reply:
    return Reply(new_assignment_dialog(c.view.assessment.register, c.t))


def assign(c: Context, values: Values) -> Reply:
    choice = needed_text(c, values, "port")
    code = {NO_PORT_CHOICE: NO_PORT, AUTOMATIC_CHOICE: None}.get(choice, choice)
    register.assign_stations(c.workspace.database, [(needed_text(c, values, "station"), code)])
    return Reply(toast=c.t("app.saved"))


def open_port(c: Context, values: Values) -> Reply:
    known, code = c.view.assessment.register, values.get("code")
    unplaced = next((port for port in known.unplaced if port.code == code), None)
    return Reply(port_dialog(unplaced or (c.port(code) if code else None), known, c.t))


def save_port(c: Context, values: Values) -> Reply:
    position = Position.given(needed_number(c, values, "lat"), needed_number(c, values, "lon"))
    if position is None:
        raise InputError("read.bad_position", lat=0, lon=0)
    known = c.view.assessment.register
    names = ("code", "name_ja", "name_en", "prefecture", "port_class", "bureau")
    texts: dict[str, Any] = {name: checked_text(values[name], name) for name in names}
    port = Port(position=position, **texts)
    if values["is_new"] and port.code.upper() in map(str.upper, (*known.by_code, *known.gazetteer.by_code)):
        raise InputError("ports.code_taken", code=port.code)
    first, second = (values.get(name, "") for name in AREA_FIELDS)
    # A second area is in addition to the first, so it must not displace one that was left automatic.
    areas = (*known.usual_tsunami_areas(port), second) if second and not first else (first, second)
    # With no prefecture or bureau of the register's, the port would be missing from its own office's pages.
    prefecture = prefecture_named(port.prefecture) or port.prefecture or known.gazetteer.prefecture(port)
    port = replace(
        port,
        prefecture=prefecture,
        bureau=port.bureau or known.gazetteer.bureau(prefecture),
        tsunami_areas=tuple(dict.fromkeys(filter(None, areas))),
    )
    register.question_port(known, port, answered(values))
    register.save_ports(c.workspace.database, [port], keep_blanks=False)
    return Reply(toast=c.t("app.saved"))


def remove_port(c: Context, values: Values) -> Reply:
    register.remove_port(c.workspace.database, values["code"])
    return Reply(toast=c.t("app.saved"))


ACTIONS: Actions = {
    "officer": (open_assign, open_new_assignment, assign),
    "admin": (open_port, save_port, remove_port),
}
