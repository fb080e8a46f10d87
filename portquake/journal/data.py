"""Files that were added to an event, and taken out again."""

from dataclasses import dataclass

from portquake.journal.entry import Fact, Names, Revision
from portquake.records import Rejection


@dataclass(frozen=True)
class FilesChanged(Fact):
    is_news = True
    is_evidence = True

    files: int

    def words(self, names: Names) -> str:
        return names.t(f"entry.{self.kind}", count=self.files)


@dataclass(frozen=True)
class Uploaded(FilesChanged):
    """``rejections`` are of archives that could not be opened."""

    kind = "upload"

    rejections: tuple[Rejection, ...]


@dataclass(frozen=True)
class Withdrawn(FilesChanged):
    """It names an ``upload`` only if all of that goes."""

    kind = "withdrawal"

    upload: Revision | None
