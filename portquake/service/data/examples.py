"""Put the past earthquakes in a store."""

from portquake import bundled
from portquake.journal.data import Uploaded
from portquake.journal.events import Named, OriginSet
from portquake.journal.model import bundled_models
from portquake.service.data.uploads import store_parts
from portquake.service.staging import temporary_staging
from portquake.service.workspace import Workspace
from portquake.store.events import insert_event, list_events
from portquake.store.models import use_model


def add_examples(workspace: Workspace) -> None:
    """Add those that are missing, oldest first, and finish any that a crash left without its table."""
    with workspace.database.write() as journal:
        present = {event.id for event in list_events(journal)}
        filled = {entry.event_id for entry in journal.of_all_events(Uploaded)}
        for past in bundled.past_events().values():
            if past.id not in present:
                insert_event(journal, past.id, "example")
                journal.append(past.id, Named(past.name_en, past.name_ja))
                use_model(journal, past.id, bundled_models()[0])
                journal.append(past.id, OriginSet(past.origin, stated=True))
    for past in bundled.past_events().values():
        if past.id not in filled:
            with temporary_staging(workspace.folder) as staging:
                staging.add([staging.copy(past.table.name, past.table)])
                store_parts(workspace, past.id, staging.parts())
