"""``portquake psi``"""

import argparse
from collections.abc import Iterator, Sequence

from portquake.cli.output import add_format, show
from portquake.cli.reading import add_read_options, read_options
from portquake.exports.figures import decimal, psi_text
from portquake.i18n import Translator


def add_arguments(parser: argparse.ArgumentParser, t: Translator) -> None:
    add_read_options(parser, t)
    add_format(parser, t)


def run(arguments: argparse.Namespace, t: Translator) -> None:
    from portquake.service.data.oneshot import measure_paths

    document = measure_paths(arguments.paths, read_options(arguments), t)

    def table() -> Iterator[Sequence[str]]:
        yield [t(f"field.{name}") for name in ("station", "sensor", "psi", "pga_gal", "intensity", "flags")]
        for row in document["records"]:
            figures = psi_text(row["psi"]), decimal(row["pga_gal"]), decimal(row["intensity"])
            yield row["station"], t(f"field.{row['sensor']}"), *figures, ", ".join(row["flags"])

    show(arguments.format, document, "records", table)
