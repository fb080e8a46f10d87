"""The routes for exports and bulletins."""

import io

from flask import Blueprint, Response, send_file

from portquake.api.context import translator, workspace
from portquake.api.events import EVENTS
from portquake.exports.documents import Document
from portquake.exports.ranking import EXPORTS
from portquake.journal.briefing import BulletinIssued
from portquake.journal.entry import Entry
from portquake.service.briefing.bulletins import find_bulletin, issue_bulletin, issued_bulletins, summary_of
from portquake.service.situation.views import shown
from portquake.service.staging import Staging
from portquake.service.upkeep.event_file import export_event
from portquake.store.events import Event

routes = Blueprint("papers", __name__, url_prefix=f"{EVENTS}/<event_id>")


def _file_name(event: Event, ending: str) -> str:
    """No user's text goes into a header."""
    mark = "DRILL-" if event.kind == "drill" else ""
    return f"{mark}portquake-{event.id}{ending}"


@routes.get(f"/export.<any({', '.join(EXPORTS)}):form>")
def export(event_id: str, form: str) -> Response:
    view = shown(workspace(), event_id)
    content = io.BytesIO(EXPORTS[form].write(summary_of(view, translator())))
    return send_file(content, EXPORTS[form].media_type, form != "pdf", _file_name(view.event, f".{form}"))


@routes.get("/export.portquake")
def event_file(event_id: str) -> Response:
    event, scratch = workspace().event(event_id), Staging.new(workspace().folder)
    export_event(workspace(), event_id, path := scratch.new_path())
    response = send_file(path, "application/zip", True, _file_name(event, ".portquake"))
    # Passed straight through, the file would be sent without the response ever being closed.
    response.direct_passthrough = False
    response.call_on_close(scratch.discard)
    return response


def _row(bulletin: Entry[BulletinIssued]) -> Document:
    issued = bulletin.fact
    return {
        "number": issued.number,
        "at": bulletin.at.isoformat(),
        "revision": issued.of_revision,
        "text": issued.text[translator().lang],
    }


@routes.post("/bulletins")
def issue(event_id: str) -> tuple[Document, int]:
    return _row(issue_bulletin(workspace(), event_id)), 201


@routes.get("/bulletins")
def list_bulletins(event_id: str) -> Document:
    return {"bulletins": [_row(bulletin) for bulletin in issued_bulletins(shown(workspace(), event_id))]}


@routes.get("/bulletins/<int:number>.pdf")
def bulletin(event_id: str, number: int) -> Response:
    view, lang = shown(workspace(), event_id), translator().lang
    path = workspace().originals.path(find_bulletin(view, number).fact.pdf[lang])
    return send_file(path, "application/pdf", download_name=_file_name(view.event, f"-{number}-{lang}.pdf"))
