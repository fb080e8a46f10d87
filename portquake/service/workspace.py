"""A data folder, opened."""

import threading
from collections import OrderedDict, defaultdict
from collections.abc import Callable
from pathlib import Path

from portquake import limits
from portquake.errors import InputError, NotFoundError
from portquake.journal.briefing import DrillPlanned
from portquake.journal.events import Named, OriginSet
from portquake.journal.situation import Closed, Joined
from portquake.records import Origin
from portquake.service.view import EventView, load_view
from portquake.store.database import Database
from portquake.store.events import Event, begin_event, events_then, load_event, new_event_id, updated_events
from portquake.store.originals import Originals

_KEPT_VIEWS = 24


class Workspace:
    """The database, the original files, and the latest views of events."""

    def __init__(self, folder: Path, url: str | None = None) -> None:
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError("store.cannot_open", path=str(folder), cause=error.strerror or "") from None
        self.folder = folder.resolve()
        self.database = Database(self.folder, url)
        self.originals = Originals(self.folder / "files")
        # The newest view of each open event, which every redraw of a situation needs, and some others.
        self._open_views: dict[str, EventView] = {}
        self._views: OrderedDict[tuple[str, int], EventView] = OrderedDict()
        self._locks: defaultdict[tuple[str, str], threading.Lock] = defaultdict(threading.Lock)
        self._events: tuple[int, list[Event]] = (0, [])
        self._guard = threading.Lock()

    def close(self) -> None:
        self.database.close()

    def lock(self, purpose: str, key: str = "") -> threading.Lock:
        with self._guard:
            return self._locks[purpose, key]

    def events(self, until: int | None = None) -> list[Event]:
        """Return the events in ``list_events``' order. Every screen asks each second, so they are kept."""
        with self.database.read() as journal:
            latest = journal.latest()
            if latest > self._events[0]:
                with self.lock("events"):
                    newest, events = self._events
                    if latest > newest:
                        self._events = latest, updated_events(journal, events, newest, latest)
            latest, events = self._events
            if until is None or until >= latest:
                return events
            kept = [event for event in events if event.revision <= until]
            changed = [e.id for e in events if e.revision > until and e.first_revision <= until]
            return events_then(journal, kept, changed, until)

    def event(self, event_id: str) -> Event:
        found = next((event for event in self.events() if event.id == event_id), None)
        if found is None:
            raise NotFoundError("store.no_event", id=event_id)
        return found

    def view(self, event_id: str, until: int | None = None) -> EventView:
        """Return an event as it is, or was. Each revision is assessed once, however many ask for it."""
        revision = self.event(event_id).revision
        return self.view_at(event_id, revision if until is None else min(until, revision))

    def view_at(self, event_id: str, revision: int) -> EventView:
        if (view := self._open_views.get(event_id)) and view.event.revision == revision:
            return view

        def build() -> EventView:
            with self.database.read() as journal:
                view = load_view(journal, event_id, revision, self._nearest_view(event_id, revision))
            with self._guard:
                if (last := self._open_views.get(event_id)) is None or last.event.revision < revision:
                    self._open_views[event_id] = view
                still_open = {event.id for event in self._events[1] if event.is_open}
                self._open_views = {key: v for key, v in self._open_views.items() if key in still_open}
            return view

        return self.kept(event_id, revision, build)

    def kept(self, name: str, revision: int, build: Callable[[], EventView]) -> EventView:
        """Return a view that is built only once for a name and a revision, while it is in use."""
        key = (name, revision)
        if view := self._views.get(key):
            return view
        with self.lock("view", name):
            if (view := self._views.get(key)) is None:
                view = build()
                with self._guard:
                    self._views[key] = view
                    while len(self._views) > _KEPT_VIEWS:
                        self._views.popitem(last=False)
        return view

    def _nearest_view(self, event_id: str, revision: int) -> EventView | None:
        with self._guard:
            views = [view for (name, _), view in self._views.items() if name == event_id]
            views += filter(None, [self._open_views.get(event_id)])
        earlier = (view for view in views if view.event.revision < revision)
        return max(earlier, key=lambda view: view.event.revision, default=None)

    def create_event(
        self,
        name: str = "",
        origin: Origin | None = None,
        *,
        drill: DrillPlanned | Joined | None = None,
        name_ja: str = "",
        for_study: bool = False,
    ) -> Event:
        """Start an event. With no name it goes by its time; with a plan, or one to join, it is a drill."""
        event_id, named = new_event_id(), Named(checked_text(name, "name"), name_ja)
        facts = (
            OriginSet(origin, stated=True) if origin else None,
            drill,
            Closed("study") if for_study else None,
        )
        with self.database.write() as journal:
            begin_event(journal, event_id, "drill" if drill else "real", named, *filter(None, facts))
            return load_event(journal, event_id)

    def own_event(self, event_id: str) -> Event:
        """Return an event whose data may be changed, as a past example's may not."""
        event = self.event(event_id)
        if event.kind == "example":
            raise InputError("store.example_is_fixed")
        return event


def checked_text(text: str, field: str, longest: int = limits.TEXT_LENGTH) -> str:
    """Return a user's words as they are, but for control characters and the spaces around them."""
    if len(text) > longest:
        raise InputError("table.long_text", field=field, limit=longest)
    return "".join(c if c.isprintable() or c == "\u3000" else " " for c in text).strip()
