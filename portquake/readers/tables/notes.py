"""The lines that are no rows: what each says, and which rows it says it of."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from portquake.readers.tables import prose
from portquake.readers.tables.facts import Facts, facts_in
from portquake.readers.tables.grid import Line
from portquake.readers.tables.remarks import MARK, Direction, Remark, mark_key, remark_of
from portquake.readers.units import Dimension, Mention
from portquake.records import Sensor

Place = Literal["above", "among", "below"]

_LONGEST_NAME = 24
_PREFECTURE_HEADING = re.compile(
    rf"(?:都道府県名? ?:? ?)?({prose.PREFECTURE})(?:管?内|分)?の? ?(?:港湾別?"
    r"|各港)?の? ?(?:PSI値?)? ?(?:一覧|速報)?"
)
_GROUP_HEADING = re.compile(
    r".*(?:管内|地方|地域|側|沿岸|半島|湾|局|震)|その他|続き|つづき|以下余白|北陸|東北|関東|中部|東海|近畿|中国|四国|九州"
    r"|.*(?:一覧|結果|情報|状況|概要)"
)
_EXPLAINS = re.compile(
    r"とは|ほど|指標|定義|積分|示[しす]|表[しす]|出典|提供|による|は、?.*(水平|地表)|source|defined"
)
_OF_ALL = re.compile("いずれも|すべて|全て|値は|all ", re.IGNORECASE)
_OF_THE_OTHERS = re.compile(
    "以外|除[くき]|その他|ほか|他の|すべて|全て|全[港地観]|other|except|all ", re.IGNORECASE
)


@dataclass(frozen=True)
class Note:
    """A line outside the rows.

    ``mark`` is set if cells point to it, and ``names`` are the rows' names that it holds. With neither, it
    is about the rows under it if it is a sub-heading, and otherwise about them all.
    """

    line: Line
    place: Place
    facts: Facts
    remark: Remark
    mark: str = ""
    names: frozenset[str] = frozenset()
    prefecture: str = ""
    port: str = ""
    is_unread: bool = False
    # It is not understood, and is no mere stray line: the rows that it is about may be other than they seem.
    casts_doubt: bool = False
    is_general: bool = True

    @property
    def is_heading(self) -> bool:
        return self.place == "among" and not prose.is_footnote(self.line.text)

    @property
    def is_used(self) -> bool:
        remark = self.remark
        return bool(self.facts or self.prefecture or self.port or remark.qualifies or remark.is_drill)


@dataclass(frozen=True)
class Scope:
    """What the notes say of some rows. Each unit comes with the words of the note that names it."""

    units: tuple[tuple[Mention, str], ...] = ()
    sensor: Sensor | None = None
    direction: Direction | None = None
    prefecture: str = ""
    port: str = ""
    is_smac: bool = False
    is_drill: bool = False
    in_doubt: bool = False

    def under(self, note: Note) -> "Scope":
        """Return the scope once a note is heard. A sub-heading replaces what an earlier one said."""
        remark, is_heading = note.remark, note.is_heading
        stated = tuple((mention, note.line.text) for mention in remark.units)
        kinds = {mention.unit and mention.unit.dimension for mention in remark.units}
        kept = [
            (m, text) for m, text in self.units if not (is_heading and m.unit and m.unit.dimension in kinds)
        ]
        clashes = not is_heading and remark.sensor and self.sensor and remark.sensor != self.sensor
        ends_group = is_heading and not (note.is_used or prose.is_sentence(note.line.text))
        return Scope(
            units=tuple(dict.fromkeys((*kept, *stated)))[-20:],
            sensor=remark.sensor or self.sensor,
            direction=remark.direction
            or (None if is_heading and "水平" in note.line.text else self.direction),
            prefecture=note.prefecture or ("" if ends_group else self.prefecture),
            port=note.port or ("" if is_heading else self.port),
            is_smac=self.is_smac or remark.is_smac,
            is_drill=self.is_drill or remark.is_drill,
            in_doubt=self.in_doubt or note.casts_doubt or bool(clashes),
        )


@dataclass(frozen=True)
class Setting:
    """What a note is read against: the rows' names, the marks in the cells, and the kind of table."""

    names: Collection[str]
    marks: Collection[str]
    is_of_readings: bool
    # The header or a column says which values are from a borehole, and which are vertical.
    tells_sensors: bool = False
    tells_vertical: bool = False

    @cached_property
    def has_ports(self) -> bool:
        return any(name.endswith("港") for name in self.names)

    @cached_property
    def _stems(self) -> dict[str, set[str]]:
        stems: dict[str, set[str]] = {}
        for name in self.names:
            stem = re.sub(r"港.*|-\w{1,3}$", "", MARK.sub("", name).split(" ")[-1]).lower()
            for key in (name.lower(), stem):
                if len(key) > (2 if key.isascii() else 1) or key.endswith("港"):
                    stems.setdefault(key, set()).add(name)
        return stems

    def names_in(self, text: str) -> frozenset[str]:
        words, found = text.lower(), set[str]()
        for start in range(len(words)):
            for end in range(start + 2, min(len(words), start + _LONGEST_NAME) + 1):
                if words[start:end] in self._stems and not words.startswith(("県", "府", "都", "沖"), end):
                    found |= self._stems[words[start:end]]
        return frozenset(found)


