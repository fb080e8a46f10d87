"""``portquake assess``"""

import argparse
from collections.abc import Iterator, Sequence
from pathlib import Path

from portquake.cli.export import write_export
from portquake.cli.output import add_format, show, warn
from portquake.cli.reading import add_read_options, bounded, read_options
from portquake.exports.documents import assessment_document
from portquake.exports.figures import band_text, percent, psi_text
from portquake.i18n import Translator
from portquake.readers.text import tidy
from portquake.records import Position


def add_arguments(parser: argparse.ArgumentParser, t: Translator) -> None:
    add_read_options(parser, t, needs_paths=False)
    parser.set_defaults(refuse=parser.error)
    quake = parser.add_argument_group(t("cli.origin"))
    quake.add_argument("--origin-time", metavar="T", help=t("cli.origin_time"))
    quake.add_argument("--magnitude", type=bounded(0, 10, t), metavar="M", help=t("cli.magnitude"))
    quake.add_argument("--epicentre", type=float, nargs=2, metavar=("LAT", "LON"), help=t("cli.epicentre"))
    quake.add_argument("--depth-km", type=bounded(0, 700, t), metavar="D", help=t("cli.depth_km"))
    parser.add_argument("--ports", type=Path, metavar="FILE", help=t("cli.ports"))
    parser.add_argument("--model", choices=("nilim", "lognormal"), default="nilim", help=t("cli.model"))
    parser.add_argument("--output", type=Path, metavar="FILE", help=t("cli.export_file"))
    add_format(parser, t)


def run(arguments: argparse.Namespace, t: Translator) -> None:
    from portquake.exports.tsunami_words import stay_off
    from portquake.readers.values import moment
    from portquake.service.data.oneshot_answer import Stated, summary_of_paths

    if not arguments.paths and (arguments.magnitude is None or not arguments.epicentre):
        arguments.refuse(t("cli.needs_paths"))
    stated = Stated(
        moment(tidy(arguments.origin_time)) if arguments.origin_time else None,
        arguments.magnitude,
        Position.given(*arguments.epicentre) if arguments.epicentre else None,
        arguments.depth_km,
    )
    summary, rejections = summary_of_paths(
        arguments.paths, read_options(arguments), t, arguments.ports, arguments.model, stated
    )
    document = assessment_document(summary.assessment, rejections, t)
    if summary.mark:
        warn(summary.mark)
    if arguments.output:
        write_export(arguments.output, summary)
    names = {row["code"]: t.pick(row["name_ja"], row["name_en"]) for row in document["ports"]}
    for row in document["unmatched"]:
        near = ", ".join(f"{names[code]} [{code}]" for code in row["suggestions"])
        warn(
            t("ports.near_miss", name=row["station"], near=near)
            if near
            else t("ports.unknown", name=row["station"])
        )
    if unplaced := sum(bool(each.area_code) for each in summary.assessment.felt.unplaced):
        warn(t("cli.unplaced", count=unplaced))
    holds = {result.port.code: stay_off(result.tsunami, t) for result in summary.assessment.ports}
    ranked = [row for row in document["ports"] if row["rank"]]

    def table() -> Iterator[Sequence[str]]:
        yield [
            t(f"field.{name}") for name in ("rank", "port", "basis", "psi", "probability", "band", "action")
        ]
        for row in ranked:
            yield (
                str(row["rank"]),
                names[row["code"]],
                t(f"triage.basis_{row['basis']}"),
                psi_text(row["psi"]),
                percent(row["probability"]),
                band_text(row["probability_low"], row["probability_high"]),
                " / ".join(filter(None, (holds[row["code"]], t(f"triage.action_{row['action']}")))),
            )

    show(arguments.format, document, "ports", table)
    if arguments.format == "table" and len(ranked) < len(names):
        print(t("triage.no_data_count", count=len(names) - len(ranked)))
