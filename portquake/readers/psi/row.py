"""One row of a PSI table as a reading, with everything in it and over it either understood or flagged."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TypeVar

from portquake.errors import InputError
from portquake.motion.record import MAX_PGA_GAL, MAX_PSI
from portquake.readers.psi.columns import casts_doubt, kind_of_column
from portquake.readers.psi.shocks import Earthquake
from portquake.readers.tables import Row, prose
from portquake.readers.tables.facts import facts_in
from portquake.readers.tables.grid import MISSING, Line, is_figure
from portquake.readers.tables.remarks import MARK, Direction, Remark, mark_key, remark_of
from portquake.readers.tables.row import Figure
from portquake.records import Flag, Reading, Sensor, Site

T = TypeVar("T")

PSI_FIELDS = ("psi", "psi_ns", "psi_ew")

# PSI over PGA runs from 0.008 to 0.65 in the note's records; far outside that, a unit or a column is wrong.
_LIKELY_PSI_PER_GAL = (0.002, 2.0)
_NOT_MEASURED = re.compile(
    r"estimat|predict|no_data|^(?:area|source|intensity)$|推[定計]|予測|想定|換算|[補内][間挿]"
)
_INTENSITY_CLASS = re.compile(r"(?:震度)? ?[0-7] ?(?:[強弱+-]|upper|lower)?", re.IGNORECASE)
_CODE = re.compile(r"[A-FH-Z]+-?\d+")
_OF_THE_PORT = re.compile("被害|被災|岸壁|施設|点検|航路|津波")


@dataclass
class PsiRow:
    """``port_above`` and ``prefecture_above`` stand in where a merged cell was saved as an empty one."""

    row: Row
    quake: Earthquake
    port_above: str = ""
    prefecture_above: str = ""
    # Some cell of the table has a unit of its own, so cm/s^0.5 cannot be taken for granted.
    needs_unit: bool = False
    flags: set[Flag] = field(default_factory=set)
    # The cells that were not understood, by column; None is the row's comment.
    unread: dict[int | None, str] = field(default_factory=dict)
    sensors: set[Sensor] = field(default_factory=set)
    direction: Direction | None = None

    def reading(self) -> Reading:
        row = self.row
        station, port = self._names()
        if _NOT_MEASURED.search(row.cell("basis").lower()):
            raise InputError("table.not_measured", name=station or port)
        psi = self._psi(station or port)
        if not station and not port:
            raise InputError(
                "table.missing_value", field="station" if "station" in row.table.columns else "port"
            )
        peaks = (self._optional(name, self._peak) for name in ("pga_gal", "pga_ns", "pga_ew"))
        pga_gal = max(filter(None, peaks), default=None)
        position = self._optional("lat", lambda _: row.position())
        intensity = self._optional("intensity", self._intensity)
        self._hear_other_cells()
        self._flag(psi, pga_gal)
        is_deep = "borehole" in self.sensors if self.sensors else row.scope.sensor == "borehole"
        sensor: Sensor = "borehole" if is_deep else "surface"
        return Reading(
            site=Site(station or port, sensor, position, self.quake.origin),
            psi=psi,
            pga_gal=pga_gal,
            intensity=intensity,
            port=port,
            flags=frozenset(self.flags),
            files=(row.table.file,),
            partial_time=self.quake.partial_time,
        )

    def _names(self) -> tuple[str, str]:
        """Return the station, and the port with its prefecture before it and its district after."""
        row = self.row
        station, port, district = (self._name(name) for name in ("station", "port", "district"))
        station = station or row.text("station_code")
        is_placed = bool(row.cell("lat"))
        if not port and district:
            port = self.port_above or row.scope.port
        elif not port and not is_placed and not station.endswith("港"):
            port = row.scope.port
        prefecture = self._optional("prefecture", row.text) or self.prefecture_above or row.scope.prefecture
        name = port or ("" if is_placed else station)
        code = row.text("station_code")
        # A town's name beside a station's code is a station in some town of that name, and no port.
        if name and not (port or prefecture) and code not in ("", station) and not re.search("港|-", station):
            return f"{station} ({code})", ""
        if not name or not (port or prefecture):
            return station, ""
        if re.match(prose.PREFECTURE, name) or re.fullmatch(r"JP[A-Z]{3}", name):
            prefecture = ""
        return station, " ".join(filter(None, (prefecture, name, "" if district in name else district)))

    def _name(self, field_name: str) -> str:
        """Return a name without its bullet, its footnote's mark or a bracket that says what was measured."""
        name, column = self.row.text(field_name), self.row.table.index(field_name)
        for aside in re.findall(r"\([^()]*\)|(?<= )\S+$", name):
            remark = remark_of(aside)
            if remark.alters or remark.may_alter:
                self.unread[column] = self.row.cell(field_name)
            elif not remark.rest and (remark.sensors or remark.direction or remark.is_provisional):
                self._hear(remark, column)
                name = name.replace(aside, "")
        for mark in re.findall(r"[※*†^]\d?", name):
            self._hear(Remark(marks=(mark_key(mark),)), column)
        return re.sub(r"[※*†^]\d?|^[・●○■◆] ?", "", name).strip()

    def _psi(self, name: str) -> float:
        figures = {f: found for f in PSI_FIELDS if (found := self.row.figure(f, 0, MAX_PSI))}
        if not figures:
            raise InputError("table.no_psi", name=name or self.row.line.text)
        for field_name, figure in figures.items():
            self._hear_figure(field_name, figure)
        if "psi" not in figures:
            self.direction = None if len(figures) == 2 else "ns" if "psi_ns" in figures else "ew"
        return max(figure.value for figure in figures.values())

    def _hear_figure(self, field_name: str, figure: Figure) -> None:
        own, headed = figure.remarks
        column = self.row.table.index(field_name)
        if field_name != "psi":
            own, headed = replace(own, direction=None), replace(headed, direction=None)
        self._hear(own, column)
        self._hear(headed, column, is_heading=True)
        if self.needs_unit and not (
            own.units or headed.units or self.row.scope.units or self.row.cell("unit")
        ):
            self.flags.add(Flag.SUSPECT_UNIT)
        if figure.bound:
            self.flags.add(Flag.LOWER_BOUND if figure.bound == "at_least" else Flag.APPROXIMATE)
        if own.is_provisional:
            self.flags.add(Flag.APPROXIMATE)
        # Brackets mark a value as less than sure, and do not say why.
        if own.rest or own.may_alter or figure.bound == "bracketed":
            self.unread[column] = self.row.cell(field_name)
        if headed.rest or column in self.row.table.grid.hidden_columns:
            self.flags.add(Flag.UNREAD_CONTEXT)

    def _hear(self, remark: Remark, column: int | None, *, is_heading: bool = False) -> None:
        """Take in what some words that are about this row say of its value."""
        self.sensors |= remark.sensors
        self.direction = remark.direction or self.direction
        if remark.is_smac:
            self.flags.add(Flag.SMAC_EQUIVALENT)
        for mark in remark.marks:
            note = self.row.table.footnotes.get(mark)
            if note is None and not is_heading:
                self.unread[column] = self.row.line.cell(column)
            elif note is None or note.is_unread or note.remark.units:
                self.flags.add(Flag.UNREAD_CONTEXT)
            else:
                self.sensors |= note.remark.sensors
                self.direction = note.remark.direction or self.direction
                if note.remark.is_smac or not is_heading:
                    self.flags.add(Flag.SMAC_EQUIVALENT if note.remark.is_smac else Flag.APPROXIMATE)

    def _hear_other_cells(self) -> None:
        row, table = self.row, self.row.table
        fields = {index: name for name, index in (*table.columns.items(), *table.context.items())}
        angles = [
            at for name in ("lat", "lon", "epicentre_lat", "epicentre_lon") for at in row.angle_columns(name)
        ]
        for column, cell in enumerate(row.line.cells):
            name = fields.get(column)
            if MISSING.fullmatch(cell) and cell not in ("欠測", "*"):
                continue
            if name in ("sensor", "component"):
                self._hear(remark := remark_of(cell), column)
                if remark.rest and not (remark.sensor and not remark.alters):
                    self.unread[column] = cell
            elif name == "basis" or (name is None and column not in angles):
                self._hear_cell(column, cell, Line(0, table.header.labels).cell(column))
        if row.line.comment:
            self._hear_words(None, row.line.comment, counts_numbers=True)

    def _hear_cell(self, column: int, cell: str, label: str) -> None:
        """Take in a cell of no field of ours."""
        table = self.row.table
        kind = kind_of_column(label)
        if not table.header.labels or (not label and column < min(table.columns.values())):
            kind = "other"
        # A user who chose among such columns has said which one counts.
        if kind in ("rival", "component") and table.chosen_by_user:
            return
        if casts_doubt(kind, cell, self.row.cell("psi")):
            self.unread[column] = cell
        elif kind == "remarks" or (kind != "aside" and not is_figure(cell) and not _CODE.fullmatch(cell)):
            self._hear_words(column, cell, counts_numbers=kind == "remarks")

    def _hear_words(self, column: int | None, text: str, *, counts_numbers: bool) -> None:
        words = prose.substance(text[:1000])
        remark = remark_of(words.strip())
        is_only_mark = bool(MARK.fullmatch(text))
        if not remark.rest and not remark.units and (is_only_mark or not remark.marks):
            self._hear(remark, column)
        elif remark.qualifies and (counts_numbers or not remark.units or not remark.rest):
            self.unread[column] = text
        is_of_port = _OF_THE_PORT.search(words) and not prose.ABOUT_VALUES.search(words)
        if remark.alters or (remark.may_alter and not is_of_port and (counts_numbers or len(words) <= 6)):
            self.unread[column] = text
        if counts_numbers and prose.has_free_number(facts_in(words).rest):
            self.unread[column] = text

    def _flag(self, psi: float, pga_gal: float | None) -> None:
        row, scope = self.row, self.row.scope
        self.direction = self.direction or scope.direction
        labels = [row.table.file, *(row.table.label(name) for name in row.table.columns)]
        is_doubted = not row.table.doubted_names.isdisjoint(map(row.cell, ("station", "port", "district")))
        found = {
            Flag.MISSING_HORIZONTAL: self.direction in ("ns", "ew"),
            Flag.SMAC_EQUIVALENT: scope.is_smac or any("smac" in label.lower() for label in labels),
            Flag.ZERO_PSI: psi == 0,
            Flag.DRILL: scope.is_drill or "DRILL" in row.cell("mark"),
            Flag.UNREAD_TIME: self.quake.has_unread_time,
            Flag.UNCERTAIN_SHOCK: self.quake.is_uncertain,
            Flag.UNREAD_CONTEXT: bool(self.unread) or scope.in_doubt or is_doubted or len(self.sensors) > 1,
            Flag.SUSPECT_UNIT: bool(
                psi and pga_gal and not _LIKELY_PSI_PER_GAL[0] < psi / pga_gal < _LIKELY_PSI_PER_GAL[1]
            ),
        }
        # An export carries its doubts with it.
        stated = row.cell("flags").split(";")
        self.flags |= {flag for flag in Flag if found.get(flag) or flag in stated}

    def _peak(self, field_name: str) -> float | None:
        # A component's peak is often given with its sign.
        found = self.row.figure(field_name, 0 if field_name == "pga_gal" else -MAX_PGA_GAL, MAX_PGA_GAL)
        if found and (found.bound == "at_least" or found.remarks[0].rest):
            raise InputError("read.not_a_number", value=self.row.cell(field_name))
        return abs(found.value) if found else None

    def _intensity(self, field_name: str) -> float | None:
        cell = self.row.cell(field_name)
        if _INTENSITY_CLASS.fullmatch(cell) and not cell.isdigit():
            return None
        found = self.row.figure(field_name, -6, 8)
        return found.value if found and not found.bound else None

    def _optional(self, field_name: str, read: Callable[[str], T]) -> T | None:
        """Return a field that the reading can do without. A bad one never costs the PSI."""
        try:
            return read(field_name)
        except InputError:
            self.unread[self.row.table.index(field_name)] = self.row.cell(field_name)
            return None
