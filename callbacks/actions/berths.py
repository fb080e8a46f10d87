"""Edit berths, enter measured caissons, and choose fitted curves."""

import re

from callbacks.actions.reply import Actions, Reply, Values, answered, needed_number, needed_text
from callbacks.context import Context
from components.pages.berths.berthing import caissons_dialog
from components.pages.berths.states import berth_dialog
from portquake.api.context import flag_field, number_field
from portquake.berths.register import Berth
from portquake.errors import InputError, ask
from portquake.journal.berths import fold_berths, listed_lengths
from portquake.readers.text import tidy
from portquake.readers.values import number
from portquake.service.berths import states as berths
from portquake.service.situation.views import home_of
from portquake.service.workspace import checked_text


def open_berth(c: Context, values: Values) -> Reply:
    return Reply(
        berth_dialog(fold_berths(c.view.entries).get(values.get("key", "")), c.view.assessment.register, c.t)
    )


def save_berth(c: Context, values: Values) -> Reply:
    berth = Berth(
        port=c.port(needed_text(c, values, "port")).code,
        name=checked_text(needed_text(c, values, "berth"), "berth"),
        structure=values["structure"],
        length_m=needed_number(c, values, "length_m"),
        depth_m=abs(needed_number(c, values, "depth_m")),
        improved=flag_field(values, "improved"),
        **{name: number_field(values, name) for name in ("kh", "capacity_teu_day", "fill_n", "foundation_n")},
    )
    if berth.key != values["key"] and berth.key in fold_berths(c.view.entries):
        raise InputError("berths.name_taken", name=berth.name)
    berths.save_berths(c.workspace.database, [berth], [values["key"]])
    return Reply(toast=c.t("app.saved"), go={"example": None})


def remove_berth(c: Context, values: Values) -> Reply:
    berths.save_berths(c.workspace.database, [], [values["key"]])
    return Reply(toast=c.t("app.saved"))


def vouch_for_register(c: Context, values: Values) -> Reply:
    port, is_complete = c.port(values["port"]), bool(values["is_complete"])
    if is_complete:
        total_m = listed_lengths(c.view.entries).get(port.code, 0)
        ask(answered(values), "berths.ask_complete", port=port.title(c.t), total=total_m)
    berths.vouch_for_register(c.workspace.database, port.code, is_complete=is_complete)
    return Reply(toast=c.t("app.saved"))


def open_caissons(c: Context, values: Values) -> Reply:
    return Reply(caissons_dialog(values["key"], berths.measured_caissons(c.view, values["key"]), c.t))


def save_caissons(c: Context, values: Values) -> Reply:
    displacements_m = [number(word) for word in re.split(r"[\s,、]+", tidy(values["text"])) if word]
    berths.save_caissons(c.workspace.database, home_of(c.view), values["key"], displacements_m)
    return Reply(toast=c.t("app.saved"))


def save_inspected_curves(c: Context, values: Values) -> Reply:
    observations = berths.inspected_observations(c.workspace)
    name = berths.save_curves(c.workspace.database, c.t("berths.from_inspections"), observations)
    return Reply(toast=c.t("app.saved"), go={"set": name})


def use_curves(c: Context, values: Values) -> Reply:
    berths.use_curves(c.workspace.database, c.view, values["name"])
    return Reply(toast=c.t("app.saved"))


ACTIONS: Actions = {
    "officer": (open_caissons, save_caissons),
    "admin": (open_berth, save_berth, remove_berth, vouch_for_register, save_inspected_curves, use_curves),
}
