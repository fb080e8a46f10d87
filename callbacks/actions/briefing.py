"""Issue bulletins, and choose who is mailed."""

from callbacks.actions.reply import Actions, Reply, Values
from callbacks.context import Context
from components.pages.briefing.brief import recipients_dialog
from portquake.service.briefing import bulletins
from portquake.service.briefing.notices import set_recipients


def issue_bulletin(c: Context, values: Values) -> Reply:
    issued = bulletins.issue_bulletin(c.workspace, c.field.event.id, values["number"])
    return Reply(toast=c.t("entry.bulletin", number=issued.fact.number))


def open_recipients(c: Context, values: Values) -> Reply:
    return Reply(recipients_dialog(c.view, c.t))


def save_recipients(c: Context, values: Values) -> Reply:
    set_recipients(c.workspace.database, values["to"], values["lang"])
    return Reply(toast=c.t("app.saved"))


ACTIONS: Actions = {
    "officer": (issue_bulletin,),
    "admin": (open_recipients, save_recipients),
}
