"""The bulletin set as an A4 PDF."""

import io
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from reportlab.lib.colors import HexColor
from reportlab.lib.enums import TA_CENTER, TA_LEFT, TA_RIGHT
from reportlab.lib.pagesizes import A4
from reportlab.platypus import (
    BaseDocTemplate,
    CondPageBreak,
    Flowable,
    Frame,
    Image,
    PageBreak,
    PageTemplate,
    Spacer,
    Table,
)

from portquake.exports import blocks
from portquake.exports.blocks import MARGIN_PT, WIDTH_PT, Block, Grid, Line, Map, NewPage, Photos
from portquake.exports.bulletin import bulletin_blocks, page_mark, title_of
from portquake.exports.pdf.chart import summary_map
from portquake.exports.pdf.picture import small_photo
from portquake.exports.pdf.typeset import JAPANESE, ONE_AT_A_TIME, japanese_font, paragraph, printable
from portquake.exports.summary import Summary
from portquake.jma.tsunami_states import COLOURS

_ALIGNED = {"title": TA_CENTER, "subtitle": TA_CENTER, "sender": TA_RIGHT}
# A heading needs this much room under it, or it goes to the next page.
_ROOM_PT = {"heading": 100, "subheading": 85}


def bulletin_pdf(summary: Summary, label: str, photo_path: Callable[[str], Path] | None = None) -> bytes:
    """Return a bulletin under a label such as 第3報. ``photo_path`` finds a photograph by its digest."""
    out, mark = io.BytesIO(), page_mark(summary)

    def furnish(canvas: Any, document: Any) -> None:
        canvas.setFont(JAPANESE, 7)
        canvas.drawString(MARGIN_PT, 28, printable(f"{title_of(summary, label)}　{summary.dated_title}"[:90]))
        canvas.drawRightString(A4[0] - MARGIN_PT, 28, str(document.page))
        if mark:
            canvas.rect(MARGIN_PT, A4[1] - 44, WIDTH_PT, 20, fill=1)
            canvas.setFillGray(1)
            canvas.setFont(JAPANESE, 13)
            canvas.drawCentredString(A4[0] / 2, A4[1] - 39, mark)
            canvas.setFillGray(0)

    with ONE_AT_A_TIME:
        japanese_font()
        frame = Frame(MARGIN_PT, MARGIN_PT, WIDTH_PT, A4[1] - 2 * MARGIN_PT, 0, 0, 0, 0)
        document = BaseDocTemplate(
            out,
            pagesize=A4,
            pageTemplates=[PageTemplate(frames=[frame], onPage=furnish)],
            title=f"{summary.heading} {label}",
            author=summary.letterhead.office or "Portquake",
            lang=summary.t.lang,
        )
        parts = (_set(block, summary, photo_path) for block in bulletin_blocks(summary, label))
        document.build([flowable for part in parts for flowable in part])
    return out.getvalue()


def _set(block: Block, summary: Summary, photo_path: Callable[[str], Path] | None) -> list[Flowable]:
    match block:
        case Line():
            room = [CondPageBreak(_ROOM_PT[block.style])] if block.style in _ROOM_PT else []
            return [*room, _line(block)]
        case Grid():
            return [_grid(block), Spacer(0, 4)]
        case Photos():
            return [_photos(block, photo_path, summary.t("briefing.no_photo"))]
        case NewPage():
            return [PageBreak()]
        case Map():
            return [Spacer(0, 4), summary_map(summary, WIDTH_PT, blocks.MAP_HEIGHT_PT)]


def _line(line: Line) -> Flowable:
    before, after = blocks.SPACES_PT.get(line.style, (0, 0))
    look: dict[str, Any] = {
        "spaceBefore": before,
        "spaceAfter": after,
        "alignment": _ALIGNED.get(line.style, TA_LEFT),
    }
    if line.state:
        look |= {
            "backColor": HexColor(COLOURS[line.state][0]),
            "borderPadding": (0, 1, 1, 1),
            "spaceAfter": after + 1,
        }
    elif line.style == "heading":
        look |= {"backColor": HexColor(blocks.SHADE), "borderPadding": (1, 1, 2, 1), "spaceAfter": after + 2}
    is_bold = line.style in ("title", "heading", "subheading")
    # The Japanese face has no bold.
    text = f"■ {line.text}" if line.style == "subheading" else line.text
    return paragraph(text, blocks.SIZES_PT[line.style], bold=is_bold, **look)


def _padded(points: float) -> list[Any]:
    return [(f"{side}PADDING", (0, 0), (-1, -1), points) for side in ("LEFT", "RIGHT", "TOP", "BOTTOM")]


def _grid(grid: Grid) -> Flowable:
    titles: Sequence[Any] = [_line(Line(title, "cell")) for title in grid.titles]
    rows = [[[_line(line) for line in cell] or "" for cell in row] for row in grid.rows]
    style = [
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        ("BACKGROUND", (0, 0), (-1, 0), HexColor(blocks.SHADE)),
        ("GRID", (0, 0), (-1, -1), 0.4, HexColor("#777777")),
        *_padded(2.5),
    ]
    # A row with very long notes may be taller than a page.
    return Table([titles, *rows], grid.widths_pt, repeatRows=1, style=style, splitInRow=200)


def _photos(photos: Photos, photo_path: Callable[[str], Path] | None, missing: str) -> Flowable:
    def cell(digest: str, caption: str) -> list[Flowable]:
        small = small_photo(photo_path(digest)) if photo_path else None
        picture = (
            Image(io.BytesIO(small[0]), *blocks.photo_size_pt(small[1]), hAlign="LEFT")
            if small
            else _line(Line(missing, "small"))
        )
        return [picture, _line(Line(caption, "small"))]

    cells = [cell(*photo) for photo in photos.captioned]
    style = [("VALIGN", (0, 0), (-1, -1), "BOTTOM"), *_padded(2.5)]
    return Table([cells], WIDTH_PT / blocks.PHOTOS_IN_A_ROW, style=style, hAlign="LEFT")
