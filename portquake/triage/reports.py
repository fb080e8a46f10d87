"""What a team reports from a port."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal, get_args

from portquake.errors import InputError
from portquake.i18n import Translator
from portquake.triage.sequential import Policy

# From the best to the worst.
Use = Literal["usable", "limited", "unusable"]
USES: tuple[Use, ...] = get_args(Use)

LONGEST_M = 1_000_000.0
MOST_SPOTS = 100_000
WORST_STATE = 4
# From this state up, a berth calls for a response whatever the count of spots. The choice is ours.
GRAVE_STATE = 3
NOTE_LENGTH = 2000


@dataclass(frozen=True)
class Report:
    """One berth, one stretch of quay, or only the word that there is damage.

    ``state`` is the berth's, 0 to 4. ``usable`` is the older form of ``use``, and each fills in the other.
    """

    port: str
    surveyed_m: float = 0.0
    found: int = 0
    total_m: float | None = None
    confirmed: bool = False
    berth: str = ""
    state: int | None = None
    usable: bool | None = None
    note: str = ""
    photos: tuple[str, ...] = ()
    use: Use | None = None

    def __post_init__(self) -> None:
        self._settle_use()
        ranges = (
            ("surveyed_m", self.surveyed_m, 0, LONGEST_M),
            ("total_m", 1 if self.total_m is None else self.total_m, 1, LONGEST_M),
            ("found", self.found, 0, MOST_SPOTS),
            ("state", self.state or 0, 0, WORST_STATE),
        )
        for name, value, low, high in ranges:
            if not low <= value <= high:
                raise InputError(
                    "table.out_of_range", field=name, value=f"{value:g}", low=low, high=f"{high:.0f}"
                )
        if not (self.surveyed_m or self.is_bad_news or self.berth or self.note or self.photos):
            raise InputError("inspections.says_nothing")

    def _settle_use(self) -> None:
        if self.use is None:
            if self.usable is not None:
                object.__setattr__(self, "use", "usable" if self.usable else "unusable")
        elif self.usable == (self.use == "unusable"):
            raise InputError("inspections.uses_disagree", use=self.use)
        else:
            object.__setattr__(self, "usable", self.use != "unusable")

    @property
    def restricts_use(self) -> bool:
        return self.use in ("limited", "unusable")

    @property
    def shows_damage(self) -> bool:
        return self.confirmed or self.found > 0 or bool(self.state)

    @property
    def is_grave(self) -> bool:
        return self.use == "unusable" or (self.state or 0) >= GRAVE_STATE

    @property
    def is_bad_news(self) -> bool:
        return self.shows_damage or self.restricts_use

    @property
    def is_observation(self) -> bool:
        """Whether it says what somebody saw of a quay, and is not only a note."""
        return self.is_bad_news or self.surveyed_m > 0 or self.state is not None or self.use is not None

    def text(self, t: Translator) -> str:
        parts = [
            self.berth,
            t("inspections.surveyed_text", length=self.surveyed_m) if self.surveyed_m else "",
            t("inspections.found_text", count=self.found) if self.found or self.surveyed_m else "",
            t("triage.basis_damaged") if self.confirmed else "",
            "" if self.state is None else t(f"inspections.state_{self.state}"),
            t(f"inspections.use_{self.use}") if self.use else "",
            self.note,
        ]
        return t("inspections.separator").join(filter(None, parts))


@dataclass(frozen=True)
class Grounds:
    """What a verdict rests on besides the reports. ``field_only`` is the second safety rule's condition."""

    probability: float | None
    field_only: bool
    policy: Policy


@dataclass(frozen=True)
class Filed:
    """A report in force, with the grounds of the moment when it came, which fix the first verdict.

    A correction keeps the ``first_id`` of what it corrects, and so its place among the shocks. ``round``
    counts the times that the port's survey has begun anew. ``gives_total`` says that a person gave the total
    length with this report. A report that was held up on its way has the ``first_id`` of the last entry
    before it was written, and ``first_at`` is when that, or what it corrects, was.
    """

    id: int
    report: Report
    grounds: Grounds
    at: datetime
    author: str = ""
    key: str = ""
    first_id: int = 0
    round: int = 0
    gives_total: bool = True
    event_id: str = ""
    first_at: datetime | None = None
    is_correction: bool = False

    @property
    def seen_at(self) -> datetime:
        """The time that it speaks for."""
        return self.first_at or self.at


def use_named(word: str) -> Use | None:
    if word and word not in USES:
        raise InputError("inspections.not_a_use", value=word)
    return next((use for use in USES if use == word), None)


def whole_number(value: float | None, field: str) -> int | None:
    if value is not None and not float(value).is_integer():
        raise InputError("inspections.not_whole", field=field, value=f"{value:g}")
    return None if value is None else int(value)


def spots_found(found: float | None, surveyed_m: float | None) -> int:
    """Return a report's count. Left blank beside a surveyed length, it must not pass for a clean survey."""
    if found is None and surveyed_m:
        raise InputError("inspections.count_missing")
    return whole_number(found, "found") or 0
