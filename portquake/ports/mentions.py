"""The ports that some text may be about. A mention only casts doubt, so it asks less than a match."""

import difflib
import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache

from portquake.ports.lexicon import Lexicon, Senses
from portquake.ports.matching import Meaning, meaning_of
from portquake.ports.names import KANJI, name_keys, one_way, split_station
from portquake.ports.port import Port
from portquake.ports.prefectures import region_named, regions

_LONGEST_NAME = 40
# A prefecture this close to a port that it does not hold is likelier a slip than a sign of another port.
_NEIGHBOUR_KM = 100.0
# Two kanji are one slip from dozens of names; with more than this many, none is a likely one.
_MOST_SHORT_MISSES = 2

# 大阪湾 and 福島県 are other places, not slips for a port.
_OTHER_PLACES = tuple("湾沖灘都道府県市町村区駅")

_LETTER = re.compile(r"[^\W_]")
_JAPANESE = re.compile(f"{KANJI}|[ぁ-んー]")
_KANJI = re.compile(KANJI)
_PORT_FOLLOWS = re.compile(r"新?港|地区|埠頭|ふ頭")
_FIGURE_FOLLOWS = re.compile(r"(?:[はがでの]|では)?\W*(?:psi|約?\d|欠測|不明)")
_PLACE_FOLLOWS = re.compile(f"[市町村](?!{KANJI})|観測|付近|欠測|不明|約")
_BEFORE = re.compile(f"({KANJI}{{2,8}}[都道府県市町村])[\\s,:の】\\]]*$")
_AFTER = re.compile(r"港?\s*\(([^()]+)\)")
_NOT_A_KIND = "(?<![空漁入出寄])(?<!相手|対象|当該|代替|避難|重要|地方|主要|被災)"
_PORT_NAME = re.compile(f"({KANJI}{{2,8}}?){_NOT_A_KIND}港(?!湾)|([a-z]{{5,}}) port\\b|port of ([a-z]{{5,}})")
_FIGURES = re.compile(r"[\s,:=]*(?:psi|[\s,:=]\d).*", re.DOTALL)
# Ports' names that are also everyday words or common surnames. In running text they need 港 or a figure.
_ORDINARY = re.compile(
    "本部|本島|大和|仲間|瀬戸|内海|山間|片側|中央|新宮|小松|大西|岡田|岡村|山田|吉田|池田|高田|中田|和田|福田|横田"
    "|青木|中島|大島|高島|松島|三島|長島|伊東|八木|尾崎|松浦|松崎|大村|大井|山下|田原|半田|有田|市川|田辺|小倉"
    "|大竹|福島|佐賀"
)


@dataclass(frozen=True)
class _Hit:
    key: str
    start: int
    end: int


def mentioned(text: str, lexicon: Lexicon, assigned: Mapping[str, str]) -> list[Port]:
    """Return the ports that a name or a line may be about. ``assigned`` has users' codes by spelling."""
    whole = meaning_of(text, lexicon)
    if not whole.is_known:
        whole = meaning_of(split_station(text)[0], lexicon)
    if whole.senses:
        return whole.ports
    plain, ports = _plain(text), []
    for number, hit in enumerate(_hits(plain, lexicon, assigned)):
        if hit.key in assigned:
            ports += [port for port in lexicon.ports if port.code == assigned[hit.key]]
        else:
            senses = lexicon.index.get(hit.key, ())
            ports += _in_region(senses, _region_of(hit, plain), lexicon, is_first=number == 0)
    if not whole.is_known:
        ports += _near_misses(plain, lexicon, whole.prefectures)
    return list({port.code: port for port in ports}.values())


def resembling(name: str, lexicon: Lexicon) -> list[Port]:
    """Return the ports whose names hold a name or are spelt nearly like it, for a person to choose from."""
    key = name_keys(name)[1]
    if key in lexicon.place_names or len(key) < 2:
        return []
    if key.isascii():
        # A station's code resembles nothing, and an event may have a thousand of them.
        keys = difflib.get_close_matches(key, _romaji(lexicon), 3, 0.75) if key.isalpha() else []
    else:
        keys = [
            other
            for other in lexicon.index
            if key in other or (other in key and _KANJI.match(other[1:2]) and not _ORDINARY.match(other))
        ]
    senses = tuple(sense for other in keys for sense in lexicon.index[other])
    return Meaning(senses).within(meaning_of(name, lexicon).prefectures).ports


def _plain(text: str) -> str:
    """Spell text as names are spelt, but keep what parts its words."""
    letters = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text).casefold())
    return one_way(unicodedata.normalize("NFC", letters))


def _hits(plain: str, lexicon: Lexicon, assigned: Collection[str]) -> Iterator[_Hit]:
    """Find names from left to right, the longest first, so that 土佐清水港 is not also 清水港."""
    at = [found.start() for found in _LETTER.finditer(plain)]
    letters = "".join(plain[index] for index in at)
    lengths, own_lengths = _lengths(lexicon), set(map(len, assigned))
    first = 0
    while first < len(letters):
        step = 1
        for length in sorted(own_lengths.union(lengths.get(letters[first], ())), reverse=True):
            key = letters[first : first + length]
            if len(key) == length and (key in assigned or key in lexicon.index):
                hit = _Hit(key, at[first], at[first + length - 1] + 1)
                if _stands_alone(hit, plain):
                    yield hit
                    step = length
                    break
        first += step


