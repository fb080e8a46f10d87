"""What a kind of import must provide to be previewed and stored."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

from portquake.i18n import Translator
from portquake.ports.register import Register
from portquake.readers.source import Source
from portquake.readers.tables import Table
from portquake.records import Origin, Rejection
from portquake.service.ports.register import load_register
from portquake.service.workspace import Workspace
from portquake.store.accounts import Role


@dataclass(frozen=True)
class Destination:
    """Where a table is going, and the language that its preview is in."""

    workspace: Workspace
    event_id: str
    t: Translator
    # The questions that the user has answered, if there is a user to ask.
    answered: Collection[str] | None = None

    @property
    def register(self) -> Register:
        with self.workspace.database.read() as journal:
            return load_register(journal)


@dataclass(frozen=True)
class Understood:
    """A table's rows as they were understood, under catalogue ``field`` names, and how to store them."""

    fields: tuple[str, ...] = ()
    rows: Sequence[Sequence[str]] = ()
    rejections: Sequence[Rejection] = ()
    store: Callable[[], object] | None = None
    origin: Origin | None = None
    # The part of a page's address that takes what ``store`` returns, to show it.
    shown_by: str = ""
    is_dated: bool = False
    # What was assumed, in the reader's language.
    notes: Sequence[str] = ()


@dataclass(frozen=True)
class Import:
    template: tuple[str, ...]
    # None for what is not one table.
    open: Callable[[Source], Table] | None
    understand: Callable[[Destination, Source], Understood]
    role: Role = "officer"
