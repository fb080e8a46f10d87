"""Wiring only: read the request, call ``portquake``, hand the result to ``components``."""

import base64
import hashlib

from flask import Flask

from callbacks import actions, briefing, drawer, pages, triage
from callbacks.first_visit import LeanDash, add_joined_assets
from callbacks.markup import as_markup
from callbacks.wiring import Wiring
from components.shell import INDEX, frame
from portquake.resources import shipped


def mount_dashboard(server: Flask) -> None:
    app = LeanDash(
        "portquake",
        server=server,  # type: ignore[arg-type]
        title="Portquake",
        update_title=None,
        assets_folder=str(shipped("assets")),
        include_assets_files=False,
        index_string=INDEX,
        suppress_callback_exceptions=True,
        shared_storage=None,
        enable_mcp=False,
        add_log_handler=False,
    )
    app.enable_dev_tools(debug=False, dev_tools_disable_version_check=True)
    add_joined_assets(server)
    wiring = Wiring(app, server)
    for module in (pages, triage, briefing, drawer, actions):
        module.register(wiring)
    app.layout = as_markup(frame(), wiring.wired)
    start_script = base64.b64encode(hashlib.sha256(app.renderer.encode()).digest()).decode()
    server.config["SCRIPT_HASHES"] = f"'sha256-{start_script}'"
