"""``portquake surrogate``"""

import argparse
from pathlib import Path

from portquake.cli.output import add_format, show, warn
from portquake.cli.reading import bounded
from portquake.cli.soil import add_soil_options, soil_from
from portquake.i18n import Translator


def add_arguments(parser: argparse.ArgumentParser, t: Translator) -> None:
    parser.add_argument("action", choices=("build", "predict"), help=t("cli.surrogate_action"))
    parser.add_argument("path", type=Path, metavar="PATH")
    parser.add_argument("--output", type=Path, metavar="MODEL.npz", help=t("cli.model_output"))
    parser.add_argument("--modes", type=int, choices=range(1, 41), metavar="1..40", help=t("cli.modes"))
    parser.add_argument("--psi", type=bounded(0.1, 1500, t), help=t("cli.surrogate_psi"))
    parser.add_argument("--minus", metavar="NAME", help=t("field.minus"))
    parser.add_argument("--limit-m", type=bounded(0, 1e9, t), help=t("cli.limit"))
    add_soil_options(parser, t)
    add_format(parser, t)


def run(arguments: argparse.Namespace, t: Translator) -> None:
    (_build if arguments.action == "build" else _predict)(arguments, t)


def _build(arguments: argparse.Namespace, t: Translator) -> None:
    from portquake.exports.berth_tables import level_table
    from portquake.intake.unpack import walk
    from portquake.readers.model_file import dump_surrogate
    from portquake.readers.source import ReadOptions
    from portquake.service.berths.quay import model_from_runs

    model = model_from_runs(walk(arguments.path, ReadOptions()), arguments.modes, arguments.psi)
    if arguments.output:
        arguments.output.write_bytes(dump_surrogate(model))
    levels = [
        {
            "psi": level.psi,
            "modes": level.modes.shape[1],
            "contributions": level.contributions.tolist(),
            "case_errors": level.errors.tolist(),
        }
        for level in model.levels
    ]
    show(
        arguments.format,
        {"inputs": model.inputs, "nodes": len(model.nodes), "levels": levels},
        "levels",
        lambda: level_table(model, t),
    )


def _predict(arguments: argparse.Namespace, t: Translator) -> None:
    from portquake.service.berths.quay import caveats, model_from_path

    model = model_from_path(arguments.path)
    soil, psi = soil_from(arguments, model), arguments.psi or model.levels[0].psi
    response = model.history(soil, psi, arguments.node or model.nodes[0], arguments.minus)
    limit_m = (0.5 if arguments.minus else 1.0) if arguments.limit_m is None else arguments.limit_m
    warnings = [message.text(t) for message in caveats(model, soil, psi)]
    for warning in warnings:
        warn(warning)
    figures = zip(
        response.mean.tolist(), response.sd.tolist(), response.exceedance(limit_m).tolist(), strict=True
    )
    steps = [
        {"time_s": round(i * model.dt_s, 9), "mean": mean, "sd": sd, "exceedance": p}
        for i, (mean, sd, p) in enumerate(figures)
    ]
    rows = [
        list(steps[0]),
        *([f"{value:.4g}" for value in step.values()] for step in steps[:: -max(1, len(steps) // 20)][::-1]),
    ]
    show(arguments.format, {"steps": steps, "warnings": warnings}, "steps", lambda: rows)
