"""Every port's answer straight from files and options, with nothing stored."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path
from typing import Literal

from portquake import bundled
from portquake.errors import InputError
from portquake.exports.quakes import Quake
from portquake.exports.summary import Summary
from portquake.exports.words import shock_text
from portquake.fragility.curves import FORMS
from portquake.fragility.posterior import fit_posterior
from portquake.i18n import ENGLISH, Message, Translator
from portquake.intake.batch import HARMLESS, read_files
from portquake.intake.parts import opened
from portquake.intensities import Intensity
from portquake.jma.earthquake import Earthquake, fold_earthquake, located
from portquake.jma.joining import whose
from portquake.jma.telegram import Telegram
from portquake.jma.tsunami import fold_tsunami
from portquake.ports.register import Register
from portquake.ports.stations import prevailing_origin
from portquake.readers.jma_tables import network, tsunami_areas
from portquake.readers.register import read_ports
from portquake.readers.source import ReadOptions
from portquake.records import JST, Flag, Origin, Position, Reading, RejectedError, Rejection
from portquake.triage.assessment import assess
from portquake.triage.left_out import unplaced_rows
from portquake.triage.sequence import Shock, combine, within
from portquake.triage.sequential import Policy


@dataclass(frozen=True)
class Stated:
    """As much of the earthquake as the user gave."""

    time: datetime | None = None
    magnitude: float | None = None
    epicentre: Position | None = None
    depth_km: float | None = None

    def with_files(self, found: Origin | None) -> Origin | None:
        """Join it to what the files say. If they are of another earthquake, that is a question."""
        if self == Stated():
            return found
        time = self.time or (found.time if found else datetime.now(JST).replace(microsecond=0))
        origin = Origin(time, self.magnitude, self.epicentre, self.depth_km)
        if found and origin.match(found) == "other":
            raise InputError("cli.other_origin", found=shock_text(found, ENGLISH))
        return origin.filled_from(found)


@dataclass
class _Told:
    """One earthquake's telegrams and typed intensities, and the files that they came in."""

    telegrams: list[Telegram] = field(default_factory=list)
    typed: dict[str, list[Intensity]] = field(default_factory=dict)
    files: list[str] = field(default_factory=list)

    @property
    def intensities(self) -> list[Intensity]:
        return [each for rows in self.typed.values() for each in rows]

    @property
    def origin(self) -> Origin | None:
        return located(self.telegrams, self.intensities).origin

    def fold(self, register: Register) -> Earthquake:
        return fold_earthquake(self.telegrams, self.intensities, network(), register.position_of)


@dataclass
class _Files:
    readings: list[Reading]
    rejections: list[Rejection]
    telegrams: list[tuple[str, Telegram]]
    typed: dict[str, list[Intensity]]
    is_drill: bool


