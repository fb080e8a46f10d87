"""Rows from a mail's running text, such as "金沢港 PSI=9、七尾港 PSI=90" or one field a line.

A value goes to the name before it. A line with a number that belongs to no name gives no row at all.
"""

import re
from dataclasses import dataclass, field, replace

from portquake.readers.psi.phrases import NAME_FIELDS, Phrase, UnplacedError, listed_in, part_gap, phrases_in
from portquake.readers.tables import prose
from portquake.readers.tables.facts import facts_in
from portquake.readers.tables.grid import Grid, Line
from portquake.readers.tables.remarks import remark_of

_LIMIT = re.compile(r"(?:以上|未満|以下|を超え?[たる]?)(?:[のとをで]|: ?\D)|psi ?[<>≧≥]", re.IGNORECASE)
_OTHER_MEASURE = re.compile("震度|加速度|速度|津波|変位|距離|延長|水深")
_STATION = re.compile(r".*-\w{1,3}|[A-Z]{3}[H\d]\d\d")


@dataclass
class _Record:
    fields: dict[str, str] = field(default_factory=dict)
    numbers: list[int] = field(default_factory=list)
    # The field whose label opened it; a bare name leaves this empty.
    opener: str = ""
    # The last label, on which a following "NS=9" goes on.
    label: Phrase | None = None
    # Its name had a line to itself.
    is_headed: bool = False

    @classmethod
    def named(cls, name: str) -> "_Record":
        return cls({"station" if _STATION.fullmatch(name) else "port": name})

    @property
    def has_psi(self) -> bool:
        return any(name.startswith("psi") for name in self.fields)

    def put(self, name: str, value: str) -> None:
        if name in self.fields:
            raise UnplacedError
        self.fields[name] = value

    def add_remark(self, words: str) -> None:
        self.fields["remarks"] = f"{self.fields.get('remarks', '')} {words}".strip()


