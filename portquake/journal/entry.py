"""A line of the journal, and what every kind of line must say of itself."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Annotated, ClassVar, Generic, TypeVar

from portquake.i18n import Translator
from portquake.ports.register import Register

# A field that points at another entry, and so is renumbered when an event moves to another store.
Revision = Annotated[int, "revision"]


@dataclass(frozen=True)
class Names:
    """What the codes in a fact are called, in the reader's language."""

    t: Translator
    register: Register
    models: Mapping[str, str]

    def port(self, code: str) -> str:
        port = self.register.by_code.get(code)
        return port.title(self.t) if port else code


@dataclass(frozen=True)
class Fact:
    """What an entry says. ``kind`` and the fields' names are stored, so they never change."""

    kind: ClassVar[str]
    # It is listed on the timeline, and a replay stops at it.
    is_history: ClassVar[bool] = True
    # It could change the ranking or the board, so the wall announces it.
    is_news: ClassVar[bool] = False
    # It is a word from an instrument or from the field, by which the age of the data is told.
    is_evidence: ClassVar[bool] = False
    # The ports' shaking must be worked out again after it.
    changes_shaking: ClassVar[bool] = True
    # It goes with its event to another machine.
    travels: ClassVar[bool] = True

    def words(self, names: Names) -> str:
        """Return its line on the timeline."""
        return names.t(f"entry.{self.kind}")


F = TypeVar("F", bound=Fact)
F_co = TypeVar("F_co", bound=Fact, covariant=True)


@dataclass(frozen=True)
class Entry(Generic[F_co]):
    """A fact, with who wrote it and when. One with no event bears on every event."""

    revision: int
    event_id: str | None
    at: datetime
    author: str
    fact: F_co

    @property
    def kind(self) -> str:
        return self.fact.kind


Entries = Sequence[Entry[Fact]]


def entries_of(entries: Iterable[Entry[Fact]], kind: type[F]) -> list[Entry[F]]:
    return [entry for entry in entries if isinstance(entry.fact, kind)]  # type: ignore[misc]


def facts_of(entries: Iterable[Entry[Fact]], kind: type[F]) -> list[F]:
    return [entry.fact for entry in entries if isinstance(entry.fact, kind)]


def latest(entries: Entries, kind: type[F]) -> F | None:
    return next((entry.fact for entry in reversed(entries) if isinstance(entry.fact, kind)), None)