def read_note(line: Line, place: Place, setting: Setting) -> Note:
    text, heading = line.text, prose.bare(line.text)
    facts = facts_in(text)
    words = prose.substance(facts.rest)
    remark = remark_of(words.strip())
    mark = mark_key(found[0]) if (found := MARK.match(text)) else ""
    if setting.tells_sensors and len(remark.sensors) > 1:
        remark = replace(remark, sensors=frozenset())
    if setting.tells_vertical and place != "among" and mark not in setting.marks:
        remark = replace(remark, direction=None)
    note = Note(line, place, facts, remark)
    if prefecture := _PREFECTURE_HEADING.fullmatch(heading):
        return replace(note, prefecture=prefecture[1])
    if (
        heading.endswith("港")
        and prose.NAME.fullmatch(heading)
        and not setting.has_ports
        and place != "below"
    ):
        return replace(note, port=heading)
    if mark in setting.marks:
        # Some cells point to it, yet its words may be about them all.
        is_general = bool(remark.units or _OF_ALL.search(text))
        note = replace(note, mark=mark, is_general=is_general)
    if place == "above" and not setting.is_of_readings:
        return note
    return _judge(note, words, setting)


def _judge(note: Note, words: str, setting: Setting) -> Note:
    text, remark = note.line.text, note.remark
    has_number = prose.has_free_number(words)
    names, is_named = setting.names_in(words[:500]), bool(prose.NAME.search(words))
    is_pointed = bool(names or is_named)
    is_about_values = bool(prose.ABOUT_VALUES.search(words))
    is_label = not prose.is_sentence(text) and not prose.is_courtesy(text)
    # The earthquake's own heading may well say 余震.
    may_alter = (
        remark_of(re.sub("[余前]震", "", words)).may_alter if note.facts.of_quake else remark.may_alter
    )
    alters = (
        remark.alters
        or note.line.is_unread
        or (may_alter and (is_pointed or is_about_values or is_label))
        or len(remark.sensors) > 1
        or (is_named and prose.is_footnote(text) and not remark.is_provisional)
        or any(_is_strange(mention, words) for mention in remark.units)
        or (is_pointed and remark.qualifies and (note.place != "above" or not is_label))
        or (
            is_named
            and bool(
                re.search(
                    r"(?:港|-[A-Z]+)(?:について)?[はがも](?!、?(?:特に)?(?:問題|異常|被害)[はがも]?(?:な|無|ありません))",
                    words,
                )
            )
        )
        or _is_unexplained(note, is_label=is_label, is_about_values=is_about_values)
    )
    if not alters and not has_number:
        return note
    if is_pointed and not _OF_THE_OTHERS.search(words) and not note.mark:
        return replace(note, is_unread=True, casts_doubt=True, names=names, is_general=False)
    casts_doubt = alters or is_about_values or not re.search(r"[^\W\d]", words)
    # What it says of sensors and directions may be of some rows only, and must not take the others out.
    unsure = replace(remark, sensors=frozenset(), direction=None) if is_pointed else remark
    return replace(note, remark=unsure, is_unread=True, casts_doubt=casts_doubt)


def _is_strange(mention: Mention, words: str) -> bool:
    """Say whether a unit is not understood, or is declared for the whole table and fits no shaking."""
    if mention.unit is None:
        return True
    is_length = mention.unit.dimension is Dimension.LENGTH
    return mention.is_declared and is_length and not re.search("距離|深|延長|高|distance|depth|length", words)


def _is_unexplained(note: Note, *, is_label: bool, is_about_values: bool) -> bool:
    """Say whether this is a sub-heading, or a footnote on the values, in words that are not known."""
    text, remark = note.line.text, note.remark
    if not remark.rest or note.facts or prose.THRESHOLD.search(text):
        return False
    if prose.is_footnote(text):
        is_known = remark.is_provisional or remark.qualifies or _EXPLAINS.search(text)
        return (
            bool(note.mark or (is_about_values and re.search("値は|psi ?は|values? ", text.lower())))
            and not is_known
        )
    return note.is_heading and is_label and not _GROUP_HEADING.fullmatch(prose.bare(text))


def scopes(notes: Sequence[Note]) -> Iterator[Scope]:
    """Yield the scope of the rows that follow none of the notes, then one of them, then two, and so on."""
    scope = Scope()
    has_port_headings = any(note.port and note.is_heading for note in notes)
    for note in notes:
        if note.is_general and not note.is_heading:
            # A port's name over the whole table may only say whose office made it.
            keeps_port = has_port_headings and note.place == "above"
            prefecture = note.prefecture if note.place == "above" else ""
            scope = scope.under(replace(note, port=note.port if keeps_port else "", prefecture=prefecture))
    # A unit that is first named half way down may have been meant for the rows above it too.
    late = {
        m.unit.dimension
        for n in notes
        if n.is_heading
        for m in n.remark.units
        if m.unit and m.unit.factor != 1
    }
    for heard in (None, *notes):
        if heard and heard.is_general and heard.is_heading:
            scope = scope.under(heard)
        is_open = Dimension.PSI in late - {m.unit.dimension for m, _ in scope.units if m.unit}
        yield replace(scope, in_doubt=True) if is_open else scope
