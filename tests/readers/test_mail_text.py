"""Invented mails and annotated tables: what is understood, what is harmless and what leaves a port in doubt."""

import pytest

from portquake.records import UNDERSTATING, Flag
from tests.readers.tables import doubted, read_one, values

OPENING = """関係各位

いつもお世話になっております。北陸地方整備局 港湾空港防災・危機管理課の山田です。
管内の港湾で観測されたPSI値を、下記のとおりお知らせします（第2報）。
PSI値が10以上の港は、点検をお願いします。

記
"""
CLOSING = """
※PSI値は速報値であり、今後修正される場合があります。
※欠測は「-」で表示しています。
※本メールは自動配信です。お心当たりのない場合は削除してください。
被害状況は現在確認中です。今後の余震に注意してください。次回の配信は17:00を予定しています。

以上、よろしくお願いいたします。
--
国土交通省 北陸地方整備局
金沢港湾・空港整備事務所 工務課 山田 太郎
〒920-0331 石川県金沢市大野町4-2-1 2F
TEL 076-000-0000（内線 123） FAX：076-000-0001
E-mail: yamada-t2@example.invalid
https://www.example.invalid/psi/2030/index.html
"""
LISTS = [
    "港湾名,PSI値\n金沢港,9\n七尾港,90",
    "港湾名　PSI値\n金沢港　9\n七尾港　90",
    "港湾名 PSI値\n・金沢港 9\n・七尾港 90 cm/s^0.5",
    "港湾名\tPSI値\t備考\n金沢港\t9\t異常なし\n七尾港\t90\t3号岸壁を点検予定",
    "金沢港 PSI=9\n七尾港 PSI=90",
    "金沢港 PSI=9 七尾港 PSI=90",
    "金沢港(PSI 9)、七尾港(PSI 90)",
    "1. 金沢港：PSI値 9\n2. 七尾港：PSI値 90",
    "①金沢港 PSI値9\n②七尾港 PSI値90",
    "金沢港のPSI値は9でした。七尾港のPSI値は90でした。",
    "・金沢港：9\n・七尾港：90",
    "金沢港 9、七尾港 90",
    "■金沢港\n　PSI値：9\n■七尾港\n　PSI値：90",
    "金沢港\n最大加速度：50gal\nPSI値：9\n\n七尾港\n最大加速度：400 gal\nPSI値：90 cm/s^0.5",
    "【港湾名】金沢港\n【PSI値】9\n【港湾名】七尾港\n【PSI値】90",
    "港湾名：金沢港\n計測震度：3.1\nPSI値：9\n港湾名：七尾港\n計測震度：5.9\nPSI値：90",
    "金沢港 PSI NS=9 EW=2 UD=30\n七尾港 PSI NS=4 EW=90 UD=200",
    "金沢港 PSI値 南北9 東西2\n七尾港 PSI値 南北:4、東西:90",
    "金沢港 PSI(NS)=9 PSI(EW)=2\n七尾港 PSI(NS)=4, PSI(EW)=90",
    "金沢港 PSI=9 (NS 9, EW 2)\n七尾港 PSI=90（南北4、東西90）",
    "金沢港 PSI値(NS:9 EW:2)\n七尾港 PSI値(NS:4 EW:90)",
    "金沢港 最大加速度 NS=50 EW=40 PSI NS=9 EW=2\n七尾港 最大加速度 NS=50 EW=400 PSI NS=4 EW=90",
    "【金沢港】\nPSI値\n 南北：9\n 東西：2\n【七尾港】\nPSI値\n 南北：4\n 東西：90",
    "金沢港 PSI=0.09 m/s^0.5\n七尾港 PSI(m/s^0.5)=0.9",
    "単位：m/s^0.5\n金沢港 PSI=0.09\n七尾港 PSI=0.9",
    "通知基準：PSI値 10\n金沢港 PSI=9\n七尾港 PSI=90",
    "港湾名,PSI値\n金沢港,0.09\n七尾港,0.9\n注）単位はm/s^0.5です。",
    "港湾名,PSI値,単位\n金沢港,9,cm/s^0.5\n七尾港,0.9,m/s^0.5",
    "港湾名,PSI値\n単位,m/s^0.5\n金沢港,0.09\n七尾港,0.9",
    "港湾名,PSI値,,単位：m/s^0.5\n金沢港,0.09\n七尾港,0.9",
    "港湾名 PSI値\n石川県 金沢港 9\n石川県 七尾港 90",
    "港湾名,PSI値,設置深度(m),判定,備考\n金沢港,9,0,不要,金沢港は異常なし\n七尾港,90,0,要確認,岸壁は調査中",
    ",PSI値,,最大加速度,\n港湾名,NS,EW,NS,EW\n金沢港,9,2,50,40\n七尾港,4,90,50,400",
    "【港湾名】　【PSI値】\n金沢港　９\n七尾港　９０",
    "# Exported: 2030-05-02\n港湾名,PSI値\n金沢港,9\n七尾港,90",
    "金沢港 震度4 PSI 9\n七尾港 震度6強 PSI 90",
    "港湾名,成分,PSI値\n金沢港,NS,9\n〃,EW,2\n〃,UD,30\n七尾港,南北,4\n同上,東西,90",
    "港湾名,PSI値(地中),PSI値(地表)\n金沢港,1,9\n七尾港,5,90",
    "港湾名,地中,,地表,\n,PSI値,最大加速度,PSI値,最大加速度\n金沢港,1,10,9,50\n七尾港,5,40,90,400",
    "港湾名,PSI値,,,\n,地中,,地表,\n,NS,EW,NS,EW\n金沢港,1,1,9,2\n七尾港,5,5,4,90",
    "港湾名,PSI値\n【北陸地方整備局管内】\n金沢港,9\n【重要港湾】\n七尾港,90",
    "地表の水平2成分のうち大きい方（上下成分は除く）\n港湾名,PSI値\n金沢港,9\n七尾港,90",
    "No,港湾名,PSI値,震央距離(km),,No,港湾名,PSI値,震央距離(km)\n1,金沢港,9,110,,2,七尾港,90,50",
]


