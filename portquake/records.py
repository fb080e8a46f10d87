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

    def same_earthquake(self, other: "Origin") -> bool:
        # NIED rounds origin times to the minute and JMA cuts them, so one quake can differ by a minute.
        return abs(self.time - other.time) <= timedelta(seconds=90)

    def explains(self, site: "Site") -> bool:
        """Say whether a record can be of this earthquake, by its origin or else by when it starts."""
        if site.origin:
            return self.same_earthquake(site.origin)
        return site.start is None or abs(site.start - self.time) <= timedelta(minutes=10)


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
    """

    site: Site
    psi: float
    pga_gal: float | None = None
    intensity: float | None = None
    port: str = ""
    flags: frozenset[Flag] = frozenset()
    files: tuple[str, ...] = ()
    has_waveform: bool = False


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
        return cls(file, error.message, error.row)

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
        return f"{first.file}: {first.reason(t)}" + (f" {t('read.and_more', count=more)}" if more else "")
