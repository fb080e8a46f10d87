"""PSI straight from files, with nothing stored. It imports no SciPy, which the answer for ports needs."""

from collections.abc import Sequence
from pathlib import Path

from portquake.exports.documents import Document, record_row, rejection_rows
from portquake.i18n import Message, Translator
from portquake.intake.batch import read_files
from portquake.readers.source import ReadOptions
from portquake.records import RejectedError, Rejection


def measure_paths(paths: Sequence[Path], options: ReadOptions, t: Translator) -> Document:
    readings, rejections = [], []
    for name, outcome in read_files(paths, options):
        readings += outcome.readings
        rejections += outcome.rejections
        if outcome.telegrams or outcome.intensities:
            rejections.append(Rejection(name, Message("telegram.has_no_psi")))
    if not readings:
        raise RejectedError(rejections)
    readings.sort(key=lambda reading: (reading.site.station, reading.site.sensor))
    return {"records": [record_row(r) for r in readings], "rejected": rejection_rows(rejections, t)}
