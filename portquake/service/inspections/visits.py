"""Send teams to ports, and set what the verdicts go by."""

from dataclasses import asdict

from portquake.errors import InputError
from portquake.journal.inspections import STATUSES, PolicySet, VisitSet
from portquake.store.database import Database
from portquake.triage.sequential import Policy


def set_policy(database: Database, policy: Policy) -> None:
    database.record(None, PolicySet(**asdict(policy)))


def set_visit(database: Database, event_id: str, code: str, status: str, team: str) -> None:
    if status not in STATUSES:
        raise InputError("table.missing_value", field="status")
    database.record(event_id, VisitSet(code, status, team))
