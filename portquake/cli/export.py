"""``portquake export``"""

import argparse
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

from portquake.cli.store_options import add_store_options, open_store
from portquake.errors import InputError
from portquake.i18n import Translator

if TYPE_CHECKING:
    from portquake.exports.summary import Summary


def add_arguments(parser: argparse.ArgumentParser, t: Translator) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help=t("cli.export_file"))
    parser.add_argument("--event", metavar="ID", help=t("cli.event"))
    add_store_options(parser, t)


def run(arguments: argparse.Namespace, t: Translator) -> None:
    from portquake.service.briefing.bulletins import summary_of
    from portquake.service.situation.views import default_key, shown
    from portquake.service.upkeep.event_file import export_event

    with closing(open_store(arguments)) as workspace:
        event_id = arguments.event or next((event.id for event in workspace.events()), "")
        if arguments.file.suffix == ".portquake":
            export_event(workspace, event_id, arguments.file)
        else:
            is_open = any(event.is_open for event in workspace.events())
            key = default_key(workspace.events()) if is_open and not arguments.event else event_id
            write_export(arguments.file, summary_of(shown(workspace, key), t))


def write_export(path: Path, summary: "Summary") -> None:
    from portquake.exports.ranking import EXPORTS

    form = path.suffix.lower().removeprefix(".")
    if form not in EXPORTS:
        raise InputError("cli.unknown_ending", name=path.name, endings=", ".join(EXPORTS))
    path.write_bytes(EXPORTS[form].write(summary))
