"""Create and edit events."""

from callbacks.actions.reply import Actions, Reply, Values
from callbacks.context import Context
from components.pages.data.add import choose_dialog
from components.pages.data.page import event_dialog
from portquake.api.events import origin_from
from portquake.service.data import uploads


def open_event(c: Context, values: Values) -> Reply:
    return Reply(event_dialog(c.view.event if values.get("edit") else None, c.t))


def create_event(c: Context, values: Values) -> Reply:
    event = c.workspace.create_event(values["name"], origin_from(values))
    return Reply(
        choose_dialog("readings", c.view, c.t), go={"event": event.id, "page": "triage", "port": None}
    )


def edit_event(c: Context, values: Values) -> Reply:
    uploads.edit_event(c.workspace, c.view.event.id, values["name"], origin_from(values))
    return Reply(toast=c.t("app.saved"))


ACTIONS: Actions = {"officer": (open_event, create_event, edit_event)}
