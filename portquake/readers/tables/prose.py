"""Tell a greeting, a signature or a plain title from a line that may bear on the values."""

import re

from portquake.readers.tables.remarks import MARK, without_units

PREFECTURE = (
    "北海道|東京都|京都府|大阪府|(?:青森|岩手|宮城|秋田|山形|福島|茨城|栃木|群馬|埼玉|千葉|神奈川|新潟|富山|石川|福井|山梨|長野"
    "|岐阜|静岡|愛知|三重|滋賀|兵庫|奈良|和歌山|鳥取|島根|岡山|広島|山口|徳島|香川|愛媛|高知|福岡|佐賀|長崎|熊本|大分|宮崎|鹿児島|沖縄)県"
)
# A port or a station, as far as its spelling tells.
NAME = re.compile(
    r"(?:むつ|[一-龥ァ-ヶー々]){1,12}(?<![各全当同空本他両都の])(?<!対象|主要|管内|重要|地方|被災|該当)港(?![湾町別名内外])"
    r"|[一-龥ァ-ヶー]{1,12}-[A-Z][A-Z\d]{0,2}\b|\b[A-Z]{3}[H\d]\d\d\b|\bJP[A-Z]{3}\b|\bPort of [A-Z]\w+"
)
THRESHOLD = re.compile(
    r"基準|閾値|しきい値|目安|凡例|(?:通知|配信|抽出)条件|threshold|criteri|legend", re.IGNORECASE
)
ABOUT_VALUES = re.compile(
    r"値|psi|データ|記録|観測|[強地]震計|この表|上記|下記|values?|figures?|records?|readings?", re.I
)

_OFFICE = re.compile(
    r"[一-龥ァ-ヶー・]{0,24}(?:事務所|整備局|開発局|事務局|港湾局|研究所|組合|センター|株式会社|庁舎|ビル|(?<![一全内外])[課係室部](?![一-龥]))"
)
_CONTACT = re.compile(
    r"(?<![\w.+-])[\w.+-]+@[a-z\d.-]+|https?://[!-~]+|〒 ?\d{3}-?\d{4}|(?:\+81|\(?\b0)[\d()\- ]{8,}\d"
    r"|(?:tel|fax|phone|ext|電話|携帯|内線|直通|代表)[\s.:)]*[\d(][\d()\- ]*"
    r"|[市区町村郡][^\s,\d]{0,12} ?\d+(?:-\d+|丁目\d*|番地?\d*|号)+|\b\d+-\d+-\d+\b|\b\d{3}-\d{4}\b"
    r"|\b\d\d?F\b",
    re.IGNORECASE,
)
_COURTESY = re.compile(
    r"各位|[様殿]$|御中|お世話|お疲れ|お願い|よろしく|宜しく|^以上[。.です]*$|^記$|担当|問い?合わ?せ|連絡先|^(?:dear|hello|hi|best|kind"
    r"|regards|thanks?|sincerely)\b|^(?:from|to|cc|sent|date|subject|e-?mail|差出人|宛先|件名|送信日時) ?:",
    re.IGNORECASE,
)
# Said of every mail and table alike, so of none of its values.
_SMALL_PRINT = re.compile(
    r"(?:変更|修正|訂正|更新|変わる|異なる)[^。]{0,8}(?:場合|こと|可能性)[がも](?:あ|ござ)|誤(?:って|送信|配信)|心当たり|ご参考"
    r"|参考(?:まで|に|:|資料|文献)|欠測[はを]|は欠測を|[-*×」] ?[:は] ?欠測"
    r"|余震(?:に|が続|の(?:おそれ|恐れ))|subject to (?:change|revision)"
    r"|may be (?:revised|corrected)|intended recipient"
)
_COUNTED = re.compile(
    r"(?:震度|intensity|表|図|別紙|別添|様式|資料|その|番号|[点件湾港]数|コード|\b(?:no|id|ver|rev|table|page|report|sheet|p))"
    r"[\s.:#,はが]*\d[\d.\-/]*[強弱+]?|\(\d\d?/\d\d?\)|^\W*\d\d?[.)] ?(?=\D)|^- ?\d+ ?-$",
    re.IGNORECASE,
)
_LIMIT = re.compile(
    r"(?:(?<=値)|(?<=psi))[\sがはの:]*[\d.]{1,8} ?(?:以上|以下|未満|を?超)"
    r"|[\d.]{1,8} ?(?:以上|以下|未満|を?超え?[たる]?)(?=[のでをはがと:])"
    r"|[\d.]{1,8} ?[~〜] ?[\d.]{1,8}(?=[:は])|(?:above|over|exceed\w*|below|under) [\d.]{1,8}"
    r"|psi ?[<>≧≥≦≤]=? ?[\d.]{1,8}"
)
# A number that counts something, as in 3港 or 第2報, is no reading.
_FREE_NUMBER = re.compile(
    r"(?<![a-z\d.#第])(?<![a-z]-)\d+(?:\.\d+)?(?![\d.]\d|\d)"
    r"(?:(?= ?(?:以[上下]|未満|超|程度|前後|訂正|修正|[cm]?m ?/ ?[s√]|(?:at|in|for|and|not)\b))"
    r"|(?! ?[a-z]|[一-龥ァ-ヶ%]|[かつ]))"
)
_LABEL = re.compile(r"(?<![a-z])(?:psi|ns|ew|ud)(?=\d)")
_SENTENCE = re.compile(r"[。!?]|です|ます|ません|ました|でした|ください|\w \w+ \w+ \w+\.$")
_HEADING_MARKS = "【】[]<>《》〈〉「」()■□●○◎◆◇▼▽★☆・#*=-:─━ "


def is_courtesy(text: str) -> bool:
    """Say whether a line greets or signs."""
    return bool(_COURTESY.search(text) or _CONTACT.search(text) or _OFFICE.search(text))


def is_sentence(text: str) -> bool:
    return bool(_SENTENCE.search(text))


def is_footnote(text: str) -> bool:
    return bool(MARK.match(text) or re.match(r"備考|注[記意釈]|notes?\b", text, re.IGNORECASE))


def bare(heading: str) -> str:
    """Return a heading without its number, bullets and brackets.

    >>> bare("■ 1. 【石川県】"), bare("【小木港(石川県)】")
    ('石川県', '小木港(石川県)')
    """
    words = re.sub(r"^\W*\d\d?(?:[.)] ?(?=\D)|(?=[一-龥]{2,}港))", "", heading).strip(_HEADING_MARKS)
    return f"{words})" if words.count("(") > words.count(")") else words


def substance(text: str) -> str:
    """Return a line without addresses, offices and small print."""
    text = _OFFICE.sub(" ", _CONTACT.sub(" ", text))
    parts = re.split(r"(?<=。)|(?<=\. )", text)
    return "".join(part for part in parts if NAME.search(part) or not _SMALL_PRINT.search(part.lower()))


def has_free_number(text: str) -> bool:
    """Say whether some words hold a number that could be a reading.

    >>> has_free_number("七尾は90でした"), has_free_number("第2報 3港 震度5強")
    (True, False)
    """
    if not re.search(r"\d", text):
        return False
    words = _COUNTED.sub(" ", without_units(text))
    if mark := MARK.match(words):
        words = words[mark.end() :]
    if not NAME.search(text):
        words = "" if THRESHOLD.search(words) else _LIMIT.sub(" ", words)
    return bool(_FREE_NUMBER.search(_LABEL.sub(" ", re.sub(r"[※注^]\d(?![\d.])", " ", words))))
