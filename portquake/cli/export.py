"""``portquake export``"""

import argparse
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

from portquake.cli.serve import add_data_dir, open_existing
from portquake.errors import InputError
from portquake.i18n import Translator

if TYPE_CHECKING:
    from portquake.exports.situation import Situation


def add_arguments(parser: argparse.ArgumentParser, t: Translator) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help=t("cli.export_file"))
    parser.add_argument("--event", metavar="ID", help=t("cli.event"))
    add_data_dir(parser, t)


def run(arguments: argparse.Namespace, t: Translator) -> None:
    from portquake.service.bulletins import situation_of

    with closing(open_existing(arguments)) as workspace:
        write_export(
            arguments.file, situation_of(workspace.view(arguments.event or workspace.events()[0].id), t)
        )


def write_export(path: Path, situation: "Situation") -> None:
    from portquake.exports.ranking import EXPORTS

    form = path.suffix.lower().removeprefix(".")
    if form not in EXPORTS:
        raise InputError("cli.unknown_ending", name=path.name, endings=", ".join(EXPORTS))
    path.write_bytes(EXPORTS[form].write(situation))
