"""The routes that other programs rely on: ``docs/interface.md`` describes each."""

from typing import Any

from flask import Blueprint, request

from portquake.api.context import json_body, number_field, text_field, translator, workspace
from portquake.api.multipart import receive
from portquake.errors import InputError, check_range
from portquake.exports.documents import Document, assessment_document, origin_fields, rejection_rows
from portquake.readers.source import ReadOptions
from portquake.readers.text import tidy
from portquake.readers.values import moment
from portquake.records import Origin, Position
from portquake.service.data.uploads import store_parts, with_options, withdraw
from portquake.service.staging import temporary_staging
from portquake.store.events import Event

routes = Blueprint("events", __name__)

EVENTS = "/api/v1/events"


@routes.get("/healthz")
def health() -> Document:
    with workspace().database.read() as journal:
        journal.revision("")
    return {"status": "ok"}


@routes.get(EVENTS)
def list_events() -> Document:
    return {"events": [_event_row(event) for event in workspace().events()]}


@routes.post(EVENTS)
def create_event() -> tuple[Document, int]:
    body = json_body()
    if not (name := text_field(body, "name").strip()):
        raise InputError("table.missing_value", field="name")
    return _event_row(workspace().create_event(name, origin_from(body))), 201


@routes.post(f"{EVENTS}/<event_id>/files")
def add_files(event_id: str) -> Document:
    workspace().own_event(event_id)
    with temporary_staging(workspace().folder) as staging:
        received = receive(staging)
        options = options_from(received.fields)
        staging.add(received.sources)
        parts = [with_options(part, options) for part in staging.parts()]
        receipt = store_parts(workspace(), event_id, parts, staging.rejections())
    view = workspace().view(event_id)
    names = {part.source.name for part in parts}
    strays = [stray for stray in view.assessment.strays if stray.file in names]
    return {
        "upload": receipt.upload,
        "revision": view.event.revision,
        "readings": len(receipt.readings),
        "duplicates": receipt.duplicates,
        "rejected": rejection_rows((*receipt.rejections, *strays), translator()),
    }


@routes.delete(f"{EVENTS}/<event_id>/uploads/<int:upload>")
def withdraw_upload(event_id: str, upload: int) -> Document:
    withdraw(workspace(), event_id, upload)
    return {"revision": workspace().event(event_id).revision}


@routes.get(f"{EVENTS}/<event_id>/ports")
def ports(event_id: str) -> Document:
    view = workspace().view(event_id)
    if at := request.args.get("at"):
        view = workspace().view(event_id, view.revision_at(moment(at)))
    document = assessment_document(view.assessment, view.rejections, translator())
    return document | {"revision": view.event.revision, "model": view.event.model_id, "kind": view.event.kind}


def _event_row(event: Event) -> Document:
    row = {"id": event.id, "name": event.title(translator()), "revision": event.revision, "kind": event.kind}
    return row | {"model": event.model_id} | origin_fields(event.origin)


def origin_from(values: dict[str, Any]) -> Origin | None:
    """Read ``origin_time``, ``magnitude``, ``lat`` and ``lon`` from a request or a form."""
    magnitude, lat, lon = (number_field(values, name) for name in ("magnitude", "lat", "lon"))
    if not (time := tidy(text_field(values, "origin_time"))):
        if (magnitude, lat, lon) != (None, None, None):
            raise InputError("table.missing_value", field="origin_time")
        return None
    if magnitude is not None:
        check_range("magnitude", magnitude, 0, 10)
    return Origin(moment(time), magnitude, Position.given(lat, lon))


def options_from(values: dict[str, Any]) -> ReadOptions:
    """Read the answers to what files do not state, under the names of the command's options."""
    unit, station, earthquake, sheet = (
        text_field(values, name).strip() or None for name in ("unit", "station", "earthquake", "sheet")
    )
    dt_s, lat, lon = (number_field(values, name) for name in ("dt", "lat", "lon"))
    return ReadOptions(unit, dt_s, station and tidy(station), lat, lon, earthquake, sheet)