class _Reader:
    def __init__(self) -> None:
        self.done: list[_Record | Line] = []
        self._record: _Record | None = None
        # The text since the open record's PSI, which must come after its row.
        self._after: list[Line] = []
        # The last line that could be a name, as 【金沢港】 is over "PSI値: 64.5".
        self._heading: Line | None = None
        # The text has announced PSI and nothing else, so "金沢港 64.5" can be taken for one.
        self._lists_psi = False

    @property
    def _awaits_psi(self) -> bool:
        return self._record is not None and not self._record.has_psi

    def read(self, line: Line, *, after_gap: bool) -> None:
        if after_gap and self._record and self._record.has_psi:
            self.close()
        facts = facts_in(line.text)
        is_dated = bool(facts.stamps or facts.magnitudes or re.search("震[源央]", line.text))
        text = facts.rest if is_dated else line.text
        phrases, end = phrases_in(text)
        if self._follows_threshold(phrases):
            self._heading = None
        elif self._gives_fields(text, phrases):
            self._try_fields(line, phrases, end, facts.words if is_dated else "")
        elif self._lists_psi and not phrases and (pairs := listed_in(text)):
            self._add_dated(line, facts.words if is_dated else "")
            for name, value in pairs:
                self.close()
                self._record = _Record.named(name)
                self._open(line).put("psi", value)
        elif self._awaits_psi and phrases and prose.has_free_number(text):
            self._leave_unread(line)
        else:
            self._read_words(line, phrases, is_dated=is_dated)

    def close(self, *, keeps_heading: bool = False) -> None:
        if self._record and self._record.numbers:
            self.done.append(self._record)
        self.done += self._after
        self._record, self._after = None, []
        if not keeps_heading:
            self._heading = None

    def _follows_threshold(self, phrases: list[Phrase]) -> bool:
        """Say whether this is the "PSI値: 10" under a heading such as 通知基準."""
        is_under = bool(self._heading and prose.THRESHOLD.search(self._heading.text))
        return (
            is_under and len(phrases) == 1 and phrases[0].field == "psi" and not prose.bare(phrases[0].before)
        )

    def _gives_fields(self, text: str, phrases: list[Phrase]) -> bool:
        is_named = bool(prose.NAME.search(text))
        if not is_named and not self._awaits_psi and (prose.THRESHOLD.search(text) or _LIMIT.search(text)):
            return False
        given = [phrase for phrase in phrases if phrase.value]
        # A position or a peak that is no station's belongs to the text around the list.
        is_owned = self._record or (self._heading and prose.NAME.search(self._heading.text))
        starts = any(phrase.field in ("psi", *NAME_FIELDS) for phrase in phrases) or (
            is_named and self._lists_psi
        )
        is_plain = not prose.is_sentence(text) or any(phrase.field in ("psi", "") for phrase in given)
        return bool(given and (is_owned or starts) and is_plain)

    def _read_words(self, line: Line, phrases: list[Phrase], *, is_dated: bool) -> None:
        """Take a line with no value: a name, a word on the row that is open, or text around the list."""
        words = prose.bare(line.text)
        remark = remark_of(words)
        if phrases:
            self._lists_psi = all(phrase.field in ("psi", "") for phrase in phrases)
        if (
            not (self._lists_psi and phrases)
            and _OTHER_MEASURE.search(words)
            and not re.search(r"\d$", words)
        ):
            self._lists_psi = False
        is_in_row = self._record or (self._heading and prose.NAME.search(self._heading.text))
        if is_in_row and len(phrases) == 1 and phrases[0].field and not remark.rest and not phrases[0].value:
            # As "PSI値" is, over a line for each direction.
            self._open(line).label = phrases[0]
            return
        if is_in_row and remark.qualifies and not remark.rest and not (self._record and self._record.has_psi):
            self._open(line).add_remark(words)
            return
        # Under a row, a word such as 地中 may be about it as well as head the rows that follow.
        if self._record and words == line.text and remark.qualifies and not remark.rest and not remark.units:
            self._record.add_remark(words)
        if not phrases and not is_dated and _could_be_name(line.text):
            if prose.NAME.search(words) or not (self._awaits_psi or (is_in_row and not self._record)):
                self.close()
                self._heading = line
        elif not self._awaits_psi and not prose.has_free_number(facts_in(words).rest) and ":" not in words:
            self.close(keeps_heading=is_dated)
        elif is_dated and not self._awaits_psi:
            self.close(keeps_heading=True)
        (self._after if self._record and self._record.has_psi else self.done).append(
            line._replace(is_prose=True)
        )

    def _try_fields(self, line: Line, phrases: list[Phrase], end: str, dated: str) -> None:
        count, heading, after = len(self.done), self._heading, self._after
        record = self._record and replace(
            self._record, fields=dict(self._record.fields), numbers=list(self._record.numbers)
        )
        try:
            self._add_dated(line, dated)
            for index, phrase in enumerate(phrases):
                self._read_gap(line, phrase, is_first=not index)
                self._read_phrase(line, phrase)
            remark, _ = part_gap(end, may_name=False, follows_value=True)
            self._open(line).add_remark(remark)
        except UnplacedError:
            del self.done[count:]
            self._record, self._heading, self._after = record, heading, after
            self._leave_unread(line)

    def _leave_unread(self, line: Line) -> None:
        """Give no value from a line. If it names nobody, it is about the row that is open."""
        if (self._record or self._heading) and not prose.NAME.search(line.text):
            record = self._open(line)
            if "psi" in line.text.lower() and not record.has_psi:
                # As a cell it is no number, so the row is refused under its own name.
                record.put("psi", line.text)
                return
            record.add_remark(line.text)
        self.close()
        self.done.append(line._replace(is_prose=True, is_unread=True))

    def _add_dated(self, line: Line, dated: str) -> None:
        if dated:
            if not self._awaits_psi:
                self.close(keeps_heading=True)
            self.done.append(line._replace(cells=(dated,), is_prose=True))

    def _read_gap(self, line: Line, phrase: Phrase, *, is_first: bool) -> None:
        starts_row = (
            is_first or (phrase.field == "psi" and not self._awaits_psi) or prose.NAME.search(phrase.before)
        )
        may_name = bool(starts_row) and phrase.field not in NAME_FIELDS
        remark, name = part_gap(phrase.before, may_name=may_name, follows_value=not is_first)
        if remark and self._record and not (is_first and name):
            self._record.add_remark(remark)
            remark = ""
        if name:
            self.close()
        if remark:
            self.done.append(line._replace(cells=(remark,), is_prose=True))
        if name:
            self._record = _Record.named(name)

    def _read_phrase(self, line: Line, phrase: Phrase) -> None:
        if phrase.field in NAME_FIELDS:
            self._start_at(line, phrase.field)
        record = self._open(line)
        if not phrase.is_figure:
            record.put(phrase.field, phrase.value)
            return
        if phrase.field:
            record.label = phrase
        elif not phrase.value:
            record.add_remark(phrase.aside)
        label = record.label or (Phrase("", "psi", "") if self._lists_psi else None)
        if phrase.value and label is None:
            raise UnplacedError
        if phrase.value and label:
            aside = phrase.aside if phrase is label else f"{label.aside} {phrase.aside}"
            direction = remark_of(aside).direction
            record.put(
                f"{label.field}_{direction}" if direction else label.field, f"{phrase.value} {aside}".strip()
            )

    def _start_at(self, line: Line, name: str) -> None:
        """Start another row at a label such as 観測地点, unless it adds to the one that is open."""
        record = self._record
        is_over = record and record.has_psi and (record.opener in ("", name) or "psi" in line.text.lower())
        if not record or name in record.fields or is_over:
            self.close()
            self._record = _Record(opener=name)

    def _open(self, line: Line) -> _Record:
        """Return the record that a value on this line belongs to."""
        if self._record is None:
            if self._heading is None:
                raise UnplacedError
            named = _Record.named(prose.bare(self._heading.text))
            self._record, self._heading = replace(named, numbers=[self._heading.number], is_headed=True), None
        self._record.numbers.append(line.number)
        return self._record


