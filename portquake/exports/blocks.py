"""What a paper is made of, whichever kind of file it is then set in."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from portquake.jma.tsunami_states import State

Style = Literal["title", "subtitle", "sender", "heading", "subheading", "body", "cell", "small"]

SIZES_PT: dict[Style, float] = {
    "title": 17,
    "subtitle": 11.5,
    "sender": 9.5,
    "heading": 12,
    "subheading": 10.5,
    "body": 10,
    "cell": 8.5,
    "small": 8,
}
# The room before and after a line.
SPACES_PT: dict[Style, tuple[float, float]] = {
    "title": (6, 2),
    "subtitle": (0, 4),
    "heading": (11, 4),
    "subheading": (7, 3),
    "body": (0, 3),
    "small": (2, 1),
}
MARGIN_PT = 52.0
WIDTH_PT = 595.28 - 2 * MARGIN_PT
MAP_HEIGHT_PT = 270.0
PHOTOS_IN_A_ROW = 3
PHOTO_BOX_PT = (WIDTH_PT / PHOTOS_IN_A_ROW - 8, 115.0)
SHADE = "#e8ebee"


@dataclass(frozen=True)
class Line:
    """A paragraph. With a ``state`` it stands on JMA's colour for that."""

    text: str
    style: Style = "body"
    state: State | None = None


@dataclass(frozen=True)
class Grid:
    """A table, whose columns have ``shares`` of the width and whose cells are of several lines."""

    titles: Sequence[str]
    shares: Sequence[float]
    rows: Sequence[Sequence[Sequence[Line]]]

    @property
    def widths_pt(self) -> list[float]:
        return [WIDTH_PT * share / sum(self.shares) for share in self.shares]


@dataclass(frozen=True)
class Photos:
    """One row of photographs, each a digest with its caption."""

    captioned: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Map:
    pass


@dataclass(frozen=True)
class NewPage:
    pass


Block = Line | Grid | Photos | Map | NewPage


def photo_size_pt(aspect: float) -> tuple[float, float]:
    width = min(PHOTO_BOX_PT[0], PHOTO_BOX_PT[1] * aspect)
    return width, width / aspect
