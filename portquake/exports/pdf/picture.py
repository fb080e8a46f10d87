"""The map as a picture, for mail and for Word, and photographs cut down to size.

ReportLab's own rasteriser needs Cairo, which an officer's PC lacks, so the map's five shapes are drawn here.
"""

import io
from functools import cache
from pathlib import Path
from typing import Any

from PIL import Image, ImageDraw, ImageFont, ImageOps
from reportlab.graphics.shapes import Circle, Group, Line, Polygon, Rect, String
from reportlab.pdfbase.pdfmetrics import stringWidth

from portquake.exports.pdf.chart import summary_map
from portquake.exports.pdf.typeset import ONE_AT_A_TIME, font_path, japanese_font
from portquake.exports.summary import Summary

# Pillow draws hard edges, so it draws large and the picture is then halved.
_PIXELS_PER_PT = 5
_PHOTO_PIXELS = 900


def map_png(summary: Summary, width_pt: float = 500, height_pt: float = 360) -> bytes:
    with ONE_AT_A_TIME:
        japanese_font()
        drawing = summary_map(summary, width_pt, height_pt)
        size = round(width_pt * _PIXELS_PER_PT), round(height_pt * _PIXELS_PER_PT)
        image = Image.new("RGB", size, "white")
        _draw(ImageDraw.Draw(image, "RGBA"), drawing, height_pt)
    out = io.BytesIO()
    image.reduce(2).save(out, "PNG", compress_level=3)
    return out.getvalue()


def small_photo(path: Path) -> tuple[bytes, float] | None:
    """Return an upright JPEG with no metadata, and its width over its height; None if it cannot be read."""
    out = io.BytesIO()
    try:
        with Image.open(path) as original:
            original.thumbnail((_PHOTO_PIXELS, _PHOTO_PIXELS))
            image = ImageOps.exif_transpose(original).convert("RGB")
        image.save(out, "JPEG", quality=80)
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        return None
    return out.getvalue(), image.width / image.height


@cache
def _font(size_pt: float) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(font_path(), size_pt * _PIXELS_PER_PT)


def _colour(colour: Any, opacity: float | None = None) -> tuple[int, ...] | None:
    return None if colour is None else (*colour.bitmap_rgb(), round(255 * (opacity or 1)))


def _draw(pen: ImageDraw.ImageDraw, shape: Any, top_pt: float) -> None:
    def points(*flat: float) -> list[tuple[float, float]]:
        pairs = zip(flat[::2], flat[1::2], strict=True)
        return [(x * _PIXELS_PER_PT, (top_pt - y) * _PIXELS_PER_PT) for x, y in pairs]

    if isinstance(shape, Group):
        for member in shape.contents:
            _draw(pen, member, top_pt - shape.transform[5])
    elif isinstance(shape, String):
        # The one font that is shipped is wider than Helvetica, whose room the text was given.
        room = stringWidth(shape.text, shape.fontName, shape.fontSize) * _PIXELS_PER_PT
        shrink = min(1, room / max(_font(shape.fontSize).getlength(shape.text), 1))
        pen.text(
            points(shape.x, shape.y)[0],
            shape.text,
            _colour(shape.fillColor),
            _font(round(shape.fontSize * shrink, 1)),
            {"start": "ls", "middle": "ms", "end": "rs"}[shape.textAnchor],
        )
    else:
        stroke, width = _colour(shape.strokeColor), round(shape.strokeWidth * _PIXELS_PER_PT)
        fill = None if isinstance(shape, Line) else _colour(shape.fillColor, shape.fillOpacity)
        if isinstance(shape, Line):
            pen.line(points(shape.x1, shape.y1, shape.x2, shape.y2), stroke, width)
        elif isinstance(shape, Polygon):
            corners = points(*shape.points)
            pen.polygon(corners, fill)
            pen.line([*corners, corners[0]], stroke, width)
        elif isinstance(shape, Circle | Rect):
            left, bottom, right, top = shape.getBounds()
            outline = pen.ellipse if isinstance(shape, Circle) else pen.rectangle
            outline(points(left, top, right, bottom), fill, stroke, width)
