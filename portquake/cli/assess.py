"""``portquake assess``"""

import argparse
from collections.abc import Iterator, Sequence
from pathlib import Path

from portquake.cli.export import write_export
from portquake.cli.output import add_format, show, warn
from portquake.cli.reading import add_read_options, read_options
from portquake.exports.documents import assessment_document
from portquake.exports.figures import band_text, percent, psi_text
from portquake.i18n import Translator


def add_arguments(parser: argparse.ArgumentParser, t: Translator) -> None:
    add_read_options(parser, t)
    parser.add_argument("--ports", type=Path, metavar="FILE", help=t("cli.ports"))
    parser.add_argument("--model", choices=("nilim", "lognormal"), default="nilim", help=t("cli.model"))
    parser.add_argument("--output", type=Path, metavar="FILE", help=t("cli.export_file"))
    add_format(parser, t)


def run(arguments: argparse.Namespace, t: Translator) -> None:
    from portquake.service.data.oneshot import summary_of_paths

    summary, rejections = summary_of_paths(
        arguments.paths, read_options(arguments), t, arguments.ports, arguments.model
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
                t(f"triage.action_{row['action']}"),
            )

    show(arguments.format, document, "ports", table)
    if arguments.format == "table" and len(ranked) < len(names):
        print(t("triage.no_data_count", count=len(names) - len(ranked)))