@pytest.mark.parametrize("text", LISTS)
def test_an_ordinary_mail_is_read_whole_and_raises_no_doubt(read, text):
    outcome = read({"a": OPENING + text + "\n" + CLOSING})
    assert (values(outcome), outcome.rejections) == ({"金沢港": 9, "七尾港": 90}, [])
    assert not any(reading.flags for reading in outcome.readings)


def test_an_ordinary_mail_in_english(read):
    text = (
        "From: Desk <desk@example.invalid>\nDate: Wed, 01 May 2030 10:10:00 +0900\nSubject: PSI report No. 2\n\n"
        "Dear all,\n\nHere are the PSI values for 2 ports.\n\nport,psi\nKanazawa,9\nNanao,90\n\n"
        "Best regards,\nTaro Yamada, Port Bureau\nTel: +81-76-000-0000\n"
    )
    outcome = read({"a": text})
    assert (values(outcome), outcome.rejections) == ({"Kanazawa": 9, "Nanao": 90}, [])
    assert not any(reading.flags or reading.site.origin for reading in outcome.readings)


TABLE = "港湾名,PSI値\n金沢港,20\n七尾港,9\n"
TEXT = "金沢港 PSI=20\n七尾港 PSI=9\n"


@pytest.mark.parametrize("base", [TABLE, TEXT])
@pytest.mark.parametrize(
    "line",
    [
        "※七尾港は90の誤りでした。",
        "七尾は90です",
        "※七尾港 九十",
        "訂正：七尾港 90",
        "七尾港は地中の値です。",
        "七尾港の強震計は故障しています",
        "七尾港は記録が途中で切れています。",
        "追伸 七尾港 9→90",
        "七尾港 PSI=9 ではなく 90",
    ],
)
def test_a_line_about_one_port_leaves_that_port_in_doubt_and_no_other(read, base, line):
    outcome = read({"a": f"{base}\n{line}\n"})
    assert doubted(outcome, "七尾港")
    assert not doubted(outcome, "金沢港")
    assert values(outcome)["金沢港"] == 20


