"""A known table, dressed in random combinations of forms, never gives a lower PSI in silence."""

import csv
import io
import random
from dataclasses import dataclass, field
from email.message import EmailMessage

import pytest
from openpyxl.styles import Font

from portquake.i18n import Translator
from tests.readers.tables import doubted, dressed_workbook, read_one, values
from tests.readers.test_mail_text import CLOSING, OPENING

KNOWN = {"金沢港": 64.5, "七尾港": 90, "輪島港": 120, "敦賀港": 4}
WIDE = {code: code + 0xFEE0 for code in range(0x30, 0x3A)}


@dataclass
class Paper:
    """``rows`` hold a name, a PSI and a remark; a row of one cell is a sub-heading."""

    rng: random.Random
    factor: float = 1
    label: str = "PSI値"
    above: list = field(default_factory=list)
    below: list = field(default_factory=list)
    rows: list = field(default_factory=list)
    hidden: set = field(default_factory=set)
    struck: set = field(default_factory=set)

    def pick(self, *choices):
        return self.rng.choice(choices)

    def note(self, text):
        self.pick(self.above, self.below).append(text)

    def row(self):
        return self.rng.choice([row for row in self.rows if len(row) > 1])

    def lowered(self):
        """Put a tenth of a row's value in its place, and give the row and the true value."""
        row = self.row()
        true, row[1] = f"{KNOWN[row[0]] / self.factor:g}", f"{KNOWN[row[0]] / self.factor / 10:g}"
        return row, true


def unit(paper):
    words, paper.factor = paper.pick(
        ("m/s^0.5", 100), ("m/s**0.5", 100), ("m/√s", 100), ("mm/s^1/2", 0.1), ("cm/s^0.5", 1)
    )
    place = paper.pick("heading", "note", "cell")
    if place == "heading":
        paper.label += paper.pick(f"({words})", f"（単位：{words}）", f" [{words}]")
    elif place == "note":
        paper.note(paper.pick(f"(単位:{words})", f"※単位は{words}です。", f"単位 {words}"))
    return words if place == "cell" else ""


def courtesy(paper):
    paper.above[:0], paper.below[len(paper.below) :] = OPENING.split("\n"), CLOSING.split("\n")


def dated(paper):
    paper.above.append(paper.pick("令和6年1月1日16時10分の地震(M7.6)", "発生日時：2024/1/1 16:10"))


def prefectures(paper):
    paper.rows.insert(0, ["【石川県】"])
    paper.rows.insert(next(i for i, row in enumerate(paper.rows) if row[0] == "敦賀港"), ["【福井県】"])


def wide_digits(paper):
    row = paper.row()
    row[1] = row[1].translate(WIDE) if row[1].replace(".", "").isdigit() else row[1]


def plain_remark(paper):
    row = paper.row()
    row[2] = row[2] or paper.pick("異常なし", "点検予定")


def corrected(paper):
    row, true = paper.lowered()
    place = paper.pick("cell", "remark", "note")
    if place == "cell":
        row[1] += paper.pick(f"→{true}", f"({true})", f" {true}", f"/{true}", f"(正しくは{true})")
    elif place == "remark":
        row[2] = paper.pick(f"{true}に訂正", f"EWは{true}", f"→{true}")
    else:
        paper.note(
            paper.pick(f"{row[0]}は{true}の誤りです。", f"※{row[0][:-1]} {true}", f"訂正 {row[0]} PSI={true}")
        )


def qualified(paper):
    row, _ = paper.lowered()
    word = paper.pick("地中", "上下成分", "南北成分のみ", "参考値", "記録途中", "推定")
    place = paper.pick("cell", "remark", "note", "footnote", "heading")
    if place == "cell":
        row[1] += f"({word})"
    elif place == "remark":
        row[2] = word
    elif place == "note":
        paper.note(f"{row[0]}は{word}です。")
    elif place == "footnote":
        number = len(paper.below) % 9 + 1
        row[1] += paper.pick(f"※{number}", "⁰¹²³⁴⁵⁶⁷⁸⁹"[number])
        paper.below.append(f"※{number} {word}")
    else:
        paper.rows.insert(paper.rows.index(row), [f"【{word}】"])


def bounded(paper):
    row, _ = paper.lowered()
    row[1] = paper.pick("{}以上", ">{}", "{}超", "({})", "{}※", "{}*").format(row[1])


