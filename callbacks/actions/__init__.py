"""Everything that a button does goes through one callback, and is found here by its name."""

import logging
from dataclasses import replace
from typing import Any

from dash import ClientsideFunction, Input, Output, State, no_update

from callbacks.actions import (
    berths,
    briefing,
    compare,
    data,
    drills,
    inspections,
    model,
    ports,
    situation,
    team_links,
)
from callbacks.actions.reply import Action, Reply
from callbacks.context import Context, Stored
from callbacks.wiring import Wiring
from portquake.api.access import require
from portquake.errors import InputError, QuestionError, disk_trouble
from portquake.service.workspace import checked_text
from portquake.store.accounts import Role
from portquake.store.database import signed

ACTIONS: dict[str, tuple[Action, Role]] = {
    action.__name__: (action, role)
    for module in (berths, briefing, compare, data, drills, situation, inspections, model, ports, team_links)
    for role, actions in module.ACTIONS.items()
    for action in actions
}


def register(wiring: Wiring) -> None:
    wiring.connect(
        "viewer",
        _run,
        Output("reply", "data"),
        *(Output("modal", name) for name in ("opened", "title", "wide")),
        Output("dialog-body", "children"),
        Input("action", "data"),
        State("place", "data"),
        State("params", "data"),
        running=[(Output("busy", "hidden"), False, True)],
        prevent_initial_call=True,
    )
    on_reply = ClientsideFunction("portquake", "onReply")
    wiring.app.clientside_callback(on_reply, Input("reply", "data"), prevent_initial_call=True)


def _run(action: dict[str, Any], place: Stored, params: Stored) -> tuple[Any, ...]:
    # Whatever is being replayed, an action works on the present.
    context = replace(Context.of(place, params), until=None)
    question = None
    try:
        function, role = ACTIONS[action["name"]]
        require(role)
        with signed(checked_text(action["values"].get("by", ""), "by")):
            reply = function(context, action["values"])
    except QuestionError as error:
        reply = Reply(error=error.text(context.t))
        question = {"token": error.token, "yes": context.t(f"{error.message.key}_yes")}
    except InputError as error:
        reply = Reply(error=error.text(context.t))
    except OSError as error:
        logging.getLogger(__name__).exception("The action %r failed", action["name"])
        reply = Reply(error=disk_trouble(error).text(context.t))
    except Exception:
        # Dash would say nothing, and the officer would believe that it had worked.
        logging.getLogger(__name__).exception("The action %r failed", action["name"])
        reply = Reply(error=context.t("app.failed"))
    message = {
        "toast": reply.toast,
        "error": reply.error,
        "go": reply.go,
        "question": question,
        "nonce": action["nonce"],
    }
    if reply.dialog:
        return (
            message,
            True,
            reply.dialog.title,
            reply.dialog.wide,
            list(reply.dialog.body),
        )
    return message, no_update if reply.error else False, no_update, no_update, no_update
