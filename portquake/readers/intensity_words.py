"""Intensities as people write them: in a cell, and in text such as "震度６強 七尾市 輪島市"."""

import re
from contextlib import suppress
from dataclasses import dataclass, field, replace

from portquake import limits
from portquake.errors import InputError
from portquake.i18n import Message
from portquake.intensities import UNREPORTED, Intensity, class_of, rank
from portquake.jma.network import Network
from portquake.readers import values
from portquake.readers.text import tidy
from portquake.records import Origin, Position, Rejection

_LOWER, _UPPER = "弱|-|ー|lower|weak|minus|l", r"強|\+|upper|strong|plus|u"
_LEAD = "(?:震度(?:階級)?|shindo|intensity)"
_CELL = re.compile(
    rf"{_LEAD}?(?P<over>>=?|≧|≥|!)?(?:(?P<lower>{_LOWER})|(?P<upper>{_UPPER}))?(?P<digit>[0-7])"
    rf"(?:(?P<lower2>{_LOWER})|(?P<upper2>{_UPPER}))?(?P<over2>以上|ormore)?(?:程度|相当|と?推定)?\*?"
)
_UNREPORTED = (
    r"(?:震度 ?)?(?:5 ?弱以上 ?)?未入電|震度 ?5 ?弱以上と(?:考え|推定).*?(?:未入電|入手していない)\S*"
)
# In running text a class needs the word 震度, its 弱 or 強, or room on both sides.
_IN_TEXT = re.compile(
    rf"({_UNREPORTED}|(?:計測)?震度 ?\d\.\d+|{_LEAD}[ :]*[0-7](?![\d.])(?: ?[弱強]|[-+ー])?(?:以上)?"
    r"|(?<![\d.])[56] ?[弱強](?:以上)?"
    r"|(?<![^\s,、:=|])(?:[56][-+ー]|[0-7])(?![^\s,、;|]))",
    re.IGNORECASE,
)
_BETWEEN_NAMES = re.compile(r"[\s,、;:=|/\[\]【】「」<>▼▽■●◆\"]+|(?<=[市区町村港])・|^[-・]")
_LIKE_A_PLACE = re.compile(r"(?!市区?町村).+?[市区町村].*|.+港")
_OF_THE_EARTHQUAKE = re.compile(r"地震|震源|震央|北緯|マグニチュード|\d[:時]\d\d|^最大震度[\W\d弱強]*$")
_STRAY_CLASS = re.compile(r"震度\d")
_SENTENCE = re.compile(r"。|[をで]観測|ました|です")
_TIME = re.compile(r"\d{4}[-/年] ?\d\d?[-/月] ?\d\d?日?[ T]*\d\d?[:時] ?\d\d?(?::\d\d|分)?+(?!.{0,6}発表)")
_EPICENTRE = re.compile(r"北緯 ?([\d.]+)度\W*東経 ?([\d.]+)度")
_MAGNITUDE = re.compile(r"(?:マグニチュード\D{0,3}|(?<![A-Za-z])Mj? ?|東経 ?[\d.]+度 )(\d\.\d)")
_DEPTH = re.compile(r"(?:深さ\D{0,3}|\d\.\d )(\d{1,3}) ?km|(ごく浅い)")


def intensity_of(cell: str, *, is_measured: bool = False) -> Intensity:
    """Read a class or a decimal figure, of no place as yet. Where it could mean two things, take the higher.

    >>> [intensity_of(cell).level for cell in ("震度5強", "6 lower", "4.7", "5", "5弱~5強")]
    ['5+', '6-', '5-', '5+', '5+']
    """
    words = re.sub(r"[\s:()]", "", tidy(cell).lower()).removeprefix("'")
    if "未入電" in words or "入手していない" in words:
        return Intensity("", UNREPORTED, at_least=True)
    if len(ends := re.split("[~〜]|から", words)) == 2 and all(ends):
        return max((intensity_of(end) for end in ends), key=lambda each: rank(each.level))
    found = _CELL.fullmatch(words)
    if found and not (is_measured and words.isdigit()):
        # A spreadsheet turns "5-" into -5.
        is_lower, is_upper = (bool(found[side] or found[f"{side}2"]) for side in ("lower", "upper"))
        digit, at_least = found["digit"], bool(found["over"] or found["over2"])
        if digit in "56":
            level = digit + ("-" if is_lower and not is_upper else "+")
            return Intensity("", level, at_least=at_least, is_assumed=is_lower == is_upper)
        if not is_lower and not is_upper:
            return Intensity("", digit, at_least=at_least)
    with suppress(InputError):
        measured = values.number(re.sub("^(計測)?震度", "", words))
        if -3 <= measured < 8 and (is_measured or not found):
            return Intensity("", class_of(measured), measured=measured)
    raise InputError("telegram.not_an_intensity", value=cell)


