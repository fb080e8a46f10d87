"""Show and revoke a team's link."""

from flask import url_for

from callbacks.actions.reply import Actions, Reply, Values
from callbacks.context import Context
from components.pages.inspections.team_links import link_dialog, revoke_dialog
from portquake.service.inspections.team_links import link_of, revoke_links, secret_for


def open_team_link(c: Context, values: Values) -> Reply:
    secret = secret_for(c.workspace, values["event"], values["team"])
    event_id = link_of(c.workspace, secret).event_id
    address = url_for("inspector.page", event=event_id, _external=True)
    return Reply(link_dialog(values["team"], f"{address}#key={secret}", c.t))


def open_revoke_link(c: Context, values: Values) -> Reply:
    return Reply(revoke_dialog(values["event"], values["team"], c.t))


def revoke_link(c: Context, values: Values) -> Reply:
    revoke_links(c.workspace, values["event"], values["team"])
    return Reply(toast=c.t("phone.entry_revoked", team=values["team"]))


ACTIONS: Actions = {"officer": (open_team_link, open_revoke_link, revoke_link)}