def _stands_alone(hit: _Hit, plain: str) -> bool:
    """Say whether a name found in text is a name there, and not a piece of other words."""
    before, after = plain[max(hit.start - 1, 0) : hit.start], plain[hit.end : hit.end + 12]
    if hit.key.isascii():
        runs_on = r"[a-z0-9]" if hit.key[-1].isdigit() else "[a-z]"
        return not (hit.key.isdigit() or re.match("[a-z]", before) or re.match(runs_on, after))
    bare = hit.key.removesuffix("港")
    opens = not _KANJI.match(before) or (before == "港" and len(bare) > 1) or bool(_region_before(hit, plain))
    if (hit.key != bare and not _is_parted(hit, plain)) or _PORT_FOLLOWS.match(after):
        return (opens or len(bare) > 1) and not after.startswith("湾")
    if _is_parted(hit, plain) and hit.key != bare and _KANJI.match(after):
        return False
    if not _KANJI.search(hit.key):
        return len(hit.key) > 1 and not _JAPANESE.match(before) and not _JAPANESE.match(after)
    if len(hit.key) == 1 or _ORDINARY.fullmatch(hit.key):
        return opens and (not _JAPANESE.match(after) or bool(_FIGURE_FOLLOWS.match(after)))
    return opens and (not _KANJI.match(after) or bool(_PLACE_FOLLOWS.match(after)))


def _is_parted(hit: _Hit, plain: str) -> bool:
    """Say whether the last letter stands apart, as 港 does in "金沢 港湾課"."""
    return len(hit.key) > 1 and not _LETTER.match(plain[hit.end - 2])


def _region_of(hit: _Hit, plain: str) -> frozenset[str] | None:
    """Return the prefectures that the words just before a name, or in brackets after it, allow."""
    if (found := _AFTER.match(plain, hit.end)) and (region := region_named(found[1])):
        return region
    return _region_before(hit, plain)


def _region_before(hit: _Hit, plain: str) -> frozenset[str] | None:
    found = _BEFORE.search(plain[max(hit.start - 16, 0) : hit.start])
    tails = (found[1][start:] for start in range(len(found[1]))) if found else ()
    return next((regions()[tail] for tail in tails if tail in regions()), None)


def _in_region(
    senses: Senses, prefectures: frozenset[str] | None, lexicon: Lexicon, *, is_first: bool
) -> list[Port]:
    meaning = Meaning(senses)
    if prefectures is None or meaning.within(prefectures).senses:
        return meaning.within(prefectures).ports
    # In "金沢港,石川県,八戸港,青森県" the prefecture before 八戸港 is another port's.
    return [
        port
        for port in meaning.ports
        if not is_first or lexicon.gazetteer.km_to_prefectures(port.position, prefectures) < _NEIGHBOUR_KM
    ]


def _near_misses(plain: str, lexicon: Lexicon, prefectures: frozenset[str] | None) -> list[Port]:
    """Return the ports one letter away from the whole name, or from a word that calls itself a port."""
    last_word = "".join(split_station(_FIGURES.sub("", plain))[0].split()[-1:])
    words = [word for groups in _PORT_NAME.findall(plain) for word in groups if word]
    if len(last_word) >= (5 if last_word.isascii() else 3) and len(plain.split()) <= 3:
        words.append(last_word.removesuffix("港"))
    ports = []
    for word in words:
        if word in lexicon.index or word in lexicon.place_names or word.endswith(_OTHER_PLACES):
            continue
        slips = _slips(lexicon)
        keys = dict.fromkeys(key for pattern in _patterns(word) for key in slips.get(pattern, ()))
        long = Meaning(tuple(sense for key in keys if len(key) > 2 for sense in lexicon.index[key]))
        short = Meaning(tuple(s for key in keys if len(key) == 2 for s in lexicon.index[key] if s.leads))
        ports += long.within(prefectures).ports
        if len(word) == 2 and len(few := short.within(prefectures).ports) <= _MOST_SHORT_MISSES:
            ports += few
    return ports


def _patterns(word: str) -> Iterator[str]:
    """Yield a word with a letter changed or put in, as "?", and with one left out or two swapped."""
    for index in range(len(word) + 1):
        head, tail = word[:index], word[index:]
        yield from (f"{head}?{tail[1:]}", f"{head}?{tail}", head + tail[1:], head + tail[1::-1] + tail[2:])


@lru_cache(maxsize=8)
def _slips(lexicon: Lexicon) -> dict[str, list[str]]:
    found = defaultdict(list)
    for key in lexicon.index:
        is_name = key.isalpha() and not key.startswith("jp") and not key.endswith(("港", "こう"))
        if is_name and len(key) >= (2 if _KANJI.search(key) else 5):
            for pattern in (key, *(f"{key[:index]}?{key[index + 1 :]}" for index in range(len(key)))):
                found[pattern].append(key)
    return dict(found)


@lru_cache(maxsize=8)
def _lengths(lexicon: Lexicon) -> dict[str, set[int]]:
    """Return the lengths of the names that begin with each letter."""
    found = defaultdict(set)
    for key in lexicon.index:
        if len(key) <= _LONGEST_NAME:
            found[key[0]].add(len(key))
    return dict(found)


@lru_cache(maxsize=8)
def _romaji(lexicon: Lexicon) -> list[str]:
    return [key for key in lexicon.index if key.isascii() and key.isalpha()]
