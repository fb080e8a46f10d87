"""``portquake serve``"""

import argparse
import logging
import os
import socket
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING
from wsgiref.types import WSGIApplication

from portquake.cli.store_options import add_store_options, open_store
from portquake.errors import InputError
from portquake.i18n import Translator

if TYPE_CHECKING:
    from portquake.api.guard import Reach
    from portquake.service.workspace import Workspace

AppFactory = Callable[["Workspace", "Reach"], WSGIApplication]


def add_arguments(parser: argparse.ArgumentParser, t: Translator) -> None:
    parser.add_argument("--host", default="127.0.0.1", metavar="H", help=t("cli.host"))
    parser.add_argument("--port", type=int, default=8050, metavar="N", help=t("cli.port"))
    add_store_options(parser, t)
    parser.add_argument("--watch", type=Path, metavar="DIR", help=t("cli.watch"))
    parser.add_argument("--jma-feed", nargs="?", const="", metavar="URL", help=t("server.jma_feed"))


def _reach(host: str) -> "Reach":
    from portquake.api.guard import Reach, is_loopback

    names = set(os.environ.get("PORTQUAKE_HOSTS", "").lower().replace(",", " ").split())
    has_proxy = bool(os.environ.get("PORTQUAKE_PROXY"))
    if is_loopback(host) and not names and not has_proxy:
        return Reach()
    return Reach(True, frozenset({*names, host.lower(), socket.gethostname().lower()}), has_proxy)


def _listen(host: str, port: int) -> socket.socket:
    from portquake.api.listener import listen

    if not 0 <= port <= 65535:
        raise InputError("cli.cannot_listen", port=port, cause="0–65535")
    try:
        return listen("127.0.0.1" if host == "localhost" else host, port)
    except (OSError, ValueError) as error:
        raise InputError("cli.cannot_listen", port=port, cause=str(error)) from None


def run(arguments: argparse.Namespace, t: Translator) -> None:
    from portquake.api.listener import Listener, behind_proxy
    from portquake.service.data.examples import add_examples
    from portquake.service.upkeep.background import Background
    from portquake.store.accounts import list_accounts

    host = arguments.host
    reach, proxy = _reach(host), os.environ.get("PORTQUAKE_PROXY")
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s")
    with closing(open_store(arguments, may_create=True)) as workspace:
        if reach.is_shared and not list_accounts(workspace.database):
            raise InputError("cli.needs_accounts")
        background = Background(workspace, arguments.watch, arguments.jma_feed)
        add_examples(workspace)
        application = arguments.make_app(workspace, reach)
        listening = _listen(host, arguments.port)
        listener = Listener(listening, behind_proxy(application, proxy) if proxy else application)
        background.start()
        address = f"[{host}]" if ":" in host else host
        url = f"http://{address}:{listening.getsockname()[1]}/"
        print(t("cli.serving", url=url, folder=workspace.folder), flush=True)
        try:
            listener.run()
        finally:
            background.stop.set()
