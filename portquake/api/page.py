"""Routes that only our own pages use. They may change in any release."""

import gzip
from dataclasses import asdict
from functools import lru_cache

from flask import Blueprint, Response, abort, current_app, request, send_file

from portquake import limits
from portquake.api.context import workspace
from portquake.api.multipart import Received, arriving
from portquake.api.pulse import PULSE, Pulse
from portquake.errors import LimitError
from portquake.exports.documents import Document
from portquake.exports.shaking_image import shaking_png
from portquake.exports.spreadsheet import for_excel, to_csv
from portquake.i18n import language
from portquake.journal.entry import facts_of
from portquake.journal.inspections import Reported
from portquake.journal.model import find_model
from portquake.readers.source import Source
from portquake.resources import shipped
from portquake.service.berths.sections import section_names
from portquake.service.data.imports import IMPORTS
from portquake.service.inspections.photos import media_type
from portquake.service.ports.register import load_register
from portquake.service.situation.views import default_key, shown
from portquake.service.staging import Staging

routes = Blueprint("page", __name__, url_prefix="/ui")

_DAY_S = 24 * 3600
_shaking_png = lru_cache(maxsize=2)(shaking_png)


@routes.get("/pulse")
def pulse() -> Document:
    arguments = request.args
    pulses: Pulse = current_app.extensions[PULSE]
    return pulses.answer(
        arguments.get("event", ""), language(arguments.get("lang")), arguments.get("screen", "")
    )


@routes.post("/staging")
def start_staging() -> Document:
    caps = {"files": limits.FILES, "bytes": limits.UPLOAD_BYTES}
    return {"token": Staging.new(workspace().folder).token, "limits": caps}


@routes.post("/staging/<token>")
def stage_batch(token: str) -> Document:
    staging = Staging.named(workspace().folder, token)
    try:
        staging.add(arriving(staging, Received()), unpack=request.args.get("kind") == "readings")
    except LimitError:
        staging.discard()
        raise
    return {}


@routes.get("/staging/<token>")
def staging_progress(token: str) -> Document:
    return {"progress": Staging.named(workspace().folder, token).progress()}


@routes.get("/shapes/<any(land, outline, borders):name>.geojson")
def shapes(name: str) -> Response:
    path = shipped("data") / f"{name}.geojson.gz"
    if not request.accept_encodings["gzip"]:
        return Response(gzip.decompress(path.read_bytes()), mimetype="application/geo+json")
    response = send_file(path, "application/geo+json", max_age=_DAY_S)
    response.headers.update({"Content-Encoding": "gzip", "Vary": "Accept-Encoding"})
    return response


@routes.get("/shaking/<event_id>/<int:revision>.png")
def shaking(event_id: str, revision: int) -> Response:
    return Response(_shaking_png(shown(workspace(), event_id, revision).assessment), mimetype="image/png")


@routes.get("/photo/<event_id>/<sha256>")
def photo(event_id: str, sha256: str) -> Response:
    reports = facts_of(shown(workspace(), event_id).entries, Reported)
    if not any(sha256 in reported.report.photos for reported in reports):
        abort(404)
    path = workspace().originals.path(sha256)
    return send_file(path, media_type(Source(sha256, path)))


@routes.get("/section/<sha256>.npz")
def section(sha256: str) -> Response:
    if sha256 not in section_names(shown(workspace(), default_key(workspace().events()))):
        abort(404)
    return send_file(workspace().originals.path(sha256), "application/octet-stream", True, "section.npz")


@routes.get("/records/<model_id>.csv")
def calibration_records(model_id: str) -> Response:
    model = find_model(shown(workspace(), default_key(workspace().events())).entries, model_id)
    rows = [{"psi": psi, "damaged": int(damaged)} for psi, damaged in model.data.cases]
    return _csv(model.id, to_csv(("psi", "damaged"), rows))


@routes.get("/template/<kind>.csv")
def template(kind: str) -> Response:
    if kind not in IMPORTS:
        abort(404)
    return _csv(f"{kind}-template", to_csv(IMPORTS[kind].template, []))


@routes.get("/ports.csv")
def register() -> Response:
    with workspace().database.read() as journal:
        rows = [asdict(port) | asdict(port.position) for port in load_register(journal).ports]
    return _csv("ports", to_csv(IMPORTS["ports"].template, rows))


def _csv(name: str, text: str) -> Response:
    headers = {"Content-Disposition": f'attachment; filename="{name}.csv"'}
    return Response(for_excel(text), mimetype="text/csv", headers=headers)
