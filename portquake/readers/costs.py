"""Tables for costing: cargo flows, distances, and berths to design."""

import re
from collections.abc import Callable
from typing import Any

from portquake.berths.freight import Distances, Flow
from portquake.berths.lifetime import COEFFICIENTS, RANGES, Plan
from portquake.errors import InputError
from portquake.readers.berths import CAPACITY, DEPTH, IMPROVED, LENGTH, TEU_PER_DAY
from portquake.readers.psi_table import PORT
from portquake.readers.reports import BERTH
from portquake.readers.source import Source
from portquake.readers.tables import Column, Row, Schema, read_table
from portquake.readers.tables.schema import metres
from portquake.records import Rejection

COSTS = tuple(f"cost_{round(100 * kh):03}" for kh in COEFFICIENTS)


def _kilometres(words: str) -> float | None:
    return (factor := metres(words)) and factor / 1000


def _nautical_miles(words: str) -> float | None:
    return 1.0 if words in ("nm", "nmi", "海里") else (factor := metres(words)) and factor / 1852


_TEU = Column(("teuday|teuperday|貨物量",), TEU_PER_DAY)
FLOWS = Schema(
    "flows",
    {
        "port": Column((*PORT.labels, "code")),
        "teu_day": _TEU,
        "route": Column(("route|航路",)),
        "direction": Column(("direction|輸出入",)),
        "zone": Column(("zone|生産地|消費地|生産消費地",)),
        "overseas": Column(("overseas|相手港|仕向港|仕出港",)),
    },
    (("port",), ("teu_day",)),
)
DISTANCES = Schema(
    "distances",
    {
        "from": Column(("from|起点",)),
        "to": Column(("to|終点",)),
        "road_km": Column(("road(km)?|陸上距離",), _kilometres),
        "sea_nm": Column(("sea(nm)?|海上距離",), _nautical_miles),
    },
    (("from",), ("to",), ("road_km", "sea_nm")),
)
_PLAN_NEEDS = ("length_m", "depth_m", "hazard_a", "hazard_b", "hazard_h")
PLANS = Schema(
    "plans",
    {name: Column((name.replace("_", ""),)) for name in (*RANGES, *COSTS)}
    | {
        "berth": BERTH,
        "length_m": LENGTH,
        "depth_m": DEPTH,
        "improved": IMPROVED,
        "teu_day": _TEU,
        "capacity_teu_day": CAPACITY,
    },
    tuple((name,) for name in ("berth", "improved", *_PLAN_NEEDS, *COSTS)),
)


def _choice(row: Row, field: str, words: dict[str, str]) -> Any:
    """Return the key whose words a cell starts with, or the first key for an empty cell."""
    cell = row.text(field).lower()
    found = next((key for key, pattern in words.items() if not cell or re.match(pattern, cell)), None)
    if found is None:
        raise InputError("loss.bad_choice", field=field, value=cell, choices=", ".join(words))
    return found


def read_flows(source: Source, code_of: Callable[[str], str]) -> tuple[list[Flow], list[Rejection]]:
    def flow(row: Row) -> Flow:
        return Flow(
            port=code_of(row.required_text("port")),
            teu_day=row.required_number("teu_day", 0, 1e6),
            route=_choice(row, "route", {"asia": "asia|アジア", "trunk": "trunk|基幹"}),
            direction=_choice(row, "direction", {"export": "export|輸出", "import": "import|輸入"}),
            zone=row.text("zone"),
            overseas=row.text("overseas"),
        )

    return read_table(source, FLOWS).parse(flow)


# Two places, then the distance between them by road and by sea.
Leg = tuple[str, str, float | None, float | None]


def read_legs(source: Source, code_of: Callable[[str], str]) -> tuple[list[Leg], list[Rejection]]:
    """``to`` is a port. ``from`` is a zone or a place overseas, as flows name them, or a port's code."""

    def leg(row: Row) -> Leg:
        road_km, sea_nm = row.number("road_km", 0, 5000), row.number("sea_nm", 0, 30_000)
        if road_km is None and sea_nm is None:
            raise InputError("table.missing_value", field="road_km, sea_nm")
        return row.required_text("from"), code_of(row.required_text("to")), road_km, sea_nm

    return read_table(source, DISTANCES).parse(leg)


def distances_of(legs: list[Leg]) -> Distances:
    return Distances(
        {frozenset((a, b)): km for a, b, km, _ in legs if km is not None},
        {frozenset((a, b)): nm for a, b, _, nm in legs if nm is not None},
    )


def read_plans(source: Source) -> tuple[list[Plan], list[Rejection]]:
    def plan(row: Row) -> Plan:
        needed = {name: row.required_number(name, *RANGES[name]) for name in _PLAN_NEEDS}
        given = {
            name: value for name, span in RANGES.items() if (value := row.number(name, *span)) is not None
        }
        costs = tuple(row.required_number(name, 1, 1e6) for name in COSTS)
        return Plan(
            row.required_text("berth"),
            improved=row.required_yes_or_no("improved"),
            costs_kyen_m=costs,
            **(given | needed),
        )

    return read_table(source, PLANS).parse(plan)
