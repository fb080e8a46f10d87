"""Invented mails, saved as .eml and as .msg."""

import struct
from datetime import UTC, datetime
from email.message import EmailMessage

import pytest

from portquake.records import JST, Flag
from tests.helpers import causes
from tests.readers.tables import compound_file, doubted, read_one, values
from tests.synthetic import jma, workbook, zipped

TEXT = "各位\n\n12月31日23時58分の地震\n金沢港 PSI=9\n七尾港 PSI=90\n"
TABLE = "港湾名,PSI値\n金沢港,0.09\n七尾港,0.9\n"
BOTH = {"金沢港": 9, "七尾港": 90}
ORIGIN = datetime(2029, 12, 31, 23, 58, tzinfo=JST)


def mail(text, subject="PSI値速報", attached=(), **how):
    message = EmailMessage()
    message["From"], message["Subject"] = "a@example.invalid", subject
    message["Date"] = "Tue, 01 Jan 2030 00:10:00 +0900"
    message.set_content(text, **how)
    for name, content in dict(attached).items():
        message.add_attachment(content, "application", "octet-stream", filename=name)
    return message


@pytest.mark.parametrize(
    ("charset", "cte"),
    [
        ("utf-8", "base64"),
        ("utf-8", "quoted-printable"),
        ("iso-2022-jp", "7bit"),
        ("shift_jis", "8bit"),
        ("euc-jp", "base64"),
    ],
)
def test_a_mail_in_any_encoding_takes_the_year_from_its_date(read, charset, cte):
    outcome = read({"a.eml": bytes(mail(TEXT, charset=charset, cte=cte))})
    assert (values(outcome), outcome.rejections) == (BOTH, [])
    assert {(r.site.origin.time, r.flags) for r in outcome.readings} == {(ORIGIN, frozenset())}


def test_windows_characters_under_a_narrower_charset(read):
    head = b"MIME-Version: 1.0\nContent-Type: text/plain; charset=shift_jis\n\n"
    assert values(read({"a": head + "①金沢港 PSI=9\n②七尾港 PSI=90\n".encode("cp932")})) == BOTH


@pytest.mark.parametrize("table", [TABLE.encode("cp932"), workbook(s=[r.split(",") for r in TABLE.split()])])
def test_what_the_mail_says_covers_its_attachment(read, table):
    message = mail(
        "添付のとおりです。単位はm/s^0.5です。\n",
        "12月31日23時58分の地震",
        {"表": table, "logo.png": b"\x89PNG"},
    )
    outcome = read({"a.eml": bytes(message)})
    assert (values(outcome), outcome.rejections) == (BOTH, [])
    assert {r.site.origin.time for r in outcome.readings} == {ORIGIN}


def test_a_correction_in_the_text_puts_the_attachments_port_in_doubt(read):
    outcome = read({"a": bytes(mail("七尾港は90の誤りです。\n", attached={"a.csv": TABLE.encode()}))})
    assert (doubted(outcome, "七尾港"), doubted(outcome, "金沢港")) == (True, False)


def test_the_text_and_every_attachment_are_read_or_named(read):
    attached = {
        "a.csv": "港湾名,PSI値\n輪島港,120\n".encode(),
        "b.csv": "対象,PSI値\n飯田港,130\n".encode(),
        "c.zip": zipped({"d.csv": "港湾名,PSI値\n穴水港,70\n".encode()}),
        "e.pdf": b"%PDF-1.7\n\0\1\2",
    }
    outcome = read({"a": bytes(mail(TEXT, attached=attached))})
    assert values(outcome) == BOTH | {"輪島港": 120, "穴水港": 70}
    assert sorted(r.file.rpartition("/")[2] for r in outcome.rejections) == ["b.csv", "e.pdf"]
    assert doubted(outcome, "飯田港")


def test_a_mail_that_only_covers_a_waveform_is_no_rejection(read):
    outcome = read({"a": bytes(mail("波形を送ります。\n", attached={"w.csv": jma(10)}))})
    assert (len(outcome.readings), outcome.rejections) == (1, [])


def test_a_forwarded_mail_and_a_drills_subject(read):
    outer = mail("転送します。\n", "【訓練】転送")
    outer.add_attachment(mail(TEXT))
    outcome = read({"a": bytes(outer)})
    assert values(outcome) == BOTH
    assert all(Flag.DRILL in reading.flags for reading in outcome.readings)


def test_what_the_html_copy_strikes_through_is_not_read_from_the_plain_one(read):
    message = mail("金沢港 PSI=20\n七尾港 PSI=9\n")
    message.add_alternative("<div>金沢港 PSI=20<br><s>七尾港 PSI=9</s></div>", subtype="html")
    outcome = read({"a": bytes(message)})
    assert (values(outcome), doubted(outcome, "七尾港"), doubted(outcome, "金沢港")) == (
        {"金沢港": 20},
        True,
        False,
    )


def test_a_cut_mail_is_refused(tmp_path):
    whole = bytes(mail("添付のとおり\n", attached={"a.csv": "港湾名,PSI値\n七尾港,90.55\n".encode()}))
    outcome = read_one(tmp_path, whole[: whole.rindex(b"\n\n--") - 8])
    assert (outcome.readings, causes(outcome.rejections)) == ([], [(None, "bad_mail")])


def test_an_outlook_message_with_an_attachment(read):
    since_1601 = datetime(2029, 12, 31, 15, 10, tzinfo=UTC) - datetime(1601, 1, 1, tzinfo=UTC)
    submitted = struct.pack("<IIQ", 0x00390040, 6, int(since_1601.total_seconds()) * 10**7)
    attachment = "__attach_version1.0_#00000000"
    message = compound_file(
        {
            ("__properties_version1.0",): bytes(32) + submitted,
            ("__substg1.0_0037001F",): "PSI値速報".encode("utf-16-le"),
            ("__substg1.0_1000001F",): TEXT.replace("\n", "\r\n").encode("utf-16-le"),
            (attachment, "__substg1.0_3707001F"): "表.csv".encode("utf-16-le"),
            (attachment, "__substg1.0_37010102"): "港湾名,PSI値\n輪島港,120\n".encode("cp932"),
        }
    )
    outcome = read({"a.msg": message})
    assert (values(outcome), outcome.rejections) == (BOTH | {"輪島港": 120}, [])
    assert {r.site.origin.time for r in outcome.readings} == {ORIGIN}