def summary_of_paths(
    paths: Sequence[Path],
    options: ReadOptions,
    t: Translator,
    ports: Path | None,
    form: Literal["nilim", "lognormal"],
    stated: Stated | None = None,
) -> tuple[Summary, list[Rejection]]:
    if form not in FORMS:
        raise InputError("model.unknown", id=form)
    stated, (register, refused) = stated or Stated(), _register(ports)
    files, posterior = _read(paths, options), fit_posterior(form, bundled.calibration())
    wanted = (options.earthquake or "").replace("/", "-")
    named = [reading for reading in files.readings if _is_named(reading.site.origin, wanted)]
    recorded = prevailing_origin(named or files.readings)
    own, others = _earthquakes(files, recorded or (stated.with_files(None) if stated.time else None), wanted)
    quake = own.fold(register)
    if quake.is_cancelled and not (files.readings or others or stated != Stated()):
        raise RejectedError([Rejection(name, Message("telegram.cancelled")) for name in own.files])

    origin = quake.origin_with(stated.with_files(recorded or quake.origin))
    assessment = assess(files.readings, register, posterior, origin, quake.felt)
    rejections = [*files.rejections]
    rejections += [row for name, rows in own.typed.items() for row in unplaced_rows(name, rows, quake.felt)]
    # Unless the user chose the earthquake, stronger shaking in another one forbids reassurance.
    assessment = assessment.doubted(rejections, [] if wanted else assessment.stray_stations)
    if others and not wanted:
        quakes = (other.fold(register) for other in others)
        rest = [assess([], register, posterior, each.origin, each.felt) for each in quakes]
        shocks = [Shock("", shaken, 0) for shaken in (assessment, *rest)]
        assessment = within(assessment, combine(shocks, (), Policy()))
    rejections += [Rejection(name, Message("flag.other_earthquake")) for o in others for name in o.files]

    now, telegrams = datetime.now(JST), [telegram for _, telegram in files.telegrams]
    doubt_from = max((told.origin.time for told in (own, *others) if told.origin), default=None)
    tsunami = fold_tsunami(telegrams, (), now, doubt_from=doubt_from, known_areas=tsunami_areas())
    lost = [rejection for rejection in (*refused, *rejections) if rejection.message.key not in HARMLESS]
    summary = Summary(
        paths[0].name if paths else shock_text(origin, t),
        "drill" if files.is_drill else "real",
        assessment.under(tsunami),
        0,
        t(f"model.form_{form}"),
        now,
        len(lost) + len(assessment.unmatched) + len(assessment.strays),
        t,
        quakes=[Quake(assessment.origin, felt=assessment.felt)],
    )
    return summary, [*refused, *rejections]


def _register(ports: Path | None) -> tuple[Register, list[Rejection]]:
    if ports is None:
        return bundled.register(), []
    with opened(ports) as source:
        own, refused = read_ports(source)
    if not own:
        raise RejectedError(refused)
    return Register(tuple(own), bundled.register().sites), refused


def _read(paths: Sequence[Path], options: ReadOptions) -> _Files:
    found = read_files(paths, options)
    readings = [reading for _, outcome in found for reading in outcome.readings]
    rejections = [rejection for _, outcome in found for rejection in outcome.rejections]
    telegrams = [(name, telegram) for name, outcome in found for telegram in outcome.telegrams]
    typed = {name: outcome.intensities for name, outcome in found if outcome.intensities}
    if paths and not (readings or telegrams or typed):
        raise RejectedError(rejections)
    drills = [Flag.DRILL in reading.flags for reading in readings]
    has_real = any(telegram.status == "real" for _, telegram in telegrams) or bool(typed) or not all(drills)
    if has_real:
        rejections += [
            Rejection(n, Message("briefing.drill_data")) for n, t in telegrams if t.status != "real"
        ]
        telegrams = [(name, telegram) for name, telegram in telegrams if telegram.status == "real"]
    return _Files(readings, rejections, telegrams, typed, any(drills) or bool(telegrams and not has_real))


def _earthquakes(files: _Files, known: Origin | None, wanted: str) -> tuple[_Told, list[_Told]]:
    """Return the earthquake that the answer is for, and the others that the files tell of."""
    found: list[_Told] = []
    for name, telegram in sorted(files.telegrams, key=lambda pair: pair[1].issued):
        numbers = whose(telegram, {number: told.telegrams for number, told in enumerate(found)}, network())
        if not numbers:
            found.append(_Told())
        for number in numbers or [-1]:
            found[number].telegrams.append(telegram)
            found[number].files.append(name)
    undated = {}
    for name, rows in files.typed.items():
        if (origin := rows[0].origin) is None:
            undated[name] = rows
            continue
        same = next((told for told in found if told.origin and told.origin.same_earthquake(origin)), None)
        if same is None:
            found.append(same := _Told())
        same.typed[name] = rows
        same.files.append(name)

    fitting = [told for told in found if not known or (told.origin and known.same_earthquake(told.origin))]
    fitting = [told for told in fitting if _is_named(told.origin, wanted)] or fitting
    own = max(fitting, key=lambda told: (told.origin.size or 0) if told.origin else -1, default=_Told())
    return replace(own, typed=own.typed | undated), [told for told in found if told is not own]


def _is_named(origin: Origin | None, wanted: str) -> bool:
    return origin is not None and wanted in f"{origin.time:%Y-%m-%d %H:%M:%S}"
