"""Names as people write them, reduced to what can be compared."""

import re
import unicodedata
from functools import lru_cache

# The instruments of the port network that the note's data shows to be at the surface.
SURFACE_SUFFIXES = frozenset("CDFGMOSU")
KANJI = "[\u3400-\u9fff々]"

_SUFFIX = re.compile(r"(.+?)\s*[-‐‑–—―−ーｰ－]\s*([A-Za-z][A-Za-z0-9]{0,2}|\d{1,2})")
_PORT_WORD = re.compile(r"^(the )?port of |[ -](port|harbou?r|ko)\b|港(?=\s*\(|$)")
_PORT_SIGN = re.compile(r"港|地区|埠頭|こう$|\b(port|harbou?r|ko|shinko|wharf)\b|^p\d\d-?\d\d$")
_VARIANTS = str.maketrans(
    "澤濱濵竈竃嶋嶌﨑嵜碕舘龍廣德邊邉冨髙國關靜櫻兒繩條萬瀨淺黑鹽臺戶橫豐壽藏寶與氣來眞灣區縣吳姬淸舩淵靑鄕莊峯會驒之ヶヵ",
    "沢浜浜釜釜島島崎崎崎館竜広徳辺辺富高国関静桜児縄条万瀬浅黒塩台戸横豊寿蔵宝与気来真湾区県呉姫清船渕青郷荘峰会騨のけけ",
) | {katakana: katakana - 0x60 for katakana in range(ord("ァ"), ord("ヴ") + 1)}
_JOINING_GA = re.compile(f"(?<={KANJI})け(?={KANJI})")
_LOOSE = tuple(
    (re.compile(pattern), plain)
    for pattern, plain in (
        ("o(?:[ou]|h(?![aiueoy]))+", "o"),
        ("uu", "u"),
        ("m(?=[bmp])|nn", "n"),
        ("shi?|sy|si", "si"),
        ("chi?|ty|ti", "ti"),
        ("ji?|zy|zi", "zi"),
        ("tsu?|tu", "tu"),
        ("fu?", "hu"),
        ("du", "zu"),
        ("づ", "ず"),
        ("ぢ", "じ"),
    )
)


def name_key(name: str) -> str:
    """Drop case, width, accents and punctuation.

    >>> name_key("Ōgi (Noto)"), name_key("金沢－Ｃ")
    ('oginoto', '金沢c')
    """
    letters = unicodedata.normalize("NFKD", name).casefold()
    plain = unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", letters))
    return re.sub(r"[\W_]|ー(?=[a-z0-9])", "", plain) or name


def without_port_word(name: str) -> str:
    """Return 金沢 for 金沢港, and "kanazawa" for "Port of Kanazawa"."""
    return _PORT_WORD.sub("", unicodedata.normalize("NFKC", name).casefold())


def calls_itself_port(name: str) -> bool:
    """Say whether a name is a port's, a district's or a code, and so no town's.

    >>> calls_itself_port("女川港"), calls_itself_port("P04-03"), calls_itself_port("女川")
    (True, True, False)
    """
    return bool(_PORT_SIGN.search(unicodedata.normalize("NFKC", name).casefold()))


def split_station(name: str) -> tuple[str, str]:
    """Return a station's site and its instrument suffix, if it has one.

    >>> split_station("小名浜事-O"), split_station("Sendai-Shiogama")
    (('小名浜事', 'O'), ('Sendai-Shiogama', ''))
    """
    found = _SUFFIX.fullmatch(unicodedata.normalize("NFKC", name))
    return (found[1], found[2].upper()) if found and found[2] != "ko" else (name, "")


@lru_cache(maxsize=32_768)
def spelling(name: str) -> str:
    """Return ``name_key`` with old kanji, katakana and the joining の and ケ each written one way.

    >>> spelling("鹽竈") == spelling("塩釜"), spelling("田子ノ浦") == spelling("田子之浦")
    (True, True)
    """
    return one_way(name_key(name))


def one_way(text: str) -> str:
    """Write variant letters one way, a letter for a letter."""
    return _JOINING_GA.sub("が", text.translate(_VARIANTS))


def name_keys(name: str) -> tuple[str, str]:
    """Return a name's spelling with and without its word for "port"."""
    return spelling(name), spelling(without_port_word(name))


def loose_spelling(text: str) -> str:
    """Return a spelling for the search box, where romaji is typed in any system.

    >>> loose_spelling("Toukyou"), loose_spelling("Mombetu") == loose_spelling("Monbetsu")
    ('tokyo', True)
    """
    key = spelling(text)
    for pattern, plain in _LOOSE:
        key = pattern.sub(plain, key)
    return key
