"""Tables about berths: the register, and records of their damage."""

import re
from collections.abc import Callable
from typing import NamedTuple

from portquake.berths.ordered import Observations
from portquake.berths.register import RANGES, Berth, Structure
from portquake.errors import InputError
from portquake.motion.record import MAX_PGA_GAL, MAX_PSI
from portquake.readers.psi_table import PGA, PORT, PSI
from portquake.readers.reports import BERTH, STATE
from portquake.readers.source import Source
from portquake.readers.tables import Column, Row, Schema, read_table
from portquake.readers.tables.schema import metres
from portquake.records import Rejection
from portquake.triage.reports import WORST_STATE, whole_number

LENGTH = Column(("length(m)?|延長|岸壁延長",), metres)
DEPTH = Column(("depth(m)?|水深",), metres)
IMPROVED = Column(("improved|groundimprovement|地盤改良(の?有無)?",))
TEU_PER_DAY = {"teu": 1.0, "teu/day": 1.0, "teu/日": 1.0, "teu/year": 1 / 365, "teu/年": 1 / 365}.get
CAPACITY = Column(("capacity(teuday)?|取扱能力",), TEU_PER_DAY)

_COLUMNS = {
    "port": Column((*PORT.labels, "code")),
    "berth": Column((*BERTH.labels, "name|名称")),
    "structure": Column(("structure(type)?|type|構造(形式)?",)),
    "length_m": LENGTH,
    "depth_m": DEPTH,
    "kh": Column(("kh|(設計|照査用)震度",)),
    "improved": IMPROVED,
    "capacity_teu_day": CAPACITY,
    "fill_n": Column(("filln|埋土の?n値",)),
    "foundation_n": Column(("foundationn|基礎地盤の?n値",)),
}
_NEEDED = (("port",), ("berth",), ("length_m",), ("depth_m",))
REGISTER = Schema("berths", _COLUMNS, (*_NEEDED, ("structure",)))
SHAKEN = Schema(
    "loss", _COLUMNS | {"pga_gal": PGA, "psi": PSI, "state": STATE}, (*_NEEDED, ("pga_gal", "state"))
)
DAMAGE = Schema(
    "states",
    {
        "intensity": Column(("intensity|地震動強さ", *PGA.labels), PGA.units, is_shaking=True),
        "state": STATE,
        "count": Column(("count|n|件数|個数|棟数",)),
    },
    (("intensity",), ("state",)),
)

_STRUCTURES: dict[Structure, str] = {
    "gravity": "gravity|caisson|block|重力|ケーソン|ブロック|方塊|セルラー|l型|場所打"
    "|コンクリート単塊|直立消波",
    "sheet_pile": "sheet|矢板",
    "pier": "pier|piled|[桟棧]橋|さん橋",
    "other": "other|その他|cell|セル式|鋼[板矢]+セル|棚式|浮|ポンツーン|pontoon|dolphin|ドルフィン"
    "|ジャケット|杭式$|ブイ",
}


def _structure(row: Row) -> Structure:
    """Return the kind that is named first. A word that is not known must not take a berth out of a total."""
    word = row.required_text("structure").lower() if "structure" in row.table.columns else "gravity"
    found = [(at.start(), name) for name, words in _STRUCTURES.items() if (at := re.search(words, word))]
    if not found:
        raise InputError("table.unknown_structure", value=word)
    return min(found)[1]


def _berth(row: Row, port: str, seen: dict[str, int]) -> Berth:
    # Charts write a depth as a negative height.
    depth_m = abs(row.required_number("depth_m", -RANGES["depth_m"][1], RANGES["depth_m"][1]))
    numbers = [
        row.number(name, *RANGES[name]) for name in ("kh", "capacity_teu_day", "fill_n", "foundation_n")
    ]
    length_m = row.required_number("length_m", *RANGES["length_m"])
    berth = Berth(
        port,
        row.required_text("berth"),
        _structure(row),
        length_m,
        depth_m,
        numbers[0],
        row.yes_or_no("improved"),
        *numbers[1:],
    )
    if (first := seen.setdefault(berth.key, row.line.number)) != row.line.number:
        raise InputError("berths.twin", name=berth.name, first=first)
    return berth


def read_berths(source: Source, code_of: Callable[[str], str]) -> tuple[list[Berth], list[Rejection]]:
    seen: dict[str, int] = {}
    return read_table(source, REGISTER).parse(
        lambda row: _berth(row, code_of(row.required_text("port")), seen)
    )


class ShakenBerth(NamedTuple):
    """``state`` is an inspected one. ``psi`` is its port's, and only checks what the PGA says."""

    berth: Berth
    pga_gal: float | None
    state: int | None
    psi: float | None


def read_shaken_berths(
    source: Source, code_of: Callable[[str], str]
) -> tuple[list[ShakenBerth], list[Rejection]]:
    """Return berths with their shaking. With no structure column, all are gravity."""
    seen: dict[str, int] = {}

    def shaken(row: Row) -> ShakenBerth:
        pga_gal, state = (
            row.number("pga_gal", 0, MAX_PGA_GAL),
            whole_number(row.grade("state", WORST_STATE), "state"),
        )
        psi = row.number("psi", 0, MAX_PSI)
        return ShakenBerth(_berth(row, code_of(row.required_text("port")), seen), pga_gal, state, psi)

    return read_table(source, SHAKEN).parse(shaken)


def read_damage(source: Source) -> tuple[Observations, list[Rejection]]:
    def observation(row: Row) -> tuple[float, int, float]:
        count = row.required_number("count", 0, 1e9) if "count" in row.table.columns else 1.0
        row.required_text("state")
        state = whole_number(row.grade("state", 9), "state") or 0
        return row.required_number("intensity", 1e-6, 1e6), state, count

    rows, rejections = read_table(source, DAMAGE).parse(observation)
    return tuple(rows), rejections
