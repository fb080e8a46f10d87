"""Write data/events/<id>-intensity.csv: the classes at the stations nearest each port in a past example.

Run it from the project's root as ``python -m scripts.example_intensities``, with PORTQUAKE_SAMPLES naming
the folder of JMA's files, which do not ship.
"""

import csv
import os
from collections.abc import Sequence
from pathlib import Path

from portquake import bundled
from portquake.intensities import Intensity
from portquake.jma.earthquake import fold_earthquake
from portquake.ports.geodesy import distances_km
from portquake.readers.intensity_table import read_intensity_table
from portquake.readers.jma_tables import network
from portquake.readers.source import Source
from portquake.readers.telegrams import read_telegram
from portquake.resources import shipped

NEAREST = 4
WITHIN_KM = 30
# Each example's source, and what it is. The short tables of 1993 and 1995 are not made here.
SOURCES = {
    "2011-tohoku": ("telegrams/official/32-39_11_05_240613_VXSE53.xml", "sample of its first telegram"),
    "2021-fukushima": ("intensity/2021-fukushima.csv", "published intensities"),
    "2024-noto": ("intensity/2024-noto.csv", "published intensities"),
}


def stations_of(path: Path) -> Sequence[Intensity]:
    source = Source(path.name, path)
    if path.suffix == ".xml":
        return fold_earthquake([read_telegram(source)], (), network()).felt.stations
    typed, rejections = read_intensity_table(source)
    if rejections:
        raise SystemExit(f"{path}: row {rejections[0].row} cannot be read")
    return fold_earthquake((), typed, network()).felt.stations


def near_ports(stations: Sequence[Intensity]) -> list[Intensity]:
    ports = [port.position for port in bundled.register().ports]
    apart_km = distances_km(ports, [station.position for station in stations if station.position])
    chosen = {i for row in apart_km for i in row.argsort(kind="stable")[:NEAREST] if row[i] <= WITHIN_KM}
    return sorted((stations[index] for index in chosen), key=lambda station: station.code)


def main() -> None:
    for event, (name, what) in SOURCES.items():
        stations = near_ports(stations_of(Path(os.environ["PORTQUAKE_SAMPLES"]) / name))
        path = shipped("data") / "events" / f"{event}-intensity.csv"
        with path.open("w", encoding="utf-8", newline="") as file:
            file.write(f"# Edited from the Japan Meteorological Agency's {what}: stations near ports only\n")
            writer = csv.writer(file, lineterminator="\n")
            writer.writerow(("station_code", "station", "lat", "lon", "intensity"))
            for each in stations:
                if each.position:
                    level = "未入電" if each.at_least else each.level
                    writer.writerow((each.code, each.name, each.position.lat, each.position.lon, level))
        print(f"{path.name}: {len(stations)} stations")


if __name__ == "__main__":
    main()
