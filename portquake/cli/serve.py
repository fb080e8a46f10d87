"""``portquake serve``"""

import argparse
import logging
import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING
from wsgiref.types import WSGIApplication

from portquake import limits
from portquake.errors import InputError
from portquake.i18n import Translator

if TYPE_CHECKING:
    from portquake.service.workspace import Workspace

AppFactory = Callable[["Workspace"], WSGIApplication]


def add_data_dir(parser: argparse.ArgumentParser, t: Translator) -> None:
    parser.add_argument("--data-dir", type=Path, metavar="D", help=t("cli.data_dir"))


def data_dir(arguments: argparse.Namespace) -> Path:
    from platformdirs import user_data_path

    return Path(
        arguments.data_dir or os.environ.get("PORTQUAKE_DATA_DIR") or user_data_path("portquake", False)
    )


def open_existing(arguments: argparse.Namespace) -> "Workspace":
    """Open the store for a command that has no business making an empty one."""
    from portquake.service.workspace import Workspace

    if not (data_dir(arguments) / "portquake.sqlite").exists():
        raise InputError("cli.no_store", path=str(data_dir(arguments)))
    return Workspace(data_dir(arguments))


def add_arguments(parser: argparse.ArgumentParser, t: Translator) -> None:
    parser.add_argument("--host", default="127.0.0.1", metavar="H", help=t("cli.host"))
    parser.add_argument("--port", type=int, default=8050, metavar="N", help=t("cli.port"))
    add_data_dir(parser, t)
    parser.add_argument("--watch", type=Path, metavar="DIR", help=t("cli.watch"))


def run(arguments: argparse.Namespace, t: Translator) -> None:
    from waitress.server import create_server

    from portquake.api.guard import is_loopback
    from portquake.service.background import Background
    from portquake.service.examples import add_examples
    from portquake.service.workspace import Workspace

    host, port = arguments.host, arguments.port
    if not is_loopback(host):
        raise InputError("cli.loopback_only", host=host)
    if not 0 <= port <= 65535:
        raise InputError("cli.cannot_listen", port=port, cause="0–65535")
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s")
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    workspace = Workspace(data_dir(arguments))
    background = Background(workspace, arguments.watch)
    add_examples(workspace)
    application = arguments.make_app(workspace)
    try:
        # A browser holds six connections, so the default of 100 would lock out the seventeenth screen.
        server = create_server(
            application,
            host="127.0.0.1" if host == "localhost" else host,
            port=port,
            threads=16,
            connection_limit=480,
            asyncore_use_poll=True,
            recv_bytes=limits.MB,
            max_request_body_size=limits.UPLOAD_BYTES,
        )
    except OSError as error:
        raise InputError("cli.cannot_listen", port=port, cause=error.strerror or "") from None

    background.start()
    address = f"[{host}]" if ":" in host else host
    url = f"http://{address}:{getattr(server, 'effective_port', port)}/"
    print(t("cli.serving", url=url, folder=workspace.folder), flush=True)
    try:
        server.run()
    finally:
        background.stop.set()
        workspace.close()
