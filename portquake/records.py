"""What comes in: traces of acceleration, and the readings taken from them or from tables."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta, timezone
from enum import StrEnum
from typing import Literal, Self

import numpy as np
from numpy.typing import NDArray

from portquake.errors import InputError, at_row
from portquake.i18n import Message, Translator

JST = timezone(timedelta(hours=9), "JST")

Floats = NDArray[np.floating]
Sensor = Literal["surface", "borehole"]
Match = Literal["same", "unsure", "other"]

VERTICAL = "UD"
# Every interval that Portquake shows is a 95% one.
Z_95 = 1.959964


class Flag(StrEnum):
    """A doubt about a reading. Each has a sentence in the ``flag`` catalogue."""

    MISSING_HORIZONTAL = "missing_horizontal"
    MISSING_VERTICAL = "missing_vertical"
    DEAD_CHANNEL = "dead_channel"
    CLIPPED = "clipped"
    SPIKE = "spike"
    ENDS_WHILE_SHAKING = "ends_while_shaking"
    SMAC_EQUIVALENT = "smac_equivalent"
    SUSPECT_UNIT = "suspect_unit"
    CONFLICTING_COPIES = "conflicting_copies"
    ZERO_PSI = "zero_psi"
    UNKNOWN_SUFFIX = "unknown_suffix"
    UNREAD_TIME = "unread_time"
    UNREAD_CONTEXT = "unread_context"
    LOWER_BOUND = "lower_bound"
    APPROXIMATE = "approximate"
    UNCERTAIN_SHOCK = "uncertain_shock"
    DRILL = "drill"
    OTHER_EARTHQUAKE = "other_earthquake"


# With any of these the true PSI may be higher than the reading, which must then not pass for safe.
UNDERSTATING = frozenset(
    {
        Flag.MISSING_HORIZONTAL,
        Flag.DEAD_CHANNEL,
        Flag.CLIPPED,
        Flag.ENDS_WHILE_SHAKING,
        Flag.SMAC_EQUIVALENT,
        Flag.SUSPECT_UNIT,
        Flag.ZERO_PSI,
        Flag.UNKNOWN_SUFFIX,
        Flag.UNREAD_CONTEXT,
        Flag.LOWER_BOUND,
        Flag.UNCERTAIN_SHOCK,
    }
)


@dataclass(frozen=True)
class Position:
    """A point on the globe, in degrees."""

    lat: float
    lon: float

    @classmethod
    def given(cls, lat: float | None, lon: float | None) -> Self | None:
        """Return the position that a file states; blanks, or two zeros, mean unknown."""
        if not lat and not lon:
            return None
        if lat is None or lon is None:
            raise InputError("read.half_position")
        if not (-90 <= lat <= 90 and -180 <= lon <= 180):
            raise InputError("read.bad_position", lat=str(lat), lon=str(lon))
        return cls(lat, lon)


@dataclass(frozen=True)
class Origin:
    """When, and if known where and how large, an earthquake was.

    ``is_great`` is JMA's "a great earthquake of over M8", which comes in place of a magnitude.
    """

    time: datetime
    magnitude: float | None = None
    epicentre: Position | None = None
    depth_km: float | None = None
    is_great: bool = False

    def match(self, other: "Origin") -> Match:
        """Tell two accounts of one earthquake from two earthquakes, by time, size and place."""
        apart_s = abs((self.time - other.time).total_seconds())
        sizes = [size for origin in (self, other) if (size := origin.size) is not None]
        # A first magnitude saturates: that of 2011 was 7.9.
        differ_in_size = len(sizes) == 2 and abs(sizes[0] - sizes[1]) > 0.75 and min(sizes) < 7.5
        if apart_s > 90 or differ_in_size or self._lies_far_from(other):
            return "other"
        # NIED rounds origin times to the minute and JMA cuts them, so one quake can differ by a minute.
        sizes_agree = len(sizes) == 2 and abs(sizes[0] - sizes[1]) < 0.25
        return "same" if apart_s <= 60 or sizes_agree else "unsure"

    def same_earthquake(self, other: "Origin") -> bool:
        return self.match(other) == "same"

    def match_site(self, site: "Site") -> Match:
        """Say whether a record is of this earthquake, by its origin or else by when it starts."""
        if site.origin:
            return self.match(site.origin)
        after_s = (site.start - self.time).total_seconds() if site.start else 0
        # An instrument keeps some time from before it triggers, and a far one triggers late.
        if -120 <= after_s <= 90:
            return "same"
        return "unsure" if -600 <= after_s <= 180 else "other"

    def explains(self, site: "Site") -> bool:
        return self.match_site(site) != "other"

    @property
    def size(self) -> float | None:
        """Its magnitude, or the least that "great" means."""
        return max(self.magnitude or 0, 8.0) if self.is_great else self.magnitude

    def filled_from(self, other: "Origin | None") -> "Origin":
        """Return it with what it leaves unknown taken from another account of the same earthquake."""
        if other is None:
            return self
        sized = other if self.size is None else self
        depth_km = other.depth_km if self.depth_km is None else self.depth_km
        return Origin(self.time, sized.magnitude, self.epicentre or other.epicentre, depth_km, sized.is_great)

    def _lies_far_from(self, other: "Origin") -> bool:
        if self.epicentre is None or other.epicentre is None:
            return False
        north = self.epicentre.lat - other.epicentre.lat
        east = (self.epicentre.lon - other.epicentre.lon) * np.cos(np.radians(self.epicentre.lat))
        return bool(111.2 * np.hypot(north, east) > 80)


@dataclass(frozen=True)
class Site:
    """Who recorded what: all that the components of one record have in common."""

    station: str
    sensor: Sensor = "surface"
    position: Position | None = None
    origin: Origin | None = None
    start: datetime | None = None


@dataclass(frozen=True, eq=False)
class Trace:
    """One component of acceleration. Every component but ``VERTICAL`` is horizontal."""

    site: Site
    component: str
    acceleration_gal: Floats
    dt_s: float
    flags: frozenset[Flag] = frozenset()


@dataclass(frozen=True)
class Reading:
    """The shaking at one sensor, with the files that it came from.

    ``port`` is the port's name as a table wrote it, not yet matched to the register.
    ``partial_time`` is as much as its source says of an origin time that is not whole, in JST, as in
    "????-01-01 16:10". Such a reading has no origin, and is flagged ``UNCERTAIN_SHOCK``.
    """

    site: Site
    psi: float
    pga_gal: float | None = None
    intensity: float | None = None
    port: str = ""
    flags: frozenset[Flag] = frozenset()
    files: tuple[str, ...] = ()
    has_waveform: bool = False
    partial_time: str = ""


class NamedError(InputError):
    """A whole file's refusal, with the names that were seen in it."""

    def __init__(self, cause: InputError, names: tuple[str, ...]) -> None:
        super().__init__(cause.message.key, row=cause.row)
        self.message, self.names = cause.message, names


@dataclass(frozen=True)
class Rejection:
    """A file, or a row of one, that was left out, and why.

    ``names`` and ``position`` say whose reading it may have been: a station, a port, or a line of text.
    """

    file: str
    message: Message
    row: int | None = None
    names: tuple[str, ...] = ()
    position: Position | None = None

    @classmethod
    def of(cls, file: str, error: InputError) -> Self:
        return cls(file, error.message, error.row, error.names if isinstance(error, NamedError) else ())

    def reason(self, t: Translator) -> str:
        return at_row(self.row, self.message, t)


class RejectedError(InputError):
    """Nothing was left once the rejections were taken out."""

    def __init__(self, rejections: Sequence[Rejection]) -> None:
        self.rejections = tuple(rejections)
        super().__init__("read.nothing")

    def text(self, t: Translator) -> str:
        if not self.rejections:
            return super().text(t)
        first, more = self.rejections[0], len(self.rejections) - 1
        words = t("app.pair", name=first.file, text=first.reason(t))
        return f"{words} {t('read.and_more', count=more)}" if more else words
