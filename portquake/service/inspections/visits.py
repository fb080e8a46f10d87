"""Send teams to ports, and set what the verdicts go by."""

from collections.abc import Collection
from dataclasses import asdict
from datetime import timedelta

from portquake.errors import InputError, ask
from portquake.i18n import Translator
from portquake.jma.tsunami_states import AreaState, severity
from portquake.journal.inspections import STATUSES, PolicySet, Visit, VisitSet
from portquake.service.view import EventView
from portquake.store.database import Database
from portquake.triage.reassurance import REASSURING
from portquake.triage.result import PortResult
from portquake.triage.sequential import Policy

# The statuses of a port that a team is at, or on its way to.
OUT = ("assigned", "under_way")
# Ours.
_TIME_TO_LEAVE = timedelta(minutes=30)


def teams_at_held_ports(view: EventView) -> list[tuple[PortResult, Visit]]:
    """Return the ports under a tsunami warning or advisory where people may be, the gravest first.

    A visit's ``team`` is empty where reports have come from people whom nobody named.
    """
    held = [r for r in view.assessment.queue if r.tsunami.holds_quays and _has_people(view, r)]
    held.sort(key=lambda result: -severity(result.tsunami.state))
    return [(result, view.visits[result.port.code]) for result in held]


def _has_people(view: EventView, result: PortResult) -> bool:
    """Those who have just finished may still be on the quay, until an officer has set their status since."""
    visit, issued = view.visits[result.port.code], result.tsunami.issued
    if visit.status != "done" or not (result.inspection and issued):
        return is_out(view, result.port.code)
    last = max(result.inspection.filed, key=lambda filed: filed.id)
    set_at = next((entry.at for entry in reversed(view.entries) if entry.revision == visit.revision), None)
    is_answered = set_at is not None and set_at > max(issued, last.at)
    return last.seen_at > issued - _TIME_TO_LEAVE and not is_answered


def is_out(view: EventView, code: str) -> bool:
    return view.visits[code].status in OUT


def is_worth_a_visit(result: PortResult) -> bool:
    is_called_for = result.affected and result.action not in REASSURING
    return result.pin is not None or is_called_for


def needs_a_team(view: EventView, result: PortResult) -> bool:
    return view.visits[result.port.code].status == "waiting" and is_worth_a_visit(result)


def can_go_now(view: EventView) -> list[PortResult]:
    """Once some area has been told that its quays are open, return the open ports to visit, in order.

    A team that was told to wait, or that could not get there, may now be able to go as well.
    """
    if not any(_is_open(area) and area.told_by != "silence" for area in view.tsunami.areas.values()):
        return []
    return [
        result
        for result in view.assessment.queue
        if _is_open(result.tsunami)
        and (
            needs_a_team(view, result) or view.visits[result.port.code].status in ("assigned", "unreachable")
        )
    ]


def _is_open(area: AreaState) -> bool:
    return area.state in ("none", "forecast")


def set_policy(database: Database, policy: Policy) -> None:
    database.record(None, PolicySet(**asdict(policy)))


def check_visit_unchanged(
    view: EventView, code: str, seen: int, answered: Collection[str], t: Translator
) -> None:
    """Ask before replacing what somebody else has said of a port since a form was opened."""
    visit = view.visits[code]
    if visit.revision > seen:
        status = f"{t(f'inspections.status_{visit.status}')} {visit.team}".strip()
        ask(answered, "inspections.ask_visit", status=status, revision=visit.revision)


def needs_a_reason(view: EventView, code: str, status: str) -> bool:
    return status in OUT and view.assessment.by_code[code].tsunami.holds_quays


def check_visit_allowed(view: EventView, code: str, status: str, reason: str) -> None:
    """Refuse a port done with nothing to show for it, and a team sent under a tsunami for no reason."""
    inspection = view.assessment.by_code[code].inspection
    if status == "done" and not (inspection and inspection.has_looked):
        is_stale = inspection is not None and not inspection.current
        raise InputError("inspections.done_before_shock" if is_stale else "inspections.done_unreported")
    if needs_a_reason(view, code, status) and not reason:
        raise InputError("inspections.reason_missing")


def set_visit(database: Database, event_id: str, code: str, status: str, team: str, reason: str = "") -> None:
    if status not in STATUSES:
        raise InputError("table.missing_value", field="status")
    database.record(event_id, VisitSet(code, status, team, reason))
