"""The bulletin set as a Word file, in styles and real tables, so that it can be edited."""

import io
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor

from portquake.exports import blocks
from portquake.exports.blocks import Grid, Line, Map, NewPage, Photos, Style
from portquake.exports.bulletin import bulletin_blocks, page_mark, title_of
from portquake.exports.pdf.picture import map_png, small_photo
from portquake.exports.summary import Summary
from portquake.jma.tsunami_states import COLOURS

_STYLES: dict[Style, str] = {
    "title": "Title",
    "subtitle": "Subtitle",
    "sender": "Sender",
    "heading": "Heading 1",
    "subheading": "Heading 2",
    "body": "Normal",
    "cell": "Table Text",
    "small": "Note",
}
_ALIGNED = {
    "title": WD_ALIGN_PARAGRAPH.CENTER,
    "subtitle": WD_ALIGN_PARAGRAPH.CENTER,
    "sender": WD_ALIGN_PARAGRAPH.RIGHT,
}
# Both come with Windows.
_FONTS = {"ascii": "Arial", "hAnsi": "Arial", "eastAsia": "BIZ UDGothic"}
_NOT_IN_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def bulletin_docx(summary: Summary, label: str, photo_path: Callable[[str], Path]) -> bytes:
    document, t = docx.Document(), summary.t
    _set_styles(document, t.lang)
    _set_pages(document, summary, label)
    for block in bulletin_blocks(summary, label):
        match block:
            case Line():
                _write(document.add_paragraph(), block)
            case Grid():
                _grid(document, block)
            case Photos():
                _photos(document, block, photo_path, t("briefing.no_photo"))
            case NewPage():
                document.add_page_break()  # type: ignore[no-untyped-call]
            case Map():
                picture = map_png(summary, blocks.WIDTH_PT, blocks.MAP_HEIGHT_PT)
                _picture(document.add_paragraph(), picture, blocks.WIDTH_PT, t("briefing.map"))
    out = io.BytesIO()
    document.save(out)
    return out.getvalue()


def _element(name: str, **attributes: str) -> Any:
    return OxmlElement(f"w:{name}", {qn(f"w:{key}"): value for key, value in attributes.items()})


def _legal(text: str) -> str:
    return _NOT_IN_XML.sub(" ", text)


def _shade(holder: Any, colour: str) -> None:
    """Shade a paragraph or its style. Word insists on the order of the properties."""
    shade = _element("shd", val="clear", color="auto", fill=colour.removeprefix("#"))
    later = ("w:tabs", "w:spacing", "w:ind", "w:contextualSpacing", "w:jc", "w:outlineLvl", "w:rPr")
    holder.get_or_add_pPr().insert_element_before(shade, *later)


def _set_styles(document: Any, lang: str) -> None:
    for kind, name in _STYLES.items():
        styles = document.styles
        style = styles[name] if name in styles else styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        # The template's own looks are blue, ruled and spaced out.
        style.element._remove_rPr()
        for rule in style.element.xpath("w:pPr/w:pBdr"):
            rule.getparent().remove(rule)
        style.font.size, style.font.color.rgb = Pt(blocks.SIZES_PT[kind]), RGBColor(0, 0, 0)
        style.font.bold = kind in ("title", "heading", "subheading")
        style.element.rPr.insert(0, _element("rFonts", **_FONTS))
        style.element.rPr.append(_element("lang", val="ja-JP" if lang == "ja" else "en-GB", eastAsia="ja-JP"))
        layout = style.paragraph_format
        layout.space_before, layout.space_after = map(Pt, blocks.SPACES_PT.get(kind, (0, 0)))
        layout.line_spacing, layout.alignment = Pt(1.35 * blocks.SIZES_PT[kind]), _ALIGNED.get(kind)
        if kind == "heading":
            _shade(style.element, blocks.SHADE)


