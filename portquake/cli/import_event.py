"""``portquake import``"""

import argparse
from contextlib import closing

from portquake.cli.store_options import add_file_and_store, open_store
from portquake.i18n import Translator


def add_arguments(parser: argparse.ArgumentParser, t: Translator) -> None:
    add_file_and_store(parser, t)
    parser.add_argument("--study", action="store_true", help=t("cli.study"))


def run(arguments: argparse.Namespace, t: Translator) -> None:
    from portquake.service.upkeep.event_file import import_event

    with closing(open_store(arguments, may_create=True)) as workspace:
        print(import_event(workspace, arguments.file, for_study=arguments.study))
