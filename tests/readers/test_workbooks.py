"""Invented workbooks and pages are read as they are shown, and what they hide is named."""

import io
import zipfile
from datetime import datetime, time

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.comments import Comment
from openpyxl.styles import Font

from portquake.readers.berths import read_shaken_berths
from portquake.readers.psi_table import account_of
from portquake.records import JST, Flag
from tests.helpers import ROOT, causes
from tests.readers.tables import doubted, dressed_workbook, read_one, source_of, values
from tests.synthetic import workbook, zipped

ROWS = [["港湾名", "PSI値"], ["金沢港", 20], ["七尾港", 9]]


def setting(cell, name, value):
    return lambda sheet: setattr(sheet[cell], name, value)


@pytest.mark.parametrize(
    "dress",
    [
        setting("B3", "font", Font(strike=True)),
        setting("A3", "font", Font(strike=True)),
        setting("B3", "value", CellRichText(TextBlock(InlineFont(strike=True), "1"), "9")),
        setting("B3", "value", CellRichText("9", TextBlock(InlineFont(vertAlign="superscript"), "1"))),
        setting("B3", "value", "=90*1"),
        setting("B3", "value", "#DIV/0!"),
        setting("B3", "number_format", '0"以上"'),
        setting("B3", "number_format", "0%"),
        setting("B3", "comment", Comment("正しくは90", "")),
        lambda sheet: setattr(sheet.row_dimensions[3], "hidden", True),
    ],
)
def test_how_a_cell_is_shown_puts_its_port_in_doubt_and_no_other(tmp_path, dress):
    outcome = read_one(tmp_path, dressed_workbook(ROWS, dress))
    assert (doubted(outcome, "七尾港"), doubted(outcome, "金沢港")) == (True, False)
    assert values(outcome) in ({"金沢港": 20}, {"金沢港": 20, "七尾港": 9})


@pytest.mark.parametrize(
    "dress",
    [
        setting("B3", "number_format", "#,##0.0_);[Red](#,##0.0)"),
        setting("B3", "number_format", '0.0" cm/s^0.5"'),
        setting("B3", "font", Font(bold=True, strike=False)),
        setting("B3", "comment", Comment("山田: 電話で連絡済み", "")),
        lambda sheet: sheet.parent.create_sheet("表紙").append(["港湾別PSI値一覧"]),
    ],
)
def test_ordinary_dress_raises_no_doubt(tmp_path, dress):
    outcome = read_one(tmp_path, dressed_workbook(ROWS, dress))
    assert (values(outcome), outcome.rejections) == ({"金沢港": 20, "七尾港": 9}, [])
    assert not any(reading.flags for reading in outcome.readings)


def test_a_hidden_column_of_psi_is_in_doubt(tmp_path):
    book = dressed_workbook(ROWS, lambda sheet: setattr(sheet.column_dimensions["B"], "hidden", True))
    outcome = read_one(tmp_path, book)
    assert doubted(outcome, "七尾港")
    assert causes(outcome.rejections) == [(1, "hidden_column")]


def test_a_unit_on_another_sheet_or_in_a_text_box_counts(tmp_path):
    rows = [ROWS[0], ["七尾港", 0.9]]
    assert values(read_one(tmp_path, workbook(凡例=[["単位", "m/s^0.5"]], 一覧=rows))) == {"七尾港": 90}
    with zipfile.ZipFile(io.BytesIO(workbook(一覧=rows))) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts["xl/worksheets/_rels/sheet1.xml.rels"] = (
        b'<Relationships><Relationship Id="a" Type="x/drawing" Target="../drawings/d.xml"/></Relationships>'
    )
    parts["xl/drawings/d.xml"] = "<wsDr><p><r><t>単位：</t></r><r><t>m/s^0.5</t></r></p></wsDr>".encode()
    assert values(read_one(tmp_path, zipped(parts))) == {"七尾港": 90}


def test_a_sheets_name_is_its_title(tmp_path):
    assert read_one(tmp_path, workbook(地中=ROWS)).readings[0].site.sensor == "borehole"
    assert read_one(tmp_path, workbook(石川県=ROWS)).readings[0].port == "石川県 金沢港"


def test_sheets_that_are_not_read_name_their_ports(tmp_path):
    other = [["港湾名", "PSI値"], ["七尾港", 8], ["輪島港", 95]]

    def names(content, **options):
        return [(r.message.key, r.names) for r in read_one(tmp_path, content, **options).rejections]

    def hide(sheet):
        hidden = sheet.parent.create_sheet("旧")
        hidden.sheet_state = "hidden"
        for row in other:
            hidden.append(row)

    assert names(dressed_workbook(ROWS, hide)) == [("table.unread_sheet", ("七尾港", "輪島港"))]
    assert names(workbook(a=ROWS, b=other[2:])) == [("table.unread_sheet", ("輪島港",))]
    assert names(workbook(a=ROWS, b=other), sheet="a") == [("table.unread_sheet", ("輪島港",))]
    assert {"金沢港", "輪島港"} <= set(names(workbook(a=ROWS, b=other))[0][1])
    assert names(workbook(a=ROWS), sheet="b")[0][0] == "table.which_sheet"
    assert names(workbook(a=ROWS, 台帳=[["港湾名", "緯度", "経度"], ["輪島港", 37.4, 136.9]])) == []


