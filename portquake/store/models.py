"""Keep a damage curve, and put it to use."""

from portquake.journal.model import DefaultModelChosen, Model, ModelChosen, ModelKept
from portquake.store.database import Journal


def keep_model(journal: Journal, model: Model) -> None:
    if all(entry.fact.id != model.id for entry in journal.entries(None, ModelKept)):
        kept = ModelKept(model.id, model.form, model.name, model.added, model.sources, model.data.cases)
        journal.append(None, kept)


def use_model(journal: Journal, event_id: str | None, model: Model) -> None:
    """Assess an event with a model from now on or, given no event, every event made from now on."""
    keep_model(journal, model)
    journal.append(event_id, ModelChosen(model.id) if event_id else DefaultModelChosen(model.id))
