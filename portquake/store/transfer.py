"""Copy one event's rows from one store to another."""

import json
from dataclasses import replace

from sqlalchemy import Table

from portquake.journal.entry import Entries, Fact
from portquake.store import facts, tables
from portquake.store.archive import copy_rows
from portquake.store.database import Journal
from portquake.store.originals import DIGEST


def digests_in(entries: Entries) -> set[str]:
    """Return whatever could be a kept file's digest, in the entries that travel."""
    travelling = [facts.dump(entry.fact) for entry in entries if entry.fact.travels]
    return set(DIGEST.findall(json.dumps(travelling)))


def copy_event(journal: Journal, into: Journal, event_id: str, until: int) -> None:
    """Copy an event as it stood at a revision, with the settings that bear on it, into an empty store."""
    entries, files = tables.entries.c, tables.files.c
    travelling = {member.kind for member in facts.fact_classes() if member.travels}
    source, target = journal.connection, into.connection
    copy_rows(source, target, tables.events, tables.events.c.id == event_id)
    bears = (entries.event_id == event_id) | entries.event_id.is_(None)
    copy_rows(
        source,
        target,
        tables.entries,
        bears,
        entries.kind.in_(travelling),
        entries.revision <= until,
    )
    copy_rows(source, target, tables.files, files.event_id == event_id, files.revision <= until)
    gone = tables.withdrawals.c
    copy_rows(
        source,
        target,
        tables.withdrawals,
        gone.revision <= until,
        gone.file_id == files.id,
        files.event_id == event_id,
    )
    outcomes = tables.outcomes.c
    copy_rows(source, target, tables.outcomes, outcomes.event_id == event_id, outcomes.revision <= until)


def replay_event(source: Journal, target: Journal, event_id: str) -> None:
    """Add what ``copy_event`` copied to a store that is in use, under new revisions."""
    revisions: dict[int, int] = {}
    for entry in source.entries(event_id, Fact):
        fact = facts.renumbered(entry.fact, revisions)
        revisions[entry.revision] = target.copy(replace(entry, event_id=event_id, fact=fact))

    def rows(table: Table) -> list[dict[str, object]]:
        found = source.connection.execute(table.select().order_by(*table.primary_key)).mappings()
        return [{**row, "revision": revisions[row["revision"]]} for row in found]

    file_ids = {}
    for row in rows(tables.files):
        old_id = row.pop("id")
        file_ids[old_id] = target.connection.execute(
            tables.files.insert().values(row).returning(tables.files.c.id)
        ).scalar_one()
    for row in rows(tables.withdrawals):
        target.connection.execute(
            tables.withdrawals.insert().values(row | {"file_id": file_ids[row["file_id"]]})
        )
    for row in rows(tables.outcomes):
        target.connection.execute(tables.outcomes.insert().values(row))
