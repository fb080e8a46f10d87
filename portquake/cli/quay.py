"""``portquake quay``"""

import argparse
from pathlib import Path

from portquake.cli.output import add_format, show, warn
from portquake.cli.reading import bounded
from portquake.cli.soil import add_soil_options, soil_from
from portquake.exports.documents import Document
from portquake.exports.figures import chance_of_trials
from portquake.i18n import Translator


def add_arguments(parser: argparse.ArgumentParser, t: Translator) -> None:
    given = parser.add_mutually_exclusive_group(required=True)
    given.add_argument("--psi", type=bounded(0, 1500, t), help=t("field.psi_with_unit"))
    given.add_argument("--measured", type=Path, metavar="FILE", help=t("cli.measured"))
    for name, default, low, high in (
        ("ship_m", 100, 1, 1000),
        ("unevenness_m", 0.5, 0.001, 100),
        ("correlation_m", 30, 0, 1e6),
        ("length_m", 300, 1, 10_000),
        ("caisson_m", 15, 1, 1000),
        ("psi_ln_sd", 0, 0, 2),
    ):
        parser.add_argument(
            f"--{name.replace('_', '-')}",
            type=bounded(low, high, t),
            default=default,
            metavar="N",
            help=f"{t(f'field.{name}')} ({default})",
        )
    parser.add_argument("--model", type=Path, metavar="FILE", help=t("cli.section"))
    add_soil_options(parser, t)
    add_format(parser, t, csv=False)


def run(arguments: argparse.Namespace, t: Translator) -> None:
    document, rows = _measured(arguments, t) if arguments.measured else _modelled(arguments, t)
    show(arguments.format, document, "", lambda: rows)


def _modelled(arguments: argparse.Namespace, t: Translator) -> tuple[Document, list[tuple[str, str]]]:
    from portquake.berths.berthing import Quay, simulate_quay
    from portquake.service.berths.quay import caveats, model_from_path

    model = model_from_path(arguments.model)
    soil, quay = (
        soil_from(arguments, model),
        Quay(arguments.length_m, arguments.caisson_m, arguments.correlation_m),
    )
    trials = simulate_quay(
        model, soil, arguments.node or model.nodes[0], quay, arguments.psi, arguments.psi_ln_sd
    )
    berthing, warnings = (
        trials.berthing(arguments.ship_m, arguments.unevenness_m),
        [m.text(t) for m in caveats(model, soil, arguments.psi)],
    )
    for warning in warnings:
        warn(warning)
    figures = {
        "displacement_mean_m": trials.mean_m,
        "displacement_sd_m": trials.sd_m,
        "exceedance": trials.exceedance,
    }
    rows = [
        (t("berths.displacement"), f"{trials.mean_m:.3f} ± {trials.sd_m:.3f} m"),
        (t("berths.past_one_metre"), chance_of_trials(trials.exceedance)),
        (t("berths.can_berth", ship=arguments.ship_m), chance_of_trials(berthing)),
    ]
    return figures | {"berthing": berthing, "example": model.is_example, "warnings": warnings}, rows


def _measured(arguments: argparse.Namespace, t: Translator) -> tuple[Document, list[tuple[str, str]]]:
    from portquake.berths.berthing import autocorrelation, longest_stretch
    from portquake.intake.parts import opened
    from portquake.readers.runs import read_numbers

    with opened(arguments.measured) as source:
        displacements_m = read_numbers(source, ["displacement_m"])[:, 0]
    first, count = longest_stretch(displacements_m, arguments.unevenness_m)
    usable_m, lags = count * arguments.caisson_m, autocorrelation(displacements_m).tolist()
    document = {
        "usable_m": usable_m,
        "first_caisson": first + 1,
        "berthing": float(usable_m >= arguments.ship_m),
        "autocorrelation": lags,
    }
    return document, [
        (
            t("berths.usable"),
            f"{usable_m:g} m, {t('berths.caissons_from', first=first + 1, last=first + count)}",
        ),
        (t("berths.autocorrelation"), " ".join(f"{value:.2f}" for value in lags[:10])),
    ]
