"""Decide which earthquake a telegram is about: by its EventID, or else by its time and place."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from portquake.jma.joining import id_time, whose
from portquake.jma.telegram import Telegram
from portquake.journal.stations import StationsImported, fold_network
from portquake.records import Origin
from portquake.service.data.routing import Router, Shelf
from portquake.service.view import as_of_kind
from portquake.store.events import SITUATION
from portquake.store.files import load_outcomes

# An EventID spells a time of detection, which is never this far from the origin.
_NEAR = timedelta(minutes=10)


class TelegramRouter:
    """Places telegrams among the shelves of a ``Router``, and remembers those that it has placed."""

    def __init__(self, router: Router) -> None:
        self.router = router
        self._held: dict[Shelf, list[Telegram]] = {}
        with router.workspace.database.read() as journal:
            self._network = fold_network(journal.entries(None, StationsImported))

    def place(self, telegram: Telegram) -> list[Shelf]:
        """Return its earthquakes. Only a tsunami telegram can have several."""
        (telegram,) = as_of_kind([telegram], "real" if self.router.situation == SITUATION else "drill")
        origin, target = _origin(telegram), self.router.target
        times = [origin.time, *filter(None, map(id_time, telegram.event_ids))]
        near = [
            shelf
            for shelf in self.router.shelves.values()
            if self.router.may_use(shelf) and (shelf.is_open or shelf is target or _is_near(shelf, times))
        ]
        found = whose(telegram, {shelf: self._telegrams(shelf) for shelf in near}, self._network)
        if not found:
            # JMA has told its earthquakes apart, however alike their times and sizes are.
            untold = [shelf for shelf in near if not self._telegrams(shelf)]
            found = [self.router.place_surely(origin, untold)]
        for shelf in found:
            self._telegrams(shelf).append(telegram)
            shelf.origin = shelf.origin.filled_from(telegram.origin) if shelf.origin else origin
            self.router.use(shelf)
        return found

    def _telegrams(self, shelf: Shelf) -> list[Telegram]:
        if shelf not in self._held:
            self._held[shelf] = [] if shelf.is_new else self._stored(shelf)
        return self._held[shelf]

    def _stored(self, shelf: Shelf) -> list[Telegram]:
        workspace = self.router.workspace
        if shelf.is_open:
            return list(workspace.view(shelf.event_id).shaken.telegrams)
        event = workspace.event(shelf.event_id)
        with workspace.database.read() as journal:
            outcomes = load_outcomes(journal, event.id, event.revision).values()
        return as_of_kind((each for outcome in outcomes for each in outcome.telegrams), event.kind)


def _origin(telegram: Telegram) -> Origin:
    return telegram.origin or Origin(telegram.detected or id_time(telegram.event_ids[0]) or telegram.reported)


def _is_near(shelf: Shelf, times: Sequence[datetime]) -> bool:
    return shelf.origin is not None and any(abs(shelf.origin.time - time) <= _NEAR for time in times)
