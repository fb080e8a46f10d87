"""The inspector's page. The page itself is the same for everyone, so that a phone can keep it."""

import hashlib
import time
from datetime import datetime
from functools import cache
from pathlib import Path
from typing import Any

from flask import Blueprint, Response, jsonify, render_template_string, request

from portquake import limits
from portquake.api.access import team_link, visitor
from portquake.api.context import json_body, number_field, text_field, translator, workspace
from portquake.api.multipart import receive
from portquake.api.phone_state import officer_state, team_state
from portquake.api.reports import draft_from
from portquake.errors import InputError, LimitError
from portquake.exports.documents import Document
from portquake.i18n import catalogue
from portquake.readers.source import Source
from portquake.records import JST
from portquake.resources import build_id
from portquake.service.inspections.from_phone import Written, take_report
from portquake.service.situation.views import default_key
from portquake.service.staging import temporary_staging
from portquake.triage.reports import NOTE_LENGTH, whole_number

routes = Blueprint("inspector", __name__)

_FILES = Path(__file__).parent / "phone_files"
# All that a phone may say. It gives no length, so it cannot clear a port, and it replaces no report.
_FIELDS = ("berth", "confirmed", "state", "use", "note")
_MOST_BYTES = limits.PHOTOS * limits.PHOTO_BYTES


@cache
def _text(name: str) -> str:
    return (_FILES / name).read_text(encoding="utf-8")


@routes.get("/report")
def page() -> Response:
    t = translator()
    words = {
        name.removeprefix("say_"): texts[t.lang]
        for name, texts in catalogue("phone").items()
        if name.startswith("say_")
    }
    # A browser without scripts cannot report, but whoever has signed in is still told of a warning.
    told = _officer_state() if visitor().may("viewer") else None
    caps = {"photos": limits.PHOTOS, "berth": limits.TEXT_LENGTH, "note": NOTE_LENGTH}
    return _unkept(
        Response(render_template_string(_text("page.html"), t=t, words=words, told=told, caps=caps))
    )


@routes.get("/report/<any('page.css', 'page.js', 'outbox.js', 'photos.js', 'waves.js'):name>")
def part(name: str) -> Response:
    return Response(_text(name), mimetype="text/css" if name.endswith(".css") else "text/javascript")


@routes.get("/report/worker.js")
def worker() -> Response:
    """Its text changes with the page's, which is how a phone learns to fetch them anew."""
    build = hashlib.sha256((build_id() + _text("page.html")).encode()).hexdigest()[:12]
    script = _text("worker.js").replace("{build}", build)
    return Response(script, mimetype="text/javascript", headers={"Service-Worker-Allowed": "/report"})


@routes.get("/ui/report")
def state() -> Response:
    link = team_link()
    return _unkept(jsonify(team_state(workspace(), link) if link else _officer_state()))


@routes.post("/ui/report")
def send() -> tuple[Document, int]:
    if request.mimetype != "multipart/form-data":
        return _take(json_body(), [])
    if not 0 < (request.content_length or 0) <= _MOST_BYTES:
        raise LimitError(
            "inspections.too_many_photos", count=limits.PHOTOS, size=limits.PHOTO_BYTES // limits.MB
        )
    with temporary_staging(workspace().folder) as staging:
        received = receive(staging)
        return _take(dict(received.fields), received.sources)


def _take(values: dict[str, Any], photos: list[Source]) -> tuple[Document, int]:
    seen, made_s = whole_number(number_field(values, "seen"), "seen"), number_field(values, "made_s")
    if seen is None or made_s is None:
        raise InputError("table.missing_value", field="seen, made_s")
    made_at = datetime.fromtimestamp(min(max(made_s, 0), time.time()), JST)
    report = draft_from({name: values.get(name) for name in _FIELDS}, text_field(values, "port")).report
    written = Written(report, text_field(values, "key"), text_field(values, "event"), seen, made_at)
    return {"id": take_report(workspace(), written, photos, team_link()), "key": written.key}, 201


def _officer_state() -> Document:
    key = request.args.get("event") or default_key(workspace().events())
    return officer_state(workspace(), key, request.args.get("port", ""))


def _unkept(response: Response) -> Response:
    response.headers["Cache-Control"] = "no-store"
    return response
