"""``portquake serve``"""

import argparse
import ctypes
import gc
import logging
import os
import platform
import socket
import sys
import threading
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING
from wsgiref.types import WSGIApplication

from portquake.cli.store_options import add_store_options, data_dir, open_store
from portquake.cli.windows import keep_console_running
from portquake.errors import InputError
from portquake.i18n import Translator

if TYPE_CHECKING:
    from portquake.api.guard import Reach
    from portquake.cli.running import Claim
    from portquake.service.workspace import Workspace

_M_ARENA_MAX = -8

AppFactory = Callable[["Workspace", "Reach"], WSGIApplication]

_USUAL_PORT = 8050


def add_arguments(parser: argparse.ArgumentParser, t: Translator) -> None:
    parser.add_argument("--host", default="127.0.0.1", metavar="H", help=t("cli.host"))
    parser.add_argument("--port", type=int, default=_USUAL_PORT, metavar="N", help=t("cli.port"))
    add_store_options(parser, t)
    parser.add_argument("--watch", type=Path, metavar="DIR", help=t("cli.watch"))
    parser.add_argument("--jma-feed", nargs="?", const="", metavar="URL", help=t("server.jma_feed"))
    parser.add_argument("--open", action="store_true", help=t("server.open"))


def _reach(host: str) -> "Reach":
    from portquake.api.guard import Reach, is_loopback

    names = set(os.environ.get("PORTQUAKE_HOSTS", "").lower().replace(",", " ").split())
    has_proxy = bool(os.environ.get("PORTQUAKE_PROXY"))
    if is_loopback(host) and not names and not has_proxy:
        return Reach()
    return Reach(True, frozenset({*names, host.lower(), socket.gethostname().lower()}), has_proxy)


def _listen(host: str, port: int, *, may_move: bool = False) -> socket.socket:
    from portquake.api.listener import listen

    if not 0 <= port <= 65535:
        raise InputError("cli.cannot_listen", port=port, cause="0–65535")
    try:
        return listen("127.0.0.1" if host == "localhost" else host, port)
    except (OSError, ValueError) as error:
        if may_move:
            return _listen(host, 0)
        raise InputError("cli.cannot_listen", port=port, cause=str(error)) from None


def _open_browser(url: str) -> None:
    import webbrowser

    # An address that means "every interface" is not one to go to.
    webbrowser.open(url.replace("//0.0.0.0:", "//127.0.0.1:").replace("//[::]:", "//[::1]:"))


def run(arguments: argparse.Namespace, t: Translator) -> None:
    from portquake.cli.running import Claim

    with closing(Claim(data_dir(arguments))) as claim:
        if not arguments.open:
            # Servers that are started on purpose may share a folder.
            claim.take()
        elif url := claim.take_or_find():
            print(t("server.already_running", url=url), flush=True)
            _open_browser(url)
            return
        _serve(arguments, claim, t)


def _suit_many_threads() -> None:
    # An upload lets go of the interpreter at every read, and would wait 5 ms to have it back.
    sys.setswitchinterval(0.001)
    if platform.libc_ver()[0] == "glibc":
        # It would give each thread a heap of its own, and each would in time grow to the largest job's size.
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)


def _serve(arguments: argparse.Namespace, claim: "Claim", t: Translator) -> None:
    from portquake.api.listener import Listener, behind_proxy
    from portquake.service.data.examples import add_examples
    from portquake.service.upkeep.background import Background
    from portquake.store.accounts import list_accounts

    _suit_many_threads()
    host = arguments.host
    reach, proxy = _reach(host), os.environ.get("PORTQUAKE_PROXY")
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s")
    with closing(open_store(arguments, may_create=True)) as workspace:
        if reach.is_shared and not list_accounts(workspace.database):
            raise InputError("cli.needs_accounts")
        background = Background(workspace, arguments.watch, arguments.jma_feed)
        add_examples(workspace)
        application = arguments.make_app(workspace, reach)
        # Someone who double-clicks cannot choose another port, and need not know which it is.
        listening = _listen(host, arguments.port, may_move=arguments.open and arguments.port == _USUAL_PORT)
        listener = Listener(listening, behind_proxy(application, proxy) if proxy else application)
        # What is loaded by now stays for good, and looking through it for garbage would stop every thread.
        gc.freeze()
        gc.set_threshold(20_000)
        background.start()
        address = f"[{host}]" if ":" in host else host
        url = f"http://{address}:{listening.getsockname()[1]}/"
        claim.announce(url)
        keep_console_running()
        print(t("cli.serving", url=url, folder=workspace.folder), flush=True)
        if arguments.open:
            print(t("server.keep_window"), flush=True)
            threading.Thread(target=_open_browser, args=(url,), daemon=True).start()
        try:
            listener.run()
        finally:
            background.stop.set()
