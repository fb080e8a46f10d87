"""``portquake import``"""

import argparse
from contextlib import closing

from portquake.cli.store_options import add_file_and_store, open_store
from portquake.i18n import Translator

add_arguments = add_file_and_store


def run(arguments: argparse.Namespace, t: Translator) -> None:
    from portquake.service.upkeep.event_file import import_event

    with closing(open_store(arguments, may_create=True)) as workspace:
        print(import_event(workspace, arguments.file))
