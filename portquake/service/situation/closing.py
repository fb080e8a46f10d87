"""Close an earthquake and open it again, by an officer's word or when it has affected no port."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from portquake.jma.tsunami_states import HOLDING, state_of
from portquake.journal.data import Uploaded
from portquake.journal.entry import entries_of, facts_of
from portquake.journal.inspections import Visit
from portquake.journal.ports import AboutPort
from portquake.journal.situation import Closed, Reopened, Why
from portquake.journal.tsunami import TsunamiSet
from portquake.records import JST
from portquake.service.situation.shocks import shocks_of
from portquake.service.situation.views import field_view, open_in, shown
from portquake.service.view import EventView, load_view
from portquake.service.workspace import Workspace
from portquake.store.database import Journal
from portquake.store.files import TSUNAMI
from portquake.triage.reassurance import gravity
from portquake.triage.result import PortResult

# An earthquake of which little is known yet waits this long for more, before it is taken to be harmless.
PATIENCE = timedelta(hours=1)
# A drill that nobody ended must not keep the standby screen away for good.
FORGOTTEN_DRILL = timedelta(days=1)


@dataclass(frozen=True)
class Unresolved:
    """What closing an earthquake would take off the screens. ``is_last`` says that the situation ends."""

    to_inspect: list[PortResult]
    damaged: list[PortResult]
    teams_out: list[PortResult]
    left_out: int
    is_last: bool
    is_warned: bool = False


def unresolved(workspace: Workspace, event_id: str) -> Unresolved:
    own, whole = workspace.view(event_id), field_view(workspace, event_id)
    reached = {code for shock in shocks_of(own) for code in shock.reached}
    is_last = all(part.event.id == event_id for part in whole.parts)
    ports = [r for r in whole.assessment.queue if r.port.code in reached or (is_last and r.affected)]
    return Unresolved(
        to_inspect=[result for result in ports if not result.finding],
        damaged=[result for result in ports if result.finding == "damaged"],
        teams_out=[r for r in ports if _has_team(whole.visits[r.port.code])],
        left_out=len(own.shaken.left_out) + len(own.assessment.unmatched),
        is_last=is_last,
        is_warned=bool(shown(workspace, event_id).tsunami.held),
    )


def _has_team(visit: Visit) -> bool:
    """A report alone puts a port under way, with nobody sent there."""
    return visit.status == "assigned" or (visit.status == "under_way" and bool(visit.team))


def close_event(workspace: Workspace, event_id: str) -> None:
    if workspace.own_event(event_id).is_open:
        workspace.database.record(event_id, Closed("officer"))


def reopen_event(workspace: Workspace, event_id: str) -> None:
    if not workspace.own_event(event_id).is_open:
        workspace.database.record(event_id, Reopened())


def settle(workspace: Workspace, event_id: str, now: datetime | None = None) -> None:
    """Close an event if nothing in it needs anyone. Until this has run, it errs on the side of open."""
    if not workspace.event(event_id).is_open:
        return
    view = workspace.view(event_id)
    if view.event.is_open and (why := _why_close(workspace, view, now or datetime.now(JST))):
        with workspace.database.write() as journal:
            if journal.revision(event_id) == view.event.revision:
                journal.append(event_id, Closed(why))


def settle_all(workspace: Workspace, now: datetime | None = None) -> None:
    for event in workspace.events():
        if event.is_open:
            settle(workspace, event.id, now)


def _why_close(workspace: Workspace, view: EventView, now: datetime) -> Why | None:
    event, closed = view.event, view.event.closed
    warned_at = _warned_at(view)
    is_warned_since = warned_at > (closed.revision if closed else 0)
    if is_warned_since and event.kind == "real" and shown(workspace, event.situation).tsunami.held:
        return None
    if closed and closed.fact.why != "quiet":
        return None if _has_worsened(workspace.view(event.id, closed.revision), view) else "unchanged"
    idle = now - max(entry.at for entry in view.entries if entry.event_id == event.id)
    if event.kind == "drill":
        return "stale" if idle > FORGOTTEN_DRILL else None
    if _needs_anyone(view):
        return None
    if warned_at:
        # The room should see that it has been lifted, unless that was long ago.
        is_old = any(e.fact.is_old for e in entries_of(view.entries, Uploaded) if e.revision == warned_at)
        return "quiet" if idle > PATIENCE or is_old else None
    if view.shaken.quake and view.shaken.quake.is_cancelled and not view.assessment.ranked:
        return "quiet"
    # An officer who opened it again wants to see it.
    is_known = bool(view.assessment.ranked) and not facts_of(view.entries, Reopened)
    is_whole = len(view.assessment.ranked) == len(view.assessment.ports)
    is_sized = view.assessment.origin is not None and view.assessment.origin.size is not None
    has_company = len(open_in(workspace.events(), event.situation)) > 1
    return "quiet" if idle > PATIENCE or (is_known and (is_whole or is_sized or has_company)) else None


def close_if_harmless(journal: Journal, event_id: str) -> None:
    """Close a small earthquake in the write that brought its news, so that no screen ever turns to it."""
    view = load_view(journal, event_id, journal.revision(event_id))
    was_quiet = view.event.closed is None or view.event.closed.fact.why == "quiet"
    is_whole = len(view.assessment.ranked) == len(view.assessment.ports)
    if view.event.is_open and was_quiet and is_whole and not (_needs_anyone(view) or _warned_at(view)):
        journal.append(event_id, Closed("quiet"))


def _warned_at(view: EventView) -> int:
    """Return the revision of an event's last word on a tsunami, or 0 if none has ever held a quay."""
    settings = entries_of(view.entries, TsunamiSet)
    forecasts = (forecast for telegram in view.shaken.telegrams for forecast in telegram.forecasts)
    if not settings and not any(state_of(forecast.kind_code) in HOLDING for forecast in forecasts):
        return 0
    uploads = (file.upload for file in view.files if file.format == TSUNAMI)
    return max((*uploads, *(entry.revision for entry in settings)))


def _needs_anyone(view: EventView) -> bool:
    is_left_out = bool(view.shaken.left_out or view.assessment.unmatched)
    is_reached = any(shock.reached for shock in shocks_of(view))
    return is_left_out or is_reached or bool(facts_of(view.entries, AboutPort))


def _has_worsened(then: EventView, now: EventView) -> bool:
    before = then.assessment.by_code
    was_left_out, is_left_out = (len(v.shaken.left_out) + len(v.assessment.unmatched) for v in (then, now))
    return is_left_out > was_left_out or any(
        r.affected and r.action != "clear" and (code not in before or _weight(r) > _weight(before[code]))
        for code, r in now.assessment.by_code.items()
    )


def _weight(result: PortResult) -> tuple[int, int]:
    return gravity(result.action), gravity(result.psi_class or "no_data")
