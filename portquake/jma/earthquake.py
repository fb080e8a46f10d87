"""Fold all that was said of one earthquake into what is in force, whatever the order of arrival."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from portquake.intensities import AreaIntensity, Felt, Intensity, rank
from portquake.jma.network import Network
from portquake.jma.placing import LocatePort, Placing
from portquake.jma.telegram import TYPES, Hypocentre, Telegram, TelegramType, own_ids, standing
from portquake.records import Origin

# An area this many classes above all its listed stations shows that the list is not the whole story.
_CLASSES_ADRIFT = 2


@dataclass(frozen=True, eq=False)
class Earthquake:
    """What is in force. Before there is a hypocentre, ``origin`` holds only the time of detection.

    ``other_origins`` is empty unless two earthquakes were joined. ``felt`` then has the stronger shaking of
    each place, and ``origin`` is the larger earthquake's.
    ``withdrawn`` names the types that were cancelled and not issued again. ``is_cancelled`` says that this
    left nothing at all, which is not the same as nothing having come yet.
    """

    origin: Origin | None
    felt: Felt
    region: str = ""
    event_ids: tuple[str, ...] = ()
    other_origins: tuple[Origin, ...] = ()
    is_foreign: bool = False
    withdrawn: tuple[TelegramType, ...] = ()
    is_cancelled: bool = False

    def origin_with(self, other: Origin | None) -> Origin | None:
        """Join another account to it: that one's time, JMA's place, and the larger magnitude."""
        if self.origin is None or other is None:
            return self.origin or other
        sized = max(self.origin, other, key=lambda origin: _size(origin)[0])
        placed = self.origin.filled_from(other)
        return replace(placed, time=other.time, magnitude=sized.magnitude, is_great=sized.is_great)


def fold_earthquake(
    telegrams: Iterable[Telegram],
    typed: Iterable[Intensity],
    network: Network,
    locate_port: LocatePort = lambda _: None,
) -> Earthquake:
    """Fold one earthquake's telegrams, which are all of one status, and the intensities of its tables.

    Pass its tsunami telegrams too: while a warning is up they bring the first hypocentre, in place of VXSE52.
    ``locate_port`` gives the position of a port that a table names.
    """
    telegrams, typed = list(telegrams), list(typed)
    if len({telegram.status for telegram in telegrams}) > 1:
        raise ValueError("Real, drill and test telegrams are never folded together")
    by_id = {event_id: standing(telegrams, event_id) for event_id in own_ids(telegrams)}
    in_force = [telegram for series in by_id.values() for telegram in series]
    latest = (_hypocentre(series, event_id) for event_id, series in by_id.items())
    hypocentres = sorted(filter(None, latest), key=lambda each: _size(each.origin), reverse=True)
    origin = _origin(hypocentres, in_force, typed)

    placing = Placing(network)
    lists = [_add_series(series, placing) for series in by_id.values()]
    lists_areas = any(telegram.areas for telegram in in_force)
    lists_stations = _is_whole([each for stations in lists for each in stations], placing.areas.values())
    placing.add_typed(typed, locate_port, origin.epicentre if origin else None)

    cancelled = {telegram.type for telegram in telegrams if telegram.is_cancellation}
    return Earthquake(
        origin=origin,
        felt=Felt(
            stations=tuple(placing.stations.values()),
            areas=tuple(placing.areas[code] for code in sorted(placing.areas)),
            unplaced=tuple(placing.unplaced.values()),
            network=network.stations,
            lists_areas=lists_areas,
            lists_stations=lists_stations,
        ),
        region=hypocentres[0].region if hypocentres else "",
        event_ids=tuple(by_id),
        other_origins=tuple(each.origin for each in hypocentres[1:]),
        is_foreign=any(telegram.is_foreign for telegram in in_force),
        withdrawn=tuple(kind for kind in TYPES if kind in cancelled - {each.type for each in in_force}),
        is_cancelled=bool(cancelled) and not in_force and not typed,
    )


def located(telegrams: Iterable[Telegram], typed: Iterable[Intensity]) -> Earthquake:
    """Return an earthquake's origin and region, without the work of placing its intensities."""
    bare = [replace(telegram, stations=()) for telegram in telegrams]
    dated = {each.origin: replace(each, name="", port="") for each in typed}
    return fold_earthquake(bare, dated.values(), Network(()))


def _hypocentre(series: Sequence[Telegram], event_id: str) -> Hypocentre | None:
    """Return the latest hypocentre. What it leaves unknown comes from the one before."""
    found: Hypocentre | None = None
    for telegram in series:
        new = next((each for each in telegram.hypocentres if each.event_id == event_id), None)
        if new and found:
            new = replace(new, origin=_filled(new.origin, found.origin), region=new.region or found.region)
        found = new or found
    return found


def _filled(new: Origin, old: Origin) -> Origin:
    size = new if new.magnitude is not None or new.is_great else old
    depth_km = old.depth_km if new.depth_km is None else new.depth_km
    return Origin(new.time, size.magnitude, new.epicentre or old.epicentre, depth_km, size.is_great)


def _size(origin: Origin) -> tuple[float, bool, str]:
    # "Over M8" outranks any figure that is not itself over 8.
    magnitude = 8.05 if origin.is_great else origin.magnitude
    return -9.0 if magnitude is None else magnitude, origin.epicentre is not None, repr(origin)


def _origin(
    hypocentres: Sequence[Hypocentre], in_force: Sequence[Telegram], typed: Sequence[Intensity]
) -> Origin | None:
    stated = max({each.origin for each in typed if each.origin}, key=_size, default=None)
    if hypocentres:
        return _filled(hypocentres[0].origin, stated) if stated else hypocentres[0].origin
    # Of a provisional EventID and the one that took its place, the later is nearer the truth.
    detected = max((telegram.detected for telegram in in_force if telegram.detected), default=None)
    return stated or (Origin(detected) if detected else None)


def _add_series(series: Sequence[Telegram], placing: Placing) -> tuple[Intensity, ...]:
    """Add the latest intensities of one EventID, and return its stations."""
    prompt, full = (
        next((t for t in reversed(series) if t.type == kind and t.areas), None)
        for kind in ("VXSE51", "VXSE53")
    )
    for area in full.areas if full else ():
        placing.add_area(area)
    for station in full.stations if full else ():
        placing.add_reported(station)
    if prompt:
        is_overtaken = full is not None and full.issued > prompt.issued
        settled = {area.code for area in full.areas if not area.at_least} if full and is_overtaken else set()
        for area in prompt.areas:
            if area.code not in settled:
                placing.add_area(area)
    return full.stations if full else ()


def _is_whole(stations: Sequence[Intensity], areas: Iterable[AreaIntensity]) -> bool:
    """Say whether the listed stations account for the areas. If not, one that is absent proves nothing."""
    highest: dict[str, int] = {}
    for station in stations:
        highest[station.area_code] = max(rank(station.level), highest.get(station.area_code, 0))
    return bool(stations) and all(
        rank(area.level) - highest.get(area.code, 0) < _CLASSES_ADRIFT for area in areas
    )
