"""Send teams to ports, and set what the verdicts go by."""

from collections.abc import Collection
from dataclasses import asdict

from portquake.errors import InputError, ask
from portquake.i18n import Translator
from portquake.journal.inspections import STATUSES, PolicySet, VisitSet
from portquake.service.view import EventView
from portquake.store.database import Database
from portquake.triage.sequential import Policy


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


def set_visit(database: Database, event_id: str, code: str, status: str, team: str) -> None:
    if status not in STATUSES:
        raise InputError("table.missing_value", field="status")
    database.record(event_id, VisitSet(code, status, team))
