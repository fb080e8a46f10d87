"""``portquake plan``"""

import argparse
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from pathlib import Path

from portquake.cli.output import add_format, print_table, show, warn
from portquake.exports.documents import Document, rejection_rows
from portquake.i18n import Translator
from portquake.records import RejectedError, Rejection


def add_arguments(parser: argparse.ArgumentParser, t: Translator) -> None:
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help=t("cli.plan_file"))
    parser.add_argument("--years", type=int, default=50, help=f"{t('field.years')} (50)")
    parser.add_argument("--rate", type=float, default=0.04, help=f"{t('field.rate')} (0.04)")
    parser.add_argument(
        "--perception", choices=("none", "paper", "fitted"), default="none", help=t("cli.perception")
    )
    add_format(parser, t, csv=False)


def run(arguments: argparse.Namespace, t: Translator) -> None:
    from portquake import bundled
    from portquake.berths.lifetime import COEFFICIENTS, annuity, lifetime_cost, risk_of
    from portquake.exports.berth_tables import lifetime_table, perception_table
    from portquake.intake.parts import opened
    from portquake.readers.costs import read_plans
    from portquake.service.berths.losses import chosen_perception

    plans = list(bundled.example_plans())
    rejections: list[Rejection] = []
    if arguments.file:
        with opened(arguments.file) as source:
            plans, rejections = read_plans(source)
        if not plans:
            raise RejectedError(rejections)
    else:
        warn(t("loss.plans_illustrative"))
    present_years = annuity(arguments.years, arguments.rate)
    seen, fits = chosen_perception(arguments.perception, tuple(plans), present_years)
    costs = [
        (plan.name, lifetime_cost(risk_of(plan, bundled.quay_curves()), present_years, seen))
        for plan in plans
    ]
    document: Document = {
        "kh": COEFFICIENTS,
        "berths": [
            {"berth": name, "cheapest_kh": cost.cheapest_kh}
            | {f"{part}_kyen": values.tolist() for part, values in vars(cost).items()}
            for name, cost in costs
        ],
        "perception": asdict(seen),
        "models": [asdict(fit) for fit in fits],
        "illustrative": arguments.file is None,
        "rejected": rejection_rows(rejections, t),
    }

    def table() -> Iterator[Sequence[str]]:
        yield t("field.berth"), *lifetime_table(costs[0][1], t)[0]
        yield from ((name, *row) for name, cost in costs for row in lifetime_table(cost, t)[1:])

    show(arguments.format, document, "", table)
    if arguments.format == "table":
        print(t("loss.units"))
        if fits:
            print_table(perception_table(fits, t))
