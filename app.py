"""Puts Portquake together and starts it. ``python app.py`` is ``portquake serve``."""

import sys
from typing import TYPE_CHECKING

from portquake import cli

if TYPE_CHECKING:
    from flask import Flask

    from portquake.service.workspace import Workspace


def _create_app(workspace: "Workspace") -> "Flask":
    # Imported here, so that the other commands do not wait for Dash.
    from callbacks import mount_dashboard
    from portquake.api import create_server

    server = create_server(workspace)
    mount_dashboard(server)
    return server


def main() -> int:
    """The ``portquake`` command."""
    return cli.run(sys.argv[1:], _create_app)


if __name__ == "__main__":
    sys.exit(cli.run(["serve", *sys.argv[1:]], _create_app))
