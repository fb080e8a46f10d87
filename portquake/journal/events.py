"""An event's name and origin."""

from dataclasses import dataclass

from portquake.journal.entry import Fact
from portquake.records import Origin


@dataclass(frozen=True)
class Named(Fact):
    kind = "named"

    name: str
    name_ja: str = ""


@dataclass(frozen=True)
class OriginSet(Fact):
    """``stated`` says that a user gave it, so that no record may change it. ``region`` is JMA's."""

    kind = "origin"
    is_news = True
    is_evidence = True

    origin: Origin | None
    stated: bool
    region: str = ""
