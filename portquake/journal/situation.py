"""Which earthquakes are open, and which belong together."""

from dataclasses import dataclass
from typing import Literal

from portquake.journal.entry import Fact, Names

# By an officer; by itself, having affected no port; again, after late news that made nothing worse;
# for study, never having been in the situation; or on an upgrade, having lain untouched for a week.
Why = Literal["officer", "quiet", "unchanged", "study", "stale"]


@dataclass(frozen=True)
class Turned(Fact):
    changes_shaking = False


@dataclass(frozen=True)
class Closed(Turned):
    """Any later news opens the event again, unless it is for study."""

    kind = "closed"

    why: Why

    def words(self, names: Names) -> str:
        return names.t(f"entry.closed_{self.why}")


@dataclass(frozen=True)
class Reopened(Turned):
    kind = "reopened"
    is_news = True


@dataclass(frozen=True)
class Joined(Fact):
    """An earthquake of the drill that another event began."""

    kind = "joined"
    is_history = False
    changes_shaking = False

    drill: str


@dataclass(frozen=True)
class Imported(Fact):
    """All of the event's earlier entries were made on another machine."""

    kind = "imported"
    is_history = False
    changes_shaking = False
