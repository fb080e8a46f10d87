"""Tables of inspection reports, and of the stretches of one survey."""

import re
from collections import Counter

from portquake.errors import InputError
from portquake.ports.register import Register
from portquake.readers.psi_table import PORT
from portquake.readers.source import Source
from portquake.readers.tables import Column, Row, Schema, read_table
from portquake.records import Rejection
from portquake.triage.reports import (
    LONGEST_M,
    MOST_SPOTS,
    NOTE_LENGTH,
    USES,
    WORST_STATE,
    Report,
    Use,
    spots_found,
    whole_number,
)
from portquake.triage.sequential import Evidence

METRES = {"m": 1.0, "km": 1000.0}.get
BERTH = Column(("berth|berthname|施設名?|岸壁名?|バース名?",))
STATE = Column(("state|damagestate|被害(程度|区分|レベル)|被災度|被災状態",))

_SURVEYED, _TOTAL = "surveyed|surveyedlength|(調査|点検)(済み?)?延長", "total|totallength|(岸壁)?総延長"
_FOUND = Column(("found|spots|spotsfound|被害箇所数?|被災箇所数?",))

_CAN = "(?:(?:[利使供]用)?可能?|供用)"
_LIMITS = "(?:(?:[利使]用)?(?:制限|条件)(?:付き?|つき|あり|有り?)?|一部(?:制限)?|暫定)"
_CANNOT = "(?:[利使供]用)?(?:不可能?|不能|否|禁止|停止)"
_USE_WORDS: dict[Use, str] = {
    "usable": rf"usable|open|ok|yes|y|true|1(?:\.0)?|はい|[○〇◯◎●✓✔]|{_CAN}",
    "limited": rf"limited(?:use)?|restricted|partly|[△▲]|{_LIMITS}で?(?:{_CAN})?|{_CAN}\({_LIMITS}\)",
    "unusable": rf"unusable|notusable|closed|ng|no?|false|0(?:\.0)?|いいえ|[×✕✖☓✗x]|{_CANNOT}",
}
_NOT_JUDGED = "|[-‐−–—―ー?]|unknown|不明|未確認|未定|[確点調][認検査]中"

REPORTS = Schema(
    name="reports",
    columns={
        "port": Column((*PORT.labels, "code")),
        "surveyed_m": Column((f"({_SURVEYED})m?",), METRES),
        "surveyed_km": Column((f"({_SURVEYED})km",)),
        "found": _FOUND,
        "total_m": Column((f"({_TOTAL})m?",), METRES),
        "total_km": Column((f"({_TOTAL})km",)),
        "confirmed": Column(("confirmed|damageconfirmed|damaged|被害(確認|あり|の?有無)",)),
        "berth": BERTH,
        "state": STATE,
        "use": Column(("use|usability|berthuse|[利使]用(区分|状況)",)),
        "usable": Column(("usable|[利使]用の?可否(判断)?|[利使]用可能?|供用可否",)),
        "note": Column(("notes?|備考|メモ",)),
        "key": Column(("key|id|no|報告番号|番号", "time|日時|時刻")),
    },
    required=(("port",), ("found", "confirmed", "state", "use", "usable")),
)
STRETCHES = Schema(
    name="survey",
    columns={"surveyed_km": Column((f"({_SURVEYED})(km)?",), {"m": 0.001, "km": 1.0}.get), "found": _FOUND},
    required=(("surveyed_km",), ("found",)),
)


def _use(row: Row, field: str) -> Use | None:
    """Only words that can mean one thing are taken. 被害あり is a yes, but not to this question."""
    cell = re.sub("[\\s\ufe0f]", "", row.text(field).lower())
    if re.fullmatch(_NOT_JUDGED, cell):
        return None
    for use, words in _USE_WORDS.items():
        if re.fullmatch(words, cell):
            return use
    raise InputError("inspections.not_a_use", value=row.text(field))


def read_reports(source: Source, register: Register) -> tuple[list[tuple[int, str, Report]], list[Rejection]]:
    """Return each report with its row and the label that the sheet gives it, if any."""
    seen: Counter[tuple[str, str]] = Counter()

    def length_m(row: Row, name: str) -> float | None:
        km = row.number(f"{name}_km", 0, LONGEST_M / 1000)
        return row.number(f"{name}_m", 0, LONGEST_M) if km is None else 1000 * km

    def keyed(row: Row) -> tuple[int, str, Report]:
        surveyed_m = length_m(row, "surveyed")
        report = Report(
            port=register.code_of(row.required_text("port")),
            surveyed_m=surveyed_m or 0.0,
            found=spots_found(row.number("found", 0, MOST_SPOTS), surveyed_m),
            total_m=length_m(row, "total"),
            confirmed=bool(row.yes_or_no("confirmed")),
            berth=row.text("berth"),
            state=whole_number(row.grade("state", WORST_STATE), "state"),
            use=max(filter(None, (_use(row, "use"), _use(row, "usable"))), key=USES.index, default=None),
            note=row.text("note", NOTE_LENGTH),
        )
        label = row.text("key", 100)
        seen[report.port, label] += 1
        return row.line.number, f"{label} #{seen[report.port, label]}" if label else "", report

    return read_table(source, REPORTS).parse(keyed)


def read_stretches(source: Source, total_km: float) -> list[Evidence]:
    """Return a survey's stretches, if all are sound: one left out could hide the spots that decide it."""
    table, so_far_km = read_table(source, STRETCHES), 0.0

    def stretch(row: Row) -> Evidence:
        nonlocal so_far_km
        km = row.required_number("surveyed_km", 0, 1e6)
        so_far_km += km
        if so_far_km > total_km + 1e-9:
            raise InputError("inspections.past_total_km", surveyed=so_far_km, total=total_km)
        return Evidence(km, whole_number(row.required_number("found", 0, MOST_SPOTS), "found") or 0)

    if not table.lines and not STRETCHES.missing(table.columns):
        return []
    return table.parse_all(stretch)
