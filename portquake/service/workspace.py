"""A data folder, opened."""

import secrets
import threading
from collections import OrderedDict, defaultdict
from datetime import datetime
from pathlib import Path

from portquake import limits
from portquake.errors import InputError, NotFoundError
from portquake.journal.briefing import DrillPlanned
from portquake.journal.events import Named, OriginSet
from portquake.journal.model import DefaultModelChosen, ModelKept, default_model
from portquake.records import JST, Origin
from portquake.service.view import EventView, load_view
from portquake.store.database import Database
from portquake.store.events import Event, insert_event, list_events, load_event
from portquake.store.models import use_model
from portquake.store.originals import Originals

_KEPT_VIEWS = 16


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
        self._views: OrderedDict[tuple[str, int], EventView] = OrderedDict()
        self._locks: defaultdict[tuple[str, str], threading.Lock] = defaultdict(threading.Lock)
        self._events: tuple[int, list[Event]] = (-1, [])
        self._guard = threading.Lock()

    def close(self) -> None:
        self.database.close()

    def lock(self, purpose: str, event_id: str) -> threading.Lock:
        with self._guard:
            return self._locks[purpose, event_id]

    def events(self) -> list[Event]:
        """Return the events in ``list_events``' order. Every screen asks each second, so they are kept."""
        with self.database.read() as journal:
            newest, events = self._events
            if (latest := journal.latest()) != newest:
                self._events = latest, events = latest, list_events(journal)
        return events

    def event(self, event_id: str) -> Event:
        found = next((event for event in self.events() if event.id == event_id), None)
        if found is None:
            raise NotFoundError("store.no_event", id=event_id)
        return found

    def view(self, event_id: str, until: int | None = None) -> EventView:
        """Return an event as it is, or was. Each revision is assessed once, however many ask for it."""
        revision = self.event(event_id).revision
        key = (event_id, revision if until is None else min(until, revision))
        if view := self._views.get(key):
            return view
        with self.lock("view", event_id):
            if (view := self._views.get(key)) is None:
                with self.database.read() as journal:
                    view = load_view(journal, *key, self._nearest_view(*key))
                with self._guard:
                    self._views[key] = view
                    while len(self._views) > _KEPT_VIEWS:
                        self._views.popitem(last=False)
        return view

    def _nearest_view(self, event_id: str, revision: int) -> EventView | None:
        with self._guard:
            earlier = [key for key in self._views if key[0] == event_id and key[1] < revision]
            return self._views[max(earlier)] if earlier else None

    def create_event(
        self,
        name: str = "",
        origin: Origin | None = None,
        *,
        stated: bool = True,
        drill: DrillPlanned | None = None,
        name_ja: str = "",
    ) -> Event:
        """Start an event. With no name it goes by its time; with a plan of releases it is a drill."""
        event_id = f"{datetime.now(JST):%Y%m%d}-{secrets.token_hex(4)}"
        with self.database.write() as journal:
            insert_event(journal, event_id, "drill" if drill else "real")
            journal.append(event_id, Named(checked_text(name, "name"), name_ja))
            use_model(journal, event_id, default_model(journal.entries(None, ModelKept, DefaultModelChosen)))
            if origin:
                journal.append(event_id, OriginSet(origin, stated=stated))
            if drill:
                journal.append(event_id, drill)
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
