"""Make, check and revoke the links that let a team report without an account."""

import hmac
import secrets
from dataclasses import dataclass
from datetime import datetime, timedelta

from portquake.errors import ForbiddenError, InputError
from portquake.journal.entry import Entry, entries_of
from portquake.journal.inspections import VisitSet, stated_visits
from portquake.journal.team_links import LinkChange, LinkMade, LinkRevoked, links_in_force
from portquake.records import JST
from portquake.service.situation.views import field_view
from portquake.service.view import EventView
from portquake.service.workspace import Workspace
from portquake.store.accounts import signing_key

# How long a link outlives its situation, for the reports that are still on a phone.
LAPSE = timedelta(days=30)


@dataclass(frozen=True)
class TeamLink:
    """A team, and an event of the one situation that it may report into."""

    team: str
    event_id: str


def ports_by_team(view: EventView) -> dict[str, list[str]]:
    """Return the codes of each team's ports in the ranking's order."""
    visits = stated_visits(view.entries)
    teams: dict[str, list[str]] = {}
    for code in (result.port.code for result in view.assessment.ports):
        if code in visits and visits[code].team:
            teams.setdefault(visits[code].team, []).append(code)
    return teams


def secret_for(workspace: Workspace, key: str, team: str) -> str:
    """Return the secret of a team's link in a situation, making the link if there is none."""
    with workspace.lock("team links"):
        view = field_view(workspace, key)
        if known := _links_of(view, team):
            return _secret(workspace, known[-1].fact.link_id)
        if team not in ports_by_team(view):
            raise InputError("phone.no_such_team", team=team)
        # An event in which a team was sent never closes by itself, so it stays with this situation.
        sent = next(e for e in reversed(entries_of(view.entries, VisitSet)) if e.fact.team == team)
        link = LinkMade(team, secrets.token_hex(6))
        workspace.database.record(sent.event_id, link)
        return _secret(workspace, link.link_id)


def revoke_links(workspace: Workspace, key: str, team: str) -> None:
    with workspace.lock("team links"):
        for entry in _links_of(field_view(workspace, key), team):
            workspace.database.record(entry.event_id, LinkRevoked(team, entry.fact.link_id))


def link_of(workspace: Workspace, secret: str, now: datetime | None = None) -> TeamLink:
    """Return what a secret allows, or raise."""
    link_id = secret.partition(".")[0]
    if not secret.isascii() or not hmac.compare_digest(secret, _secret(workspace, link_id)):
        raise ForbiddenError("phone.bad_link")
    with workspace.database.read() as journal:
        in_force = links_in_force(journal.of_all_events(LinkChange))
    made = next((entry for entry in in_force if entry.fact.link_id == link_id), None)
    if made is None or made.event_id is None:
        raise ForbiddenError("phone.link_revoked")
    event = field_view(workspace, made.event_id).event
    if not event.is_open and event.closed and (now or datetime.now(JST)) - event.closed.at > LAPSE:
        raise ForbiddenError("phone.link_lapsed", days=LAPSE.days)
    return TeamLink(made.fact.team, made.event_id)


def _links_of(view: EventView, team: str) -> list[Entry[LinkMade]]:
    return [entry for entry in links_in_force(view.entries) if entry.fact.team == team]


def _secret(workspace: Workspace, link_id: str) -> str:
    """It is worked out from the store's own key, so the board can show it again though it is kept nowhere."""
    key = signing_key(workspace.database).encode()
    return f"{link_id}.{hmac.new(key, f'team link {link_id}'.encode(), 'sha256').hexdigest()[:32]}"
