"""Which port a name means. A reading on the wrong port is a wrong "safe", so any doubt means none."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

from portquake.ports.geodesy import distance_km
from portquake.ports.lexicon import Lexicon, Senses
from portquake.ports.names import name_key, one_way, spelling
from portquake.ports.port import Port
from portquake.ports.prefectures import region_named, regions
from portquake.records import Position

# Towns share their names with ports, and with each other; a station further off than this is not the port's.
SAME_PLACE_KM = 15.0
# A port's own districts reach this far from its one point: 石巻 is 30 km from 仙台.
PORT_REACH_KM = 50.0

_CHUNK = re.compile(r"[^()\[\]【】「」〔〕<>,]+")
_HEAD = re.compile(r".+?港[区湾港]?|.+")
_DISTRICT = re.compile(r"(.+?)(港区|地区|区|埠頭|ふ頭|岸壁)|[東西南北本新内外]港区?|中央港区?|[東西南北]")
_REMARK = re.compile(
    r"(国際戦略|国際拠点|特定重要|重要|地方)(港湾?)?|避難港|注\d*|再掲|japan|日本|port|harbou?r|港|.+郡"
)
_REGION_ENDS = re.compile("[都道府県市町村]")


@dataclass(frozen=True)
class Meaning:
    """What a name may mean, and the prefectures that it says it is in; None if it does not say.

    ``is_known`` holds even where the prefecture then rules out every sense.
    """

    senses: Senses = ()
    prefectures: frozenset[str] | None = None
    is_known: bool = False

    @property
    def ports(self) -> list[Port]:
        """The ports of the register among the senses, the leading ones first."""
        senses = sorted(self.senses, key=lambda sense: not sense.leads)
        return list({sense.port.code: sense.port for sense in senses if sense.port}.values())

    @property
    def port(self) -> Port | None:
        """The port that it certainly means."""
        pool = [sense for sense in self.senses if sense.leads or not self.leads]
        if len({sense.port.code if sense.port else None for sense in pool}) != 1:
            return None
        return pool[0].port if any(sense.enough for sense in pool) else None

    @property
    def leads(self) -> bool:
        return any(sense.leads and sense.enough for sense in self.senses)

    def within(self, prefectures: frozenset[str] | None) -> "Meaning":
        if prefectures is None:
            return self
        senses = tuple(sense for sense in self.senses if sense.prefecture in prefectures)
        if self.prefectures is not None:
            prefectures &= self.prefectures
        # Of 京浜港, only one port is in 東京都.
        return Meaning(tuple(replace(sense, enough=True) for sense in senses), prefectures, self.is_known)

    def near(self, position: Position, reach_km: float) -> "Meaning":
        """Keep the senses that a position allows. One with no point is ruled out only by a port close by."""
        km = {port.code: distance_km(port.position, position) for port in self.ports}
        is_close = min(km.values(), default=reach_km) < min(reach_km, SAME_PLACE_KM)
        senses = (s for s in self.senses if (km[s.port.code] <= reach_km if s.port else not is_close))
        return replace(self, senses=tuple(senses))


@lru_cache(maxsize=16_384)
def meaning_of(name: str, lexicon: Lexicon) -> Meaning:
    """Read a name such as 金沢, 高知県 清水港, 茨城港（常陸那珂港区） or "Ogi, Ishikawa"."""
    if senses := lexicon.senses(name):
        return Meaning(senses, None, True)
    text = one_way(unicodedata.normalize("NFKC", name)).strip()
    # What follows a prefecture may itself be a name with brackets, as 宮之浦港（長島町） is.
    first = next(_words(text, lexicon), "")
    if (region := region_named(first)) and (senses := lexicon.senses(text[len(first) :])):
        return Meaning(senses, None, True).within(region)
    words = [word for chunk in _CHUNK.findall(text) for word in _words(chunk.strip(), lexicon)]
    words = [word for word in words if lexicon.senses(word) or not _is_remark(word)]
    places = [word for word in words if region_named(word)]
    names = [word for word in words if word not in places]
    # In 長崎 福島 and 福島（長崎） both words are prefectures, and 福島 is the port.
    if not names and len(places) > 1:
        names = [places.pop(0 if text.endswith(")") else -1)]
    meaning = _agreed(names, lexicon)
    for place in places:
        meaning = meaning.within(region_named(place))
    return meaning


def _words(chunk: str, lexicon: Lexicon) -> Iterator[str]:
    """Part some text at spaces, and after each prefecture, municipality and port."""
    if lexicon.senses(chunk) or region_named(chunk):
        yield chunk
    elif len(words := chunk.split()) > 1:
        for word in words:
            yield from _words(word, lexicon)
    elif words:
        ends = (found.end() for found in _REGION_ENDS.finditer(chunk[:9]))
        head = next((chunk[:end] for end in ends if chunk[:end] in regions()), "")
        if not head and (found := _HEAD.match(chunk)):
            head = found[0]
        yield head
        yield from _words(chunk[len(head) :], lexicon)


def _is_remark(word: str) -> bool:
    return bool(re.fullmatch(r"\W*|[※*]\d", word)) or bool(_REMARK.fullmatch(name_key(word)))


def _agreed(names: list[str], lexicon: Lexicon) -> Meaning:
    """Return the senses that all of some names share. A word that we do not know leaves none."""
    heads, districts = [], []
    for name in names:
        if senses := lexicon.senses(name):
            heads.append(senses)
        elif found := _DISTRICT.fullmatch(spelling(name)):
            districts.append((lexicon.senses(found[1] or ""), found[2]))
        else:
            return Meaning()
    if not heads:
        # Alone, 新湊地区 is a district that we know, but 金沢区 is a ward of Yokohama.
        for senses, ending in districts:
            heads.append(tuple(sense for sense in senses if sense.is_alias or ending == "港区"))
    if not any(heads):
        return Meaning()
    agreed = heads[0]
    for senses in heads[1:]:
        agreed = _shared(agreed, senses)
    # 清水港's 興津地区 has nothing to do with 興津港, so a district may narrow but not contradict.
    for senses, _ in districts:
        agreed = _shared(agreed, senses) or agreed
    return Meaning(agreed, None, True)


def _shared(first: Senses, second: Senses) -> Senses:
    places = {(sense.port, sense.unplaced) for sense in first} & {(s.port, s.unplaced) for s in second}
    return tuple(sense for sense in (*first, *second) if (sense.port, sense.unplaced) in places)
