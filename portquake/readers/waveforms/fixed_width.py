"""Read K-NET's block of counts straight from its bytes, eight characters at a time."""

import numpy as np
from numpy.typing import NDArray

_FIELDS = 8
_WIDTH = 9
_TEXT = _FIELDS * _WIDTH


def read_counts(data: bytes, start: int) -> NDArray[np.int32] | None:
    """Return the counts from ``start`` on, or None unless every byte is where NIED would put it."""
    stride = data.find(b"\n", start) + 1 - start
    if stride not in (_TEXT + 1, _TEXT + 2) or data[start + 8 : start + _TEXT : _WIDTH] != b" " * _FIELDS:
        return None
    lines = (len(data) - start) // stride
    end = start + lines * stride
    last = data[end:].split()
    if data[start + stride - 1 : end : stride] != b"\n" * lines or any(len(word) > 8 for word in last):
        return None
    if last and not data[-1:].isspace():
        return None

    words = np.empty(lines * _FIELDS + len(last), "<u8")
    words[: lines * _FIELDS].reshape(lines, _FIELDS)[:] = np.ndarray(
        (lines, _FIELDS), "<u8", data, start, (stride, _WIDTH)
    )
    words[lines * _FIELDS :] = np.frombuffer(b"".join(word.rjust(8) for word in last), "<u8")
    return _parse(words)


def _parse(words: NDArray[np.uint64]) -> NDArray[np.int32] | None:
    characters = words.view(np.uint8)
    # One bit a character, so one byte a field, with the last character in the lowest bit.
    spaces = np.packbits(characters == ord(" "))
    minus = np.packbits(characters == ord("-"))
    characters -= np.uint8(ord("0"))
    is_digit = characters < 10
    digits = np.packbits(is_digit)
    # A field is spaces, perhaps a minus, then digits to its end: `digits` is one less than a power of 2.
    before = digits + np.uint8(1)
    wrong = (digits & before) | (minus & ~before) | ~(spaces | minus | digits)
    if wrong.any() or not digits.all():
        return None

    characters *= is_digit.view(np.uint8)
    # Each step joins neighbouring lanes: digits into pairs, pairs into fours, fours into the number.
    for lane, bits, scale in (("<u2", 8, 10), ("<u4", 16, 100), ("<u8", 32, 10_000)):
        lanes = words.view(lane)
        lanes *= (scale << bits) + 1
        lanes >>= bits
    counts = words.astype(np.int32)
    counts *= 1 - 2 * (minus != 0).view(np.int8)
    return counts
