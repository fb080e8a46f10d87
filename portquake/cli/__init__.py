"""The ``portquake`` command. Each command imports what it needs when it runs, so that all start quickly."""

import argparse
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from portquake.cli import (
    account,
    assess,
    backup,
    calibrate,
    doctor,
    export,
    import_event,
    loss,
    plan,
    psi,
    quay,
    restore,
    serve,
    states,
    surrogate,
    survey,
)
from portquake.cli.output import prepare_streams
from portquake.cli.serve import AppFactory
from portquake.cli.windows import allow_long_paths, system_language
from portquake.errors import InputError
from portquake.i18n import Translator, language
from portquake.version import __version__

COMMANDS = {
    "serve": serve,
    "psi": psi,
    "assess": assess,
    "calibrate": calibrate,
    "survey": survey,
    "states": states,
    "quay": quay,
    "surrogate": surrogate,
    "loss": loss,
    "plan": plan,
    "export": export,
    "import": import_event,
    "account": account,
    "backup": backup,
    "restore": restore,
    "doctor": doctor,
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message} (--help)\n")


def run(argv: Sequence[str], make_app: AppFactory) -> int:
    """Run a command. ``make_app`` builds the dashboard, of which this package knows nothing."""
    prepare_streams()
    settings = map(os.environ.get, ("PORTQUAKE_LANG", "LC_ALL", "LANG"))
    t = Translator(language(_language_option(argv), *settings, system_language()))
    parser = _Parser(prog="portquake", description=t("cli.about"))
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, module in COMMANDS.items():
        command = commands.add_parser(name, help=t(f"cli.{name}"), description=t(f"cli.{name}"))
        module.add_arguments(command, t)
        command.add_argument("--lang", choices=("ja", "en"), help=t("cli.lang"))
        command.set_defaults(run=module.run, make_app=make_app)
    arguments = parser.parse_args(argv)
    allow_long_paths(arguments)
    try:
        arguments.run(arguments, t)
        sys.stdout.flush()
    except InputError as error:
        print(f"portquake: {error.text(t)}", file=sys.stderr)
        return 1
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough. Python would complain again on closing the stream.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        print(f"portquake: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


def _language_option(argv: Sequence[str]) -> str | None:
    """Find ``--lang`` early, since the help is written in it."""
    early = _Parser(prog="portquake", add_help=False, allow_abbrev=False)
    early.add_argument("--lang")
    wish: str | None = early.parse_known_args(argv)[0].lang
    return wish
