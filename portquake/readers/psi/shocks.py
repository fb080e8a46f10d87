"""Which earthquake each row of a table is of, by its own cells and by the titles and sub-headings over it."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property, reduce
from itertools import groupby

from portquake.errors import InputError
from portquake.readers.tables import Row, Table, prose
from portquake.readers.tables.facts import Bearing, time_of_writing
from portquake.readers.tables.notes import Note
from portquake.readers.times import Stamp, stamp_of, zone_in
from portquake.records import JST, Origin, Position

_MOST_EARTHQUAKES = 2000


@dataclass(frozen=True)
class _Shock:
    """What is said of an earthquake. ``stamp`` is None if no date or time is there at all."""

    stamp: Stamp | None = None
    name: str = ""
    magnitude: float | None = None
    epicentre: Position | None = None
    depth_km: float | None = None
    # The words of a time that made no sense.
    unread: str = ""
    is_disputed: bool = False

    @property
    def origin(self) -> Origin | None:
        time = self.stamp and self.stamp.moment()
        return Origin(time, self.magnitude, self.epicentre, self.depth_km) if time else None

    def is_same(self, other: "_Shock") -> bool:
        if self.name and other.name and self.name != other.name:
            return False
        if (mine := self.origin) and (theirs := other.origin):
            return mine.same_earthquake(theirs)
        pairs = ((self.magnitude, other.magnitude), (self.epicentre, other.epicentre))
        return (self.stamp, self.unread) == (other.stamp, other.unread) and all(
            a == b or None in (a, b) for a, b in pairs
        )


@dataclass
class Earthquake:
    """One of the earthquakes in a table, and its rows. ``key`` is what a user names it by.

    With no ``origin``, ``partial_time`` is as much of its time as is known.
    """

    key: str
    name: str
    origin: Origin | None
    partial_time: str = ""
    is_uncertain: bool = False
    has_unread_time: bool = False
    members: list[Row] = field(default_factory=list)

    @cached_property
    def rows(self) -> frozenset[int]:
        return frozenset(row.line.number for row in self.members)


def earthquakes(table: Table) -> list[Earthquake]:
    """Part the rows by earthquake. A row that names none belongs to the one above, as under a merged cell."""
    found: list[tuple[_Shock, Earthquake]] = []
    seen: dict[_Shock, Earthquake] = {}
    for part in (table, *table.others):
        for row, shock in _shocks(part):
            if shock not in seen:
                seen[shock] = _place(found, shock)
            seen[shock].members.append(row)
    for shock, quake in found:
        # Among several earthquakes, rows with no time could be of any.
        quake.is_uncertain |= len(found) > 1 and not shock.origin
    return [quake for _, quake in found] or [Earthquake("", "", None)]


def choose(quakes: list[Earthquake], wanted: str | None) -> Earthquake:
    """Return the earthquake that the user named, or the only one."""
    words = (wanted or "").replace("/", "-")
    matches = [quake for quake in quakes if quake.key == wanted] or [
        quake for quake in quakes if words and words in quake.key.replace("/", "-")
    ]
    asked = stamp_of(wanted or "")
    matches = matches or [q for q in quakes if asked != Stamp() and q.origin and _fits(asked, q.origin)]
    if len(quakes) == 1 and not matches and asked != Stamp() and quakes[0].origin:
        raise InputError("table.earthquake_conflict", wanted=wanted or "", found=quakes[0].key)
    if len(quakes) > 1 and len(matches) != 1:
        raise InputError(
            "table.which_earthquake", count=len(quakes), keys="; ".join(q.key for q in quakes[:8])
        )
    return (matches or quakes)[0]


def _fits(asked: Stamp, origin: Origin) -> bool:
    if time := asked.moment():
        return origin.same_earthquake(Origin(time))
    return asked.agrees(Stamp(*origin.time.timetuple()[:5]))


def _place(found: list[tuple[_Shock, Earthquake]], shock: _Shock) -> Earthquake:
    for known, quake in reversed(found):
        if shock.is_same(known):
            quake.is_uncertain |= shock.is_disputed
            return quake
    if len(found) >= _MOST_EARTHQUAKES:
        raise InputError("table.too_many_earthquakes", limit=_MOST_EARTHQUAKES)
    origin, stamp = shock.origin, shock.stamp
    is_partial = not origin and stamp and stamp != Stamp() and stamp.zone in (None, JST)
    partial = stamp.outline if stamp and is_partial else ""
    when = f"{origin.time:%Y-%m-%d %H:%M:%S}" if origin else shock.unread or partial
    key, taken = f"{when} {shock.name}".strip() or "?", {quake.key for _, quake in found}
    choices = (key, f"{key} M{shock.magnitude}" if shock.magnitude else key, f"{key} ({len(found) + 1})")
    quake = Earthquake(
        key=next(choice for choice in choices if choice not in taken),
        name=shock.name,
        origin=origin,
        partial_time=partial,
        is_uncertain=shock.is_disputed or (stamp is not None and not origin),
        has_unread_time=bool(shock.unread),
    )
    found.append((shock, quake))
    return quake


def _shocks(table: Table) -> Iterator[tuple[Row, _Shock]]:
    calendar = _Calendar(table)
    runs = [(section, list(lines)) for section, lines in groupby(table.lines, lambda line: line.section)]
    ends = [section for section, _ in runs]
    blocks = [table.notes[start:end] for start, end in zip([0, *ends], [*ends, None], strict=True)]
    *headings, last = told = [_told(block, calendar) for block in blocks]
    distinct = [shock for shock in told if shock and shock.stamp]
    is_one = all(shock.is_same(distinct[0]) for shock in distinct)
    # Several earthquakes, and one named after the last row: then each may be named after its rows.
    trails = bool(last and last.stamp) and not is_one
    heard = distinct[0] if is_one and distinct and (last and last.stamp) else None
    above: _Shock | None = None
    for (_, lines), heading in zip(runs, headings, strict=True):
        if heading:
            heard, above = heading, None
        for line in lines:
            row = Row(table, line)
            above = _of_row(row, above, heard or _Shock(), calendar)
            yield row, replace(above, is_disputed=True) if trails and not row.cell("origin_time") else above


class _Calendar:
    """Fills in what a date leaves out from the rest of the file. ``day`` is the last date that was named."""

    def __init__(self, table: Table) -> None:
        facts = [note.facts for note in table.notes]
        self._written: datetime | None = time_of_writing(facts)
        years = {stamp.year for each in facts for _, stamp in each.of_quake if stamp.year}
        years = years or {year for each in facts for year in each.years}
        self._year = next(iter(years)) if len(years) == 1 else None
        zones = (zone_in(note.facts.rest) for note in table.notes)
        self._zone = zone_in(table.label("origin_time") + " " + table.label("time_of_day")) or next(
            filter(None, zones), None
        )
        self.day = Stamp()

    def whole(self, stamp: Stamp, day: Stamp) -> Stamp:
        if stamp == Stamp():
            return stamp
        stamp = stamp.over(Stamp(zone=self._zone))
        if not stamp.month:
            stamp = stamp.over(Stamp(day.year, day.month, day.day))
        if self._written:
            return stamp.before(self._written)
        return stamp.over(Stamp(self._year)) if stamp.month else stamp


def _told(notes: Sequence[Note], calendar: _Calendar) -> _Shock | None:
    """Return what some lines that stand together say of the earthquake, if anything."""
    stamps = [
        (bearing, stamp, note)
        for note in notes
        for bearing, stamp in note.facts.of_quake
        # Under the table, a bare date is that of the paper.
        if bearing > Bearing.UNSAID or note.place != "below" or stamp.moment()
    ]
    magnitudes = {magnitude for note in notes for magnitude in note.facts.magnitudes}
    words = [prose.bare(note.line.text) for note in notes if not prose.is_sentence(note.line.text)]
    is_other = any(re.match("余震|前震|aftershock", word, re.IGNORECASE) for word in words)
    if not stamps and not is_other and not (magnitudes and notes[0].place == "among"):
        return _Shock(None, "", *_size(notes)) if any(note.facts for note in notes) else None
    best = max((bearing for bearing, stamp, _ in stamps if stamp.hour is not None), default=Bearing.UNSAID)
    stamp = _merged([stamp for bearing, stamp, _ in stamps if bearing >= best])
    if stamp is None or len(magnitudes) > 1:
        # After a preface that names several, the sub-heading says which comes first.
        own = stamps[-1][2] if stamps else notes[-1]
        if len(notes) > 1 and own is notes[-1] and own.line.text != prose.bare(own.line.text):
            calendar.day = _merged([replace(s, hour=None, minute=None) for _, s, _ in stamps]) or calendar.day
            return _told([own], calendar)
        return _Shock(Stamp())
    days = _merged([other for _, other, _ in stamps if other.hour is None and other.agrees(stamp)])
    stamp = calendar.whole(stamp.over(days or Stamp()) if stamp != Stamp() else stamp, calendar.day)
    calendar.day = stamp if stamp.day else calendar.day
    return _Shock(stamp, "", *_size(notes))


def _merged(stamps: Sequence[Stamp]) -> Stamp | None:
    """Return the one time that some stamps are parts of, or None if they are of several."""
    whole = Stamp()
    for stamp in stamps:
        first, second = whole.moment(), stamp.moment()
        if first and second and Origin(first).same_earthquake(Origin(second)):
            continue
        if not stamp.agrees(whole):
            return None
        whole = whole.over(stamp)
    return whole


def _size(notes: Sequence[Note]) -> tuple[float | None, Position | None, float | None]:
    facts = [note.facts for note in notes]
    lat, lon, depth_km = (
        next((value for each in facts if (value := getattr(each, name)) is not None), None)
        for name in ("lat", "lon", "depth_km")
    )
    epicentre = None
    with suppress(InputError):
        epicentre = Position.given(lat, lon)
    return next((magnitude for each in facts for magnitude in each.magnitudes), None), epicentre, depth_km


def _of_row(row: Row, above: _Shock | None, heard: _Shock, calendar: _Calendar) -> _Shock:
    """Return a row's earthquake. A cell that makes no sense is passed over here, and never costs the PSI."""
    cells: list[str] = []
    name = ""
    magnitude = epicentre = depth_km = None
    for field_name in ("date", "origin_time", "time_of_day"):
        with suppress(InputError):
            cells += filter(None, [row.text(field_name)])
    with suppress(InputError):
        name = row.text("earthquake")
    with suppress(InputError):
        written = re.fullmatch(r"(?:M[jw]? ?)?(-?\d(?:[.,]\d+)?)", row.text("magnitude"), re.IGNORECASE)
        magnitude = float(written[1].replace(",", ".")) if written else None
    with suppress(InputError):
        epicentre = row.position("epicentre_lat", "epicentre_lon")
    if depth := re.fullmatch(r"約?(\d{1,3}(?:\.\d+)?) ?(?:km)?", row.cell("depth_km")):
        depth_km = float(depth[1])

    base = above or heard
    if cells:
        stamps = [stamp_of(cell) for cell in cells]
        if Stamp() in stamps:
            base = _Shock(Stamp(), unread=" ".join(cells))
        else:
            day = base.stamp or calendar.day
            stamp = calendar.whole(reduce(Stamp.over, stamps), day)
            is_known = base.stamp and base.stamp.agrees(stamp)
            base = replace(base, stamp=stamp.over(base.stamp)) if base.stamp and is_known else _Shock(stamp)
    elif name and above and name != above.name:
        base = heard if not above.name else _Shock()
    return replace(
        base,
        name=name or base.name,
        magnitude=base.magnitude if magnitude is None else magnitude,
        epicentre=epicentre or base.epicentre,
        depth_km=base.depth_km if depth_km is None else depth_km,
    )
