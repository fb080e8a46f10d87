"""Pin ports, and set the weights of the consequence rule."""

from dataclasses import replace

from callbacks.actions.reply import Actions, Reply, Values, needed_text
from callbacks.context import Context
from components.pages.compare_forms import pin_dialog, weights_dialog
from portquake.api.context import number_field
from portquake.journal.compare import fold_weights
from portquake.service.compare.priority import set_pin, set_weights
from portquake.service.situation.views import home_of
from portquake.service.workspace import checked_text


def open_pin(c: Context, values: Values) -> Reply:
    return Reply(pin_dialog(c.port(values["port"]), c.t))


def pin(c: Context, values: Values) -> Reply:
    reason = checked_text(needed_text(c, values, "reason"), "reason")
    set_pin(c.workspace.database, home_of(c.field), c.port(values["port"]).code, reason)
    return Reply(toast=c.t("app.saved"))


def unpin(c: Context, values: Values) -> Reply:
    set_pin(c.workspace.database, home_of(c.field), c.port(values["port"]).code, "")
    return Reply(toast=c.t("app.saved"))


def open_weights(c: Context, values: Values) -> Reply:
    weights = fold_weights(c.view.entries)
    return Reply(weights_dialog(c.view, replace(weights, by=values.get("weigh", weights.by)), c.t))


def save_weights(c: Context, values: Values) -> Reply:
    def given(prefix: str) -> dict[str, float]:
        numbers = {
            name.removeprefix(prefix): number_field(values, name)
            for name in values
            if name.startswith(prefix)
        }
        return {name: number for name, number in numbers.items() if number is not None}

    set_weights(c.workspace.database, values["weigh"], given("class."), given("cargo."))
    return Reply(toast=c.t("app.saved"))


ACTIONS: Actions = {"officer": (open_pin, pin, unpin, open_weights, save_weights)}
