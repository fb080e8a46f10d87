"""Dates and times as people write them: in any era, and with any part left out."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta, timezone
from functools import lru_cache

from portquake.records import JST

_YEAR_BEFORE_ERA = {"令和": 2018, "R": 2018, "平成": 1988, "H": 1988, "昭和": 1925, "S": 1925}
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = rf"(?<![a-z])(?:{'|'.join(_MONTHS)})[a-z]{{0,6}}\.?"
_YEAR = r"(?:19|2[01])\d\d|(?:令和|平成|昭和|(?<![a-z])[RHS])\.? ?(?:元|\d\d?)"
_CLOCK_AHEAD = r"(?= ?(?:\(.{1,3}\))? ?(?:午[前後])? ?\d\d?[:時])"
_DATES = (
    rf"(?P<y0>{_YEAR})(?:年? ?\([^()]{{2,6}}\) ?年?"
    r"| ?[-/.年]) ?(?P<m0>\d\d?) ?[-/.月] ?(?P<d0>\d\d?)(?!\d) ?日?",
    r"(?P<y1>(?:19|20)\d\d)(?P<m1>[01]\d)(?P<d1>[0-3]\d)(?:[T_ -]?(?P<packed>\d{4}(?:\d\d)?))?(?!\d)",
    rf"(?P<d2>\d\d?)[ -](?P<m2>{_MONTH})(?:[ ,-]+(?P<y2>\d{{4}}))?",
    rf"(?P<m3>{_MONTH}) (?P<d3>\d\d?)(?:st|nd|rd|th)?(?![\d:.])(?:,? (?P<y3>\d{{4}}))?",
    # Which is the day and which the month or the year, nobody can tell.
    r"(?P<unclear>\d\d?/\d\d?/\d{2,4}|\d\d?[-.]\d\d?[-.](?:19|20)\d\d)(?!\d)",
    r"(?P<m4>\d\d?) ?月 ?(?P<d4>\d\d?) ?日",
    rf"(?P<m5>\d\d?)/(?P<d5>\d\d?)(?!\d)(?:{_CLOCK_AHEAD}|(?= ?\([月火水木金土日]|の?地震))",
    rf"(?P<d6>\d\d?)日{_CLOCK_AHEAD}",
)
_WEEKDAY = r"(?: ?\((?:[月火水木金土日](?:曜日?|・祝)?|[a-z]{3}(?<!utc|jst|gmt))\)| ?[月火水木金土日]曜日?)?"
_CLOCK = (
    r"(?P<noon>午[前後])? ?(?P<hour>\d\d?)(?:(?::(?=\d\d)|時 ?)(?P<minute>\d\d?)"
    r"(?:[:分] ?(?P<second>\d\d?)(?:\.\d+)?(?:秒|(?<!分\d)(?<!分 \d)(?<!分 \d\d))|分)?|時(?![間点]))(?!\d)"
    r"(?: ?(?P<pm>[ap])\.?m\b\.?)? ?(?:頃|ごろ)?"
    r"(?: ?\(?(?P<zone>(?:UTC|GMT)?[+-](?:0\d|1[0-2]):?[03]0|UTC\+9|(?:Z|UTC|GMT|JST)(?![a-z])|日本時間)\)?)?"
)
_DATE = re.compile(rf"(?<![\d.])(?:{'|'.join(_DATES)}){_WEEKDAY}", re.IGNORECASE)
_TIME = re.compile(rf"(?<![\d.])(?<!\d:){_CLOCK}", re.IGNORECASE)
_JOINT = re.compile(r"[T ,、の]*(?:at )?")
_LONE_YEAR = re.compile(rf"(?<![\d.\-])({_YEAR})(?:年(?!度)|(?<=\d{{4}})(?![\d.\-年]))")
_SERIAL = re.compile(r"[1-7][0-9]{4}(\.[0-9]+)?|0\.[0-9]+")
_SERIAL_DAY_ZERO = datetime(1899, 12, 30, tzinfo=JST)
_IN_UTC = re.compile(r"(?<![a-z])(?:utc|gmt)(?![a-z]| ?\+)|世界時", re.IGNORECASE)


@dataclass(frozen=True)
class Stamp:
    """As much of a date and time as was written. With nothing in it, one was there and made no sense."""

    year: int | None = None
    month: int | None = None
    day: int | None = None
    hour: int | None = None
    minute: int | None = None
    second: int | None = None
    zone: timezone | None = None

    @property
    def _parts(self) -> tuple[int | None, ...]:
        return self.year, self.month, self.day, self.hour, self.minute

    def over(self, other: "Stamp") -> "Stamp":
        """Return this, with what it lacks taken from another."""
        mine = {name: value for name, value in vars(self).items() if value is not None}
        return replace(other, **mine)

    def agrees(self, other: "Stamp") -> bool:
        pairs = zip(self._parts, other._parts, strict=True)
        return all(a == b or None in (a, b) for a, b in pairs)

    def before(self, written: datetime) -> "Stamp":
        """Return this with its date made whole, as one who wrote it at some time would have meant it."""
        if self.year or self == Stamp():
            return self
        # Further back than this, "the 3rd" or "16:10" would not have been thought enough.
        for days in range(366 if self.month else 8 if self.day else 2):
            day = written.astimezone(self.zone or JST) - timedelta(days=days)
            whole = self.over(Stamp(day.year, day.month, day.day))
            if (whole.month, whole.day) == (day.month, day.day) and (whole.moment() or day) <= written:
                return whole
        return self

    def moment(self) -> datetime | None:
        """Return the time in JST, if all of it is known."""
        if self.year and self.month and self.day and self.hour is not None and self.minute is not None:
            with suppress(ValueError, OverflowError):
                day = datetime(self.year, self.month, self.day, tzinfo=self.zone or JST)
                time = day.replace(hour=self.hour, minute=self.minute, second=self.second or 0)
                return time.astimezone(JST)
        return None

    @property
    def outline(self) -> str:
        """Return it as "????-01-01 16:10", a question mark for each digit that is not known."""
        year, *rest = ("??" if part is None else f"{part:02}" for part in self._parts)
        return "{}-{}-{} {}:{}".format(year.replace("?", "??"), *rest)


def stamps_in(text: str) -> list[tuple[Stamp, int, int]]:
    """Return the dates and times in a tidied text, each with where it starts and ends."""
    dates = [(_date(found), *found.span()) for found in _DATE.finditer(text)]
    found = {end + len(_joint(text, end)): (stamp, start, end) for stamp, start, end in dates}
    blanked = _DATE.sub(lambda date: "\0" * len(date[0]), text)
    for time in _TIME.finditer(blanked):
        at = time.start() + len(_joint(text, time.start()))
        date, start, _ = found.get(at, (None, time.start(), 0))
        stamp = _time(time) if date is None else date if date == Stamp() else _time(time).over(date)
        found[at] = (stamp, start, time.end())
    return sorted(found.values(), key=lambda item: item[1])


@lru_cache(maxsize=1024)
def stamp_of(cell: str) -> Stamp:
    """Read a cell that is a date, a time or both, perhaps as a spreadsheet's serial number.

    >>> stamp_of("R6.1.1 午後4時10分").outline, stamp_of("1月1日").outline
    ('2024-01-01 16:10', '????-01-01 ??:??')
    """
    if _SERIAL.fullmatch(cell):
        at = _SERIAL_DAY_ZERO + timedelta(seconds=round(float(cell) * 86_400))
        day = Stamp(at.year, at.month, at.day) if float(cell) > 1 else Stamp()
        return Stamp(hour=at.hour, minute=at.minute, second=at.second).over(day) if "." in cell else day
    if day_alone := re.fullmatch(r"(\d\d?)/(\d\d?)", cell):
        return Stamp(month=int(day_alone[1]), day=int(day_alone[2]))
    found = stamps_in(cell)
    return found[0][0] if found and found[0][1:] == (0, len(cell)) else Stamp()


def years_in(text: str) -> tuple[set[int], str]:
    """Return the years that stand alone in a text, as in 令和6年能登半島地震, and the text without them."""
    return {_year(year) for year in _LONE_YEAR.findall(text)}, _LONE_YEAR.sub(" ", text)


def zone_in(text: str) -> timezone | None:
    """Return UTC if a heading or a note says that times are in it."""
    return UTC if _IN_UTC.search(text) and not re.search("JST|日本時間", text) else None


def _joint(text: str, at: int) -> str:
    found = _JOINT.match(text, at)
    return found[0] if found else ""


def _year(text: str) -> int:
    era = next((name for name in _YEAR_BEFORE_ERA if text.upper().startswith(name)), "")
    return _YEAR_BEFORE_ERA.get(era, 0) + int(re.sub(r"\D", "", text) or 1)


def _date(found: re.Match[str]) -> Stamp:
    parts = {name[0]: value for name, value in found.groupdict().items() if value}
    if "d" not in parts:
        return Stamp()
    month = parts.get("m", "0")
    clock = [int(pair) for pair in re.findall("..", found["packed"] or "")]
    hour, minute, second = (*clock, None, None, None)[:3]
    return Stamp(
        _year(parts["y"]) if "y" in parts else None,
        (int(month) or None) if month.isdigit() else _MONTHS.index(month[:3].casefold()) + 1,
        int(parts["d"]),
        hour,
        minute,
        second,
    )


def _time(found: re.Match[str]) -> Stamp:
    hour, minute, second = (
        int(found[name]) if found[name] else None for name in ("hour", "minute", "second")
    )
    if hour is not None and hour <= 12 and (half := found["noon"] or found["pm"]):
        hour = hour % 12 + (12 if half in ("午後", "p", "P") else 0)
    return Stamp(hour=hour, minute=minute, second=second, zone=_zone((found["zone"] or "").upper()))


def _zone(text: str) -> timezone | None:
    if offset := re.search(r"([+-])(\d\d):?(\d\d)", text):
        return timezone(int(f"{offset[1]}1") * timedelta(hours=int(offset[2]), minutes=int(offset[3])))
    return None if not text else UTC if text in ("Z", "UTC", "GMT") else JST
