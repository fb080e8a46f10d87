"""From bytes to text, whichever way Windows, Excel or a mail program saved them."""

import codecs
import re
import unicodedata

from portquake.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DASHES = re.compile("[‐‑‒–—―−]")
_INVISIBLE = re.compile("[\u200b-\u200f\u2060\ufeff]")
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1b-\x1f]")
# Folded, a raised or ringed digit would join the number beside it: 8¹ would be 81.
_RAISED = re.compile(r"(?<=\d)[⁻⁰¹²³⁴-⁹]+|(?<=[港値])[¹²³⁴-⁹]|^[¹²³⁴-⁹]")
_RINGED = re.compile(r"(?<=\d)[①-⑳₀-₉]|[①-⑳₀-₉](?=\d)")
# EUC-JP and Western text both decode as CP932 without an error, but into these.
_MISREAD_AS_CP932 = re.compile("[｡-ﾟ\ue000-\uf8ff]")


def decode(data: bytes, *, partial: bool = False) -> str:
    """Return a file's text with Unix line ends. ``partial`` allows the bytes to stop mid-character."""
    candidates: dict[str, str] = {}
    for encoding in _encodings(data):
        try:
            candidates[encoding] = codecs.getincrementaldecoder(encoding)().decode(data, final=not partial)
        except UnicodeDecodeError as error:
            if encoding == "utf-8" and _is_nearly_utf8(data):
                raise InputError("read.broken_character", row=data.count(b"\n", 0, error.start) + 1) from None
            continue
        except UnicodeError:
            continue
        if encoding != "cp932" or not _MISREAD_AS_CP932.search(candidates[encoding]):
            break
    text = candidates.get("euc_jp") or next(iter(candidates.values()), None)
    if text is None or _CONTROL.search(text := text.rstrip("\x00\x1a")):
        raise InputError("read.not_text")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _is_nearly_utf8(data: bytes) -> bool:
    """Say whether this is UTF-8 with a stray byte, which any other encoding would garble throughout."""
    text = data.decode("utf-8", "replace")
    broken = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - broken >= 3 * broken


def _encodings(data: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return (encoding,)
    start = data[:512].rstrip(b"\0")
    if start.count(0) > 2:
        return ("utf-16-le" if start[1::2].count(0) >= start[::2].count(0) else "utf-16-be",)
    if b"\x1b$B" in data:
        return ("iso2022_jp_ext",)
    return ("utf-8", "cp932", "euc_jp", "cp1252")


def tidy(text: str) -> str:
    """Fold full-width letters, odd dashes and odd spaces into plain ones.

    >>> tidy(" 金沢－Ｃ　")
    '金沢-C'
    """
    if not text.isascii():
        text = _RINGED.sub(r"(\g<0>)", _RAISED.sub(r"^\g<0>", text))
        text = _DASHES.sub("-", _INVISIBLE.sub("", unicodedata.normalize("NFKC", text)))
    return " ".join(text.split())
