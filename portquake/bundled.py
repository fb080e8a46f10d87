"""The data that ships with Portquake; ``data/README.md`` gives its sources."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cache
from pathlib import Path

from portquake.berths.lifetime import Plan
from portquake.berths.register import Berth
from portquake.berths.states import CurveTable, StateCurves
from portquake.berths.surrogate import Surrogate
from portquake.fragility.curves import Calibration
from portquake.ports.gazetteer import shipped_gazetteer
from portquake.ports.names import split_station
from portquake.ports.port import UnplacedPort
from portquake.ports.prefectures import table_rows
from portquake.ports.register import Port, Register
from portquake.readers.berths import read_berths
from portquake.readers.costs import read_plans
from portquake.readers.runs import build_surrogate
from portquake.readers.source import Source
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

    @property
    def tables(self) -> list[Path]:
        """Its PSI table and, if there is a source for one, its table of intensities."""
        return [path for path in (self.table, self.table.with_stem(f"{self.id}-intensity")) if path.exists()]


@dataclass(frozen=True)
class PastCase:
    """A port station's PSI in a past earthquake, and whether the port was found damaged."""

    event: PastEvent
    port: Port
    psi: float
    damaged: bool


def _source(name: str) -> Source:
    return Source(name, shipped("data") / name)


def _position(row: dict[str, str]) -> Position:
    return Position(float(row["lat"]), float(row["lon"]))


@cache
def register() -> Register:
    sites = {row["site"]: row["port"] for row in table_rows("station_sites.csv")}
    return Register(shipped_gazetteer().ports, sites)


def unplaced_ports() -> tuple[UnplacedPort, ...]:
    """Return the ports that we know by name but could not place."""
    return shipped_gazetteer().unplaced


@cache
def calibration() -> Calibration:
    return Calibration(
        tuple((float(row["psi"]), row["damaged"] == "1") for row in table_rows("calibration.csv"))
    )


@cache
def cargo_tons() -> dict[str, float]:
    """Return a year's cargo by port code. The figures are second-hand and only indicative."""
    return {
        row["port"]: float(row["cargo_tons"]) for row in table_rows("throughput.csv") if row["cargo_tons"]
    }


@cache
def containers_teu() -> dict[str, float]:
    """Return a year's containers by port code, as indicative as the cargo."""
    return {
        row["port"]: float(row["container_teu"])
        for row in table_rows("throughput.csv")
        if row["container_teu"]
    }


@cache
def quay_curves() -> CurveTable:
    sets = defaultdict(list)
    for row in table_rows("quay_fragility.csv"):
        sets[row["improved"] == "1", float(row["kh"])].append((float(row["median_gal"]), float(row["zeta"])))
    return {key: StateCurves(*zip(*curves, strict=True)) for key, curves in sets.items()}


@cache
def example_section() -> Surrogate:
    """Return the model of Sumioka et al.'s nine runs, which were all at one PSI."""
    return replace(build_surrogate([_source("quay_cases.csv")], modes=2, psi=83.27), is_example=True)


@cache
def example_berths() -> tuple[Berth, ...]:
    """Return invented berths, which must be labelled illustrative wherever they show."""
    return tuple(read_berths(_source("example-berths.csv"), register().code_of)[0])


@cache
def example_plans() -> tuple[Plan, ...]:
    """Return invented berths to design, likewise."""
    return tuple(read_plans(_source("example-plans.csv"))[0])


@cache
def past_events() -> dict[str, PastEvent]:
    return {
        row["event"]: PastEvent(
            id=row["event"],
            name_ja=row["name_ja"],
            name_en=row["name_en"],
            origin=Origin(
                datetime.fromisoformat(row["origin_time"]),
                float(row["magnitude"]),
                _position(row),
                float(row["depth_km"]),
            ),
            table=shipped("data") / "events" / f"{row['event']}.csv",
        )
        for row in table_rows("events.csv")
    }


@cache
def past_cases() -> tuple[PastCase, ...]:
    psi = {
        (key, row["station"]): float(row["psi"])
        for key in past_events()
        for row in table_rows(f"events/{key}.csv")
    }
    return tuple(
        PastCase(
            event=past_events()[row["event"]],
            port=register().named(split_station(row["station"])[0]),
            psi=psi[row["event"], row["station"]],
            damaged=row["damaged"] == "1",
        )
        for row in table_rows("event_outcomes.csv")
    )
