"""Where the store is, for the commands that use one."""

import argparse
import os
from pathlib import Path
from typing import TYPE_CHECKING

from portquake.errors import InputError
from portquake.i18n import Translator

if TYPE_CHECKING:
    from portquake.service.workspace import Workspace


def add_store_options(parser: argparse.ArgumentParser, t: Translator) -> None:
    parser.add_argument("--data-dir", type=Path, metavar="D", help=t("cli.data_dir"))
    parser.add_argument(
        "--database", metavar="URL", default=os.environ.get("PORTQUAKE_DATABASE_URL"), help=t("cli.database")
    )


def data_dir(arguments: argparse.Namespace) -> Path:
    from platformdirs import user_data_path

    return Path(
        arguments.data_dir or os.environ.get("PORTQUAKE_DATA_DIR") or user_data_path("portquake", False)
    )


def open_store(arguments: argparse.Namespace, *, may_create: bool = False) -> "Workspace":
    from portquake.service.workspace import Workspace
    from portquake.store.database import FILE_NAME

    folder = data_dir(arguments)
    if not may_create and not (folder / ("files" if arguments.database else FILE_NAME)).exists():
        raise InputError("cli.no_store", path=str(folder))
    return Workspace(folder, arguments.database)


def add_file_and_store(parser: argparse.ArgumentParser, t: Translator) -> None:
    parser.add_argument("file", type=Path, metavar="FILE")
    add_store_options(parser, t)
