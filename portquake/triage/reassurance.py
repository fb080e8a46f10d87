"""The one gate for reassurance. Every page, bulletin, mail and export shows what ``decide`` returns."""

from enum import StrEnum
from typing import Literal, get_args

from portquake.triage.inspection import Inspection
from portquake.triage.judgement import CALLS_FOR_INSPECTION, PsiClass

# From the mildest to the gravest. Each has its words in the ``triage`` catalogue.
Action = Literal[
    "clear",
    "none",
    "no_data",
    "none_in_doubt",
    "slight",
    "slight_in_doubt",
    "reinspect",
    "substantial",
    "severe",
    "damaged",
    "respond",
]

REASSURING: tuple[Action, ...] = ("clear", "none")


class Doubt(StrEnum):
    """What Portquake holds, outside a port's own figure, that points the other way."""

    UNUSED_READING = "unused_reading"
    OTHER_SHOCK = "other_shock"
    CLOSED_SHOCK = "closed_shock"


def gravity(action: str) -> int:
    return get_args(Action).index(action)


def decide(psi_class: PsiClass | None, inspection: Inspection | None, *, is_doubted: bool) -> Action:
    """Return what to do about a port. The field outranks the shaking, and doubt forbids a low class."""
    if inspection and inspection.finding == "damaged":
        return "respond" if inspection.verdict == "respond" else "damaged"
    if inspection and inspection.finding == "clear":
        return "clear"
    if inspection and inspection.is_outdated:
        return "reinspect"
    if psi_class is None:
        return "no_data"
    if is_doubted and psi_class not in CALLS_FOR_INSPECTION:
        return "slight_in_doubt" if psi_class == "slight" else "none_in_doubt"
    return psi_class
