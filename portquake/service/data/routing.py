"""Decide, with nobody to ask, which event each file of a watched folder belongs to."""

import logging
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from portquake.i18n import ENGLISH
from portquake.intake.batch import Outcome, read_groups
from portquake.intake.parts import INVENTORY, Part, grouped
from portquake.records import JST, Origin, Rejection, Site
from portquake.service.data.uploads import store_parts, withdraw
from portquake.service.workspace import Workspace
from portquake.store.events import Event

# A file that names no earthquake joins an event only if that had new data this recently.
RECENT = timedelta(hours=1)

log = logging.getLogger(__name__)


def route_parts(workspace: Workspace, parts: Sequence[Part], unopened: Sequence[Rejection]) -> None:
    """Store staged files by origin time, starting events as needed."""
    groups = grouped(parts)
    outcomes = read_groups(groups)
    events = [event for event in workspace.events() if event.kind == "real"]
    by_event: defaultdict[str, list[Part]] = defaultdict(list)
    undated: list[Part] = []
    # Records that state their origin go first, so that those with only a start time can join them.
    for group in sorted(groups, key=lambda group: _order(outcomes[group])):
        site = _dated_site(outcomes[group])
        (by_event[_event_for(workspace, events, site)] if site else undated).extend(groups[group])

    home = None
    if undated or unopened:
        has_readings = any(outcomes[part.group].readings or outcomes[part.group].sites for part in undated)
        home = _home(workspace, events, list(by_event), has_readings=has_readings)
        if home is None:
            for rejection in (*unopened, *(r for part in undated for r in outcomes[part.group].rejections)):
                log.warning("%s: %s", rejection.file, rejection.reason(ENGLISH))
        else:
            by_event[home] += undated
    inventories = [part for part in undated if part.format == INVENTORY]
    for event_id, members in by_event.items():
        needed = inventories if event_id != home and any(part.format == "seed" for part in members) else []
        receipt = store_parts(workspace, event_id, members + needed, unopened if event_id == home else ())
        _withdraw_beginnings(workspace, event_id, receipt.upload)
        for rejection in receipt.rejections:
            log.warning("%s: %s", rejection.file, rejection.reason(ENGLISH))


def _dated_site(outcome: Outcome) -> Site | None:
    sites = (*(reading.site for reading in outcome.readings), *outcome.sites)
    return next((site for site in sites if site.origin or site.start), None)


def _order(outcome: Outcome) -> tuple[bool, float]:
    site = _dated_site(outcome)
    time = site and (site.origin.time if site.origin else site.start)
    return not (site and site.origin), time.timestamp() if time else 0


def _event_for(workspace: Workspace, events: list[Event], site: Site) -> str:
    for event in events:
        if event.origin and event.origin.explains(site):
            return event.id
    # An event that a PSI table began has no time yet, and the first records to follow give it one.
    waiting = _recent(workspace, [event for event in events[:1] if event.origin is None])
    origin = site.origin or Origin(site.start or datetime.now(JST))
    event = waiting or workspace.create_event(origin=origin, stated=site.origin is None)
    if waiting:
        events.remove(waiting)
    events.insert(0, replace(event, origin=origin))
    return event.id


def _recent(workspace: Workspace, events: list[Event]) -> Event | None:
    since = datetime.now(JST) - RECENT
    return next((e for e in events if (workspace.view(e.id).data_at or e.created_at) > since), None)


def _home(
    workspace: Workspace, events: list[Event], alongside: list[str], *, has_readings: bool
) -> str | None:
    """Return the event for files that name no earthquake. Readings are never guessed into one of several."""
    if len(alongside) == 1 or (alongside and not has_readings):
        return alongside[-1]
    if not alongside and (recent := _recent(workspace, events[:1])):
        return recent.id
    return workspace.create_event().id if has_readings else None


def _withdraw_beginnings(workspace: Workspace, event_id: str, upload: int | None) -> None:
    """Withdraw what was taken from a file whose writer had only paused, now that more of it has come."""
    files = [file for file in workspace.view(event_id).files if not file.withdrawn]
    latest = {file.name: file for file in files if file.upload == upload}
    for old in files:
        if old.upload != upload and (new := latest.get(old.name)):
            beginning = workspace.originals.path(old.sha256)
            with workspace.originals.path(new.sha256).open("rb") as file:
                is_beginning = file.read(beginning.stat().st_size) == beginning.read_bytes()
            if is_beginning:
                withdraw(workspace, event_id, old.upload, old.id)
