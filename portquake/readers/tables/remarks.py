"""What words beside a value say of it, wherever they stand: in a title, a heading, a column or a bracket."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from portquake.readers import units
from portquake.readers.units import Mention
from portquake.records import Sensor

Direction = Literal["ns", "ew", "ud"]


def _words(pattern: str) -> re.Pattern[str]:
    """Compile some words, of which those in Latin letters must stand whole."""
    return re.compile(rf"(?:(?<![a-z])|(?![a-z]))(?:{pattern})(?:(?![a-z])|(?<![a-z]))", re.IGNORECASE)


NS, EW, UD = "n-?s|南北", "e-?w|東西", "u-?d|上下|鉛直|垂直|vertical"
MARK = re.compile(r"[※*†‡]+ ?\d?(?![\d.])|[※*†‡]+|\(?注 ?\d?\)|注 ?\d|注(?=[: ]|$)|\^\d\d?\)?|\(\d\)")

_SENSORS: dict[Sensor, re.Pattern[str]] = {
    "borehole": _words(
        r"地中|地下|孔[内中底]|ボアホール|bore ?hole|down-?hole|underground|g\.?l\.? ?- ?0?[1-9][\d.]* ?m?"
    ),
    "surface": _words(
        r"地表面?|地上|(?:ground )?surface|free[ -]?field|g\.?l\.? ?[-+±]? ?0(?:\.0+)? ?m?(?![\d.])"
    ),
}
_DIRECTIONS: dict[Direction, re.Pattern[str]] = {
    "ns": _words(NS),
    "ew": _words(EW),
    "ud": _words(rf"(?:{UD})(?!水道)|^[zv]$|z(?=成分|方向|軸)"),
}
_PROVISIONAL = _words("暫定|速報|概算|概数|provisional|preliminary|approx(?:imate)?")
_SMAC = _words(r"smac(?:-?b2)?(?:相当| equivalent)?")
_DRILL = re.compile(r"(?:^|[【\[(<*★ ])(?:訓練|DRILL)(?:用|報|メール)?(?:$|[】\])>*★ :])|これは訓練です")
# A sentence that says what is left out says nothing of what is there.
_DENIED = re.compile(
    r"除[くいき外]|含[まみめ][なまず]|対象外|用い[なまず]|使[わい][なまず]|exclud|not (includ|used)|without"
)
_PLAIN = _words(
    r"水平動?|最大|合成|ベクトル|[2二両]成分|成分|方向|大きい(?:方|ほう)|確定|観測|実測|計測|測定|速度の?|psi|値|単位|今回"
    r"|horizontal|max(?:imum)?|larger|of|the|two|and|components?|values?|observed|measured|final|units?|in"
    r"|の?うち|[のはと動計]|です|[^\w%?\ufffd]|_"
)

# These change a value's meaning wherever they stand.
_ALTERS = _words(
    r"訂正|正しくは|誤り|誤記|誤報|間違|差し?替|取り?消|撤回|無効|対数|常用|[\d十百千]倍|[\d十百千]分の[\d一]|基盤|構造物|屋上"
    r"|(?:桟橋|岸壁|建物|橋脚?)上|振り?切|飽和|過小|下限|少なくとも|[1一片]成分|(?<![a-z])si値"
    r"|正規化|[×÷] ?\d|~~[^~]|si ?(?:units?|単位)|mks"
    r"|correct(?:ion|ed)s?|should (?:be|read)|withdrawn|log(?:10|arithm)?|bedrock|clipped|saturated|at least"
)
# These do so only where they are said of the values: a mail may use them of anything.
_MAY_ALTER = _words(
    r"修正|変更|削除|前回|過去|昨年|以前|別の地震|余震|前震|想定|(?<!被害)(?:推定|推計|予測)|試算|換算|補正前|参考|平均|最小|比率|差分"
    r"|故障|不具合|不調|不良|異常(?!な|は?あり?ませ)|欠測|欠損|欠落|途中|途切|停電|[確再]認中|要確認|調査中|精査|再計算|未(?:確認|受信|着|回収|集計)"
    r"|使(?:用し|わ)ない|破棄|再送|一部|実際|誤|[→⇒]|estimated?|predicted|simulated|scenario|previous|aftershock|revised|fault[y]|failure|partial"
    r"|incomplete|missing|wrong|mean|average|minimum|unreliable"
)


@dataclass(frozen=True)
class Remark:
    """``rest`` is what is left of the words once all that is known has been taken out."""

    units: tuple[Mention, ...] = ()
    sensors: frozenset[Sensor] = frozenset()
    direction: Direction | None = None
    marks: tuple[str, ...] = ()
    is_provisional: bool = False
    is_smac: bool = False
    is_drill: bool = False
    alters: bool = False
    may_alter: bool = False
    rest: str = ""

    @property
    def sensor(self) -> Sensor | None:
        return next(iter(self.sensors)) if len(self.sensors) == 1 else None

    @property
    def qualifies(self) -> bool:
        """Say whether the values are other than they would be taken for without it."""
        return bool("borehole" in self.sensors or self.direction or self.is_smac or self.units)


@lru_cache(maxsize=4096)
def remark_of(text: str) -> Remark:
    """Return what some tidied words say.

    >>> remark = remark_of("地中, 南北成分 (単位: m/s^0.5)")
    >>> remark.sensor, remark.direction, remark.units[0].unit.factor, remark.rest
    ('borehole', 'ns', 100.0, '')
    """
    if unit := units.parse(text):
        return Remark((Mention(text, unit, is_declared=bool(re.search("単位|unit", text.lower()))),))
    mentions = units.mentions(text)
    rest = without_units(text)
    marks = tuple(mark_key(mark) for mark in MARK.findall(rest))
    stated = " ".join(part for part in re.split("[。;]", text) if not _DENIED.search(part))
    directions = [name for name, words in _DIRECTIONS.items() if words.search(stated)]
    is_whole = len(directions) != 1 or re.search("水平(?!.*[1一片]成分)|horizontal", stated, re.IGNORECASE)
    alters, may_alter = bool(_ALTERS.search(rest)), bool(_MAY_ALTER.search(rest))
    for words in (*_SENSORS.values(), *_DIRECTIONS.values(), _PROVISIONAL, _SMAC, MARK, _PLAIN):
        rest = words.sub(" ", rest)
    return Remark(
        units=tuple(mention for mention in mentions if not mention.is_amount),
        sensors=frozenset(name for name, words in _SENSORS.items() if words.search(stated)),
        direction=None if is_whole else directions[0],
        marks=marks,
        is_provisional=bool(_PROVISIONAL.search(text)),
        is_smac=bool(_SMAC.search(stated)),
        is_drill=bool(_DRILL.search(text)),
        alters=alters,
        may_alter=may_alter,
        rest=" ".join(rest.split()),
    )


def without_units(text: str) -> str:
    """Return a text in lower case without the units that it names. An amount, such as "400 gal", stays."""
    rest = text.lower()
    for mention in units.mentions(text):
        if not mention.is_amount:
            rest = rest.replace(mention.text, " ", 1)
    return rest


def mark_key(mark: str) -> str:
    """Return what a footnote's mark is known by: its number, so that ¹ finds ※1, or else its sign."""
    return re.sub(r"\D", "", mark) or re.sub(r"[*注]", "※", mark.strip("() "))
