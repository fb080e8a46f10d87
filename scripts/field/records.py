"""The bundled records that the field is fitted to and tested on."""

import csv
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from pathlib import Path

import numpy as np

from portquake.ports.field.source import Source
from portquake.ports.geodesy import points_km
from portquake.records import Floats, Origin, Position
from portquake.resources import shipped

PORT_INTENSITIES = shipped("data") / "port_intensities.csv"

# The earthquakes that are in the records, by origin time, and in the ports' tables, by name.
NAMES = {
    "0010061330": "2000-tottori",
    "0707161013": "2007-chuetsu-oki",
    "1103111446": "2011-tohoku",
    "2102132308": "2021-fukushima",
    "2401011610": "2024-noto",
}


@dataclass(frozen=True)
class Record:
    """One surface sensor in one earthquake."""

    event: str
    origin: Origin
    station: str
    position: Position
    hypocentral_km: float
    psi: float
    pga_gal: float
    intensity: float


def rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def column(items: Sequence[object], name: str) -> Floats:
    return np.array([getattr(item, name) for item in items], float)


def hypocentral_km(origin: Origin, position: Position) -> float:
    assert origin.epicentre is not None
    epicentre, site = points_km([origin.epicentre, position])
    return float(Source(0.0, epicentre, origin.depth_km or 0.0).hypocentral_km(site))


@cache
def records() -> tuple[Record, ...]:
    return tuple(map(_record, rows(shipped("data") / "shaking_records.csv")))


def _record(row: dict[str, str]) -> Record:
    origin = Origin(
        datetime.fromisoformat(row["origin_time"]),
        float(row["magnitude"]),
        Position(float(row["hypo_lat"]), float(row["hypo_lon"])),
        float(row["depth_km"]),
    )
    position = Position(float(row["lat"]), float(row["lon"]))
    figures = (float(row[name]) for name in ("psi", "pga_gal", "intensity"))
    event = NAMES.get(row["event"], row["event"])
    return Record(event, origin, row["station"], position, hypocentral_km(origin, position), *figures)


@cache
def port_readings() -> dict[tuple[str, str], float]:
    """Return the PSI that ports measured, by earthquake and port."""
    return {(r["event"], r["port"]): float(r["psi"]) for r in rows(shipped("data") / "port_readings.csv")}


@cache
def port_outcomes() -> list[dict[str, str]]:
    return rows(shipped("data") / "port_outcomes.csv")
