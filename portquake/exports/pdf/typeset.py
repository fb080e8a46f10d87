"""Fonts, and text that stays text."""

import itertools
import threading
from functools import cache
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import Paragraph

from portquake.resources import shipped

JAPANESE = "BIZUDGothic"
LATIN = "Helvetica"
BOLD = "Helvetica-Bold"

# ReportLab keeps a font's subsets in the font itself, so only one document is made at a time.
ONE_AT_A_TIME = threading.Lock()


def font_path() -> Path:
    return shipped("assets") / "fonts" / "BIZUDGothic-Regular.ttf"


@cache
def japanese_font() -> Any:
    font = TTFont(JAPANESE, str(font_path()))
    pdfmetrics.registerFont(font)
    return font


def printable(text: str) -> str:
    """Put the printer's mark for a missing letter where the font has none, so that nothing vanishes."""
    glyphs = japanese_font().face.charToGlyph
    return "".join(c if ord(c) in glyphs else " " if c.isspace() else "〓" for c in text)


def paragraph(text: str, size: float = 9, *, bold: bool = False, **style: Any) -> Paragraph:
    """Set Latin letters in a proportional face, and the rest in the Japanese one."""
    runs = itertools.groupby(printable(text), key=lambda c: c.isascii() or c in "–·")
    latin = BOLD if bold else LATIN
    markup = "".join(
        f'<font name="{latin if is_latin else JAPANESE}">{escape("".join(run))}</font>'
        for is_latin, run in runs
    )
    is_japanese = sum(ord(c) > 0x3000 for c in text) > len(text) / 4
    settings = {
        "fontName": JAPANESE,
        "fontSize": size,
        "leading": 1.35 * size,
        "wordWrap": "CJK" if is_japanese else None,
    }
    return Paragraph(markup, ParagraphStyle("text", **(settings | style)))
