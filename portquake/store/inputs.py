"""How each input and output that a server works on is doing, where every other server can see it."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal

from portquake.i18n import Message
from portquake.store import facts, tables
from portquake.store.database import Journal

Name = Literal["feed", "watch", "mail"]

# A server that has not reported for this long has stopped. A large folder can keep one busy for minutes.
_SILENT_AFTER: dict[str, timedelta] = {"feed": timedelta(minutes=3)}
_OTHERS_SILENT_AFTER = timedelta(minutes=10)


@dataclass(frozen=True)
class Input:
    """``checked_at`` is when a server last reported on it, and ``heard_at`` when it last worked."""

    name: Name
    checked_at: datetime
    heard_at: datetime | None = None
    problem: Message | None = None

    def is_tended(self, now: datetime) -> bool:
        return abs(now - self.checked_at) < _SILENT_AFTER.get(self.name, _OTHERS_SILENT_AFTER)


def load_inputs(journal: Journal) -> dict[str, Input]:
    found = {}
    for name, data in journal.connection.execute(tables.inputs.select().order_by("name")):
        problem = data["problem"] and Message(**data["problem"])
        heard_at = data["heard_at"] and datetime.fromisoformat(data["heard_at"])
        found[name] = Input(name, datetime.fromisoformat(data["checked_at"]), heard_at, problem)
    return found


def save_input(journal: Journal, state: Input) -> None:
    forget_inputs(journal, [state.name])
    journal.connection.execute(tables.inputs.insert().values(name=state.name, data=facts.dump(state)))


def forget_inputs(journal: Journal, names: Collection[str]) -> None:
    journal.connection.execute(tables.inputs.delete().where(tables.inputs.c.name.in_(names)))
