"""The routes that other programs rely on: ``docs/interface.md`` describes each."""

from typing import Any

from flask import Blueprint, request

from portquake.api.context import flag_field, json_body, number_field, text_field, translator, workspace
from portquake.api.multipart import Received, arriving
from portquake.errors import InputError, check_range
from portquake.exports.documents import (
    Document,
    assessment_document,
    berth_counts,
    origin_fields,
    rejection_rows,
)
from portquake.intake.parts import addressed, unused_options
from portquake.readers.source import ReadOptions
from portquake.readers.text import tidy
from portquake.readers.values import moment
from portquake.records import Origin, Position
from portquake.service.data.uploads import store_parts, with_options, withdraw
from portquake.service.situation.closing import settle
from portquake.service.situation.views import revision_of, shown
from portquake.service.staging import temporary_staging
from portquake.service.upkeep.health import health_of
from portquake.service.view import EventView
from portquake.store.events import SITUATION, Event

routes = Blueprint("events", __name__)

EVENTS = "/api/v1/events"


@routes.get("/healthz")
def health() -> Document:
    """Anyone may ask, so it says what is failing and keeps the paths and addresses for the screens."""
    problems = [{"name": p.name, "reason": p.title(translator())} for p in health_of(workspace()).problems]
    return {"status": "ok", "problems": problems}


@routes.get(EVENTS)
def list_events() -> Document:
    return {"events": [_event_row(event) for event in workspace().events()]}


@routes.post(EVENTS)
def create_event() -> tuple[Document, int]:
    body = json_body()
    if not (name := text_field(body, "name").strip()):
        raise InputError("table.missing_value", field="name")
    event = workspace().create_event(name, origin_from(body), for_study=bool(flag_field(body, "study")))
    settle(workspace(), event.id)
    return _event_row(workspace().event(event.id)), 201


@routes.post(f"{EVENTS}/<event_id>/files")
def add_files(event_id: str) -> Document:
    workspace().own_event(event_id)
    return _take_files(event_id) | {"revision": workspace().event(event_id).revision}


@routes.post("/api/v1/files")
def sort_files() -> Document:
    return _take_files(None) | {"revision": revision_of(workspace().events(), SITUATION)}


def _take_files(event_id: str | None) -> Document:
    with temporary_staging(workspace().folder) as staging:
        staging.add(arriving(staging, received := Received()))
        options = options_from(received.fields)
        parts = addressed(with_options(part, options) for part in staging.parts())
        receipt = store_parts(
            workspace(),
            event_id,
            parts,
            [*staging.rejections(), *unused_options(parts)],
            may_have_grown=not event_id,
            ahead=staging.settled(),
        )
    filed = [
        {
            "event": share.event_id,
            "name": workspace().event(share.event_id).title(translator()),
            "upload": share.upload,
            "readings": share.readings,
            "telegrams": share.telegrams,
            "intensities": share.intensities,
            "created": share.is_new,
        }
        for share in receipt.shares
    ]
    return {
        "upload": receipt.upload,
        "readings": len(receipt.readings),
        "duplicates": receipt.duplicates,
        "rejected": rejection_rows(receipt.rejections, translator()),
        "filed": filed,
    }


@routes.delete(f"{EVENTS}/<event_id>/uploads/<int:upload>")
def withdraw_upload(event_id: str, upload: int) -> Document:
    withdraw(workspace(), event_id, upload)
    return {"revision": workspace().event(event_id).revision}


@routes.get(f"{EVENTS}/<event_id>/ports")
def ports(event_id: str) -> Document:
    view, until = workspace().view(event_id), None
    if at := request.args.get("at"):
        until = shown(workspace(), event_id).revision_at(moment(at))
        view = workspace().view(event_id, view.revision_at(moment(at)))
    assessment = view.assessment.under(shown(workspace(), event_id, until).tsunami)
    document = assessment_document(assessment, view.rejections, translator())
    document["ports"] = with_standing(view, document["ports"], until)
    return document | {"revision": view.event.revision, "model": view.event.model_id, "kind": view.event.kind}


def with_standing(view: EventView, rows: list[Document], until: int | None = None) -> list[Document]:
    """Give each of an event's ports its action and its berths' use in the situation, while there is one."""
    if not view.event.situation or view.event.is_for_study:
        return rows
    whole = shown(workspace(), view.event.situation, until)
    results = whole.assessment.by_code if whole.parts else {}
    return [
        row | {"standing": result.action} | berth_counts(result)
        if (result := results.get(row["code"]))
        else row
        for row in rows
    ]


def _event_row(event: Event) -> Document:
    row = {"id": event.id, "name": event.title(translator()), "revision": event.revision, "kind": event.kind}
    return row | {"model": event.model_id, "open": event.is_open} | origin_fields(event.origin)


def origin_from(values: dict[str, Any]) -> Origin | None:
    """Read ``origin_time``, ``magnitude``, ``lat``, ``lon`` and ``depth_km`` from a request or a form."""
    magnitude, lat, lon, depth_km = (number_field(values, n) for n in ("magnitude", "lat", "lon", "depth_km"))
    if not (time := tidy(text_field(values, "origin_time"))):
        if (magnitude, lat, lon, depth_km) != (None, None, None, None):
            raise InputError("api.no_origin_time")
        return None
    if magnitude is not None:
        check_range("magnitude", magnitude, 0, 10)
    if depth_km is not None:
        check_range("depth_km", depth_km, 0, 700)
    return Origin(moment(time), magnitude, Position.given(lat, lon), depth_km)


def options_from(values: dict[str, Any]) -> ReadOptions:
    """Read the answers to what files do not state, under the names of the command's options."""
    unit, station, earthquake, sheet = (
        text_field(values, name).strip() or None for name in ("unit", "station", "earthquake", "sheet")
    )
    dt_s, lat, lon = (number_field(values, name) for name in ("dt", "lat", "lon"))
    return ReadOptions(unit, dt_s, station and tidy(station), lat, lon, earthquake, sheet)
