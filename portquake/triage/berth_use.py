"""Which of a port's berths can be used, as last reported."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from portquake.ports.names import name_key
from portquake.triage.reports import Filed, Use

# What can be said of a berth now. One to ``recheck`` was open to ships, but something has happened since.
Standing = Literal["unusable", "recheck", "limited", "usable"]
STANDINGS: tuple[Standing, ...] = ("unusable", "recheck", "limited", "usable")


def berth_key(name: str) -> str:
    """Return what two spellings of one berth share. A mark between figures tells berths apart.

    >>> berth_key("Ｎｏ．１") == berth_key("no 1"), berth_key("1-2号") == berth_key("12号")
    (True, False)
    >>> berth_key("例示岸壁A") == berth_key("Example A")
    True
    """
    # The example berths are shown under a translated name, which is what gets typed.
    name = re.sub(r"(?i)^(例示岸壁|example berth) ?", "Example ", unicodedata.normalize("NFKC", name))
    parts = re.split(r"(?<=\d)[\W_ー]+(?=\d)", name)
    return "-".join(map(name_key, parts))


@dataclass(frozen=True)
class BerthUse:
    """The last word on a berth's use, and all the ``reports`` on it. ``name`` is empty if none was given.

    Show ``standing``, since ``use`` is only what was reported at the time.
    """

    name: str
    use: Use
    filed: Filed
    reports: tuple[Filed, ...]
    is_shaken_since: bool
    is_damaged_since: bool

    @property
    def at(self) -> datetime:
        return self.filed.seen_at

    @property
    def standing(self) -> Standing:
        is_stale = self.is_shaken_since or self.is_damaged_since
        return "recheck" if is_stale and self.use != "unusable" else self.use

    @property
    def state(self) -> int | None:
        return next((f.report.state for f in reversed(self.reports) if f.report.state is not None), None)

    @property
    def photos(self) -> tuple[tuple[str, str], ...]:
        """Each photograph's event and digest, the newest first."""
        return tuple((f.event_id, digest) for f in reversed(self.reports) for digest in f.report.photos)


def berth_uses(filed: Sequence[Filed], shocks_at: Sequence[int]) -> tuple[BerthUse, ...]:
    """Return the berths whose use has been reported, the worst first."""
    by_berth: dict[str | int, list[Filed]] = {}
    # A correction stands where its report did, unless it restricts the berth: that is news.
    for one in sorted(
        filed, key=lambda f: f.id if f.is_correction and f.report.restricts_use else f.first_id
    ):
        # With no name, "usable" points no ship anywhere, and could count one berth many times.
        if one.report.berth or one.report.restricts_use:
            by_berth.setdefault(berth_key(one.report.berth) or one.id, []).append(one)
    found = filter(None, (_last_word(reports, shocks_at) for reports in by_berth.values()))
    return tuple(sorted(found, key=lambda berth: STANDINGS.index(berth.standing)))


def _last_word(reports: Sequence[Filed], shocks_at: Sequence[int]) -> BerthUse | None:
    is_damaged_since = False
    for filed in reversed(reports):
        if use := filed.report.use:
            is_shaken_since = any(at > filed.first_id for at in shocks_at)
            return BerthUse(filed.report.berth, use, filed, tuple(reports), is_shaken_since, is_damaged_since)
        is_damaged_since = is_damaged_since or filed.report.shows_damage
    return None
