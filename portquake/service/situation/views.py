"""What a page, a bulletin or a mail is made from: a situation, or one earthquake within it."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from portquake.errors import InputError, NotFoundError
from portquake.i18n import LANGUAGES, Translator
from portquake.journal.compare import fold_pins
from portquake.journal.entry import Entry, Fact
from portquake.journal.inspections import reports_in_force
from portquake.journal.model import default_model
from portquake.journal.ports import fold_register
from portquake.records import JST
from portquake.service.situation.shocks import shocks_of, unseen_by_imports
from portquake.service.situation.tsunami import own_tsunami, tsunami_of
from portquake.service.view import EventView, Shaken
from portquake.service.workspace import Workspace
from portquake.store.events import JMA_DRILL, SITUATION, Event, EventKind
from portquake.triage.assessment import assess
from portquake.triage.sequence import combine, within


def open_in(events: Sequence[Event], key: str) -> list[Event]:
    return [event for event in events if event.is_open and event.situation == key]


def members(events: Sequence[Event], key: str) -> list[Event]:
    """Return the events whose reports, teams and pins count in a situation.

    Those of a closed earthquake last for as long as some earthquake has been open ever since.
    """
    found = open_in(events, key)
    closed = [(e.left_at, e) for e in events if e.situation == key and e.left_at and not e.is_open]
    for left_at, event in sorted(closed, key=lambda pair: pair[0], reverse=True):
        if found and left_at > min(member.created_at for member in found):
            found.append(event)
    return found


def default_key(events: Sequence[Event]) -> str:
    """Return what a page opens on and a wall follows. A drill never displaces a real earthquake."""
    if (first_open := next((e for e in events if e.is_open and e.situation != JMA_DRILL), None)) is not None:
        return first_open.situation
    return next((event.id for event in events if event.greets), SITUATION)


def known_key(events: Sequence[Event], key: str) -> str:
    """Return the key of an event or a situation as it is or, if there is none such, the default."""
    is_known = key == SITUATION or (key and any(key in (event.id, event.situation) for event in events))
    return key if is_known else default_key(events)


def revision_of(events: Sequence[Event], key: str) -> int:
    """Return a number that grows whenever anything that is shown under a key changes."""
    event = next((event for event in events if event.id == key), None)
    if event and (not event.situation or event.is_for_study):
        return event.revision
    situation = event.situation if event else key
    revisions = [e.revision for e in events if e.situation == situation]
    if not revisions and key != SITUATION:
        raise NotFoundError("store.no_event", id=key)
    # The examples carry the revision of the entries that bear on every event.
    return max([*revisions, *(e.revision for e in events if e.kind == "example")], default=0)


def shown(workspace: Workspace, key: str, until: int | None = None) -> EventView:
    """Return a situation, or an earthquake whose ports are told no milder than in its situation."""
    events = workspace.events(until)
    revision = revision_of(events, key)
    event = next((event for event in events if event.id == key), None)
    if event is None:
        return workspace.kept(key, revision, lambda: _situation(workspace, events, key, revision))
    own = workspace.view_at(event.id, event.revision)
    if not event.situation or event.is_for_study:
        has_warnings = any(telegram.is_tsunami for telegram in own.shaken.telegrams)
        return own.under(own_tsunami(own)) if has_warnings else own
    return workspace.kept(
        f"{key} within", revision, lambda: _within(own, shown(workspace, event.situation, revision))
    )


def field_view(workspace: Workspace, key: str, until: int | None = None) -> EventView:
    """Return the view that holds an event's reports, teams and pins: its situation, while it has one."""
    events = workspace.events(until)
    event = next((event for event in events if event.id == key), None)
    if event is None:
        return shown(workspace, key, until)
    is_current = event in members(events, event.situation) or (
        event.closed and event.closed.fact.why == "quiet" and open_in(events, event.situation)
    )
    return shown(workspace, event.situation, until) if is_current else workspace.view_at(key, event.revision)


def home_of(view: EventView, code: str = "") -> str:
    """Return the event under which to store what is said of a port, or of the whole."""
    if not view.parts:
        raise InputError("situation.nothing_open")
    result = view.assessment.by_code.get(code)
    return result.cause.event_id if view.is_situation and result and result.cause else view.parts[0].event.id


def left_out_count(view: EventView) -> int:
    """Return how many files, rows and readings came in but count for no port."""
    strays = [] if view.is_situation else view.assessment.strays
    return len(view.shaken.left_out) + len(view.assessment.unmatched) + len(strays)


def _situation(workspace: Workspace, events: Sequence[Event], key: str, revision: int) -> EventView:
    views = [workspace.view_at(event.id, event.revision) for event in members(events, key)]
    earthquakes = sorted(
        (view for view in views if view.event.is_open), key=lambda view: view.shaken.size, reverse=True
    )
    tsunami = tsunami_of(workspace, events, key, revision, earthquakes)
    if not earthquakes:
        return _standby(workspace, key, revision).under(tsunami)
    lead, entries = earthquakes[0], _merged(*(view.entries for view in views))
    shocks = [unseen_by_imports(shock, views) for view in earthquakes for shock in shocks_of(view)]
    closed = [shock for view in views if not view.event.is_open for shock in shocks_of(view)]
    filed = reports_in_force(entries)
    assessment = combine(shocks, filed, lead.policy, closed).pinned(fold_pins(entries))
    titles = [_title(earthquakes, Translator(lang)) for lang in LANGUAGES]
    event = replace(
        lead.event,
        id=key,
        name_ja=titles[0],
        name=titles[1],
        origin=lead.assessment.origin,
        created_at=min(view.event.created_at for view in views),
        revision=revision,
        closed=None,
    )
    left_out = {rejection: at for view in earthquakes for rejection, at in view.shaken.left_out}
    shaken = Shaken(assessment, (), {}, tuple(left_out.items()))
    return EventView(event, lead.model, assessment, entries, shaken, tuple(earthquakes), filed=filed).under(
        tsunami
    )


def _standby(workspace: Workspace, key: str, revision: int) -> EventView:
    with workspace.database.read() as journal:
        entries = tuple(journal.entries(None, Fact, until=revision))
    model = default_model(entries)
    kind: EventKind = "real" if key == SITUATION else "drill"
    name_ja, name = (Translator(lang)("situation.none_open") for lang in LANGUAGES)
    event = Event(key, kind, name, name_ja, datetime.now(JST), None, False, model.id, revision, key)
    assessment = assess([], fold_register(entries), model.posterior)
    return EventView(event, model, assessment, entries, Shaken(assessment, (), {}))


def _within(own: EventView, situation: EventView) -> EventView:
    event = replace(own.event, revision=situation.event.revision)
    if not situation.earthquakes:
        return replace(own, event=event).under(situation.tsunami)
    entries = _merged(own.entries, situation.entries)
    assessment = within(own.assessment, situation.assessment)
    return replace(
        own,
        event=event,
        assessment=assessment,
        entries=entries,
        earthquakes=situation.earthquakes,
        filed=None,
    ).under(situation.tsunami)


def _merged(*journals: Sequence[Entry[Fact]]) -> tuple[Entry[Fact], ...]:
    by_revision = {entry.revision: entry for entries in journals for entry in entries}
    return tuple(by_revision[revision] for revision in sorted(by_revision))


def _title(earthquakes: Sequence[EventView], t: Translator) -> str:
    title, others = earthquakes[0].event.title(t), len(earthquakes) - 1
    return t("situation.title", title=title, count=others) if others else title
