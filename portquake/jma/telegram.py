"""One of JMA's telegrams, as a value."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from itertools import groupby
from typing import Literal

from portquake.intensities import AreaIntensity, Intensity, rank
from portquake.records import Origin

TelegramType = Literal["VXSE51", "VXSE52", "VXSE53", "VXSE61", "VTSE41", "VTSE51"]
Status = Literal["real", "drill", "test"]
InfoType = Literal["issue", "correction", "cancellation"]

TYPES: tuple[TelegramType, ...] = ("VXSE51", "VXSE52", "VXSE53", "VXSE61", "VTSE41", "VTSE51")
TSUNAMI_TYPES: tuple[TelegramType, ...] = ("VTSE41", "VTSE51")

_INFO_ORDER = ("issue", "correction", "cancellation")


@dataclass(frozen=True)
class Hypocentre:
    """An earthquake as a telegram places it. ``region`` is JMA's name for where it was."""

    event_id: str
    origin: Origin
    region: str = ""


@dataclass(frozen=True)
class Forecast:
    """What a tsunami telegram says of one forecast area.

    ``words``, ``arrival_words`` and ``height_words`` are JMA's own: 津波警報, 津波到達中と推測, 巨大.
    ``last_kind_code`` is what JMA says was in force before.
    """

    area_code: str
    area_name: str
    kind_code: str
    words: str
    last_kind_code: str = "00"
    arrival: datetime | None = None
    arrival_words: str = ""
    height_words: str = ""


@dataclass(frozen=True)
class Telegram:
    """A telegram of a type that Portquake uses.

    ``issued`` is when it was sent, to the second, and orders telegrams; ``reported`` is the time of issue
    that JMA announces. ``detected`` is when the shaking was first noticed, which is not the origin time.
    Only a tsunami telegram can have several ``event_ids``, with a hypocentre for each.
    The stations have no position: that comes from the station table of the day.
    """

    type: TelegramType
    status: Status
    event_ids: tuple[str, ...]
    info_type: InfoType
    issued: datetime
    reported: datetime
    serial: int | None = None
    office: str = ""
    detected: datetime | None = None
    hypocentres: tuple[Hypocentre, ...] = ()
    is_foreign: bool = False
    areas: tuple[AreaIntensity, ...] = ()
    stations: tuple[Intensity, ...] = ()
    comment_codes: tuple[str, ...] = ()
    forecasts: tuple[Forecast, ...] = ()
    valid_until: datetime | None = None
    headline: str = ""

    @property
    def origin(self) -> Origin | None:
        return self.hypocentres[0].origin if self.hypocentres else None

    @property
    def region(self) -> str:
        return self.hypocentres[0].region if self.hypocentres else ""

    @property
    def is_tsunami(self) -> bool:
        return self.type in TSUNAMI_TYPES

    @property
    def is_cancellation(self) -> bool:
        return self.info_type == "cancellation"


def in_order(telegrams: Iterable[Telegram]) -> list[Telegram]:
    """Return each telegram once, oldest first, in an order that owes nothing to how they arrived."""
    ordered: list[Telegram] = []
    for _, group in groupby(sorted(telegrams, key=_moment), key=_moment):
        twins = list(group)
        # Only telegrams of the same second need their whole contents compared, which is slow.
        ordered += sorted(set(twins), key=_contents) if len(twins) > 1 else twins
    return ordered


def _moment(telegram: Telegram) -> tuple[datetime, str, int, int]:
    # A correction or a cancellation cannot come before what it is about.
    return telegram.issued, telegram.type, telegram.serial or 0, _INFO_ORDER.index(telegram.info_type)


def _contents(telegram: Telegram) -> tuple[int, str]:
    return max((rank(area.level) for area in telegram.areas), default=0), repr(telegram)


def standing(telegrams: Iterable[Telegram], event_id: str) -> list[Telegram]:
    """Return one EventID's telegrams, oldest first, without those that a cancellation withdrew."""
    kept: list[Telegram] = []
    for telegram in in_order(t for t in telegrams if event_id in t.event_ids):
        if telegram.is_cancellation:
            kept = [earlier for earlier in kept if earlier.type != telegram.type]
        else:
            kept.append(telegram)
    return kept


def own_ids(telegrams: Iterable[Telegram]) -> list[str]:
    """Return the EventIDs of one earthquake. A tsunami telegram may name other earthquakes too."""
    named = [telegram.event_ids for telegram in telegrams]
    return sorted({ids[0] for ids in named if len(ids) == 1} or {ids[0] for ids in named})
