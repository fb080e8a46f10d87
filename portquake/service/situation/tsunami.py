"""The tsunami state of a situation. It comes from closed earthquakes too, since it never times out."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import lru_cache

from portquake.intake.parts import TELEGRAM
from portquake.jma.comments import outlook
from portquake.jma.telegram import Telegram
from portquake.jma.tsunami import Tsunami, fold_tsunami
from portquake.jma.tsunami_area import Setting
from portquake.journal.data import FilesChanged
from portquake.journal.entry import entries_of
from portquake.journal.events import OriginSet
from portquake.journal.tsunami import FeedTurned, TsunamiSet
from portquake.readers.jma_tables import tsunami_areas
from portquake.records import JST
from portquake.service.view import EventView, as_of_kind
from portquake.service.workspace import Workspace
from portquake.store.events import SITUATION, Event
from portquake.store.files import TSUNAMI, load_tsunami_telegrams
from portquake.store.inputs import Input, load_inputs

# Under this magnitude an earthquake does not put an earlier word of calm in doubt. The figure is ours.
_LEAST_MAGNITUDE = 5.5
# With no feed and no open earthquake, word of calm is not shown for longer than this.
_CALM_LASTS = timedelta(days=1)
# Later than any word of calm.
_FOR_NOW = datetime(9000, 1, 1, tzinfo=JST)


@dataclass(frozen=True)
class _Told:
    """All that a state is folded from. ``keys`` stand for the telegrams, which are slow to compare."""

    keys: tuple[str, ...]
    settings: tuple[Setting, ...]
    doubt_from: datetime | None
    is_heard: bool
    hour: datetime
    telegrams: Sequence[Telegram] = field(compare=False)


def tsunami_of(
    workspace: Workspace, events: Sequence[Event], key: str, revision: int, earthquakes: Sequence[EventView]
) -> Tsunami:
    """Return the state at a revision. ``earthquakes`` are the situation's open ones."""
    own = {event.id: event for event in events if event.situation == key and not event.is_for_study}
    with workspace.database.read() as journal:
        telegrams = load_tsunami_telegrams(journal, own, revision)
        entries = journal.of_all_events(TsunamiSet, FeedTurned, until=revision)
        polled = load_inputs(journal).get("feed")
    settings = [entry for entry in entries_of(entries, TsunamiSet) if entry.event_id in own]
    feed = entries_of(entries, FeedTurned)[-1:] if key == SITUATION else []
    now = datetime.now(JST)
    # A server that was killed had no time to say that it had stopped listening.
    signs = [*filter(None, [polled]), *(Input("feed", entry.at) for entry in feed)]
    is_heard = any(entry.fact.is_heard for entry in feed) and any(sign.is_tended(now) for sign in signs)

    hour = now.replace(minute=0, second=0, microsecond=0)
    doubts = [time for view in earthquakes if (time := _in_question_from(view))]
    if not is_heard:
        doubts += [entry.at for entry in feed]
        doubts += [min(times)] if (times := [time for view in earthquakes if (time := _began(view))]) else []
        if _may_have_missed(earthquakes, [entry.revision for entry in settings]):
            doubts.append(_FOR_NOW)
        if not earthquakes:
            doubts.append(hour - _CALM_LASTS)
    for view in earthquakes:
        telegrams |= {group: t for group, outcome in view.outcomes.items() for t in outcome.telegrams}
    is_awaited = any(outlook(view.shaken.telegrams) == "pending" for view in earthquakes if _may_raise(view))
    kind = "real" if key == SITUATION else "drill"
    return _fold(
        _Told(
            (kind, *sorted(telegrams)),
            tuple(entry.fact.setting for entry in settings),
            max(doubts, default=None),
            is_heard and not is_awaited,
            hour,
            as_of_kind(telegrams.values(), kind),
        )
    )


def own_tsunami(view: EventView) -> Tsunami:
    """Return what an earthquake that is in no situation says by itself."""
    return fold_tsunami(view.shaken.telegrams, (), datetime.now(JST), known_areas=tsunami_areas())


@lru_cache(maxsize=16)
def _fold(told: _Told) -> Tsunami:
    now = datetime.now(JST)
    # JMA's clock may be ahead of this machine's.
    heard_until = max(now, told.doubt_from or now) if told.is_heard else None
    return fold_tsunami(
        told.telegrams,
        told.settings,
        now,
        doubt_from=told.doubt_from,
        heard_until=heard_until,
        known_areas=tsunami_areas(),
    )


def _may_have_missed(earthquakes: Sequence[EventView], set_at: Sequence[int]) -> bool:
    """Say whether a telegram that could not be read came after the last word. It may have been a warning."""
    words = [*set_at, *(f.upload for view in earthquakes for f in view.files if f.format == TSUNAMI)]
    for view in earthquakes:
        names = {file.name for file in view.files if file.format == TELEGRAM}
        if any(lost.file in names and at >= max(words, default=0) for lost, at in view.shaken.left_out):
            return True
    return False


def _began(view: EventView) -> datetime | None:
    """Only JMA's time is trusted: a mistyped date must not let an old word of calm stand."""
    origin = view.assessment.origin
    if origin and view.shaken.telegrams:
        return origin.time
    return next(
        (entry.at for entry in view.entries if isinstance(entry.fact, FilesChanged | OriginSet)), None
    )


def _may_raise(view: EventView) -> bool:
    origin = view.assessment.origin
    return origin is None or origin.size is None or origin.size >= _LEAST_MAGNITUDE


def _in_question_from(view: EventView) -> datetime | None:
    return _began(view) if _may_raise(view) and outlook(view.shaken.telegrams) != "no_tsunami" else None
