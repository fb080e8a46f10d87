"""Follow one forecast area through all that was said of it.

Each earthquake's word on the area stands until that earthquake's own telegrams change it, or an officer does.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from portquake.jma.joining import FARTHEST_IDS, ids_apart
from portquake.jma.telegram import Forecast, Telegram
from portquake.jma.tsunami_states import HOLDING, KINDS, AreaState, State, severity, state_of

# A VTSE51 repeats the forecast, and may have been put together just before a VTSE41 raised it.
_CROSSING = timedelta(minutes=10)


@dataclass(frozen=True)
class Setting:
    """An officer's word on some areas, taken from the television or the telephone.

    ``seen_until`` is the issue time of the newest tsunami telegram that Portquake had then. With it, a
    lifting hides no warning that comes later, even if this machine's clock is ahead.
    ``Tsunami.setting`` fills it in.
    """

    areas: tuple[str, ...]
    state: State
    time: datetime
    officer: str = ""
    seen_until: datetime | None = None


@dataclass(frozen=True)
class Word:
    """What one earthquake's telegrams, or an officer, last said of an area. An officer's has no EventIDs."""

    area: AreaState
    time: datetime
    event_ids: frozenset[str] = frozenset()


Mention = tuple[Telegram, Forecast]


def words_standing(area_code: str, mentions: Iterable[Mention], settings: Iterable[Setting]) -> list[Word]:
    words: list[Word] = []
    said: list[Mention | Setting] = [*mentions, *settings]
    for each in sorted(said, key=_turn):
        words = _set(words, area_code, each) if isinstance(each, Setting) else _told(words, *each)
    return words


def _turn(each: Mention | Setting) -> tuple[datetime, int, str]:
    """Of two things said in the same second, the worse is taken as the later."""
    if isinstance(each, Setting):
        return each.time, severity(each.state), repr(each)
    telegram, forecast = each
    return telegram.issued, severity(state_of(forecast.kind_code)), f"{telegram.type} {telegram.serial}"


def _set(words: list[Word], area_code: str, setting: Setting) -> list[Word]:
    unseen_after = setting.seen_until or setting.time
    unseen = [word for word in words if word.event_ids and word.time > unseen_after and word.area.holds_quays]
    area = AreaState(area_code, setting.state, "officer", setting.time, setting.officer)
    return [*unseen, Word(area, setting.time)]


def _told(words: list[Word], telegram: Telegram, forecast: Forecast) -> list[Word]:
    new = Word(_area_state(telegram, forecast), telegram.issued, frozenset(telegram.event_ids))
    own = [word for word in words if word.event_ids & new.event_ids]
    if before := max(own, key=lambda word: severity(word.area.state), default=None):
        if _is_out_of_date(telegram, forecast, before):
            return words
        new = replace(new, area=_continued(new.area, before.area, telegram))
    # Where this earthquake's own last word explains the kind before, it says nothing of another's warning.
    is_explained = before is not None and (before.area.holds_quays or before.area.state == new.area.state)
    last = KINDS.get(forecast.last_kind_code, "none")
    others = (word for word in words if word not in own)
    return [*(word for word in others if not _takes_over(new, last, word, is_explained=is_explained)), new]


def _area_state(telegram: Telegram, forecast: Forecast) -> AreaState:
    return AreaState(
        area_code=forecast.area_code,
        state=state_of(forecast.kind_code),
        told_by="jma",
        issued=telegram.reported,
        words=forecast.words,
        arrival=forecast.arrival,
        arrival_words=forecast.arrival_words,
        height_words=forecast.height_words,
        valid_until=telegram.valid_until,
        note=None if forecast.kind_code in KINDS else "unknown_code",
    )


def _is_out_of_date(telegram: Telegram, forecast: Forecast, before: Word) -> bool:
    """Say whether a VTSE51 would lower a warning that it shows no sign of having heard of."""
    known = max(severity(state_of(code)) for code in (forecast.kind_code, forecast.last_kind_code))
    return (
        telegram.type == "VTSE51"
        and before.area.holds_quays
        and known < severity(before.area.state)
        and telegram.issued - before.time < _CROSSING
    )


def _continued(new: AreaState, old: AreaState, telegram: Telegram) -> AreaState:
    if new.note == "unknown_code" and old.state == "major_warning":
        return replace(new, state=old.state)
    if telegram.type == "VTSE51" and new.state == old.state:
        # It brings fresh arrival times, but the warning is still the one that was issued before.
        return replace(new, issued=old.issued, valid_until=new.valid_until or old.valid_until)
    return new


def _takes_over(new: Word, last: State, old: Word, *, is_explained: bool) -> bool:
    """Say whether JMA's new word replaces an officer's, or one under another EventID."""
    is_no_better = severity(new.area.state) >= severity(old.area.state)
    if not old.area.holds_quays:
        return is_no_better or not old.event_ids
    if not old.event_ids:
        return is_no_better or last in HOLDING
    if is_explained or last != old.area.state:
        return False
    # JMA names that very warning as the one before: the EventID has changed, or another has taken it on.
    return is_no_better or any(ids_apart(a, b) <= FARTHEST_IDS for a in new.event_ids for b in old.event_ids)
