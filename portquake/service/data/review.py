"""What staged files hold, and what must be asked about them, before any is stored."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from portquake.errors import InputError
from portquake.intake.batch import read_groups
from portquake.intake.parts import INVENTORY, READERS, TABLE, TELEGRAM, Part, grouped, reading
from portquake.ports.stations import prevailing_origin
from portquake.readers.source import ReadOptions
from portquake.readers.waveforms import seed
from portquake.readers.waveforms.plain import read_layout
from portquake.records import Origin, RejectedError, Rejection
from portquake.service.data.imports import Preview, preview
from portquake.service.data.previews import Destination
from portquake.service.data.uploads import with_options
from portquake.service.staging import Staging

PREVIEWED_TABLES = 20
# Enough to tell which earthquake the files are of, without measuring them all twice.
_SAMPLED_RECORDS = 9
_QUESTIONS = ("table.which_sheet", "table.earthquake_conflict", "table.column_conflict")


@dataclass(frozen=True)
class Answers:
    """The user's answers: those for every file, and those for single files by their place in the staging."""

    common: ReadOptions
    by_file: Mapping[int, ReadOptions]

    def apply(self, parts: Sequence[Part], unstated: Mapping[int, Sequence[str]]) -> list[Part]:
        """A common answer is only for the files that were asked about."""

        def options(index: int) -> ReadOptions:
            asked = unstated.get(index, ())
            return replace(
                self.by_file.get(index, ReadOptions()),
                unit=self.common.unit if "unit" in asked else None,
                dt_s=self.common.dt_s if "dt_s" in asked else None,
            )

        answered = self.by_file.keys() | unstated.keys()
        return [with_options(part, options(i)) if i in answered else part for i, part in enumerate(parts)]


@dataclass(frozen=True)
class Review:
    """``unstated`` gives, by place in the staging, the ``ReadOptions`` fields that a waveform needs."""

    parts: Sequence[Part]
    formats: Counter[str]
    previews: Mapping[int, Preview]
    unstated: Mapping[int, Sequence[str]]
    rejections: Sequence[Rejection]
    origin: Origin | None
    # Whether every record says which earthquake it is of, as far as was seen.
    is_dated: bool = False

    def check(self) -> None:
        """Raise while a question is open that the user can answer, or if nothing could be stored."""
        for index, fields in self.unstated.items():
            source = self.parts[index].source
            if missing := [name.removesuffix("_s") for name in fields if not getattr(source.options, name)]:
                raise RejectedError(
                    [Rejection.of(source.name, InputError("read.unstated", fields=", ".join(missing)))]
                )
        failed = [Rejection.of(p.source.name, p.problem) for p in self.previews.values() if p.problem]
        if unanswered := [rejection for rejection in failed if rejection.message.key in _QUESTIONS]:
            raise RejectedError(unanswered)
        if len(self.previews) == len(self.parts) and not any(
            p.understood.rows for p in self.previews.values()
        ):
            rows = (rejection for p in self.previews.values() for rejection in p.understood.rejections)
            raise RejectedError([*failed, *rows, *self.rejections])

    def store_tables(self) -> tuple[int, dict[str, str | None]]:
        """Store tables other than readings. Return how many rows they had, and how to show the last."""
        tables = [p.understood for p in self.previews.values() if p.understood.rows]
        stored = [(table.shown_by, table.store()) for table in tables if table.store]
        return sum(len(table.rows) for table in tables), {name: str(key) for name, key in stored if name}


def review_staged(kind: str, destination: Destination, staging: Staging, answers: Answers) -> Review:
    parts = staging.parts()
    has_inventory = any(part.format == INVENTORY for part in parts)
    unstated = {i: fields for i, part in enumerate(parts) if (fields := _unstated(part, has_inventory))}
    parts = answers.apply(parts, unstated)
    tables = [i for i, part in enumerate(parts) if kind != "readings" or part.format in (TABLE, TELEGRAM)]
    previews = {i: preview(kind, destination, parts[i].source) for i in tables[:PREVIEWED_TABLES]}
    if kind != "readings":
        if len(tables) > PREVIEWED_TABLES:
            raise InputError("read.too_many_files", limit=PREVIEWED_TABLES)
        return Review(parts, Counter(), previews, {}, staging.rejections(), None)

    groups = [group for group in grouped(parts).items() if group[1][0].format in READERS]
    sample = dict(groups[:: max(1, len(groups) // _SAMPLED_RECORDS)])
    readings = [reading for outcome in read_groups(sample).values() for reading in outcome.readings]
    origin = prevailing_origin(readings)
    is_dated = all(r.site.origin or r.site.start for r in readings) and not unstated
    is_dated = is_dated and all(p.understood.is_dated for p in previews.values())
    origin = origin or next((p.understood.origin for p in previews.values() if p.understood.origin), None)
    return Review(
        parts,
        Counter(part.format for part in parts),
        previews,
        unstated,
        staging.rejections(),
        origin,
        is_dated,
    )


def _unstated(part: Part, has_inventory: bool) -> list[str]:
    try:
        with reading(part.source):
            if part.format == "seed":
                return ["unit"] if not has_inventory and seed.needs_unit(part.source) else []
            return read_layout(part.source).unstated if part.format == "plain" else []
    except InputError:
        return []