def _set_pages(document: Any, summary: Summary, label: str) -> None:
    section, about = document.sections[0], document.core_properties
    section.page_width, section.page_height = Mm(210), Mm(297)
    section.left_margin = section.right_margin = section.top_margin = section.bottom_margin = Pt(
        blocks.MARGIN_PT
    )
    section.header_distance = section.footer_distance = Pt(24)
    about.title = _legal(f"{summary.heading} {label}")[:255]
    about.author, about.comments = _legal(summary.letterhead.office)[:255] or "Portquake", ""
    about.created = about.modified = summary.at
    if mark := page_mark(summary):
        band = section.header.paragraphs[0]
        _write(band, Line(mark, "subtitle"))
        _shade(band._p, "#000000")
        band.runs[0].font.color.rgb, band.runs[0].bold = RGBColor(255, 255, 255), True
    footer = section.footer.paragraphs[0]
    _write(footer, Line(f"{title_of(summary, label)}　{summary.dated_title}　－ ", "small"))
    footer._p.append(_element("fldSimple", instr="PAGE"))


def _write(paragraph: Any, line: Line) -> None:
    # Looking a style up by its name for each of a thousand paragraphs would take seconds.
    paragraph._p.style = _STYLES[line.style].replace(" ", "")
    paragraph.add_run(_legal(line.text))
    if line.state:
        _shade(paragraph._p, COLOURS[line.state][0])


def _table(document: Any, widths_pt: list[float], style: str | None) -> Any:
    table = document.add_table(0, len(widths_pt), style)
    table.autofit = False
    for column, width_pt in zip(table.columns, widths_pt, strict=True):
        column.width = Pt(width_pt)
    return table


def _whole_row(table: Any) -> Any:
    row = table.add_row()
    row._tr.get_or_add_trPr().append(_element("cantSplit"))
    return row


def _grid(document: Any, grid: Grid) -> None:
    table = _table(document, grid.widths_pt, "Table Grid")
    sides = _element("tblCellMar")
    sides.extend(_element(side, w="50", type="dxa") for side in ("left", "right"))
    table._tbl.tblPr.insert_element_before(sides, "w:tblLook")
    head = _whole_row(table)
    head._tr.trPr.append(_element("tblHeader"))
    for cell, title in zip(head.cells, grid.titles, strict=True):
        _write(cell.paragraphs[0], Line(title, "cell"))
        cell.paragraphs[0].paragraph_format.keep_with_next = True
        cell._tc.get_or_add_tcPr().append(_element("shd", val="clear", fill=blocks.SHADE.removeprefix("#")))
    for cells in grid.rows:
        for cell, lines in zip(_whole_row(table).cells, cells, strict=True):
            for index, line in enumerate(lines or [Line("", "cell")]):
                _write(cell.add_paragraph() if index else cell.paragraphs[0], line)


def _picture(paragraph: Any, content: bytes, width_pt: float, description: str) -> None:
    # A fixed line height would cut the picture down to one line.
    paragraph.paragraph_format.line_spacing, paragraph.paragraph_format.space_before = 1, Pt(4)
    picture = paragraph.add_run().add_picture(io.BytesIO(content), Pt(width_pt))
    picture._inline.attrib.update({"distL": "0", "distR": "0"})
    picture._inline.docPr.set("descr", _legal(description))


def _photos(document: Any, photos: Photos, photo_path: Callable[[str], Path], missing: str) -> None:
    # Two tables that touch would become one.
    document.add_paragraph().paragraph_format.line_spacing = Pt(1)
    table = _table(document, [blocks.WIDTH_PT / blocks.PHOTOS_IN_A_ROW] * blocks.PHOTOS_IN_A_ROW, None)
    for cell, (digest, caption) in zip(_whole_row(table).cells, photos.captioned, strict=False):
        if small := small_photo(photo_path(digest)):
            _picture(cell.paragraphs[0], small[0], blocks.photo_size_pt(small[1])[0], caption)
        else:
            _write(cell.paragraphs[0], Line(missing, "small"))
        _write(cell.add_paragraph(), Line(caption, "small"))
