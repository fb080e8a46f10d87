"""Choose the model of an event, or of those to come."""

from callbacks.actions.reply import Actions, Reply, Values
from callbacks.context import Context
from components.pages.model.page import use_model_dialog
from portquake.journal.model import find_model
from portquake.service.model.calibration import choose_model


def open_use_model(c: Context, values: Values) -> Reply:
    return Reply(use_model_dialog(c.view, find_model(c.view.entries, values["model"]), c.t))


def use_model(c: Context, values: Values) -> Reply:
    for part in c.view.parts:
        choose_model(c.workspace, part.event.id, find_model(c.view.entries, values["model"]))
    return Reply(toast=c.t("app.saved"), go={"model": None})


def default_model(c: Context, values: Values) -> Reply:
    choose_model(c.workspace, None, find_model(c.view.entries, values["model"]))
    return Reply(toast=c.t("app.saved"))


ACTIONS: Actions = {"admin": (open_use_model, use_model, default_model)}
