"""Read and measure groups of files, a few at a time, so that memory does not grow with their number."""

import tempfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import timedelta
from pathlib import Path
from typing import TYPE_CHECKING

from portquake import limits
from portquake.errors import InputError
from portquake.intake.parts import (
    HEAD_BYTES,
    INVENTORY,
    READERS,
    TELEGRAM,
    Part,
    addressed,
    format_of,
    grouped,
    identify,
    reading,
    sites_of,
    unused_options,
)
from portquake.intake.unpack import Unpacker, walk
from portquake.intake.workers import map_in_parallel
from portquake.motion.record import Waveform, measure_record
from portquake.readers.source import ReadOptions, Source
from portquake.readers.waveforms.samples import Refused
from portquake.readers.waveforms.stated import if_readable
from portquake.records import Flag, Position, Reading, Rejection, Site, Trace

if TYPE_CHECKING:
    from portquake.intensities import Intensity
    from portquake.jma.telegram import Telegram

# Refusals by which nothing was lost. They are told to whoever sent the file, and kept nowhere.
HARMLESS = ("telegram.unused_type", "telegram.test")

_SAME_START = timedelta(seconds=30)
# miniSEED keeps this much of a station's code, which is one character short of K-NET's.
_SEED_CODE_LENGTH = 5


@dataclass
class Outcome:
    """What came of some files. ``unusable`` are those that gave nothing.

    ``sites`` are those of every trace, and of every refused file whose header says when it was recorded.
    """

    readings: list[Reading] = field(default_factory=list)
    rejections: list[Rejection] = field(default_factory=list)
    unusable: set[Path] = field(default_factory=set)
    sites: list[Site] = field(default_factory=list)
    telegrams: list["Telegram"] = field(default_factory=list)
    intensities: list["Intensity"] = field(default_factory=list)

    @property
    def is_empty(self) -> bool:
        return not (self.readings or self.telegrams or self.intensities)

    def refuse(self, source: Source, error: InputError, site: Site | None = None) -> None:
        self.rejections.append(_rejection(source, error, site))
        self.unusable.add(source.path)

    def refuse_unread(self, source: Source, error: InputError, site: Site) -> None:
        """Refuse a record that gave no trace. Its time still says which earthquake is missing it."""
        self.refuse(source, error, site)
        if site.origin or site.start:
            self.sites.append(site)


def read_files(paths: Iterable[Path], options: ReadOptions) -> list[tuple[str, Outcome]]:
    """Return what each group of files in some folders and archives gave, with its first file's name."""
    with tempfile.TemporaryDirectory(prefix="portquake-", ignore_cleanup_errors=True) as folder:
        unpacker = Unpacker(Path(folder))
        for path in paths:
            for source in walk(path, options):
                unpacker.add(source)
        parts = addressed(map(identify, unpacker.sources))
        groups = grouped(parts)
        found = [(groups[key][0].source.name, outcome) for key, outcome in read_groups(groups).items()]
    return [
        ("", Outcome(rejections=unpacker.rejections)),
        *found,
        ("", Outcome(rejections=unused_options(parts))),
    ]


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
    # A batch of K-NET files is faster without these.
    from portquake.readers.intensity_table import is_intensity_table, read_intensity_table
    from portquake.readers.psi_table import read_psi_table
    from portquake.readers.waveforms import seed, workbook

    source = parts[0].source
    try:
        with reading(source):
            if format_of(source.head()) == INVENTORY:
                seed.read_inventory(source.path)
                return outcome
            if format_of(source.head(HEAD_BYTES)) == TELEGRAM:
                outcome.telegrams = [usable_telegram(source)]
            elif is_intensity_table(source):
                outcome.intensities, outcome.rejections = read_intensity_table(source)
            else:
                outcome.readings, outcome.rejections = read_psi_table(source)
    except InputError as error:
        outcome.refuse(
            source, InputError("waveform.in_workbook") if workbook.holds_waveform(source) else error
        )
    if outcome.is_empty:
        outcome.unusable.add(source.path)
    return outcome


def usable_telegram(source: Source) -> "Telegram":
    from portquake.readers.telegrams import read_telegram

    telegram = read_telegram(source)
    if telegram.status == "test":
        raise InputError("telegram.test")
    return telegram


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
            for site in sites_of(part) or [Site("")]:
                outcome.refuse_unread(part.source, error, site)
            continue
        for trace in traces:
            if isinstance(trace, Refused):
                outcome.refuse_unread(part.source, trace.error, trace.site)
                continue
            samples += len(trace.acceleration_gal)
            record = next((r for r in records if same_record(r[0][1].site, trace.site)), None)
            if record is None:
                records.append(record := [])
                outcome.sites.append(trace.site)
            record.append((part.source, trace))
    waveforms = [waveform for record in records if (waveform := _measure(record, outcome))]
    return [_check_code(w, outcome) for w in waveforms] if parts[0].format == "seed" else waveforms


def same_record(a: Site, b: Site) -> bool:
    """Say whether two traces of one group are of one sensor and one earthquake."""
    together = abs(a.start - b.start) <= _SAME_START if a.start and b.start else a.start == b.start
    return together and (a.station, a.sensor) == (b.station, b.sensor)


def _measure(record: list[tuple[Source, Trace]], outcome: Outcome) -> Waveform | None:
    sources = {source.name: (source, trace.site) for source, trace in record}
    try:
        with reading(record[0][0]):
            return measure_record([trace for _, trace in record], tuple(sources))
    except InputError as error:
        for source, site in sources.values():
            outcome.refuse(source, error, site)
        return None


def _check_code(waveform: Waveform, outcome: Outcome) -> Waveform:
    """Report differing copies under a code of miniSEED's full length: they may be two stations' records."""
    found, site = waveform.reading, waveform.reading.site
    code = site.station.partition(".")[0]
    if Flag.CONFLICTING_COPIES not in found.flags or len(code) != _SEED_CODE_LENGTH or len(found.files) < 2:
        return waveform
    error = InputError("waveform.cut_code", station=code, files=", ".join(found.files))
    outcome.rejections.append(Rejection(found.files[-1], error.message, None, (site.station,), site.position))
    return replace(waveform, reading=replace(found, flags=found.flags | {Flag.UNREAD_CONTEXT}))


def _rejection(source: Source, error: InputError, site: Site | None) -> Rejection:
    """Return a rejection that says whose record it may be, by the file's account and by the user's."""
    options = source.options
    names = [name[: limits.TEXT_LENGTH] for name in (site.station if site else "", options.station) if name]
    names += Rejection.of(source.name, error).names
    position = (site and site.position) or if_readable(lambda: Position.given(options.lat, options.lon))
    return Rejection(
        source.name, error.message, error.row, tuple(dict.fromkeys(names or [source.basename])), position
    )
