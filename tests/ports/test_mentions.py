import pytest

from portquake import bundled
from portquake.ports.register import NO_PORT, Register

REGISTER = bundled.register()


def about(text, **assignments):
    return {port.code for port in Register(REGISTER.ports, REGISTER.sites, assignments).could_mean(text)}


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        ("先ほどの金沢港の値は誤りで、正しくは95です", "JPKNZ"),
        ("輪島港95、七尾港は欠測", "JPWJM JPNNO"),
        ("金沢と七尾で大きな揺れ", "JPKNZ JPNNO"),
        ("石巻は95、新湊は20", "JPSGM JPFTX"),
        ("金沢-C ??? 富山-O ???", "JPKNZ JPFTX"),
        ("小名浜事-O", "JPONA"),
        ("金　沢　港 約50?", "JPKNZ"),
        ("鹽竈港にて観測", "JPSGM"),
        ("ムツ小川原港で再計測中", "JPMUT"),
        ("かなざわ 95", "JPKNZ"),
        ("輪島市 95", "JPWJM"),
        ("PSI at Wajima and Sendai-Shiogama was high", "JPWJM JPSGM"),
        ("JPKNZ;P17-01;?", "JPKNZ P17-01"),
        # Names that mean several.
        ("小木港 100以上", "JPOGI JPOII"),
        ("京浜港は確認中", "JPTYO JPKWS JPYOK"),
        ("Sendai", "JPSGM JPSEN"),
        # Prefectures.
        ("石川県の小木港は100以上", "JPOII"),
        ("小木港（新潟県）は100以上", "JPOGI"),
        ("高知県,清水港,?", ""),
        ("高知県 清水港", ""),
        ("Shimizu (Kochi)", ""),
        ("土佐清水港 95", ""),
        ("青森県 横浜", ""),
        ("石川県 金沢港 95、八戸港 20", "JPKNZ JPHHE"),
        ("金沢港,石川県,八戸港,青森県", "JPKNZ JPHHE"),
        ("富山県 金沢港", "JPKNZ"),
        # One letter out.
        ("金択港 95", "JPKNZ"),
        ("本日、苫小枚港で95を観測", "JPTMK"),
        ("大舟渡 95", "JPOFT"),
        ("Kanazwa 95", "JPKNZ"),
        ("Wajmia", "JPWJM"),
        # Names of one letter, and names that are ordinary words.
        ("呉港は95", "JPKRE"),
        ("広島、呉、岩国", "JPHIJ JPKRE JPIWK"),
        ("呉は95", "JPKRE"),
        ("津 12", "JPMSA"),
        ("池田港で95", "P37-21"),
    ],
)
def test_the_ports_that_a_line_may_be_about(text, codes):
    assert about(text) == set(codes.split())


@pytest.mark.parametrize(
    "text",
    [
        "津波警報が発表されています",
        "大津波警報",
        "教えて呉れませんか",
        "呉服店の森の中で滝のような雨",
        "お世話になっております。山田です。",
        "災害対策本部より、本部へ連絡してください",
        "福島県沖を震源とする地震",
        "東京都と千葉県、大阪湾の沿岸",
        "北陸地方整備局 港湾空港部",
        "各港湾管理者 御中",
        "県境 港湾課",
        "広島空港は閉鎖",
        "港湾名,PSI値",
        "重要港湾",
        "相手港、被災港の一覧",
        "大阪湾",
        "観測点名",
        "2024/01/01 16:10 95.0",
        "Please see the attached table, and call us to be sure",
        "TST001",
        "",
    ],
)
def test_ordinary_words_are_about_no_port(text):
    assert about(text) == set()


def test_users_assignments_count():
    assert about("ISK003 の値は読めません", ISK003="JPWJM") == {"JPWJM"}
    assert about("ISK0031 ?", ISK003="JPWJM") == set()
    assert about("小木-G", 小木="JPOII") == {"JPOII"}
    assert about("横浜", 横浜=NO_PORT) == set()


def test_every_port_is_noticed_in_a_sentence():
    for port in REGISTER.ports:
        assert port in REGISTER.could_mean(f"なお{port.name_ja}の値は確認中です"), port.name_ja
        assert port in REGISTER.could_mean(f"{port.prefecture} {port.name_ja} PSI ??"), port.name_ja
