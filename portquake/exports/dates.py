"""Times as an official paper writes them: by the era in Japanese, and always in Japan's time."""

import re
from datetime import date, datetime

from portquake.i18n import Translator
from portquake.records import JST

_ERAS = (("令和", date(2019, 5, 1)), ("平成", date(1989, 1, 8)), ("昭和", date(1926, 12, 25)))
_SCREEN_TIME = re.compile(r"\d{4}-\d\d-\d\d \d\d:\d\d( (?=の))?")
# strftime would follow the machine's locale.
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def long_time(moment: datetime, t: Translator) -> str:
    """Write a time in full.

    >>> [long_time(datetime(2019, month, 1, 9, 5, tzinfo=JST), Translator("ja")) for month in (4, 5)]
    ['平成31年4月1日9時05分', '令和元年5月1日9時05分']
    """
    time = moment.astimezone(JST)
    if t.lang == "en":
        return f"{time.day} {_MONTHS[time.month - 1]} {time.year}, {time:%H:%M} JST"
    return f"{_era_year(time.date())}年{time.month}月{time.day}日{time.hour}時{time.minute:02}分"


def with_long_times(text: str, t: Translator) -> str:
    """Write in full the times in a screen's words, such as the title of an earthquake that has no name.

    >>> with_long_times("2024-01-01 16:10 の地震", Translator("ja"))
    '令和6年1月1日16時10分の地震'
    """

    def in_full(found: re.Match[str]) -> str:
        try:
            return long_time(datetime.fromisoformat(found[0].strip()).replace(tzinfo=JST), t)
        except ValueError:
            return found[0]

    return _SCREEN_TIME.sub(in_full, text)


def _era_year(day: date) -> str:
    for name, first in _ERAS:
        if day >= first:
            return f"{name}{'元' if day.year == first.year else day.year - first.year + 1}"
    return str(day.year)


def time_text(at: datetime) -> str:
    """Return a time in few enough letters to stand beside a port."""
    time = at.astimezone(JST)
    return f"{time.month}/{time.day} {time:%H:%M}"
