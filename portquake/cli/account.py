"""``portquake account``"""

import argparse
import getpass
import sys
from collections.abc import Iterator, Sequence
from contextlib import closing

from portquake.cli.output import add_format, show
from portquake.cli.store_options import add_store_options, open_store
from portquake.errors import InputError
from portquake.i18n import Translator


def add_arguments(parser: argparse.ArgumentParser, t: Translator) -> None:
    parser.add_argument(
        "action", choices=("add", "token", "link", "password", "remove", "list"), help=t("cli.account_action")
    )
    parser.add_argument("name", nargs="?", default="", metavar="NAME")
    parser.add_argument(
        "--role", choices=("viewer", "officer", "admin"), default="viewer", help=t("cli.role")
    )
    add_store_options(parser, t)
    add_format(parser, t, csv=False)


def run(arguments: argparse.Namespace, t: Translator) -> None:
    from portquake.store import accounts

    action, name = arguments.action, arguments.name
    if action != "list" and not name:
        raise InputError("access.bad_name")
    with closing(open_store(arguments, may_create=action in ("add", "token", "link"))) as workspace:
        database, secret = workspace.database, {}
        if action == "add":
            accounts.add_user(database, name, arguments.role, _password(t))
        elif action == "password":
            accounts.set_password(database, name, _password(t))
        elif action == "token":
            secret["token"] = accounts.add_secret(database, name, arguments.role, "token")
        elif action == "link":
            secret["link"] = f"/briefing?key={accounts.add_secret(database, name, 'screen', 'link')}"
        elif action == "remove":
            accounts.remove_account(database, name)
        rows = [{"name": a.name, "kind": a.kind, "role": a.role} for a in accounts.list_accounts(database)]

    def table() -> Iterator[Sequence[str]]:
        yield from ([value] for value in secret.values()) if secret else (list(row.values()) for row in rows)

    show(arguments.format, secret or {"accounts": rows}, "", table)


def _password(t: Translator) -> str:
    """Ask twice at a terminal, or read a line from a pipe. An option would show in the list of processes."""
    if not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n")
    password = getpass.getpass(f"{t('access.password')}: ")
    if password != getpass.getpass(f"{t('access.password_again')}: "):
        raise InputError("access.passwords_differ")
    return password
