"""Put the past earthquakes in a store."""

from portquake import bundled
from portquake.service.models import bundled_models, use_model
from portquake.service.staging import temporary_staging
from portquake.service.uploads import store_parts
from portquake.service.workspace import Workspace
from portquake.store.events import insert_event, list_events, set_origin


def add_examples(workspace: Workspace) -> None:
    """Add those that are missing, oldest first, and finish any that a crash left without its table."""
    with workspace.database.write() as journal:
        present = {event.id for event in list_events(journal)}
        filled = {entry.event_id for entry in journal.of_all_events("upload")}
        for past in bundled.past_events().values():
            if past.id not in present:
                insert_event(journal, past.id, "example")
                journal.append(past.id, "named", {"name": past.name_en, "name_ja": past.name_ja})
                use_model(journal, past.id, bundled_models()[0])
                set_origin(journal, past.id, past.origin, stated=True)
    for past in bundled.past_events().values():
        if past.id not in filled:
            with temporary_staging(workspace.folder) as staging:
                staging.add([staging.copy(past.table.name, past.table)])
                store_parts(workspace, past.id, staging.parts())
