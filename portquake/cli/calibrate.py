"""``portquake calibrate``"""

import argparse
from collections.abc import Iterator, Sequence
from pathlib import Path

from portquake.cli.output import add_format, show, warn
from portquake.exports.documents import rejection_rows
from portquake.i18n import Translator
from portquake.records import RejectedError, Rejection


def add_arguments(parser: argparse.ArgumentParser, t: Translator) -> None:
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help=t("cli.calibration_file"))
    parser.add_argument("--add", action="store_true", help=t("cli.add"))
    parser.add_argument("--model", choices=("nilim", "lognormal"), default="nilim", help=t("cli.model"))
    parser.add_argument(
        "--method", choices=("grid", "mle", "mh", "nuts"), default="grid", help=t("cli.method")
    )
    add_format(parser, t, csv=False)


def run(arguments: argparse.Namespace, t: Translator) -> None:
    from portquake import bundled
    from portquake.fragility.curves import Calibration
    from portquake.intake.parts import opened
    from portquake.journal.model import Model
    from portquake.readers.calibration import read_cases
    from portquake.service.model.calibration import calibration_document, extended, select_cases

    model = Model(arguments.model, bundled.calibration())
    left_out: list[Rejection] = []
    if arguments.file:
        with opened(arguments.file) as source:
            cases, left_out = read_cases(source, bundled.register())
            selection = select_cases(model if arguments.add else None, cases, source.name)
            left_out += selection.excluded
            if selection.kept:
                base = model if arguments.add else Model(model.form, Calibration(()))
                model = extended(base, selection.kept, source.name)
        if not selection.kept:
            raise RejectedError(left_out)
        if selection.unchecked:
            warn(t("model.unchecked", count=selection.unchecked))
    document = calibration_document(model, arguments.method)
    document["rejected"] = rejection_rows(left_out, t)

    def table() -> Iterator[Sequence[str]]:
        yield t("field.model"), f"{t(f'model.form_{model.form}')}, {t(f'model.method_{arguments.method}')}"
        yield t("model.records"), t("model.record_count", count=document["n"], damaged=document["damaged"])
        for name, label in (("beta0", "β0"), ("beta1", "β1")):
            yield label, "{:.5g}  [{:.4g}, {:.4g}]".format(document[name], *document[f"{name}_interval"])
        yield "AUC", f"{document['auc']:.4f}"
        yield from ((t(f"model.cutoff_{name}"), f"PSI {psi:g}") for name, psi in document["cutoffs"].items())
        yield t("model.log_loss"), f"{document['loo_log_loss']:.3f}"
        if "r_hat" in document:
            yield "R-hat", f"{document['r_hat']:.4f}"

    show(arguments.format, document, "", table)
