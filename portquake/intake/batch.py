"""Read and measure groups of files, a few at a time, so that memory does not grow with their number."""

import tempfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import timedelta
from pathlib import Path

from portquake import limits
from portquake.errors import InputError
from portquake.intake.parts import INVENTORY, READERS, Part, format_of, grouped, identify, reading
from portquake.intake.unpack import Unpacker, walk
from portquake.intake.workers import map_in_parallel
from portquake.motion.record import Waveform, measure_record
from portquake.readers.psi_table import read_psi_table
from portquake.readers.source import ReadOptions, Source
from portquake.readers.waveforms import seed
from portquake.records import Reading, Rejection, Site, Trace

_SAME_START = timedelta(seconds=30)


@dataclass
class Outcome:
    """What came of some files. ``unusable`` are those that gave nothing; ``sites`` those of every trace."""

    readings: list[Reading] = field(default_factory=list)
    rejections: list[Rejection] = field(default_factory=list)
    unusable: set[Path] = field(default_factory=set)
    sites: list[Site] = field(default_factory=list)

    def refuse(self, source: Source, error: InputError) -> None:
        self.rejections.append(Rejection.of(source.name, error))
        self.unusable.add(source.path)


def read_paths(paths: Iterable[Path], options: ReadOptions) -> Outcome:
    """Return the readings in some files, folders and archives, and every rejection."""
    with tempfile.TemporaryDirectory(prefix="portquake-") as folder:
        unpacker = Unpacker(Path(folder))
        for path in paths:
            for source in walk(path, options):
                unpacker.add(source)
        total = Outcome(rejections=unpacker.rejections)
        for outcome in read_groups(grouped(map(identify, unpacker.sources))).values():
            total.readings += outcome.readings
            total.rejections += outcome.rejections
    return total


def read_groups(
    groups: Mapping[str, Sequence[Part]], progress: Callable[[int, int], None] | None = None
) -> dict[str, Outcome]:
    outcomes = {}
    for group, outcome in zip(groups, map_in_parallel(read_group, list(groups.values())), strict=True):
        outcomes[group] = outcome
        if progress:
            progress(len(outcomes), len(groups))
    return outcomes


def read_group(parts: Sequence[Part]) -> Outcome:
    outcome = Outcome()
    if parts[0].format in READERS:
        outcome.readings = [waveform.reading for waveform in read_waveforms(parts, outcome)]
        return outcome
    source = parts[0].source
    try:
        with reading(source):
            if format_of(source.head()) == INVENTORY:
                seed.read_inventory(source.path)
                return outcome
            outcome.readings, outcome.rejections = read_psi_table(source)
    except InputError as error:
        outcome.refuse(source, error)
    if not outcome.readings:
        outcome.unusable.add(source.path)
    return outcome


def read_waveforms(parts: Sequence[Part], outcome: Outcome) -> list[Waveform]:
    """Return the records in a group's files; what fails is noted in ``outcome``."""
    records: list[list[tuple[Source, Trace]]] = []
    samples = 0
    for part in parts:
        try:
            if samples > limits.RECORD_SAMPLES:
                raise InputError("read.too_many_samples", limit=limits.RECORD_SAMPLES)
            with reading(part.source):
                traces = READERS[part.format].read(part.source)
        except InputError as error:
            outcome.refuse(part.source, error)
            continue
        for trace in traces:
            samples += len(trace.acceleration_gal)
            record = next((r for r in records if _same_record(r[0][1].site, trace.site)), None)
            if record is None:
                records.append(record := [])
                outcome.sites.append(trace.site)
            record.append((part.source, trace))
    return [waveform for record in records if (waveform := _measure(record, outcome))]


def _measure(record: list[tuple[Source, Trace]], outcome: Outcome) -> Waveform | None:
    sources = {source.name: source for source, _ in record}
    try:
        with reading(record[0][0]):
            return measure_record([trace for _, trace in record], tuple(sources))
    except InputError as error:
        for source in sources.values():
            outcome.refuse(source, error)
        return None


def _same_record(a: Site, b: Site) -> bool:
    together = abs(a.start - b.start) <= _SAME_START if a.start and b.start else a.start == b.start
    return together and (a.station, a.sensor) == (b.station, b.sensor)
