"""What is said of the use of a port's berths, in the same words on every screen and in every file."""

from portquake.exports.dates import time_text
from portquake.i18n import Translator
from portquake.triage.berth_use import STANDINGS, BerthUse, Standing
from portquake.triage.result import PortResult

# The marks of Japanese tables of usability. They let the words be told apart without colour.
MARKS: dict[Standing, str] = {"usable": "○", "limited": "△", "unusable": "×", "recheck": "？"}


def berths_of(result: PortResult) -> tuple[BerthUse, ...]:
    return result.inspection.berths if result.inspection else ()


def use_counts(result: PortResult) -> dict[Standing, int]:
    standings = [berth.standing for berth in berths_of(result)]
    return {standing: standings.count(standing) for standing in STANDINGS}


def use_word(standing: Standing, t: Translator) -> str:
    return t(f"inspections.use_{standing}")


def usability_text(result: PortResult, t: Translator, *, with_time: bool = True) -> str:
    """Return a port's berths counted by use, the worst first, or "" if none has been reported."""
    counts = t("inspections.separator").join(
        t("inspections.use_count", use=use_word(standing, t), count=count)
        for standing, count in use_counts(result).items()
        if count
    )
    if not counts or not with_time:
        return counts
    return t("inspections.as_of", text=counts, time=time_text(max(b.at for b in berths_of(result))))


def berth_name(berth: BerthUse, t: Translator) -> str:
    return berth.name or t("inspections.unnamed_berth")


def berth_history(berth: BerthUse, t: Translator) -> str:
    """Return when a berth was reported on, and what has happened since."""
    key = "shaken_since" if berth.is_shaken_since else "damaged_since" if berth.is_damaged_since else "at"
    return t(f"inspections.reported_{key}", time=time_text(berth.at))


def berth_text(berth: BerthUse, t: Translator) -> str:
    """Return one berth in a line: its name, its use now, and the time."""
    use = use_word(berth.standing, t)
    return t("inspections.berth_line", berth=berth_name(berth, t), use=use, history=berth_history(berth, t))


def example_name(name: str, t: Translator) -> str:
    """The bundled tables name their invented berths in English."""
    return t("berths.example_berth", mark=name.removeprefix("Example "))
