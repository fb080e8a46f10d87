"""The states that a tsunami forecast area can be in, and how they are shown."""

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from portquake.i18n import Translator
from portquake.records import JST

State = Literal["none", "forecast", "unknown", "advisory", "warning", "major_warning"]
Teller = Literal["jma", "officer", "silence", "nobody"]
Note = Literal["cancelled", "unlisted", "unknown_code", "missed"]

# From best to worst. Not knowing is worse than any state in which the quays are open.
STATES: tuple[State, ...] = ("none", "forecast", "unknown", "advisory", "warning", "major_warning")
HOLDING: tuple[State, ...] = ("advisory", "warning", "major_warning")

# JMA's fill for each state, and ink of ours that can be read on it. It has none for the other two.
COLOURS: dict[State, tuple[str, str]] = {
    "major_warning": ("#c800ff", "#000000"),
    "warning": ("#ff2800", "#000000"),
    "advisory": ("#faf500", "#000000"),
    "forecast": ("#80ffff", "#000000"),
}

# By code alone: the names of 50 and 60, which lift them, contain 警報 and 注意報.
KINDS: dict[str, State] = {
    "52": "major_warning",
    "53": "major_warning",
    "51": "warning",
    "62": "advisory",
    "71": "forecast",
    "72": "forecast",
    "73": "forecast",
    "50": "none",
    "60": "none",
    "00": "none",
}

_PHRASES = {
    "ただちに津波来襲と予測": "telegram.arrival_imminent",
    "津波到達中と推測": "telegram.arrival_now",
    "既に津波到達と推測": "telegram.arrival_presumed",
    "第１波の到達を確認": "telegram.arrival_confirmed",
    "巨大": "telegram.height_huge",
    "高い": "telegram.height_high",
}


def state_of(kind_code: str) -> State:
    """Return what a code means. One that we do not know keeps people off the quays."""
    return KINDS.get(kind_code, "warning")


def severity(state: State) -> int:
    return STATES.index(state)


@dataclass(frozen=True)
class AreaState:
    """What stands for one forecast area, and on whose word.

    ``told_by`` is ``silence`` where JMA was being heard and issued nothing for the area.
    ``issued`` is the time of issue that JMA announced, or that of an officer's setting.
    ``note`` is a reason to check with JMA, which ``note_text`` puts into words.
    """

    area_code: str = ""
    state: State = "unknown"
    told_by: Teller = "nobody"
    issued: datetime | None = None
    officer: str = ""
    words: str = ""
    arrival: datetime | None = None
    arrival_words: str = ""
    height_words: str = ""
    valid_until: datetime | None = None
    note: Note | None = None

    @property
    def holds_quays(self) -> bool:
        return self.state in HOLDING

    def label(self, t: Translator) -> str:
        """Return the state's name. For a code that we do not know, only JMA's own words will do."""
        if self.note == "unknown_code" and self.words:
            return self.words
        return state_name(self.state, t)

    def arrival_text(self, t: Translator) -> str:
        """Return JMA's words on the first wave if it gave any, or else the time that it is expected."""
        if self.arrival_words or self.arrival is None:
            return _phrase(self.arrival_words, t)
        return t("telegram.arrival_at", time=f"{self.arrival.astimezone(JST):%H:%M}")

    def height_text(self, t: Translator) -> str:
        found = re.fullmatch(r"([\d.]+)m(超|未満)?", unicodedata.normalize("NFKC", self.height_words))
        if found is None or t.lang == "ja":
            return _phrase(self.height_words, t)
        key = {"超": "telegram.height_over", "未満": "telegram.height_under"}.get(found[2], "telegram.height")
        return t(key, metres=found[1])

    def note_text(self, t: Translator) -> str:
        return t(f"telegram.note_{self.note}") if self.note else ""


def state_name(state: State, t: Translator) -> str:
    return t(f"telegram.state_{state}")


def _phrase(words: str, t: Translator) -> str:
    return t(_PHRASES[words]) if words in _PHRASES else words


def worst(states: Iterable[AreaState]) -> AreaState:
    """Return the worse of several areas, and of equals the one reached first. Of none, nothing is known."""
    return max(states, key=_urgency, default=AreaState())


def _urgency(area: AreaState) -> tuple[int, bool, float, float]:
    arrival_s = area.arrival.timestamp() if area.arrival else math.inf
    issued_s = area.issued.timestamp() if area.issued else 0
    # JMA uses words in place of a time once the wave is imminent or has come.
    return severity(area.state), bool(area.arrival_words), -arrival_s, issued_s
