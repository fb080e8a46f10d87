"""Decide which earthquake each record belongs to. None is set aside for being of another."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from portquake.records import JST, Origin, Site
from portquake.service.workspace import Workspace
from portquake.store.events import SITUATION, Event, new_event_id
from portquake.triage.judgement import LEAST_PSI

# A file that names no earthquake joins an event only if that had new data this recently.
RECENT = timedelta(hours=1)

# A listing that reaches this far back, to more than a few earthquakes, is an archive and no sequence.
_LONG_AGO = timedelta(days=30)
_FEW = 3
_SMALL_MAGNITUDE = 5.0


@dataclass(eq=False)
class Shelf:
    """An event that files can go to. A new one is only made when something is stored in it."""

    event_id: str
    situation: str
    origin: Origin | None = None
    is_new: bool = False
    is_open: bool = True
    for_study: bool = False
    name: str = ""

    @classmethod
    def of(cls, event: Event) -> "Shelf":
        return cls(event.id, event.situation, event.origin, False, event.is_open, event.is_for_study)


class Router:
    """Places one upload's records among a situation's earthquakes. ``target`` is where a user put them."""

    def __init__(self, workspace: Workspace, target: Event | None, situation: str = SITUATION) -> None:
        self.workspace = workspace
        self.situation = target.situation if target else situation
        events = [e for e in workspace.events() if e.situation == self.situation and e.situation]
        self.shelves = {event.id: Shelf.of(event) for event in events}
        self.target = self.shelves.setdefault(target.id, Shelf.of(target)) if target else None
        self.used: list[Shelf] = []
        self._known: dict[tuple[Origin | None, datetime | None], tuple[Shelf, bool]] = {}
        self._strongest_psi, self._holds_other_shock = 0.0, False
        if self.target and not (self.target.origin and self.target.origin.size):
            view = workspace.view(self.target.event_id)
            held = view.assessment
            # Undated readings that nobody gave a name to, or that came long ago, may be of any shock.
            is_fresh = (
                bool(view.event.name) and datetime.now(JST) - (view.data_at or view.event.created_at) < RECENT
            )
            self._holds_other_shock = bool(held.stations or held.felt.stations) and not is_fresh
            self.target.origin = held.origin
            self._strongest_psi = max((station.psi for station in held.stations), default=0.0)

    def place(self, site: Site) -> tuple[Shelf, bool]:
        """Return the earthquake of a record that has an origin or a start, and whether that is certain."""
        key = (site.origin, site.start)
        if key not in self._known:
            shelf, is_sure = self._known[key] = self._find(site, self.shelves.values())
            if is_sure and shelf.origin:
                agrees = site.origin is not None and shelf.origin.same_earthquake(site.origin)
                shelf.origin = shelf.origin.filled_from(site.origin if agrees else None)
            self.use(shelf)
        return self._known[key]

    def place_surely(self, origin: Origin, among: Collection[Shelf]) -> Shelf:
        """Return the earthquake of an origin, or a new one unless it is certainly one of some.

        Intensities that were put with the wrong shock would lower its figures. Apart, the worse counts.
        """
        shelf, is_sure = self._find(Site("", origin=origin), among)
        return self.use(shelf if is_sure else self.new_shelf(origin))

    def may_use(self, shelf: Shelf) -> bool:
        """Nothing follows a file into a study unless somebody puts it there."""
        return not shelf.for_study or shelf.is_new or (self.target is not None and self.target.for_study)

    def use(self, shelf: Shelf) -> Shelf:
        if shelf not in self.used:
            self.used.append(shelf)
        return shelf

    def home(self, *, has_readings: bool) -> tuple[Shelf | None, bool]:
        """Return the event for what names no earthquake, and whether it is certainly of that one."""
        if self.target:
            return self.target, True
        since = datetime.now(JST) - RECENT
        recent = [s for s in self.shelves.values() if s not in self.used and self._heard_since(s, since)]
        candidates = [shelf for shelf in (*self.used, *recent) if not shelf.for_study]
        if candidates:
            is_alone = len(candidates) == 1 and candidates == self.used
            return next((shelf for shelf in candidates if shelf.is_open), candidates[0]), is_alone
        return (self.new_shelf(None) if has_readings else None), True

    def new_shelf(self, origin: Origin | None) -> Shelf:
        for_study = self.target is not None and self.target.for_study
        shelf = Shelf(new_event_id(), self.situation, origin, is_new=True, for_study=for_study)
        self.shelves[shelf.event_id] = shelf
        return shelf

    def set_archive_apart(self) -> None:
        """Keep the old earthquakes of a long listing for study, so that they do not flood the situation."""
        times = {shelf: shelf.origin.time for shelf in self.used if shelf.origin}
        newest = min(max(times.values(), default=datetime.now(JST)), datetime.now(JST))
        old = {shelf: time for shelf, time in times.items() if shelf.is_new and newest - time > _LONG_AGO}
        # One sequence beside a mistyped year is no archive.
        if len(old) > _FEW and max(old.values()) - min(old.values()) > _LONG_AGO:
            for shelf in old:
                shelf.for_study = True

    def _find(self, site: Site, among: Collection[Shelf]) -> tuple[Shelf, bool]:
        origin = site.origin or Origin(site.start or datetime.now(JST))
        matches = {s: s.origin.match_site(site) for s in among if s.origin and self.may_use(s)}
        same = [shelf for shelf, match in matches.items() if match == "same"]
        if (
            self.target
            and self.target in among
            and self._can_adopt(self.target, origin, has_other=bool(same))
        ):
            self.target.origin = origin
            return self.target, True
        near = same or [shelf for shelf, match in matches.items() if match == "unsure"]
        # Two accounts that may be of one earthquake keep apart, if the new one can stand by itself.
        if not near or (not same and origin.size is not None):
            return self.new_shelf(origin), True
        best = min(near, key=lambda s: (s is not self.target, s.for_study, _apart(s, origin)))
        return best, bool(same) and _are_one(same)

    def _can_adopt(self, target: Shelf, origin: Origin, *, has_other: bool) -> bool:
        """An event with no time takes that of the first records put in it, if it can be theirs."""
        is_too_small = (origin.size or 9) < _SMALL_MAGNITUDE and self._strongest_psi >= LEAST_PSI[
            "substantial"
        ]
        is_free = target.origin is None and not self._holds_other_shock
        return is_free and not is_too_small and not (has_other and self._strongest_psi)

    def _heard_since(self, shelf: Shelf, since: datetime) -> bool:
        if shelf.is_new or not shelf.is_open:
            return False
        view = self.workspace.view(shelf.event_id)
        return view.data_at is not None and view.data_at > since


def _apart(shelf: Shelf, origin: Origin) -> timedelta:
    return abs(shelf.origin.time - origin.time) if shelf.origin else timedelta.max


def _are_one(shelves: Sequence[Shelf]) -> bool:
    origins = [shelf.origin for shelf in shelves if shelf.origin]
    return all(origins[0].same_earthquake(origin) for origin in origins)
