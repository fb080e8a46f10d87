"""``portquake survey``"""

import argparse
from collections.abc import Iterator, Sequence
from itertools import accumulate
from pathlib import Path

from portquake.cli.output import add_format, show
from portquake.cli.reading import bounded
from portquake.i18n import Translator


def add_arguments(parser: argparse.ArgumentParser, t: Translator) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help=t("cli.survey_file"))
    parser.add_argument("--total-km", type=bounded(1e-3, 1e6, t), required=True, help=t("cli.total_km"))
    parser.add_argument("--prior-km", type=bounded(0, 1e9, t), default=0.0, help=t("cli.prior_km"))
    parser.add_argument("--prior-count", type=bounded(-0.999, 1e6, t), default=0.0, help=t("cli.prior_count"))
    for name in ("rate0", "rate1", "alpha", "beta"):
        parser.add_argument(f"--{name}", type=float, help=t(f"field.{name}"))
    add_format(parser, t, csv=False)


def run(arguments: argparse.Namespace, t: Translator) -> None:
    from portquake.errors import InputError
    from portquake.intake.parts import opened
    from portquake.readers.reports import read_stretches
    from portquake.triage.sequential import Evidence, Policy, total_spots

    given = {name: getattr(arguments, name) for name in ("rate0", "rate1", "alpha", "beta")}
    policy = Policy(**{name: value for name, value in given.items() if value is not None})
    prior = Evidence(arguments.prior_km, arguments.prior_count)
    with opened(arguments.file) as source:
        path = list(accumulate(read_stretches(source, arguments.total_km), initial=Evidence()))
        if not (prior + path[-1]).km:
            raise InputError("inspections.no_evidence")
    decided = next((survey for survey in path if policy.verdict(prior + survey) != "continue"), None)
    total = total_spots(prior, path[-1], arguments.total_km)
    decision = policy.verdict(prior + (decided or path[-1]))
    clean_km = policy.clean_km_to_stand_down(prior + path[-1])
    document = {
        "expected_total": total.mean,
        "sd_total": total.sd,
        "total_interval": [total.low, total.high],
        "decision": decision,
        "decided_at_km": decided.km if decided else None,
        "decision_now": policy.verdict(prior + path[-1]),
        "clean_km_to_stand_down": clean_km,
        "expected_survey_km": dict(zip(("rate0", "rate1"), policy.expected_km(prior), strict=True)),
    }

    def table() -> Iterator[Sequence[str]]:
        yield (
            t("inspections.expected_total"),
            f"{total.mean:.1f} ± {total.sd:.2f}  [{total.low}, {total.high}]",
        )
        yield (
            t("inspections.verdict"),
            t(f"inspections.verdict_{decision}") + (f" ({decided.km:g} km)" if decided else ""),
        )
        yield t("inspections.clean_needed"), f"{clean_km:.2f} km"

    show(arguments.format, document, "", table)