def names_in(text: str) -> list[str]:
    return [name for piece in _BETWEEN_NAMES.split(text) if re.search(r"\w", name := piece.strip("*"))]


@dataclass
class _Text:
    """A class holds for the names after it, on its line and below, unless it ends a line of names."""

    network: Network
    found: list[Intensity] = field(default_factory=list)
    heading: Intensity | None = None
    awaits_names: bool = False
    # A class on a line of its own, until a name follows it.
    alone: Intensity | None = None
    prefecture: str = ""
    # "石川県 震度６強" is the prefecture's own class, until one of its towns turns out to bear it.
    prefectures: list[Intensity] = field(default_factory=list)
    # A prefecture on a line with no class may only be a subheading, which any of its towns will show.
    subheadings: list[Intensity] = field(default_factory=list)

    def read(self, line: str) -> None:
        """Take in a line, or raise."""
        pieces = _IN_TEXT.split(line)
        groups, classes = [names_in(piece) for piece in pieces[::2]], [*map(intensity_of, pieces[1::2])]
        names = [name for group in groups for name in group]
        is_sentence, has_place = bool(_SENTENCE.search(line)), any(map(self._is_place, names))
        is_title = _OF_THE_EARTHQUAKE.search(line) and (not classes or "最大震度" in line)
        if is_title and not any(map(_LIKE_A_PLACE.fullmatch, names)):
            return
        if any(_STRAY_CLASS.search(name) for name in names):
            raise InputError("telegram.unread_line")
        if not has_place and (is_sentence or not (classes or self.awaits_names)):
            # The page's furniture, or a sentence that leads a list.
            self.heading = classes[-1] if classes else self.heading
            return
        if is_sentence or any(re.fullmatch(r"[-+\d.]+", name) for name in names):
            raise InputError("telegram.unread_line")
        self._pair([[name for name in group if name != "最大"] for group in groups], classes)

    def _pair(self, groups: list[list[str]], classes: list[Intensity]) -> None:
        for index in range(len(classes) - 1, 0, -1):
            again = classes[index]
            if not groups[index] and again.level == classes[index - 1].level and not again.at_least:
                del groups[index], classes[index]
        ends_with_class = bool(classes) and not groups[-1]
        has_towns = [not all(map(self._is_prefecture, names)) for names in groups]
        lists_prefectures = len(classes) > 1 and bool(groups[0]) and not any(has_towns)
        is_place_first = ends_with_class and (has_towns[0] or lists_prefectures)
        if _mixes_orders(groups, classes, is_place_first, starts_with_town=has_towns[0]):
            raise InputError("telegram.mixed_order")
        self.alone = None if any(groups) else classes[-1] if classes else self.alone
        if not classes:
            self._add(groups[0], self.heading, self.subheadings)
        elif is_place_first:
            for names, intensity in zip(groups, classes, strict=False):
                self._add(names, intensity, self.prefectures)
            self.heading = None
        else:
            # Towns between two classes could be of either.
            is_of_next = self.heading is None or all(map(self._is_prefecture, groups[0]))
            either = classes[:1] if is_of_next else filter(None, (self.heading, classes[0]))
            self._add(groups[0], max(either, key=lambda each: rank(each.level)), self.prefectures)
            for intensity, names in zip(classes, groups[1:], strict=True):
                self.heading, self.awaits_names = intensity, True
                self._add(names, intensity, self.prefectures)

    def _add(self, names: list[str], intensity: Intensity | None, prefectures: list[Intensity]) -> None:
        for name in names:
            if self._is_prefecture(name):
                self.prefecture = name
                prefectures += [replace(intensity, name=name)] if intensity else []
            elif intensity is None:
                raise InputError("telegram.no_class", name=name)
            else:
                self.awaits_names = False
                self.found.append(self._named(intensity, name[: limits.TEXT_LENGTH]))

    def _named(self, intensity: Intensity, name: str) -> Intensity:
        is_station = self.network.station("", name) is not None
        if name.endswith("港") and not is_station:
            return replace(intensity, port=name)
        whole = self.prefecture + name.removeprefix(self.prefecture)
        is_within = self.network.municipalities_named(whole) or self.network.areas_named(whole)
        if is_within or is_station:
            self.subheadings[:] = (each for each in self.subheadings if each.name != self.prefecture)
            self.prefectures[:] = (
                each
                for each in self.prefectures
                if each.name != self.prefecture or rank(each.level) > rank(intensity.level)
            )
        return replace(intensity, name=whole if is_within else name)

    def _is_prefecture(self, name: str) -> bool:
        return self.network.split_prefecture(name) == (name, "")

    def _is_place(self, name: str) -> bool:
        return bool(
            _LIKE_A_PLACE.fullmatch(name)
            or self.network.areas_named(name)
            or any(self.network.municipalities_named(name + end) for end in "市町村")
        )


