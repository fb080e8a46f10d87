"""Who is asking, and whether they may. A route or callback that is not listed is refused to everyone."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import timedelta
from functools import partial
from typing import Any, TypeVar

from flask import Flask, abort, current_app, g, redirect, request, session, url_for
from flask_login import LoginManager, UserMixin, current_user, login_user
from werkzeug.wrappers import Response

from portquake.api.context import translator, workspace
from portquake.errors import ForbiddenError
from portquake.service.inspections.team_links import TeamLink, link_of
from portquake.store import accounts
from portquake.store.accounts import Account, Role
from portquake.store.database import author

T = TypeVar("T")

# By endpoint. Dash's own routes are added by `callbacks`.
ROUTES: dict[str, Role] = {
    "events.health": "anyone",
    "login.form": "anyone",
    "login.submit": "anyone",
    "login.leave": "anyone",
    "inspector.page": "anyone",
    "inspector.part": "anyone",
    "inspector.worker": "anyone",
    "page.pulse": "screen",
    "page.shapes": "screen",
    "guide.page": "viewer",
    "events.list_events": "viewer",
    "events.ports": "viewer",
    "whole.situation": "viewer",
    "reports.list_reports": "viewer",
    "papers.export": "viewer",
    "papers.bulletin": "viewer",
    "papers.list_bulletins": "viewer",
    "page.shaking": "viewer",
    "page.photo": "viewer",
    "page.calibration_records": "viewer",
    "page.section": "viewer",
    "page.template": "viewer",
    "page.register": "viewer",
    "inspector.state": "viewer",
    "inspector.send": "officer",
    "events.create_event": "officer",
    "events.add_files": "officer",
    "events.sort_files": "officer",
    "whole.close": "officer",
    "whole.reopen": "officer",
    "events.withdraw_upload": "officer",
    "reports.add_report": "officer",
    "reports.remove_report": "officer",
    "papers.preview": "officer",
    "papers.issue": "officer",
    "papers.event_file": "officer",
    "page.start_staging": "officer",
    "page.stage_batch": "officer",
    "page.staging_progress": "officer",
}
# A team's link is no account, and opens these and nothing else.
_FOR_TEAMS = ("inspector.state", "inspector.send")
_ROUTINE = ("page.pulse", "/_dash-update-component")
_LINK_HEADER = "Portquake-Link"

_NOBODY = Account("", "anyone")
# With no accounts the server is on loopback, and whoever sits at the machine may do anything.
_OWNER = Account("", "admin")
_RULES = "portquake.rules"


@dataclass
class Rules:
    """The least role for each endpoint. ``is_shared`` says that the server can be reached from elsewhere."""

    is_shared: bool
    endpoints: dict[str, Role] = field(default_factory=lambda: dict(ROUTES))


class SessionUser(UserMixin):  # type: ignore[misc]
    def __init__(self, account: Account) -> None:
        self.id, self.account = account.stamp, account


def rules_of(server: Flask) -> Rules:
    found: Rules = server.extensions[_RULES]
    return found


def account() -> Account:
    found: Account = g.get("account", _NOBODY)
    return found


def team_link() -> TeamLink | None:
    found: TeamLink | None = g.get("team_link")
    return found


def require(role: Role) -> None:
    if not account().may(role):
        raise ForbiddenError(f"access.needs_{role}")


def start_session(found: Account) -> None:
    session.clear()
    session.permanent = True
    login_user(SessionUser(found))


def add_access(server: Flask, key: str, *, is_shared: bool) -> None:
    server.extensions[_RULES] = Rules(is_shared)
    server.config.update(
        SECRET_KEY=key,
        SESSION_COOKIE_NAME="portquake",
        SESSION_COOKIE_SAMESITE="Lax",
        PERMANENT_SESSION_LIFETIME=timedelta(days=30),
    )
    manager = LoginManager(server)
    # A phone changes its address on the way to a quay.
    manager.session_protection = None
    manager.user_loader(_load_user)
    server.before_request(_admit)
    server.teardown_request(_forget_author)


def _ask(question: Callable[..., T], *words: str) -> T:
    database = workspace().database
    read = partial(question, database, *words)
    return database.recent.get((question, *words), read) if g.get("is_routine") else read()


def _load_user(stamp: str) -> SessionUser | None:
    found = _ask(accounts.by_stamp, stamp)
    return SessionUser(found) if found else None


def visitor() -> Account:
    """Find out whose request this is. A route that is open to anyone has no ``account``."""
    database, credentials = workspace().database, request.authorization
    if (
        credentials
        and credentials.type == "bearer"
        and (found := _ask(accounts.by_secret, "token", credentials.token or ""))
    ):
        return found
    if current_user.is_authenticated:
        signed_in: Account = current_user.account
        return signed_in
    if request.path == "/briefing" and (
        found := accounts.by_secret(database, "link", request.args.get("key", ""))
    ):
        start_session(found)
        return found
    return _NOBODY if rules_of(current_app).is_shared or _ask(accounts.list_accounts) else _OWNER


def _admit() -> Response | None:
    if request.endpoint is None:
        return None
    # Dash answers every other path with its page, which a script would take for success.
    if request.endpoint == "/<path:path>" and request.path.startswith(("/api/", "/ui/")):
        abort(404)
    needed = rules_of(current_app).endpoints.get(request.endpoint)
    if needed is None:
        abort(403)
    if needed == "anyone":
        return None
    if request.endpoint in _FOR_TEAMS and _LINK_HEADER in request.headers:
        g.team_link = link_of(workspace(), request.headers[_LINK_HEADER])
        g.author_token = author.set(g.team_link.team)
        return None
    # Screens ask hundreds of times a second. Anything else is worth a look at the accounts as they are now.
    g.is_routine = request.endpoint in _ROUTINE
    g.account = visitor()
    g.author_token = author.set(account().name)
    is_page = request.method == "GET" and not request.path.startswith(("/api/", "/ui/", "/_"))
    if is_page and not account().may("screen" if request.path == "/briefing" else "viewer"):
        return redirect(url_for("login.form", next=request.full_path, lang=request.args.get("lang")))
    if account() == _NOBODY:
        abort(401, translator()("access.sign_in_first"))
    require(needed)
    return None


def _forget_author(_: Any) -> None:
    if token := g.pop("author_token", None):
        author.reset(token)