@pytest.mark.parametrize("base", [TABLE, TEXT])
@pytest.mark.parametrize("form", ["{line}\n{base}", "{base}\n{line}\n"])
@pytest.mark.parametrize(
    "line",
    [
        "（×10）",
        "単位：尺",
        "単位：m",
        "※値は1/10で表示",
        "値は十分の一にしてあります。",
        "地中",
        "※いずれも地中観測の値です。",
        "上下成分",
        "南北成分のみ",
        "工学的基盤での値",
        "推定値",
        "この表は使用しないでください。",
        "前回の値",
        "常用対数",
        "※PSI値は独自の方法で求めています。",
        "金沢港以外は地中の値です。",
        "SMAC相当",
        "All values are from borehole sensors.",
    ],
)
def test_a_title_or_a_footnote_that_may_change_every_value(read, base, form, line):
    assert doubted(read({"a": form.format(base=base, line=line)}), "七尾港")


@pytest.mark.parametrize(
    "text",
    [
        *(
            f"港湾名,PSI値,備考\n金沢港,20,\n七尾港,9,{note}"
            for note in ("地中", "90に訂正", "EWは90", "機器故障", "参考値", "上下動")
        ),
        *(
            f"港湾名,PSI値\n金沢港,20\n七尾港,{cell}"
            for cell in (
                "9→90",
                "9(90)",
                "9/90",
                "9 90",
                "9O",
                "9以上",
                ">9",
                "9(地中)",
                "9(NS)",
                "9(旧)",
                "9※",
                "9gal",
            )
        ),
        *(
            f"港湾名,PSI値\n金沢港,20\n{heading}\n七尾港,9"
            for heading in ("【地中】", "地中", "【参考】", "別系統", "港湾名,震度", "(以下は×10)")
        ),
        *(
            f"港湾名,PSI値,{label}\n金沢港,20,\n七尾港,9,90"
            for label in ("訂正後", "PSI値2", "倍率", "EW", "")
        ),
        *(
            f"金沢港 PSI=20\n七尾港 {rest}"
            for rest in (
                "PSI=9 90",
                "PSI=9/90",
                "PSI=9,90,5",
                "PSI=9 PSI=90",
                "PSI=9 上下成分",
                "PSI NS=9",
                "PSI=9 地中",
                "PSI=9O",
                "90",
                "PSI=欠測",
                "PSI(UD)=9",
            )
        ),
        "港湾名,PSI値,設置深度(m)\n金沢港,20,0\n七尾港,9,30",
        "港湾名,PSI値,地中\n金沢港,20,\n七尾港,9,○",
        "港湾名,PSI値,有効\n金沢港,20,○\n七尾港,9,×",
        "港湾名,PSI値,状態\n金沢港,20,正常\n七尾港,9,欠測",
        "港湾名,PSI値\n金沢港,0.2 m/s^0.5\n七尾港,0.9",
        "金沢港 PSI=20\n七尾港 上下PSI=9",
        "金沢港 PSI=20\n【七尾港】\nPSI値：9→90",
        "PSI値\n金沢港 20\n七尾港 9 90",
        "港湾名,PSI値,区分\n金沢港,20,地表\n七尾港,9,地中",
        "港湾名,PSI値\n金沢港,20\n七尾港(地中),9",
        "港湾名,PSI値\n金沢港,20\n七尾港,9※1\n※1 観測開始直後のもの",
        "港湾名,PSI値\n金沢港,20\n七尾港*,9\n* 地中",
        "港湾名,PSI値\n金沢港,20\n七尾港,9\n,90",
        "港湾名,PSI値\n金沢港,20\n七尾港,",
        "港湾名,PSI値,最大加速度\n金沢港,20,100\n七尾港,9,振り切れ",
    ],
)
def test_what_is_in_or_over_one_row_leaves_that_port_in_doubt_and_no_other(read, text):
    outcome = read({"a": text + "\n"})
    assert doubted(outcome, "七尾港")
    assert not doubted(outcome, "金沢港")
    assert values(outcome)["金沢港"] == 20


