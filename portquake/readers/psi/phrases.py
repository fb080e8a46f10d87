"""The phrases in one line of running text: "label: value", and the names and remarks between them."""

import re
from dataclasses import dataclass

from portquake.readers.tables import prose
from portquake.readers.tables.grid import STRUCK
from portquake.readers.tables.remarks import EW, NS, UD, remark_of

NAME_FIELDS = ("station", "port", "district", "prefecture", "station_code")

_WORDS = {
    "station_code": "観測地?点コード|station (?:code|id)",
    "station": "観測地?点名?|観測局名?|地点名?|station(?: name)?|site",
    "port": "港湾名称?|港名|港湾(?! )|port(?: name)?(?= ?[:=])",
    "district": "地区名?|港区名?",
    "prefecture": "都道府県名?|prefecture",
    "sensor": "設置(?:位置|場所)|sensor",
    "lat": "緯度|lat(?:itude)?",
    "lon": "経度|lon(?:gitude)?",
}
_BRACKETS = r"(?: ?[(\[](?:[^()\[\]]|\([^()]*\))*[)\]])"
_DIRECTION = rf"(?:{NS}|{EW}|{UD})(?:成分|方向|動)?"
_NUMBER = r"\d+(?:[.,]\d+)*(?:e[-+]?\d+)?"
_UNIT = r"[cm]?m ?[/・*] ?[√s][*\-./\d^a-z⁄]*(?:\([-\d./]+\))?|gal|ガル"
_VALUE = (
    rf"(?:約|[<>≦≧≤≥]=?)? ?-?{_NUMBER}(?: ?[~〜] ?{_NUMBER})?(?: ?(?:{_UNIT}))?(?: ?(?:以上|以下"
    r"|未満|程度|超))?"
    rf"(?:[※*^]\d?)?(?:(?! ?\( ?(?:{_DIRECTION} ?[:=]? ?\d|psi|pga|最大加)){_BRACKETS})?"
    rf"|\({_NUMBER}\)|欠測|不明|-+(?![\d.])|n/a"
)
_TEXT = r"(?:(?! ?(?:psi|pga|速度|最大|計測震度)| \S+ ?[:=])[^,、;/])+"
_PHRASE = re.compile(
    r"(?:(?P<psi>(?:水平|最大|地表|地中){0,2}(?:速度の?)?(?<![a-z])psi(?:値| values?)?)"
    r"|(?P<pga>(?:水平)?(?:最大)?加速度|(?<![a-z])pga)|(?P<intensity>計測震度(?:相当値)?)"
    rf"|(?<![a-z])(?P<direction>{_DIRECTION}|水平(?:合成)?|合成))"
    rf"(?P<aside>(?:(?! ?\( ?(?:{_DIRECTION} ?[:=]? ?)?[\d.]+[ ,、)]){_BRACKETS})*)"
    rf"(?:[ :=はが】\]]*(?:is )?(?P<value>{_VALUE}))?"
    + "".join(
        rf"|(?<!\w)[【\[]?(?:{words})(?:[】\]] ?[:=]?| ?[:=]| ) ?(?P<{name}>{_TEXT})"
        for name, words in _WORDS.items()
    ),
    re.IGNORECASE,
)
_LISTED = re.compile(rf"([^\s:=,、]{{1,30}})[ :=・.]+({_VALUE})(?: ?[,、/;] ?| |$)", re.IGNORECASE)
_FILLER = re.compile(
    r"(?:最大)?震度 ?:? ?[0-7][強弱]?(?![\d.])|でした|です|で(?=[、 ]|$)|となりました"
    r"|を(?:観測|記録)しました|(?<!\w)(?:and|および|と)(?!\w)"
    r"|^[\s,、;/|。()]+"
)
_JOINT = re.compile(r"(?:の|では?|における|は|[,、;/|(])\W*$")


class UnplacedError(Exception):
    """A line has a number, or a port, that belongs to no field."""


@dataclass(frozen=True)
class Phrase:
    """``field`` is empty for a direction alone, which goes on from the label before it.

    ``before`` is the text since the last phrase, and ``aside`` what is said in brackets after the label.
    """

    before: str
    field: str
    value: str
    aside: str = ""

    @property
    def is_figure(self) -> bool:
        return self.field not in _WORDS


def phrases_in(text: str) -> tuple[list[Phrase], str]:
    """Return a line's phrases, and the text after the last.

    >>> phrases_in("金沢港 PSI(地表) NS=9")[0][1]
    Phrase(before=' ', field='', value='9', aside='(NS)')
    """
    found, end = [], 0
    for match in _PHRASE.finditer(text):
        before, end = text[end : match.start()], match.end()
        if (name := match.lastgroup) and name in _WORDS:
            found.append(Phrase(before, name, prose.bare(match[name])))
            continue
        field = next((name for name in ("psi", "pga", "intensity") if match[name]), "")
        said = match["direction"] or ("地中" if "地中" in (match["psi"] or "") else "")
        aside = f"({said}){match['aside']}" if said else match["aside"]
        # As in 上下PSI, a direction may come before its label.
        if field and found and not (found[-1].field or found[-1].value) and not before.strip(" の"):
            before, aside = found[-1].before, found.pop().aside + aside
        found.append(Phrase(before, field, match["value"] or "", aside))
    return found, text[end:]


def listed_in(text: str) -> list[tuple[str, str]]:
    """Return the names and values of a line that holds nothing else, as "金沢港 9、七尾港 90" does."""
    text = re.sub(r"^\W*\d\d?[.)] ?(?=\D)", "", text)
    pairs = [(prose.bare(name), value) for name, value in _LISTED.findall(text)]
    is_all = not prose.bare(_LISTED.sub("", text))
    return pairs if is_all and all(prose.NAME.search(name) for name, _ in pairs) else []


def part_gap(gap: str, *, may_name: bool, follows_value: bool) -> tuple[str, str]:
    """Part the words between two phrases into a remark on what went before, and the name of what follows."""
    words = prose.bare(_JOINT.sub("", _FILLER.sub(" ", gap).strip()))
    # As in "9O", whose second digit is a letter.
    runs_on = follows_value and re.match(r"[a-zA-Z\ufffd]", gap)
    if runs_on or STRUCK in gap or prose.has_free_number(words):
        raise UnplacedError
    remark, name = words.strip(" ,、;/|。"), ""
    if may_name and remark_of(words).rest:
        start = max((found.start() for found in prose.NAME.finditer(words)), default=0)
        lead = remark_of(words[:start])
        is_apart = (
            re.search(r"[。,、:]|による|での", words[:start])
            or lead.alters
            or lead.may_alter
            or lead.qualifies
        )
        start = start if is_apart else 0
        remark, name = words[:start], words[start:]
    if prose.NAME.search(remark):
        raise UnplacedError
    return remark, name