def _mixes_orders(
    groups: list[list[str]], classes: list[Intensity], is_place_first: bool, *, starts_with_town: bool
) -> bool:
    """Say whether a line has some classes before their places and some after, so that either may be whose."""
    if is_place_first:
        return not all(groups[:-1])
    return any(
        names and (not following or (starts_with_town and rank(after.level) > rank(before.level)))
        for names, following, before, after in zip(groups[1:], groups[2:], classes, classes[1:], strict=False)
    )


def _has_classes_below(reader: _Text, rejections: list[Rejection]) -> bool:
    """Say whether a last class with no place shows that each class may stand under its place, not over it."""
    if reader.alone is None or not reader.found:
        return False
    began_with_place = any(rejection.message.key == "telegram.no_class" for rejection in rejections)
    return began_with_place or rank(reader.alone.level) > rank(reader.found[-1].level)


def read_text(file: str, text: str, network: Network) -> tuple[list[Intensity], list[Rejection]]:
    """Read intensities with no header, as JMA's web page or a note from the television gives them."""
    reader, rejections = _Text(network), []
    lines = [tidy(line) for line in text.split("\n")]
    if len(lines) > limits.TABLE_ROWS:
        raise InputError("table.too_long", rows=limits.TABLE_ROWS, cells=limits.TABLE_CELLS)
    for number, line in enumerate(lines, 1):
        try:
            reader.read(line)
        except InputError as error:
            names = tuple(name[: limits.TEXT_LENGTH] for name in names_in(line)[: limits.TABLE_COLUMNS])
            # The line may have been a heading, whose names must not fall to the one before.
            reader.heading = None if "震度" in line else reader.heading
            rejections.append(Rejection(file, error.message, number, names))
    if _has_classes_below(reader, rejections):
        names = tuple(each.name or each.port for each in reader.found[: limits.TABLE_COLUMNS])
        last = len(text.rstrip().split("\n"))
        return [], [*rejections, Rejection(file, Message("telegram.mixed_order"), last, names)]
    origin = _origin(" ".join(lines))
    found = (*reader.found, *reader.prefectures, *reader.subheadings)
    return [replace(each, origin=origin) for each in dict.fromkeys(found)], rejections


def _origin(text: str) -> Origin | None:
    when, where, size, depth = (each.search(text) for each in (_TIME, _EPICENTRE, _MAGNITUDE, _DEPTH))
    with suppress(InputError, ValueError):
        if when:
            return Origin(
                values.moment(when[0]),
                float(size[1]) if size else None,
                Position.given(float(where[1]), float(where[2])) if where else None,
                float(depth[1] or 0) if depth else None,
                is_great=not size and "巨大地震" in text,
            )
    return None