def all_scaled(paper):
    for row in (row for row in paper.rows if len(row) > 1):
        row[1] = f"{KNOWN[row[0]] / paper.factor / 10:g}"
    words = paper.pick("×10", "1/10", "地中", "鉛直", "対数", "単位:10倍")
    if paper.pick(True, False):
        paper.label += f"({words})"
    else:
        paper.note(paper.pick(f"({words})", f"※値は{words}で表示"))


def withdrawn(paper):
    row, _ = paper.lowered()
    paper.pick(paper.hidden, paper.struck).add(row[0])


HARMLESS = [courtesy, dated, prefectures, wide_digits, plain_remark]
HARMFUL = [corrected, qualified, bounded, all_scaled, withdrawn]


def cells_of(paper):
    rows = [["港湾名", paper.label, "備考"], *paper.rows]
    if (
        all(len(row) > 1 for row in rows)
        and not (paper.hidden or paper.struck)
        and paper.pick(True, False, False)
    ):
        rows = [rows[0] * 2, rows[1] + rows[3], rows[2] + rows[4]]
    return [*([line] for line in paper.above), *rows, *([line] for line in paper.below)]


def as_csv(paper):
    out = io.StringIO()
    csv.writer(out, delimiter=paper.pick(",", "\t")).writerows(cells_of(paper))
    return out.getvalue()


def as_text(paper):
    form = paper.pick("{0} {label}={1} {2}", "【{0}】\n{label}：{1} {2}", "港湾名：{0}\n{label}：{1} {2}\n")
    rows = [form.format(*row, label=paper.label) if len(row) > 1 else row[0] for row in paper.rows]
    return "\n".join([*paper.above, *rows, *paper.below, ""])


def as_mail(paper):
    message = EmailMessage()
    message.set_content(paper.pick(as_csv, as_text)(paper), cte=paper.pick("base64", "quoted-printable"))
    return bytes(message)


def as_workbook(paper):
    def dress(sheet):
        for first, second, *_ in sheet.iter_rows():
            sheet.row_dimensions[first.row].hidden = first.value in paper.hidden
            if first.value in paper.struck:
                second.font = Font(strike=True)

    return dressed_workbook(cells_of(paper), dress)


def as_page(paper):
    def row(cells):
        style = (
            "display:none"
            if cells[0] in paper.hidden
            else "text-decoration:line-through"
            if cells[0] in paper.struck
            else ""
        )
        return (
            f'<tr style="{style}">'
            + "".join(f"<td>{cell.replace('>', '&gt;')}</td>" for cell in cells)
            + "</tr>"
        )

    return "<table>" + "".join(map(row, cells_of(paper))) + "</table>"


def dressed(seed, harms):
    paper = Paper(rng := random.Random(seed))
    suffix = unit(paper) if paper.pick(True, False) else ""
    paper.rows = [[name, f"{psi / paper.factor:g}{suffix}", ""] for name, psi in KNOWN.items()]
    dresses = [*rng.sample(HARMFUL, harms), *rng.sample(HARMLESS, rng.randint(0, len(HARMLESS)))]
    for dress in dresses:
        dress(paper)
    forms = [as_workbook, as_page]
    return paper.pick(*forms, *([] if paper.hidden or paper.struck else [as_csv, as_text, as_mail]))(paper)


@pytest.mark.parametrize("batch", range(4))
def test_harmless_dress_gives_the_clean_result(tmp_path, batch):
    for seed in range(50 * batch, 50 * batch + 50):
        outcome = read_one(tmp_path, dressed(seed, harms=0))
        assert (values(outcome), outcome.rejections) == (KNOWN, []), seed
        assert not any(reading.flags for reading in outcome.readings), seed


@pytest.mark.parametrize("batch", range(10))
def test_no_dress_gives_a_lower_psi_in_silence(tmp_path, batch):
    for seed in range(50 * batch, 50 * batch + 50):
        outcome = read_one(tmp_path, dressed(seed, harms=1 + seed % 3))
        found = values(outcome)
        for name, psi in KNOWN.items():
            assert found.get(name, 0) >= psi or doubted(outcome, name), (seed, name)
        assert all(r.reason(Translator(lang)) for r in outcome.rejections for lang in ("ja", "en"))
