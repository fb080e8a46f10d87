"""Complete the time of a reading whose source gave the hour and minute, but not the whole date."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, timedelta

from portquake.records import JST, Flag, Origin, Reading

_PARTIAL = re.compile(r"(\d{4}|\?{4})-(\d\d|\?\?)-(\d\d|\?\?) (\d\d):(\d\d)")


def completed(reading: Reading, origins: Sequence[Origin]) -> Reading:
    """Give it the one open earthquake that fits or, if none does and only the year is missing, its own."""
    found = _PARTIAL.match(reading.partial_time)
    if found is None:
        return reading
    fitting = [origin for origin in origins if _fits(found[0], origin.time)]
    if not fitting and origins and "?" not in found[2] + found[3]:
        fitting = _in_nearest_year([int(part) for part in found.groups()[1:]], origins[0].time)
    if len(fitting) != 1:
        return reading
    site = replace(reading.site, origin=Origin(fitting[0].time))
    return replace(reading, site=site, flags=reading.flags - {Flag.UNCERTAIN_SHOCK}, partial_time="")


def _fits(pattern: str, time: datetime) -> bool:
    """One source rounds a time to the minute and another cuts it."""
    written = (f"{(time + timedelta(seconds=s)).astimezone(JST):%Y-%m-%d %H:%M}" for s in (0, 30))
    return any(re.fullmatch(pattern.replace("?", "."), each) for each in written)


def _in_nearest_year(parts: Sequence[int], near: datetime) -> list[Origin]:
    month, day, hour, minute = parts
    times = []
    for year in (near.year - 1, near.year, near.year + 1):
        with suppress(ValueError):
            times.append(datetime(year, month, day, hour, minute, tzinfo=JST))
    return [Origin(min(times, key=lambda time: abs(time - near)))] if times else []
