"""Past earthquakes' intensities, from the folder that ``PORTQUAKE_SAMPLES`` names. They are not shipped."""

import csv
import os
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cache
from pathlib import Path

import numpy as np

from portquake import bundled
from portquake.intensities import CLASSES, Felt, Intensity, class_of
from portquake.jma.earthquake import fold_earthquake
from portquake.ports.field.network import network_of
from portquake.ports.field.relations import CLASS_MIDDLES
from portquake.ports.geodesy import chords_km, points_km
from portquake.readers.jma_tables import network
from portquake.readers.telegrams import parse_telegram
from portquake.records import JST, Origin, Position
from portquake.triage.drill import full_list
from scripts.field.records import PORT_INTENSITIES, hypocentral_km, port_readings, rows

# Where there is a telegram, it is used as it was sent, with its first hypocentre and its gaps.
TELEGRAMS = {
    "2011-tohoku": "official/32-39_11_05_240613_VXSE53.xml",
    "2022-fukushima": "real/20220316151109_VXSE53_2022-fukushima.xml",
    "2024-noto": "real/20240101072429_VXSE53_2024-noto.xml",
}

_AROUND = 8
_SOFTENING_KM = 3.0


@dataclass(frozen=True, eq=False)
class Past:
    """One earthquake, as a full telegram tells of it: classes, and no decimal figures."""

    event: str
    origin: Origin
    felt: Felt

    def distances_km(self, position: Position) -> np.ndarray:
        stations = points_km([station.position for station in self.felt.stations if station.position])
        return np.asarray(chords_km(points_km([position]), stations)[0])


def folder() -> Path:
    if not (name := os.environ.get("PORTQUAKE_SAMPLES")):
        raise SystemExit("Set PORTQUAKE_SAMPLES to the folder that holds intensity/ and telegrams/.")
    return Path(name)


def from_telegram(name: str) -> Past:
    earthquake = fold_earthquake(
        [parse_telegram((folder() / "telegrams" / name).read_bytes())], [], network()
    )
    assert earthquake.origin is not None
    return Past(name, earthquake.origin, earthquake.felt)


@cache
def earthquakes() -> dict[str, Past]:
    tables = rows(folder() / "intensity" / "events.csv")
    found = {row["event"]: _from_table(row) for row in tables if row["event"] not in TELEGRAMS}
    found |= {event: replace(from_telegram(name), event=event) for event, name in TELEGRAMS.items()}
    return dict(sorted(found.items()))


def _from_table(event: dict[str, str]) -> Past:
    listed = [row for row in rows(folder() / "intensity" / f"{event['event']}.csv") if row["lat"]]
    positions = [Position(float(row["lat"]), float(row["lon"])) for row in listed]
    # The older lists have no codes, so every station takes the area of the nearest of today's.
    today = network_of(network().stations)
    nearest = np.asarray(today.tree.query(points_km(positions))[1])
    stations = tuple(
        Intensity(row["name"], _level(row["intensity"]), position, area_code=today.codes[area])
        for row, position, area in zip(listed, positions, today.areas[nearest], strict=True)
    )
    origin = Origin(
        datetime(int(event["event"][:4]), 1, 1, tzinfo=JST),
        float(event["magnitude"]),
        Position(float(event["lat"]), float(event["lon"])),
        float(event["depth_km"]),
    )
    return Past(event["event"], origin, full_list(stations, network()))


def _level(written: str) -> str:
    return written if written in CLASSES else class_of(float(written))


def write_port_intensities(path: Path = PORT_INTENSITIES) -> None:
    """Write the mean class around each port that measured PSI, by inverse square distance, for the fit."""
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(("event", "port", "intensity", "magnitude", "hypocentral_km"))
        for event, code in port_readings():
            past, position = earthquakes()[event], bundled.register().by_code[code].position
            if past.origin.magnitude is not None:
                away_km = past.distances_km(position)
                nearest = away_km.argsort(kind="stable")[:_AROUND]
                middles = [CLASS_MIDDLES[past.felt.stations[index].level] for index in nearest]
                mean = np.average(middles, weights=(away_km[nearest] + _SOFTENING_KM) ** -2)
                distance = hypocentral_km(past.origin, position)
                writer.writerow((event, code, f"{mean:.2f}", past.origin.magnitude, f"{distance:.0f}"))
