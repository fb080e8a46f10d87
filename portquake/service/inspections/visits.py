"""Send teams to ports, and set what the verdicts go by."""

from collections.abc import Collection
from dataclasses import asdict

from portquake.errors import InputError, ask
from portquake.i18n import Translator
from portquake.jma.tsunami_states import HOLDING
from portquake.journal.inspections import STATUSES, PolicySet, Visit, VisitSet
from portquake.service.view import EventView
from portquake.store.database import Database
from portquake.triage.result import PortResult
from portquake.triage.sequential import Policy

# The statuses of a port that a team is at, or on its way to.
OUT = ("assigned", "under_way")


def teams_at_held_ports(view: EventView) -> list[tuple[PortResult, Visit]]:
    """Return the ports under a tsunami warning or advisory where people may be, the gravest first.

    A visit's ``team`` is empty where reports have come from people whom nobody named.
    """
    held = [r for r in view.assessment.queue if r.tsunami.holds_quays and is_out(view, r.port.code)]
    held.sort(key=lambda result: -HOLDING.index(result.tsunami.state))
    return [(result, view.visits[result.port.code]) for result in held]


def is_out(view: EventView, code: str) -> bool:
    return view.visits[code].status in OUT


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


def set_visit(database: Database, event_id: str, code: str, status: str, team: str, reason: str = "") -> None:
    if status not in STATUSES:
        raise InputError("table.missing_value", field="status")
    database.record(event_id, VisitSet(code, status, team, reason))
