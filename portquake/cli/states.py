"""``portquake states``"""

import argparse
from pathlib import Path

from portquake.cli.output import add_format, show
from portquake.exports.documents import Document, rejection_rows
from portquake.i18n import Translator


def add_arguments(parser: argparse.ArgumentParser, t: Translator) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help=t("cli.states_file"))
    add_format(parser, t, csv=False)


def run(arguments: argparse.Namespace, t: Translator) -> None:
    from portquake.berths.ordered import fit_states
    from portquake.exports.berth_tables import fit_table
    from portquake.intake.parts import opened
    from portquake.readers.berths import read_damage

    with opened(arguments.file) as source:
        observations, rejections = read_damage(source)
        fit = fit_states(observations)
    document: Document = {
        "n": fit.count,
        "medians": fit.curves.medians,
        "zeta": fit.curves.zetas[0],
        "median_intervals": fit.median_intervals.tolist(),
        "zeta_interval": fit.zeta_interval,
        "separate": [{"median": c.medians[0], "zeta": c.zetas[0]} if c else None for c in fit.separate],
        "crossings": [{"state": state, "intensity": at} for state, at in fit.crossings],
        "rejected": rejection_rows(rejections, t),
    }

    show(arguments.format, document, "", lambda: fit_table(fit, t))
