"""What an earthquake's telegrams say of a tsunami, in their fixed comments."""

from collections.abc import Iterable
from typing import Literal

from portquake.jma.telegram import Telegram, in_order, own_ids, standing

Outlook = Literal["warning_up", "pending", "unsaid", "no_tsunami"]

WARNING_UP = "0211"
# From worst to best. 0203 is the older form of 0215, and 0230 that for an earthquake abroad.
_MEANINGS: dict[Outlook, set[str]] = {
    "warning_up": {WARNING_UP},
    "pending": {"0217", "0229"},
    "unsaid": set(),
    "no_tsunami": {"0203", "0215", "0230"},
}


def outlook(telegrams: Iterable[Telegram]) -> Outlook:
    """Return JMA's last word on a tsunami from one earthquake. It says nothing of other earthquakes'."""
    telegrams = list(telegrams)
    in_force = in_order(t for i in own_ids(telegrams) for t in standing(telegrams, i) if not t.is_tsunami)
    # A VXSE51 always says to wait for more, even when it follows the answer.
    located = [telegram for telegram in in_force if telegram.type != "VXSE51"]
    last: dict[str, Outlook] = {}
    for telegram in located:
        said = [
            meaning for meaning, codes in _MEANINGS.items() if not codes.isdisjoint(telegram.comment_codes)
        ]
        if said or telegram.type != "VXSE61":
            last[telegram.event_ids[0]] = said[0] if said else "unsaid"
    if not last:
        return "pending" if any(telegram.type == "VXSE51" for telegram in in_force) else "unsaid"
    return min(last.values(), key=list(_MEANINGS).index)
