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
    """``rejections`` are of archives that could not be opened.

    Files of several earthquakes give an entry in each, with one ``lot``. All but the first are shares.
    ``is_old`` marks what the feed caught up on long after it was issued, which alerts nobody.
    """

    kind = "upload"

    rejections: tuple[Rejection, ...]
    lot: str = ""
    is_share: bool = False
    is_old: bool = False


@dataclass(frozen=True)
class Withdrawn(FilesChanged):
    """It names an ``upload`` only if all of that goes."""

    kind = "withdrawal"

    upload: Revision | None


@dataclass(frozen=True)
class RejectionsChecked(Fact):
    """An officer has read what was left out of an event so far, and it hides no reading."""

    kind = "rejections_checked"
    is_news = True
