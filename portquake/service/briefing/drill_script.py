"""What a drill releases, and when: the order of a real night, at the pace that was asked for."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import timedelta

from portquake.exports.figures import DRILL_MARK
from portquake.exports.spreadsheet import to_csv
from portquake.intensities import Felt
from portquake.jma.drill_telegrams import JUST_BEFORE, DrillWriter
from portquake.jma.telegram import Forecast
from portquake.journal.briefing import Batch
from portquake.ports.geodesy import distance_km
from portquake.readers.jma_tables import network
from portquake.records import Origin, Position, Reading
from portquake.triage.drill import Scenario, first_word, invented_felt

# A drill starts with JMA's first word, which comes this long after the earthquake.
FIRST_WORD = timedelta(minutes=2)

# The script's minutes from the first word. Up to the first PSI they are real ones, if there is time.
_SOURCE, _STATIONS, _FIRST_PSI, _LAST_PSI, _AFTERSHOCK, _LOWERED, _LIFTED = 1, 4, 8, 18, 22, 26, 30
_PSI_BATCHES = 4

# Invented for the Nankai drill, by JMA's codes for the kind and for the forecast areas.
_NANKAI_WARNINGS = {
    "53": "320 380 390 400 522 530 580 600 610 751 760 770",
    "51": "310 311 321 330 391 510 521 560 570 590 601 701 750 771 772 773",
    "62": "300 312 710 712 730 740 800 801 802",
}
_WORDS = {
    "53": ("大津波警報", "巨大"),
    "51": ("津波警報", "高い"),
    "62": ("津波注意報", ""),
    "60": ("津波注意報解除", ""),
}
_ARRIVES_AFTER = {"51": timedelta(minutes=50), "62": timedelta(minutes=90)}
_NANKAI_REGION, _AFTERSHOCK_REGION = "和歌山県南方沖", "四国沖"
_NANKAI_AFTERSHOCK = Scenario(7.1, Position(33.5, 134.4), depth_km=20)


@dataclass(frozen=True)
class Story:
    """``felt`` goes out as JMA's telegrams if it is a whole list, and otherwise as a table."""

    origin: Origin
    felt: Felt
    readings: Sequence[Reading]
    is_nankai: bool = False
    seed: int = 0


def batches_of(story: Story, minutes: float) -> list[Batch]:
    """With no minutes, all of the main shock comes at once and any warning stays in force."""
    steps = [*_first_words(story), *_psi_tables(story, _PSI_BATCHES if minutes else 1)]
    if story.is_nankai and minutes:
        steps += _later_words(story)
    first, last = steps[0][0], steps[-1][0]
    start = story.origin.time + FIRST_WORD
    return [
        Batch(f"DRILL-{number}-{name}", start + timedelta(minutes=_paced(at, first, last, minutes)), content)
        for number, (at, name, content) in enumerate(steps, 1)
    ]


def _paced(at: float, first: float, last: float, minutes: float) -> float:
    if minutes > last > _FIRST_PSI and first == 0:
        later = max(0, at - _FIRST_PSI) * (minutes - _FIRST_PSI) / (last - _FIRST_PSI)
        return min(at, _FIRST_PSI) + later
    return minutes * (at - first) / (last - first) if last > first else 0


def _first_words(story: Story) -> Iterator[tuple[float, str, str]]:
    writer, felt = DrillWriter(story.origin, _NANKAI_REGION if story.is_nankai else ""), story.felt
    if felt.lists_areas and first_word(felt).areas:
        yield 0, "areas.xml", writer.areas(first_word(felt))
    if story.is_nankai:
        yield _SOURCE, "tsunami.xml", writer.tsunami(_warnings(story.origin))
    else:
        yield _SOURCE, "source.xml", writer.source()
    if felt.lists_stations:
        yield _STATIONS, "stations.xml", writer.stations(felt)
    elif felt.stations:
        rows = [
            {"station_code": each.code, "station": each.name, "intensity": each.level} | _place(each.position)
            for each in felt.stations
        ]
        yield _STATIONS, "stations.csv", to_csv(list(rows[0]), rows)


def _psi_tables(story: Story, count: int) -> Iterator[tuple[float, str, str]]:
    def from_source_km(reading: Reading) -> float:
        position, epicentre = reading.site.position, story.origin.epicentre
        return distance_km(position, epicentre) if position and epicentre else 0.0

    ordered = sorted(story.readings, key=from_source_km)
    size = max(1, math.ceil(len(ordered) / count))
    lots = [ordered[start : start + size] for start in range(0, len(ordered), size)]
    for number, lot in enumerate(lots):
        rows = [
            {
                "mark": DRILL_MARK,
                "station": r.site.station,
                "port": r.port,
                "psi": r.psi,
                "pga_gal": r.pga_gal,
                # Undated, a high reading that came after an inspection would pass for a new shock.
                "origin_time": story.origin.time.isoformat(),
            }
            | _place(r.site.position)
            | {"flags": sorted(r.flags)}
            for r in lot
        ]
        at = _FIRST_PSI + (_LAST_PSI - _FIRST_PSI) * number / max(1, len(lots) - 1)
        yield at, "psi.csv", to_csv(list(rows[0]), rows)


def _place(position: Position | None) -> dict[str, float | None]:
    return {"lat": position.lat if position else None, "lon": position.lon if position else None}


def _later_words(story: Story) -> Iterator[tuple[float, str, str]]:
    shock, writer = _NANKAI_AFTERSHOCK, DrillWriter(story.origin, _NANKAI_REGION)
    origin = Origin(
        story.origin.time + timedelta(minutes=5), shock.magnitude, shock.epicentre, shock.depth_km
    )
    aftershock = DrillWriter(origin, _AFTERSHOCK_REGION).stations(invented_felt(shock, network(), story.seed))
    yield _AFTERSHOCK, "aftershock.xml", aftershock.replace(origin.time.isoformat(), JUST_BEFORE)
    yield _LOWERED, "lowered.xml", writer.tsunami(_changed({"53": "62", "51": "62", "62": "60"}))
    yield (
        _LIFTED,
        "lifted.xml",
        writer.tsunami(replace(f, last_kind_code="62") for f in _changed({"53": "60", "51": "60"})),
    )


def _warnings(origin: Origin) -> Iterator[Forecast]:
    for forecast in _changed({kind: kind for kind in _NANKAI_WARNINGS}):
        after = _ARRIVES_AFTER.get(forecast.kind_code)
        yield replace(
            forecast,
            last_kind_code="00",
            arrival=origin.time + after if after else None,
            arrival_words="" if after else "ただちに津波来襲と予測",
        )


def _changed(kinds: dict[str, str]) -> Iterator[Forecast]:
    """Return the areas that were first of some kinds, each now of another."""
    for first, kind in kinds.items():
        words, height = _WORDS[kind]
        for area in _NANKAI_WARNINGS[first].split():
            yield Forecast(area, "", kind, words, first, height_words=height)
