"""Names as people write them, reduced to what can be compared."""

import re
import unicodedata

# The instruments of the port network that the note's data shows to be at the surface.
SURFACE_SUFFIXES = frozenset("CDFGMOSU")

_SUFFIX = re.compile(r"(.+?)\s*[-‐‑–—―−ーｰ－]\s*([A-Za-z][A-Za-z0-9]{0,2}|\d{1,2})")
_PORT_WORD = re.compile(r"^(the )?port of |[ -](port|harbou?r|ko)\b|港(?=\s*\(|$)")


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


def split_station(name: str) -> tuple[str, str]:
    """Return a station's site and its instrument suffix, if it has one.

    >>> split_station("小名浜事-O"), split_station("Sendai-Shiogama")
    (('小名浜事', 'O'), ('Sendai-Shiogama', ''))
    """
    found = _SUFFIX.fullmatch(unicodedata.normalize("NFKC", name))
    return (found[1], found[2].upper()) if found and found[2] != "ko" else (name, "")
