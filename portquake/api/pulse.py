"""What every screen asks about once a second, answered from memory as far as can be."""

import time
from typing import get_args

from portquake.exports.documents import Document
from portquake.i18n import Lang, Translator
from portquake.resources import build_id
from portquake.service.situation.views import default_key, known_key, revision_of
from portquake.service.staging import is_busy
from portquake.service.upkeep.health import health_of, heard_text
from portquake.service.workspace import Workspace
from portquake.store.events import SITUATION, Event
from portquake.store.inputs import Name

PULSE = "portquake.pulse"

_LEAST_WAIT_MS = 800
# With more screens than the least wait allows for, each waits longer; and longer still during an upload.
_MS_PER_SCREEN, _MOST_WAIT_MS = 6, 1200
_BUSY_MS_PER_SCREEN, _MOST_BUSY_WAIT_MS = 25, 3000
_GONE_S = 10
_MOST_REMEMBERED = 2000


class Pulse:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._places: tuple[list[Event], dict[str, Document]] = ([], {})
        self._second = -1
        self._health: dict[Lang, Document] = {}
        self._screens: dict[str, int] = {}
        self._wait_ms = _LEAST_WAIT_MS

    def answer(self, key: str, lang: Lang, screen: str) -> Document:
        """Tell a page the revision of what it shows, what one would open on now, and how the inputs are."""
        second = int(time.monotonic())
        if len(self._screens) < _MOST_REMEMBERED:
            self._screens[screen[:20]] = second
        if second != self._second:
            self._second, self._health = second, {}
            self._pace(second)
        if (health := self._health.get(lang)) is None:
            health = self._health[lang] = self._look_at_health(Translator(lang))
        return self._place(key) | {"build": build_id(), "health": health, "wait_ms": self._wait_ms}

    def _place(self, key: str) -> Document:
        events = self._workspace.database.recent.get("events", self._workspace.events)
        listed, places = self._places
        if listed is not events or len(places) > _MOST_REMEMBERED:
            self._places = events, places = events, {}
        if key not in places:
            known = known_key(events, key)
            places[key] = {
                "event": known,
                "revision": revision_of(events, known),
                "newest": default_key(events),
                "real": revision_of(events, SITUATION),
            }
        return places[key]

    def _pace(self, second: int) -> None:
        self._screens = {name: at for name, at in list(self._screens.items()) if second - at < _GONE_S}
        each_ms, most_ms = (
            (_BUSY_MS_PER_SCREEN, _MOST_BUSY_WAIT_MS) if is_busy() else (_MS_PER_SCREEN, _MOST_WAIT_MS)
        )
        self._wait_ms = max(_LEAST_WAIT_MS, min(each_ms * len(self._screens), most_ms))

    def _look_at_health(self, t: Translator) -> Document:
        health = health_of(self._workspace)
        return {
            "problems": [problem.text(t) for problem in health.problems],
            "inputs": {name: heard_text(name, health.inputs.get(name), t) for name in get_args(Name)},
        }
