"""Issue bulletins, and choose who is mailed."""

from callbacks.actions.reply import Actions, Reply, Values
from callbacks.context import Context
from components.pages.briefing.brief import recipients_dialog
from components.pages.briefing.bulletins import letterhead_dialog, preview_dialog
from portquake.journal.briefing import Letterhead
from portquake.ports.scope import Scope
from portquake.service.briefing import bulletins, drafts
from portquake.service.briefing.notices import set_recipients


def open_bulletin(c: Context, values: Values) -> Reply:
    letterhead = drafts.letterhead_for(c.workspace, c.field, c.scope)
    return Reply(letterhead_dialog(letterhead, bulletins.next_number(c.field, c.scope), c.scope, c.t))


def preview_bulletin(c: Context, values: Values) -> Reply:
    return _preview(
        c, c.scope, drafts.checked_letterhead(values["office"], values["contact"], values["comment"], c.t)
    )


def _preview(c: Context, scope: Scope, letterhead: Letterhead, warning: str = "") -> Reply:
    key = c.field.event.id
    draft = drafts.draft_bulletin(c.workspace, key, scope, letterhead)
    return Reply(preview_dialog(key, draft, drafts.draft_summary(c.workspace, key, draft, c.t), warning))


def issue_bulletin(c: Context, values: Values) -> Reply:
    draft = drafts.find_draft(c.workspace, int(values["draft"])).fact
    scope = Scope(draft.scope)
    try:
        issued = bulletins.issue_bulletin(
            c.workspace, c.field.event.id, scope, draft.letterhead, draft.fingerprint
        )
    except bulletins.OutdatedError as error:
        return _preview(c, scope, draft.letterhead, error.text(c.t))
    return Reply(toast=c.t("briefing.issued", number=issued.fact.number))


def open_recipients(c: Context, values: Values) -> Reply:
    return Reply(recipients_dialog(c.view, c.t))


def save_recipients(c: Context, values: Values) -> Reply:
    set_recipients(c.workspace.database, values["to"], values["lang"])
    return Reply(toast=c.t("app.saved"))


ACTIONS: Actions = {
    "officer": (open_bulletin, preview_bulletin, issue_bulletin),
    "admin": (open_recipients, save_recipients),
}
