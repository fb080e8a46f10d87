"""Which earthquake a telegram is about.

The EventID says, except that a VXSE51 may carry a provisional one. Then time, place and the order of issue
must all agree. The limits are ours, from the few such cases that are known.
"""

from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta
from typing import TypeVar

from portquake.intensities import rank
from portquake.jma.network import Network, apart_km
from portquake.jma.telegram import Telegram, own_ids
from portquake.records import JST

Key = TypeVar("Key")

# JMA's samples have two EventIDs for one earthquake 59 s and 176 s apart.
_SURELY_CLOSE = timedelta(seconds=90)
FARTHEST_IDS = timedelta(seconds=200)
_FELT_WITHIN_KM = 300
# A VXSE51 lists the areas from this class up.
_PROMPT_CLASS = "3"


def id_time(event_id: str) -> datetime | None:
    """Return the time of detection that an EventID spells, if it spells one."""
    try:
        return datetime.strptime(event_id, "%Y%m%d%H%M%S").replace(tzinfo=JST)
    except ValueError:
        return None


def belongs(telegram: Telegram, earlier: Sequence[Telegram], network: Network) -> bool:
    """Say whether a telegram is about the same earthquake as some that were filed together."""
    if not earlier or any(each.status != telegram.status for each in earlier):
        return False
    if _shares_id(telegram, earlier):
        return True
    # A cancellation says nothing but its EventID, and must not withdraw anything on a guess.
    if telegram.is_cancellation or len(telegram.event_ids) > 1:
        return False
    if telegram.type != "VXSE51" and any(each.type != "VXSE51" for each in earlier):
        return False
    series = (
        [each for each in earlier if each.event_ids == (event_id,) and not each.is_cancellation]
        for event_id in own_ids(earlier)
    )
    return any(
        _is_provisional([telegram], known, network) or _is_provisional(known, [telegram], network)
        for known in series
        if known
    )


def whose(telegram: Telegram, earthquakes: Mapping[Key, Sequence[Telegram]], network: Network) -> list[Key]:
    """Return the earthquakes that a telegram belongs with: those of its EventIDs, or else the likeliest.

    Only a tsunami telegram can belong with several. None means that it is about a new earthquake.
    """
    fitting = [key for key, earlier in earthquakes.items() if belongs(telegram, earlier, network)]
    if sure := [key for key in fitting if _shares_id(telegram, earthquakes[key])]:
        return sure
    fitting.sort(key=lambda key: min(ids_apart(telegram.event_ids[0], i) for i in own_ids(earthquakes[key])))
    return fitting[:1]


def ids_apart(one: str, other: str) -> timedelta:
    first, second = id_time(one), id_time(other)
    return abs(first - second) if first and second else timedelta.max


def _shares_id(telegram: Telegram, earlier: Sequence[Telegram]) -> bool:
    return not set(telegram.event_ids).isdisjoint(own_ids(earlier))


def _is_provisional(prompt: Sequence[Telegram], other: Sequence[Telegram], network: Network) -> bool:
    """Say whether the telegrams of one EventID can be early word of the earthquake of another."""
    if any(each.type != "VXSE51" for each in prompt) or not _is_timely(prompt, other):
        return False
    areas = [area for each in prompt for area in each.areas]
    top = max((rank(area.level) for area in areas), default=0)
    strongest = {area.code for area in areas if rank(area.level) == top}
    if shaken := [area for each in other for area in each.areas]:
        return any(area.code in strongest and rank(area.level) >= rank(_PROMPT_CLASS) for area in shaken)
    epicentres = [each.origin.epicentre for each in other if each.origin and each.origin.epicentre]
    return any(
        apart_km(station.position, epicentre) <= _FELT_WITHIN_KM
        for code in strongest
        for station in network.stations_in(code)
        for epicentre in epicentres
    )


def _is_timely(prompt: Sequence[Telegram], other: Sequence[Telegram]) -> bool:
    # Once an earthquake is located, its telegrams carry its final EventID.
    located = [each.issued for each in other if each.type != "VXSE51"]
    if located and min(each.issued for each in prompt) > min(located):
        return False
    gap = ids_apart(prompt[0].event_ids[0], other[0].event_ids[0])
    if gap <= _SURELY_CLOSE or gap > FARTHEST_IDS:
        return gap <= _SURELY_CLOSE
    # Shaking that was announced before the second EventID's time was a foreshock's.
    first, second = sorted((prompt, other), key=lambda series: series[0].event_ids)
    began = id_time(second[0].event_ids[0])
    return began is not None and min(each.issued for each in first) > began
