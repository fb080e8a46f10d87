"""What is said of a tsunami, in the same words on every screen and in every file."""

from collections.abc import Iterable

from portquake.exports.dates import time_text
from portquake.i18n import Translator
from portquake.jma.tsunami import Tsunami
from portquake.jma.tsunami_states import HOLDING, AreaState, State, state_name
from portquake.readers.jma_tables import area_name, tsunami_areas

__all__ = [
    "area_name",
    "details",
    "held_by_state",
    "is_unknown",
    "issue_text",
    "lifted_text",
    "stay_off",
    "summary_lines",
    "unknown_text",
]


def stay_off(area: AreaState, t: Translator) -> str:
    """Return what comes before any other advice for a port, or "" if nothing holds its quays."""
    return t("tsunami.stay_off", state=area.label(t)) if area.holds_quays else ""


def issue_text(area: AreaState, t: Translator) -> str:
    if area.issued is None:
        return ""
    return t(f"tsunami.issued_{area.told_by}", time=time_text(area.issued))


def details(area: AreaState, t: Translator) -> str:
    """Return the time of issue, with any expected arrival and height."""
    height = area.height_text(t) and t("tsunami.height", height=area.height_text(t))
    return t("tsunami.separator").join(filter(None, (issue_text(area, t), area.arrival_text(t), height)))


def held_by_state(areas: Iterable[AreaState]) -> dict[State, list[AreaState]]:
    """Return the areas whose quays are held, the gravest state first and each from north to south."""
    order = {code: index for index, code in enumerate(tsunami_areas())}
    areas = sorted(areas, key=lambda area: order.get(area.area_code, -1))
    found = {state: [area for area in areas if area.state == state] for state in reversed(HOLDING)}
    return {state: members for state, members in found.items() if members}


def is_unknown(tsunami: Tsunami) -> bool:
    """Say whether there is any area of which nothing has told us."""
    return any(tsunami.area(code).state == "unknown" for code in tsunami_areas())


def lifted_text(tsunami: Tsunami, t: Translator) -> str:
    """Say when the last warning was lifted, once none is in force."""
    lifted = None if tsunami.held else tsunami.lifted
    return t("tsunami.lifted", issued=issue_text(lifted, t)) if lifted else ""


def unknown_text(tsunami: Tsunami, t: Translator) -> str:
    if tsunami.held:
        return t("tsunami.others_unknown")
    is_any_known = any(area.state != "unknown" for area in tsunami.areas.values())
    return t("tsunami.lifted_others_unknown" if is_any_known else "tsunami.unknown")


def summary_lines(tsunami: Tsunami, t: Translator) -> list[str]:
    """Return a line for each state that holds quays, then one for what is unknown, or one for calm."""
    lines = [
        t(
            "tsunami.areas_under",
            state=state_name(state, t),
            areas=t("tsunami.comma").join(area_name(area.area_code, t) for area in areas),
            issued=issue_text(max(areas, key=lambda area: area.issued.timestamp() if area.issued else 0), t),
        )
        for state, areas in held_by_state(tsunami.held).items()
    ]
    lines += filter(None, [lifted_text(tsunami, t)])
    lines += dict.fromkeys(note for area in (*tsunami.held, tsunami.elsewhere) if (note := area.note_text(t)))
    if is_unknown(tsunami) and not tsunami.elsewhere.note:
        lines.append(unknown_text(tsunami, t))
    return lines or [state_name("none", t)]
