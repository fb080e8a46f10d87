"""Put what a file states together with what its user states. Neither overrides the other in silence."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from portquake.errors import InputError
from portquake.readers import units
from portquake.readers.source import ReadOptions
from portquake.readers.text import tidy
from portquake.readers.units import Dimension
from portquake.records import Position, Site

T = TypeVar("T")

# The errors that the user settles by changing an answer or leaving it out.
CONFLICTS = (
    "waveform.unit_conflict",
    "waveform.dt_conflict",
    "waveform.station_conflict",
    "waveform.position_conflict",
)

# About a kilometre, so that a position typed to two decimals agrees with the file's.
_SAME_DEGREES = 0.01


def gal_per(unit: str) -> float:
    """Return the gal in a unit, which must be one of acceleration."""
    found = units.parse(unit)
    if found is None:
        raise InputError("read.unknown_unit", unit=unit)
    if found.dimension is Dimension.COUNT:
        raise InputError("waveform.counts")
    if found.dimension is not Dimension.ACCELERATION:
        raise InputError("read.not_acceleration", value=unit)
    return found.factor


def agreed_gal(unit: str | None, options: ReadOptions) -> float:
    """Return the gal in one of a file's values, given the unit that it states, if any."""
    if not unit:
        if not options.unit:
            raise InputError("read.unstated", fields="unit")
        return gal_per(options.unit)
    if options.unit and not math.isclose(gal_per(unit), gal_per(options.unit)):
        raise InputError("waveform.unit_conflict", stated=unit, given=options.unit)
    return gal_per(unit)


def same_step(a_s: float, b_s: float) -> bool:
    # Wide enough for 1/128 s written as 0.0078.
    return math.isclose(a_s, b_s, rel_tol=0.01)


def agreed_step_s(dt_s: float, options: ReadOptions) -> float:
    if options.dt_s is not None and not same_step(dt_s, options.dt_s):
        raise InputError("waveform.dt_conflict", stated=f"{dt_s:g}", given=f"{options.dt_s:g}")
    return dt_s


def agreed_site(site: Site, options: ReadOptions) -> Site:
    """Return a file's site with the user's station and position, where it has none."""
    if options.station:
        if site.station and _name_key(site.station) != _name_key(options.station):
            raise InputError("waveform.station_conflict", stated=site.station, given=options.station)
        site = replace(site, station=site.station or options.station)
    given, own = Position.given(options.lat, options.lon), site.position
    if given and own and max(abs(given.lat - own.lat), abs(given.lon - own.lon)) > _SAME_DEGREES:
        raise InputError(
            "waveform.position_conflict", stated=f"{own.lat}, {own.lon}", given=f"{given.lat}, {given.lon}"
        )
    return replace(site, position=given) if given and not own else site


def if_readable(read: Callable[[], T]) -> T | None:
    """Return a field that a record can do without, or None."""
    try:
        return read()
    except InputError:
        return None


def _name_key(name: str) -> str:
    return tidy(name).casefold().removesuffix("港")