@pytest.mark.parametrize(
    "text",
    [
        *(
            f"港湾名,{label}\n七尾港,9"
            for label in (
                "PSI値(×10)",
                "PSI値(gal)",
                "PSI値(推定)",
                "PSI値(鉛直)",
                "PSI(Z)",
                "地中PSI値",
                "PSI値※",
                "PSI値(m/s^3)",
                "PSI値(m)",
            )
        ),
        "七尾港 PSI=9\nPSI=90",
        "七尾港 PSI=9\n→90",
        "港湾名,PSI値,備考\n金沢港,0.2,単位はm/s^0.5\n七尾港,0.9,",
        "七尾港 PSI NS=0.9 EW=0.05 (m/s^0.5)",
        "PSI in SI units\nport,psi\n七尾港,0.9",
        "港湾名,PSI値,\n,速報,確定\n七尾港,9,90",
        "港湾名,PSI値,\n,1/1,1/2\n七尾港,9,90",
        "単位：m/s^0.5\n港湾名,PSI値(cm/s^0.5)\n七尾港,0.9",
        "PSI値：90\n観測地点：七尾港\nPSI値：3\n観測地点：金沢港",
        "港湾名 PSI値 最大加速度\n金沢港 20 100\n港湾名 最大加速度 PSI値\n七尾港 9 90",
    ],
)
def test_a_heading_that_is_not_plain_never_gives_a_low_value_in_silence(tmp_path, text):
    assert doubted(read_one(tmp_path, text + "\n"), "七尾港")


def test_a_footnote_is_about_the_cells_that_point_to_it(read):
    outcome = read({"a": "港湾名,PSI値\n金沢港,20※1\n七尾港,9²\n輪島港,5\n※1 速報値\n※2 地中\n"})
    found = [(r.psi, r.site.sensor, r.flags & UNDERSTATING) for r in outcome.readings]
    assert (found, outcome.rejections) == (
        [(20, "surface", set()), (9, "borehole", set()), (5, "surface", set())],
        [],
    )


@pytest.mark.parametrize(
    ("text", "ports"),
    [
        ("港湾名,PSI値\n【高知県】\n清水港,3\n佐賀県,\n鹿島港,2", ["高知県 清水港", "佐賀県 鹿島港"]),
        ("高知県 PSI値一覧\n港湾名,PSI値\n清水港,3", ["高知県 清水港"]),
        ("都道府県,港湾名,PSI値\n高知県,高知港,4\n,清水港,3", ["高知県 高知港", "高知県 清水港"]),
        ("■高知県\n清水港 PSI=3\n■静岡県\n清水港 PSI=5", ["高知県 清水港", "静岡県 清水港"]),
        ("都道府県：高知県\n港湾名：清水港\nPSI値：3", ["高知県 清水港"]),
        (
            "港湾名,港区,PSI値\n茨城港,日立港区,4\n,常陸那珂港区,95",
            ["茨城港 日立港区", "茨城港 常陸那珂港区"],
        ),
        (
            "観測地点,PSI値\n【伏木富山港】\n伏木,8\n新湊,95\n【その他】\n金沢-C,5",
            ["伏木富山港", "伏木富山港", ""],
        ),
        ("震源地：石川県能登地方\n港湾名,PSI値\n新潟港,3", ["新潟港"]),
    ],
)
def test_a_prefecture_and_a_district_become_part_of_the_name(read, text, ports):
    outcome = read({"a": text + "\n"})
    assert ([reading.port for reading in outcome.readings], outcome.rejections) == (ports, [])


@pytest.mark.parametrize("title", ["【訓練】PSI値速報", "これは訓練です。"])
def test_a_drills_mail_is_marked(read, title):
    assert all(Flag.DRILL in reading.flags for reading in read({"a": f"{title}\n{TABLE}"}).readings)
    assert not read({"a": f"これは訓練ではありません。\n{TABLE}"}).readings[0].flags
