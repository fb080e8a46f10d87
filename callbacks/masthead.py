"""The header and the banners, over a desk's page or a wall."""

from callbacks.context import Context
from components import shell
from components.banners import banners
from components.pages.briefing import wall
from components.widgets.elements import Child
from portquake.api.access import account
from portquake.service.situation.views import default_key, shown
from portquake.store.events import SITUATION


def header(c: Context, tab: str = "") -> list[Child]:
    if c.page == "briefing":
        return wall.masthead(c.view, default_key(c.workspace.events()), c.param("bureau"), c.t)
    return [*shell.masthead(c.view, c.workspace.events(), tab, account(), c.t)]


def lines_under_header(c: Context) -> list[Child]:
    parts = banners(c.view, shown(c.workspace, SITUATION), c.t)
    if c.event_id not in ("", c.view.event.id):
        parts.append(shell.unknown_event(c.event_id, c.t))
    elif c.until is not None:
        parts.append(shell.replay_banner(shown(c.workspace, c.view.event.id), c.until, c.t))
    return parts
