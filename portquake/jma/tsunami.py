"""The tsunami state of every forecast area, from JMA's telegrams and officers' settings in any order.

Portquake relays warnings and never makes its own. A warning stands until somebody lifts it, whereas word
that an area is calm holds only until there is a reason to ask again.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta

from portquake.jma.comments import WARNING_UP
from portquake.jma.telegram import Telegram, in_order
from portquake.jma.tsunami_area import Mention, Setting, Word, words_standing
from portquake.jma.tsunami_states import HOLDING, AreaState, State, state_of, worst

_LONG_AGO = datetime(1900, 1, 1, tzinfo=UTC)
# How long a 津波予報 lasts that states no end. The figure is ours.
_FORECAST_LASTS = timedelta(hours=24)
# A comment that a warning is up may have been written just before the lifting.
_COMMENT_LAG = timedelta(minutes=3)
# After this long it no longer overrules a feed that has been heard since. With none, the state stays unknown.
_COMMENT_LASTS = timedelta(days=3)


@dataclass(frozen=True, eq=False)
class Tsunami:
    """The state of each area that has been mentioned, and ``elsewhere`` for all the others.

    ``missed`` is when an earthquake's telegram said that a warning was up of which we have no telegram.
    ``latest`` is when the newest tsunami telegram was issued.
    """

    areas: Mapping[str, AreaState]
    elsewhere: AreaState
    missed: datetime | None = None
    latest: datetime | None = None
    # The last area to be lifted, of those whose quays were ever held.
    lifted: AreaState | None = None

    def area(self, code: str) -> AreaState:
        return self.areas.get(code) or replace(self.elsewhere, area_code=code)

    def worst_of(self, codes: Iterable[str]) -> AreaState:
        """Return the state of a port that lies in some areas. With no area it is unknown."""
        return worst(map(self.area, codes))

    @property
    def held(self) -> tuple[AreaState, ...]:
        return tuple(area for area in self.areas.values() if area.holds_quays)

    def setting(self, areas: Iterable[str], state: State, time: datetime, officer: str) -> Setting:
        """Return what to record when an officer who is looking at this sets or lifts some areas."""
        return Setting(tuple(areas), state, time, officer, self.latest or _LONG_AGO)


NOTHING_TOLD = Tsunami({}, AreaState())


def fold_tsunami(
    telegrams: Iterable[Telegram],
    settings: Iterable[Setting],
    now: datetime,
    *,
    doubt_from: datetime | None = None,
    heard_until: datetime | None = None,
    known_areas: Collection[str] = (),
) -> Tsunami:
    """Fold telegrams of one status. Pass the earthquakes' too, whose comments show up a missed warning.

    Args:
        doubt_from: Word of calm from before this no longer counts. It is the time of the latest earthquake
            whose tsunami is an open question, or when the feed stopped.
        heard_until: Up to this time nothing that JMA issued was missed, so that silence means calm.
        known_areas: The codes that ports can have. A warning for another could be meant for any of them.
    """
    ordered, settings = in_order(telegrams), list(settings)
    if len({telegram.status for telegram in ordered}) > 1:
        raise ValueError("Real, drill and test telegrams are never folded together")
    tsunami = [telegram for telegram in ordered if telegram.is_tsunami]
    in_force, cancelled = _without_cancelled(tsunami)
    mentions: dict[str, list[Mention]] = defaultdict(list)
    for telegram in in_force:
        for forecast in telegram.forecasts:
            mentions[forecast.area_code].append((telegram, forecast))
    codes = sorted({*mentions, *cancelled, *(code for setting in settings for code in setting.areas)})
    words = {c: words_standing(c, mentions[c], (s for s in settings if c in s.areas)) for c in codes}
    held = {code for code in codes if any(word.area.holds_quays for word in words[code])}

    missed = _missed(ordered, in_force, [word for code in held for word in words[code]])
    strays = [word.time for code in held if known_areas and code not in known_areas for word in words[code]]
    calm_from = max(doubt_from or _LONG_AGO, missed or _LONG_AGO, *strays)
    if missed and now - missed > _COMMENT_LASTS:
        missed = None
    elsewhere = AreaState(note="missed") if missed or strays else _elsewhere(in_force, calm_from, heard_until)

    warnings = [telegram for telegram in in_force if telegram.type == "VTSE41"]
    areas = {}
    for code in codes:
        withdrawn = cancelled.get(code, _LONG_AGO)
        said = [
            _today(word, warnings, withdrawn, now)
            for word in words[code]
            if word.area.holds_quays
            or _still_counts(word, max(calm_from, withdrawn), has_strays=bool(strays))
        ]
        is_open = withdrawn > max(heard_until or _LONG_AGO, *(t.issued for t in warnings), _LONG_AGO)
        untold = AreaState(note="cancelled") if is_open else elsewhere
        areas[code] = worst(said) if said else replace(untold, area_code=code)
    were_held = {code for code in codes if any(state_of(f.kind_code) in HOLDING for _, f in mentions[code])}
    were_held.update(code for setting in settings if setting.state in HOLDING for code in setting.areas)
    lifted = (
        areas[code] for code in were_held if areas[code].state in ("none", "forecast") and areas[code].issued
    )
    last_lifted = max(lifted, key=lambda area: (area.issued, area.area_code), default=None)
    return Tsunami(areas, elsewhere, missed, tsunami[-1].issued if tsunami else None, last_lifted)


def _still_counts(word: Word, calm_from: datetime, *, has_strays: bool) -> bool:
    """While JMA warns an area that we do not know, only an officer can say which ports it leaves out."""
    return word.time >= calm_from and not (has_strays and word.event_ids)


def _without_cancelled(ordered: Sequence[Telegram]) -> tuple[list[Telegram], dict[str, datetime]]:
    """Return the telegrams that stand, and when each area's latest word was withdrawn.

    A cancellation takes back "the telegram just now", which may have been a lifting. So only that one goes,
    with the VTSE51s that repeated it, and a warning from before it stands again.
    """
    kept = {index: each for index, each in enumerate(ordered) if not each.is_cancellation}
    cancelled: dict[str, datetime] = {}
    for cancellation in (each for each in ordered if each.is_cancellation):
        series = [
            index
            for index, each in enumerate(ordered)
            if each.issued <= cancellation.issued
            and not each.is_cancellation
            and not set(each.event_ids).isdisjoint(cancellation.event_ids)
        ]
        same = [index for index in series if ordered[index].type == cancellation.type]
        if cancellation.type == "VTSE41":
            for index in (index for index in series if index >= max(same, default=0)):
                kept.pop(index, None)
                cancelled |= {each.area_code: cancellation.issued for each in ordered[index].forecasts}
        elif same and (last := kept.get(same[-1])):
            # Withdrawing the tide times does not withdraw the warning that they came with.
            holds = tuple(each for each in last.forecasts if state_of(each.kind_code) in HOLDING)
            kept[same[-1]] = replace(last, forecasts=holds)
    return list(kept.values()), cancelled


def _missed(
    ordered: Sequence[Telegram], in_force: Sequence[Telegram], held: Sequence[Word]
) -> datetime | None:
    """Return when a comment last said that a warning was up, unless a telegram accounts for it."""
    told = (each for each in ordered if WARNING_UP in each.comment_codes and not each.is_tsunami)
    said = max((each.issued for each in told), default=None)
    # An officer's setting accounts for its own areas only.
    if said is None or any(word.event_ids and word.area.holds_quays for word in held):
        return None
    news = [*(each for each in in_force if each.forecasts), *(each for each in ordered if _cancels(each))]
    return None if any(each.issued >= said - _COMMENT_LAG for each in news) else said


def _cancels(telegram: Telegram) -> bool:
    return telegram.type == "VTSE41" and telegram.is_cancellation


def _elsewhere(in_force: Sequence[Telegram], calm_from: datetime, heard_until: datetime | None) -> AreaState:
    """A tsunami telegram lists every area that it warns, so it vouches for those that it leaves out."""
    last = next((each for each in reversed(in_force) if each.forecasts), None)
    if heard_until and heard_until >= calm_from:
        return AreaState(state="none", told_by="silence")
    if last and last.issued >= calm_from:
        return AreaState(state="none", told_by="jma", issued=last.reported)
    return AreaState()


def _today(word: Word, warnings: Sequence[Telegram], withdrawn: datetime, now: datetime) -> AreaState:
    """Return a word as it stands now. A warning stays whatever has happened, but says if it looks stale."""
    area = word.area
    is_unlisted = any(t.issued > word.time and word.event_ids.intersection(t.event_ids) for t in warnings)
    if area.state == "forecast" and (is_unlisted or now >= (area.valid_until or word.time + _FORECAST_LASTS)):
        return AreaState(area.area_code, "none", area.told_by, area.issued, area.officer)
    if area.holds_quays and withdrawn >= word.time:
        return replace(area, note="cancelled")
    return replace(area, note="unlisted") if area.holds_quays and is_unlisted else area
