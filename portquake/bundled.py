"""The data that ships with Portquake; ``data/README.md`` gives its sources."""

import csv
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from pathlib import Path

from portquake.fragility.curves import Calibration
from portquake.ports.names import split_station
from portquake.ports.register import Port, Register
from portquake.records import Origin, Position
from portquake.resources import shipped


@dataclass(frozen=True, eq=False)
class PastEvent:
    """A past earthquake and its PSI table."""

    id: str
    name_ja: str
    name_en: str
    origin: Origin
    table: Path


@dataclass(frozen=True)
class PastCase:
    """A port station's PSI in a past earthquake, and whether the port was found damaged."""

    event: PastEvent
    port: Port
    psi: float
    damaged: bool


def _rows(name: str) -> list[dict[str, str]]:
    with (shipped("data") / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _position(row: dict[str, str]) -> Position:
    return Position(float(row["lat"]), float(row["lon"]))


@cache
def register() -> Register:
    texts = ("code", "name_ja", "name_en", "prefecture", "port_class", "bureau", "coord_source")
    ports = tuple(
        Port(position=_position(row), **{name: row[name] for name in texts}) for row in _rows("ports.csv")
    )
    return Register(ports, {row["site"]: row["port"] for row in _rows("station_sites.csv")})


@cache
def calibration() -> Calibration:
    return Calibration(tuple((float(row["psi"]), row["damaged"] == "1") for row in _rows("calibration.csv")))


@cache
def cargo_tons() -> dict[str, float]:
    """Return a year's cargo by port code. The figures are second-hand and only indicative."""
    return {row["port"]: float(row["cargo_tons"]) for row in _rows("throughput.csv") if row["cargo_tons"]}


@cache
def past_events() -> dict[str, PastEvent]:
    return {
        row["event"]: PastEvent(
            id=row["event"],
            name_ja=row["name_ja"],
            name_en=row["name_en"],
            origin=Origin(
                datetime.fromisoformat(row["origin_time"]), float(row["magnitude"]), _position(row)
            ),
            table=shipped("data") / "events" / f"{row['event']}.csv",
        )
        for row in _rows("events.csv")
    }


@cache
def past_cases() -> tuple[PastCase, ...]:
    psi = {
        (key, row["station"]): float(row["psi"])
        for key in past_events()
        for row in _rows(f"events/{key}.csv")
    }
    return tuple(
        PastCase(
            event=past_events()[row["event"]],
            port=register().named(split_station(row["station"])[0]),
            psi=psi[row["event"], row["station"]],
            damaged=row["damaged"] == "1",
        )
        for row in _rows("event_outcomes.csv")
    )
