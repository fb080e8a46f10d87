"""Put the past earthquakes in a store."""

from portquake import bundled
from portquake.journal.events import Named, OriginSet
from portquake.journal.model import bundled_models
from portquake.service.data.uploads import store_parts
from portquake.service.staging import temporary_staging
from portquake.service.workspace import Workspace
from portquake.store.events import insert_event, list_events
from portquake.store.files import events_holding
from portquake.store.models import use_model


def add_examples(workspace: Workspace) -> None:
    """Add those that are missing, oldest first, and whatever a crash or an earlier version left out."""
    with workspace.database.write() as journal:
        present = {event.id: event for event in list_events(journal)}
        for past in bundled.past_events().values():
            if past.id not in present:
                insert_event(journal, past.id, "example")
                journal.append(past.id, Named(past.name_en, past.name_ja))
                use_model(journal, past.id, bundled_models()[0])
            if past.id not in present or present[past.id].origin != past.origin:
                journal.append(past.id, OriginSet(past.origin, stated=True))
        missing = {
            past.id: [path for path in past.tables if past.id not in events_holding(journal, [path.name])]
            for past in bundled.past_events().values()
        }
    for event_id, paths in missing.items():
        if paths:
            with temporary_staging(workspace.folder) as staging:
                staging.add([staging.copy(path.name, path) for path in paths])
                store_parts(workspace, event_id, staging.parts())