def _could_be_name(text: str) -> bool:
    name = prose.bare(text)
    is_other = prose.is_sentence(name) or prose.is_courtesy(name) or prose.is_footnote(text) or ":" in name
    is_plain = (
        len(name) <= 30 and not prose.has_free_number(name) and not re.fullmatch(prose.PREFECTURE, name)
    )
    return bool(remark_of(name).rest) and is_plain and not is_other


def rows_in(text: Grid) -> Grid:
    """Return a header and rows, with the text's other lines among them; or nothing, if it has no PSI."""
    reader, last = _Reader(), 0
    for line in text.lines:
        reader.read(line, after_gap=line.number > last + 1)
        last = line.number
    reader.close()
    records = [item for item in reader.done if isinstance(item, _Record)]
    unread = [item for item in reader.done if isinstance(item, Line) and item.is_unread]
    if not any(record.has_psi for record in records) and not any("psi" in u.text.lower() for u in unread):
        return Grid(())
    filled = (name for record in records for name, value in record.fields.items() if value)
    names = tuple(dict.fromkeys(["station", "port", "psi", *filled]))
    named_at = {record.numbers[0] for record in records if record.is_headed}
    lines = []
    for item in reader.done:
        if isinstance(item, _Record):
            cells = tuple(item.fields.get(name, "") for name in names)
            lines.append(Line(item.numbers[0], cells, also=tuple(item.numbers)))
        elif item.number not in named_at:
            lines.append(item)
    first = next((index for index, line in enumerate(lines) if not line.is_prose), len(lines))
    return Grid((*lines[:first], Line(0, names), *lines[first:]))
