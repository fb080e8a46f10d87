"""The routes for inspection reports."""

from dataclasses import asdict
from typing import Any

from flask import Blueprint, request

from portquake.api.context import flag_field, json_body, number_field, text_field, workspace
from portquake.api.events import EVENTS, with_standing
from portquake.api.multipart import receive
from portquake.errors import InputError
from portquake.exports.documents import Document, port_row
from portquake.service.inspections.ledger import Draft
from portquake.service.inspections.photos import keep_photos
from portquake.service.inspections.reports import file_reports, withdraw_report
from portquake.service.staging import temporary_staging
from portquake.service.workspace import checked_text
from portquake.store.database import signed
from portquake.triage.reports import Report, spots_found, whole_number

routes = Blueprint("reports", __name__, url_prefix=f"{EVENTS}/<event_id>/reports")


def draft_from(values: dict[str, Any], code: str, photos: tuple[str, ...] = ()) -> Draft:
    """Read a report from a request or a form."""
    surveyed_m = number_field(values, "surveyed_m")
    report = Report(
        port=code,
        surveyed_m=surveyed_m or 0.0,
        found=spots_found(number_field(values, "found"), surveyed_m),
        total_m=number_field(values, "total_m"),
        confirmed=bool(flag_field(values, "confirmed")),
        berth=text_field(values, "berth").strip(),
        state=whole_number(number_field(values, "state"), "state"),
        usable=flag_field(values, "usable"),
        note=text_field(values, "note").strip(),
        photos=photos,
    )
    return Draft(
        report, text_field(values, "key").strip(), whole_number(number_field(values, "replaces"), "replaces")
    )


@routes.post("")
def add_report(event_id: str) -> tuple[Document, int]:
    register = workspace().view(event_id).assessment.register
    photos: tuple[str, ...] = ()
    if request.mimetype == "multipart/form-data":
        with temporary_staging(workspace().folder) as staging:
            received = receive(staging)
            values, photos = dict(received.fields), keep_photos(workspace(), received.sources)
    else:
        values = json_body()
    if not (name := text_field(values, "port")):
        raise InputError("table.missing_value", field="port")
    code = register.code_of(name)
    draft = draft_from({"key": request.headers.get("Idempotency-Key"), **values}, code, photos)
    with signed(checked_text(text_field(values, "by"), "by")):
        (report_id,) = file_reports(workspace(), event_id, [draft])
    view = workspace().view(event_id)
    return {
        "id": report_id,
        "revision": view.event.revision,
        "port": with_standing(view, [port_row(view.assessment.by_code[code])])[0],
    }, 201


@routes.get("")
def list_reports(event_id: str) -> Document:
    rows = [
        {"id": f.id, "at": f.at.isoformat(), "by": f.author, **asdict(f.report)}
        for f in workspace().view(event_id).reports
    ]
    return {"reports": rows}


@routes.delete("/<int:report_id>")
def remove_report(event_id: str, report_id: int) -> Document:
    withdraw_report(workspace(), event_id, report_id)
    return {"revision": workspace().event(event_id).revision}
