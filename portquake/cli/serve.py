"""``portquake serve``"""

import argparse
import logging
import os
import socket
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any
from wsgiref.types import WSGIApplication

from portquake import limits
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


def _reach(host: str) -> "Reach":
    from portquake.api.guard import Reach, is_loopback

    names = set(os.environ.get("PORTQUAKE_HOSTS", "").lower().replace(",", " ").split())
    has_proxy = bool(os.environ.get("PORTQUAKE_PROXY"))
    if is_loopback(host) and not names and not has_proxy:
        return Reach()
    return Reach(True, frozenset({*names, host.lower(), socket.gethostname().lower()}), has_proxy)


def run(arguments: argparse.Namespace, t: Translator) -> None:
    from waitress.server import create_server

    from portquake.service.data.examples import add_examples
    from portquake.service.upkeep.background import Background
    from portquake.store.accounts import list_accounts

    host, port = arguments.host, arguments.port
    reach, proxy = _reach(host), os.environ.get("PORTQUAKE_PROXY")
    if not 0 <= port <= 65535:
        raise InputError("cli.cannot_listen", port=port, cause="0–65535")
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s")
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    workspace = open_store(arguments, may_create=True)
    if reach.is_shared and not list_accounts(workspace.database):
        raise InputError("cli.needs_accounts")
    background = Background(workspace, arguments.watch)
    add_examples(workspace)
    application = arguments.make_app(workspace, reach)
    behind_proxy: dict[str, Any] = (
        {"trusted_proxy": proxy, "trusted_proxy_headers": {"x-forwarded-for", "x-forwarded-proto"}}
        if proxy
        else {}
    )
    try:
        # A browser holds six connections, so the default of 100 would lock out the seventeenth screen.
        server = create_server(
            application,
            host="127.0.0.1" if host == "localhost" else host,
            port=port,
            threads=32,
            connection_limit=480,
            asyncore_use_poll=True,
            recv_bytes=limits.MB,
            max_request_body_size=limits.UPLOAD_BYTES,
            **behind_proxy,
        )
    except (OSError, ValueError) as error:
        raise InputError("cli.cannot_listen", port=port, cause=str(error)) from None

    background.start()
    address = f"[{host}]" if ":" in host else host
    url = f"http://{address}:{getattr(server, 'effective_port', port)}/"
    print(t("cli.serving", url=url, folder=workspace.folder), flush=True)
    try:
        server.run()
    finally:
        background.stop.set()
        workspace.close()
