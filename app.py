"""Puts Portquake together and starts it. ``python app.py`` is ``portquake serve``."""

import os
import sys
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from flask import Flask

    from portquake.api.guard import Reach
    from portquake.service.workspace import Workspace


def _create_app(workspace: "Workspace", reach: "Reach") -> "Flask":
    # Imported here, so that the other commands do not wait for Dash.
    from callbacks import mount_dashboard
    from portquake.api import create_server

    server = create_server(workspace, reach)
    mount_dashboard(server)
    return server


def _run(words: list[str]) -> int:
    # Set before NumPy loads: its idle threads would spin on the cores that the workers need.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Tells `portquake.intake.workers` that the main script is ours, and safe to import again.
    os.environ["PORTQUAKE_MAIN"] = str(os.getpid())
    from portquake import cli

    return cli.run(words, _create_app)


def main() -> int:
    """The ``portquake`` command."""
    return _run(sys.argv[1:])


if __name__ == "__main__":
    sys.exit(_run(["serve", *sys.argv[1:]]))
