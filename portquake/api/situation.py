"""The routes for the open earthquakes together."""

from flask import Blueprint, request

from portquake.api.context import translator, workspace
from portquake.api.events import EVENTS
from portquake.exports.documents import Document, assessment_document
from portquake.readers.values import moment
from portquake.service.situation.closing import close_event, reopen_event, unresolved
from portquake.service.situation.views import shown
from portquake.store.events import SITUATION

routes = Blueprint("whole", __name__)


@routes.get("/api/v1/situation")
def situation() -> Document:
    until = None
    if at := request.args.get("at"):
        with workspace().database.read() as journal:
            until = journal.revision_at(moment(at))
    view = shown(workspace(), SITUATION, until)
    rejections = dict.fromkeys(rejection for part in view.parts for rejection in part.rejections)
    document = assessment_document(view.assessment, rejections, translator())
    return {"events": [part.event.id for part in view.parts], **document, "revision": view.event.revision}


@routes.post(f"{EVENTS}/<event_id>/close")
def close(event_id: str) -> Document:
    left = unresolved(workspace(), event_id)
    close_event(workspace(), event_id)
    groups = {"to_inspect": left.to_inspect, "damaged": left.damaged, "teams_out": left.teams_out}
    codes = {name: [result.port.code for result in results] for name, results in groups.items()}
    return {"open": False, "revision": workspace().event(event_id).revision, "unresolved": codes}


@routes.delete(f"{EVENTS}/<event_id>/close")
def reopen(event_id: str) -> Document:
    reopen_event(workspace(), event_id)
    return {"open": True, "revision": workspace().event(event_id).revision}
