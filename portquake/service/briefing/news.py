"""An event's journal in words, and the last thing in it that the room should hear of."""

from portquake.i18n import Translator
from portquake.journal.entry import Entry, Fact, Names
from portquake.journal.events import OriginSet
from portquake.journal.model import known_models
from portquake.service.view import EventView


def names_in(view: EventView, t: Translator) -> Names:
    models = {key: model.title(t) for key, model in known_models(view.entries).items()}
    return Names(t, view.assessment.register, models)


def latest_news(view: EventView) -> Entry[Fact] | None:
    news = [entry for entry in view.history if entry.fact.is_news]
    # An origin that was taken from records is part of their upload.
    return next((entry for entry in reversed(news) if not _is_derived(entry.fact)), None)


def _is_derived(fact: Fact) -> bool:
    return isinstance(fact, OriginSet) and not fact.stated


def revision_before_news(view: EventView) -> int:
    news = latest.revision if (latest := latest_news(view)) else view.event.revision
    return max((entry.revision for entry in view.history if entry.revision < news), default=news)
