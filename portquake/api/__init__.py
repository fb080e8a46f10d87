"""The HTTP server under the dashboard: the API, uploads from the page, and the map's shapes."""

from flask import Flask, Response, jsonify
from werkzeug.exceptions import HTTPException

from portquake import limits
from portquake.api import briefing, events, page, reports
from portquake.api.context import WORKSPACE, translator
from portquake.api.guard import add_guard
from portquake.errors import InputError, LimitError, NotFoundError
from portquake.service.workspace import Workspace


def create_server(workspace: Workspace) -> Flask:
    server = Flask("portquake", static_folder=None)
    server.extensions[WORKSPACE] = workspace
    # Uploads raise this for themselves; any other request is small.
    server.config["MAX_CONTENT_LENGTH"] = 2 * limits.TABLE_BYTES
    server.json.sort_keys = False  # type: ignore[attr-defined]
    add_guard(server)
    server.register_blueprint(events.routes)
    server.register_blueprint(reports.routes)
    server.register_blueprint(briefing.routes)
    server.register_blueprint(page.routes)
    server.register_error_handler(InputError, _input_error)
    server.register_error_handler(HTTPException, _http_error)
    return server


def _input_error(error: InputError) -> tuple[Response, int]:
    status = 404 if isinstance(error, NotFoundError) else 413 if isinstance(error, LimitError) else 400
    return jsonify(error=error.text(translator())), status


def _http_error(error: HTTPException) -> tuple[Response, int]:
    return jsonify(error=error.description), error.code or 500
