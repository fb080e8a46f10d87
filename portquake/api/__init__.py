"""The HTTP server under the dashboard: the API, uploads from the page, and the map's shapes."""

from flask import Flask, Response, current_app, jsonify, request
from werkzeug.exceptions import ClientDisconnected, HTTPException, RequestEntityTooLarge

from portquake import limits
from portquake.api import briefing, events, guide, login, page, phone, reports, situation
from portquake.api.access import add_access
from portquake.api.context import WORKSPACE, translator
from portquake.api.delivery import add_delivery
from portquake.api.guard import Reach, add_guard
from portquake.api.pulse import PULSE, Pulse
from portquake.errors import ForbiddenError, InputError, LimitError, NotFoundError, StoreError, disk_trouble
from portquake.service.workspace import Workspace
from portquake.store.accounts import signing_key

_STATUSES = {ForbiddenError: 403, NotFoundError: 404, LimitError: 413, StoreError: 503}


def create_server(workspace: Workspace, reach: Reach) -> Flask:
    server = Flask("portquake", static_folder=None)
    server.extensions[WORKSPACE] = workspace
    server.extensions[PULSE] = Pulse(workspace)
    # Uploads raise this for themselves; any other request is small.
    server.config["MAX_CONTENT_LENGTH"] = 2 * limits.TABLE_BYTES
    server.json.sort_keys = False  # type: ignore[attr-defined]
    add_guard(server, reach)
    add_delivery(server)
    add_access(server, signing_key(workspace.database), is_shared=reach.is_shared)
    for module in (events, situation, reports, briefing, page, phone, login, guide):
        server.register_blueprint(module.routes)
    server.register_error_handler(OSError, _disk_error)
    server.register_error_handler(InputError, _input_error)
    server.register_error_handler(RequestEntityTooLarge, _too_large)
    server.register_error_handler(ClientDisconnected, _cut_off)
    server.register_error_handler(HTTPException, _http_error)
    return server


def _input_error(error: InputError) -> tuple[Response, int]:
    status = 507 if error.message.key == "store.disk_full" else _STATUSES.get(type(error), 400)
    return jsonify(error=error.text(translator())), status


def _disk_error(error: OSError) -> tuple[Response, int]:
    current_app.logger.error("A request failed", exc_info=error)
    return _input_error(disk_trouble(error))


def _too_large(_: RequestEntityTooLarge) -> tuple[Response, int]:
    return _input_error(LimitError("server.body_too_large", limit=(request.max_content_length or 0) // 1024))


def _cut_off(_: ClientDisconnected) -> tuple[Response, int]:
    return _input_error(InputError("api.cut_upload"))


def _http_error(error: HTTPException) -> tuple[Response, int]:
    return jsonify(error=error.description), error.code or 500
