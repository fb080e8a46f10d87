"""The routes for inspection reports."""

from dataclasses import asdict
from datetime import datetime, timedelta
from typing import Any

from flask import Blueprint, request

from portquake.api.context import flag_field, json_body, number_field, text_field, workspace
from portquake.api.events import EVENTS, with_standing
from portquake.api.multipart import receive
from portquake.errors import InputError, check_range
from portquake.exports.documents import Document, berth_counts, port_row
from portquake.records import JST
from portquake.service.inspections.ledger import Draft
from portquake.service.inspections.photos import keep_photos
from portquake.service.inspections.reports import file_reports, withdraw_report
from portquake.service.situation.views import field_view
from portquake.service.staging import temporary_staging
from portquake.service.workspace import checked_text
from portquake.store.database import signed
from portquake.triage.reports import Report, spots_found, use_named, whole_number

_LONGEST_WAIT_S = 365 * 86_400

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
        use=use_named(text_field(values, "use").strip()),
    )
    replaces = whole_number(number_field(values, "replaces"), "replaces")
    return Draft(report, text_field(values, "key").strip(), replaces, made_at=_made_at(values))


def _made_at(values: dict[str, Any]) -> datetime | None:
    """A report that waited gives its age and not its time, since the sender's clock may be wrong."""
    if not (age_s := number_field(values, "age_s")):
        return None
    check_range("age_s", age_s, 0, _LONGEST_WAIT_S)
    return datetime.now(JST) - timedelta(seconds=age_s)


@routes.post("")
def add_report(event_id: str) -> tuple[Document, int]:
    register = workspace().view(event_id).assessment.register
    photos: tuple[str, ...] = ()
    if request.mimetype == "multipart/form-data":
        with temporary_staging(workspace().folder) as staging:
            received = receive(staging, needs_files=False)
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
    (row,) = with_standing(view, [port_row(view.assessment.by_code[code])])
    row |= berth_counts(field_view(workspace(), event_id).assessment.by_code[code])
    return {"id": report_id, "revision": view.event.revision, "port": row}, 201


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