def test_a_date_and_a_time_in_typed_cells(tmp_path):
    rows = [["発生日", "時刻", *ROWS[0]], [datetime(2024, 1, 1), time(16, 10), *ROWS[1]]]  # noqa: DTZ001
    (reading,) = read_one(tmp_path, dressed_workbook(rows)).readings
    assert reading.site.origin.time == datetime(2024, 1, 1, 16, 10, tzinfo=JST)


def test_an_old_workbook_is_read_as_it_is_shown(tmp_path):
    outcome = read_one(tmp_path, (ROOT / "tests" / "cases" / "dressed.xls").read_bytes())
    assert [(r.psi, r.site.origin.time.hour) for r in outcome.readings] == [(90, 10)]
    assert causes(outcome.rejections) == [(3, "hidden_row"), (4, "struck"), (5, "no_psi"), (6, "struck")]


def test_a_page_is_read_as_it_is_shown(tmp_path):
    page = """<html><head><style>td {width: 90px}</style></head><body><p>単位：m/s<sup>0.5</sup></p><table>
    <tr><th rowspan=2>港湾名<th colspan=2>PSI値<tr><th>南北<th>東西
    <tr><td rowspan="2"><p>金沢港</p><td>0.1<td>0.2<tr><td>0.9<td>0.3
    <tr><td>七尾港<td><s>0.01</s>0.9<td>0.02<tr style="display: none"><td>輪島港<td>0.01<td>0.01</table>"""
    outcome = read_one(tmp_path, page)
    assert [(r.site.station, r.psi) for r in outcome.readings] == [("金沢港", 20), ("金沢港", 90)]
    assert [cause for _, cause in causes(outcome.rejections)] == ["struck", "hidden_row"]


def test_a_far_cell_and_other_formats_are_refused_by_name(tmp_path):
    far = dressed_workbook(ROWS, setting("CA1000000", "value", 1))
    assert causes(read_one(tmp_path, far).rejections) == [(None, "too_long")]
    sheet = zipped({"mimetype": b"application/vnd.oasis.opendocument.spreadsheet", "content.xml": b"<a/>"})
    assert causes(read_one(tmp_path, sheet).rejections) == [(None, "other_workbook")]


@pytest.mark.parametrize(
    ("title", "label", "cells", "cause"),
    [
        ("", "最大加速度", "不明な形式,500", "unknown_structure"),
        ("", "最大加速度", "重力式,500以上", "not_a_number"),
        ("", "最大加速度(地中)", "重力式,500", "not_surface"),
        ("", "最大加速度(cm/s)", "重力式,50", "other_unit"),
        ("(単位: m/s^3)", "最大加速度", "重力式,5", "unknown_unit"),
        ("(単位: m/s2)", "pga_gal", "重力式,5", "two_units"),
    ],
)
def test_a_berth_whose_figures_could_mean_something_else_is_refused(tmp_path, title, label, cells, cause):
    text = f"{title}\n港湾名,岸壁名,延長,水深,構造形式,{label}\n金沢港,A,200,10,{cells}\n"
    found, rejections = read_shaken_berths(source_of(tmp_path, text), str)
    assert (found, causes(rejections)) == ([], [(3, cause)])


def shown(tmp_path, content, **options):
    return {
        sheet.name: [
            "".join({"used": "+", "harmless": ".", "unread": "?"}[use] for use in line.uses)
            for line in sheet.lines
        ]
        for sheet in account_of(source_of(tmp_path, content, **options))
    }


def test_the_account_marks_every_cell_of_every_sheet(tmp_path):
    rows = [
        ["一覧"],
        ["単位: m/s^0.5"],
        ["No", *ROWS[0], "備考"],
        [1, "金沢港", 0.2, "故障"],
        [2, "七尾港", "x"],
        ["以上"],
    ]
    book = workbook(a=rows, b=[["対象", "PSI値"], ["輪島港", 95]])
    assert shown(tmp_path, book) == {"a": [".", "+", ".++.", ".++?", "???", "."], "b": ["??", "??"]}


def test_the_account_of_blocks_of_running_text_and_of_another_earthquake(tmp_path):
    assert shown(tmp_path, "港湾名,PSI値,港湾名,PSI値\n金沢港,9,七尾港,x\n") == {"": ["++++", "++??"]}
    text = "各位\n【金沢港】\nPSI値：9\n七尾港 PSI=9→90\n以上\n"
    assert shown(tmp_path, text) == {"": [".", "+", "+", "?", "."]}
    text = "日時,港湾名,PSI値\n2030/4/1 3:00,七尾港,2\n2030/5/1 10:00,金沢港,90\n"
    assert shown(tmp_path, text, earthquake="05-01") == {"": ["+++", "...", "+++"]}


def test_a_bound_in_a_number_format_is_a_bound(tmp_path):
    book = dressed_workbook(ROWS, setting("B3", "number_format", '0"以上"'))
    assert read_one(tmp_path, book).readings[1].flags == {Flag.LOWER_BOUND}
