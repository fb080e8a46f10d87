"""``portquake doctor``"""

import argparse
from dataclasses import asdict

from portquake.cli.output import add_format, show
from portquake.cli.store_options import add_store_options, data_dir
from portquake.errors import InputError
from portquake.i18n import Translator
from portquake.version import __version__


def add_arguments(parser: argparse.ArgumentParser, t: Translator) -> None:
    add_store_options(parser, t)
    add_format(parser, t, csv=False)


def run(arguments: argparse.Namespace, t: Translator) -> None:
    from portquake.api.guard import Reach
    from portquake.service.upkeep.doctor import examine

    checks = list(
        examine(data_dir(arguments), arguments.database, lambda store: arguments.make_app(store, Reach()), t)
    )
    rows = [("OK" if c.ok else "NG", t(f"doctor.check_{c.name}"), c.detail) for c in checks]
    show(arguments.format, {"version": __version__, "checks": [asdict(c) for c in checks]}, "", lambda: rows)
    if failed := sum(not check.ok for check in checks):
        raise InputError("doctor.failed", count=failed)
