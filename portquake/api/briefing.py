"""The routes for exports and bulletins."""

import io

from flask import Blueprint, Response, request, send_file

from portquake.api.context import json_body, text_field, translator, workspace
from portquake.api.events import EVENTS
from portquake.errors import InputError, NotFoundError
from portquake.exports.documents import Document
from portquake.exports.ranking import EXPORTS
from portquake.journal.briefing import BulletinIssued
from portquake.journal.entry import Entry
from portquake.ports.scope import Scope
from portquake.service.briefing.bulletins import (
    bulletin_file,
    find_bulletin,
    issue_bulletin,
    issued_bulletins,
    summary_of,
)
from portquake.service.briefing.drafts import checked_letterhead, draft_summary, find_draft, remembered
from portquake.service.situation.views import shown
from portquake.service.staging import Staging
from portquake.service.upkeep.event_file import export_event
from portquake.service.view import EventView
from portquake.store.events import Event

routes = Blueprint("papers", __name__, url_prefix=f"{EVENTS}/<event_id>")

_MEDIA_TYPES = {
    "pdf": "application/pdf",
    "docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
}


def _file_name(event: Event, ending: str) -> str:
    """No user's text goes into a header."""
    mark = "DRILL-" if event.kind == "drill" else ""
    return f"{mark}portquake-{event.id}{ending}"


@routes.get(f"/export.<any({', '.join(EXPORTS)}):form>")
def export(event_id: str, form: str) -> Response:
    view = shown(workspace(), event_id)
    summary = summary_of(view, translator())
    # Only a store has the photographs.
    made = bulletin_file(workspace(), summary, None, form) if form == "pdf" else EXPORTS[form].write(summary)
    content = io.BytesIO(made)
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
        "event": bulletin.event_id,
        "bureau": issued.scope,
        "at": bulletin.at.isoformat(),
        "revision": issued.of_revision,
        "text": issued.text[translator().lang],
    }


def _scope(view: EventView) -> Scope:
    """A mistyped name must not issue the whole country's bulletin."""
    name = request.args.get("bureau", "")
    if (scope := Scope.within(view.assessment.register, name)).name != name:
        raise InputError("briefing.unknown_scope", name=name)
    return scope


@routes.post("/bulletins")
def issue(event_id: str) -> tuple[Document, int]:
    scope, body = (
        _scope(shown(workspace(), event_id)),
        json_body() if request.is_json and request.data else {},
    )
    last = remembered(workspace(), scope)
    given = {"office": last.office, "contact": last.contact} | body
    office, contact, comment = (text_field(given, name) for name in ("office", "contact", "comment"))
    letterhead = checked_letterhead(office, contact, comment, translator())
    return _row(issue_bulletin(workspace(), event_id, scope, letterhead)), 201


@routes.get("/bulletins")
def list_bulletins(event_id: str) -> Document:
    view = shown(workspace(), event_id)
    return {"bulletins": [_row(bulletin) for bulletin in issued_bulletins(view, _scope(view))]}


@routes.get("/bulletins/<int:number>.<any(pdf, docx):form>")
def bulletin(event_id: str, number: int, form: str) -> Response:
    view, lang = shown(workspace(), event_id), translator().lang
    # A scope that has left the register keeps its bulletins.
    issued = find_bulletin(view, number, Scope(request.args.get("bureau", ""))).fact
    digests = issued.pdf if form == "pdf" else issued.docx
    if not digests:
        raise NotFoundError("briefing.no_word_file", number=number)
    name = _file_name(view.event, f"-{number}-{lang}.{form}")
    return send_file(workspace().originals.path(digests[lang]), _MEDIA_TYPES[form], form != "pdf", name)


@routes.get("/bulletins/preview-<int:revision>.<any(pdf, docx):form>")
def preview(event_id: str, revision: int, form: str) -> Response:
    draft, t = find_draft(workspace(), revision), translator()
    summary = draft_summary(workspace(), event_id, draft, t)
    content = bulletin_file(workspace(), summary, draft.fact.number, form)
    name = _file_name(shown(workspace(), event_id).event, f"-PREVIEW-{t.lang}.{form}")
    return send_file(io.BytesIO(content), _MEDIA_TYPES[form], form != "pdf", name)
