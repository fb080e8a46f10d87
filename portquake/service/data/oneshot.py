"""Results straight from files, with nothing stored."""

from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from portquake.errors import InputError
from portquake.exports.documents import Document, record_row, rejection_rows
from portquake.i18n import Translator
from portquake.intake.batch import Outcome, read_paths
from portquake.intake.parts import opened
from portquake.readers.source import ReadOptions
from portquake.records import JST, Flag, RejectedError, Rejection

if TYPE_CHECKING:
    from portquake.exports.summary import Summary


def measure_paths(paths: Sequence[Path], options: ReadOptions, t: Translator) -> Document:
    outcome = _read(paths, options)
    readings = sorted(outcome.readings, key=lambda reading: (reading.site.station, reading.site.sensor))
    return {"records": [record_row(r) for r in readings], "rejected": rejection_rows(outcome.rejections, t)}


def summary_of_paths(
    paths: Sequence[Path],
    options: ReadOptions,
    t: Translator,
    ports: Path | None,
    form: Literal["nilim", "lognormal"],
) -> tuple["Summary", list[Rejection]]:
    # These bring in SciPy, which `measure_paths` is faster without.
    from portquake import bundled
    from portquake.exports.summary import Summary
    from portquake.fragility.curves import FORMS
    from portquake.fragility.posterior import fit_posterior
    from portquake.ports.register import Register
    from portquake.ports.stations import prevailing_origin
    from portquake.readers.register import read_ports
    from portquake.triage.assessment import assess

    if form not in FORMS:
        raise InputError("model.unknown", id=form)
    register = bundled.register()
    refused: list[Rejection] = []
    if ports:
        with opened(ports) as source:
            own, refused = read_ports(source)
        if not own:
            raise RejectedError(refused)
        register = Register(tuple(own), register.sites)
    outcome = _read(paths, options)
    wanted = (options.earthquake or "").replace("/", "-")
    named = [
        r for r in outcome.readings if r.site.origin and wanted in f"{r.site.origin.time:%Y-%m-%d %H:%M:%S}"
    ]
    origin = prevailing_origin(named or outcome.readings)
    assessment = assess(outcome.readings, register, fit_posterior(form, bundled.calibration()), origin)
    # Unless the user chose the earthquake, a stronger record of another one forbids reassurance.
    assessment = assessment.doubted(
        outcome.rejections, [] if options.earthquake else assessment.stray_stations
    )
    rejections, model = [*refused, *outcome.rejections], t(f"model.form_{form}")
    kind = "drill" if any(Flag.DRILL in reading.flags for reading in outcome.readings) else "real"
    left_out = len(rejections) + len(assessment.unmatched) + len(assessment.strays)
    return Summary(paths[0].name, kind, assessment, 0, model, datetime.now(JST), left_out, t), rejections


def _read(paths: Sequence[Path], options: ReadOptions) -> Outcome:
    outcome = read_paths(paths, options)
    if not outcome.readings:
        raise RejectedError(outcome.rejections)
    return outcome
