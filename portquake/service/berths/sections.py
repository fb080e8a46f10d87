"""The quay models that users have stored."""

from functools import lru_cache
from pathlib import Path

from portquake import bundled
from portquake.berths.surrogate import Surrogate
from portquake.journal.berths import SectionSaved
from portquake.journal.entry import facts_of
from portquake.readers.model_file import dump_surrogate, load_surrogate
from portquake.service.staging import temporary_staging
from portquake.service.view import EventView
from portquake.service.workspace import Workspace


def section_names(view: EventView) -> dict[str, str]:
    """Return the stored models' names by their digests."""
    return {saved.sha256: saved.name for saved in facts_of(view.entries, SectionSaved)}


def find_section(workspace: Workspace, view: EventView, digest: str) -> Surrogate:
    """Return a stored model or, for any other digest, the example section."""
    return (
        _load(workspace.originals.path(digest))
        if digest in section_names(view)
        else bundled.example_section()
    )


def save_section(workspace: Workspace, name: str, model: Surrogate) -> str:
    with temporary_staging(workspace.folder) as staging:
        source = staging.write(name, dump_surrogate(model))
        workspace.originals.keep([(source.path, digest := source.sha256())])
    workspace.database.record(None, SectionSaved(name, digest))
    return digest


@lru_cache(maxsize=2)
def _load(path: Path) -> Surrogate:
    return load_surrogate(path.read_bytes())
