"""Turn a finished event's inspections into records for the curve."""

from dataclasses import replace

from portquake.errors import InputError
from portquake.fragility.selection import Case
from portquake.i18n import Message
from portquake.journal.model import Model, default_model
from portquake.records import Rejection
from portquake.service.model.calibration import Selection, extended, save_model, select_cases
from portquake.service.view import EventView
from portquake.service.workspace import Workspace
from portquake.triage.cautions import Caution


def _cases(view: EventView) -> list[Case]:
    time = view.event.origin.time if view.event.origin else view.event.created_at
    return [
        Case(r.shaking.psi, r.finding == "damaged", r.shaking.pga_gal, r.port.code, time)
        for r in view.assessment.ports
        if r.finding and r.shaking and r.basis == "measured"
    ]


def select_outcomes(workspace: Workspace, view: EventView) -> Selection:
    """Return the measured ports that inspection has settled, under the note's rules; ``file`` is the port."""
    if view.event.kind != "real":
        raise InputError("inspections.not_real")
    if busy := sum(visit.status in ("assigned", "under_way") for visit in view.visits.values()):
        raise InputError("inspections.not_finished", count=busy)
    others = [workspace.view(e.id) for e in workspace.events() if e.kind == "real" and e.id != view.event.id]
    earlier = [case for other in others for case in _cases(other)]
    kept: list[Case] = []
    excluded: list[Rejection] = []
    for case in _cases(view):
        result = view.assessment.by_code[case.port]
        selection = select_cases(default_model(view.entries), [case], result.port.name, earlier)
        if Caution.MAY_UNDERSTATE in result.flags or not case.psi:
            selection = replace(
                selection, kept=(), excluded=(Rejection(result.port.name, Message("flag.may_understate")),)
            )
        kept += selection.kept
        excluded += selection.excluded
    return Selection(tuple(kept), tuple(excluded))


def add_outcomes(workspace: Workspace, view: EventView, name: str) -> Model:
    """Keep a new model: the one for new events, with this event's outcomes."""
    model = extended(default_model(view.entries), select_outcomes(workspace, view).kept, name)
    save_model(workspace, model)
    return model
