"""One event at one revision."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from portquake import bundled
from portquake.errors import InputError
from portquake.i18n import Message
from portquake.journal.compare import fold_pins
from portquake.journal.entry import Entries, Entry, Fact, entries_of
from portquake.journal.inspections import Visit, fold_policy, fold_reports, fold_visits
from portquake.journal.model import Model, ModelChosen, known_models
from portquake.journal.ports import fold_register
from portquake.records import Flag, Rejection
from portquake.store.database import Journal
from portquake.store.events import Event, load_event
from portquake.store.files import StoredFile, StoredOutcome, Upload, fold_uploads, load_files, load_outcomes
from portquake.triage.assessment import Assessment, assess
from portquake.triage.reports import Filed
from portquake.triage.sequential import Policy


@dataclass(frozen=True, eq=False)
class EventView:
    """What came in and the answer that it gives. Each subject asks its own questions of ``entries``."""

    event: Event
    model: Model
    assessment: Assessment
    entries: tuple[Entry[Fact], ...]
    files: tuple[StoredFile, ...]
    outcomes: Mapping[str, StoredOutcome]
    # The assessment from the shaking alone, before reports and pins.
    shaken: Assessment

    @property
    def data_at(self) -> datetime | None:
        """When the evidence last changed."""
        return max((entry.at for entry in self.entries if entry.fact.is_evidence), default=None)

    @cached_property
    def history(self) -> Entries:
        """The entries that have borne on the event since it was made, the oldest first."""
        first = entries_of(self.entries, ModelChosen)[0].revision
        return [entry for entry in self.entries if entry.revision >= first and entry.fact.is_history]

    def revision_at(self, time: datetime) -> int:
        earlier = [entry.revision for entry in self.history if entry.at <= time]
        if not earlier:
            raise InputError("inspections.before_event", time=f"{self.event.created_at:%Y-%m-%d %H:%M:%S}")
        return earlier[-1]

    @cached_property
    def reports(self) -> list[Filed]:
        return fold_reports(self.entries)

    @cached_property
    def policy(self) -> Policy:
        return fold_policy(self.entries)

    @cached_property
    def visits(self) -> dict[str, Visit]:
        return fold_visits(self.entries, self.assessment.ports)

    @cached_property
    def uploads(self) -> list[Upload]:
        return fold_uploads(self.entries, self.files)

    @cached_property
    def rejections(self) -> list[Rejection]:
        """All that is left out as things stand."""
        holders: list[Upload | StoredOutcome] = [*self.uploads, *self.outcomes.values()]
        return [rejection for holder in holders for rejection in holder.rejections]

    @cached_property
    def found_damaged(self) -> dict[str, bool]:
        """For a past example, what was really found at the ports where that is on record."""
        return {
            case.port.code: case.damaged for case in bundled.past_cases() if case.event.id == self.event.id
        }


def _without_drill_data(outcome: StoredOutcome) -> StoredOutcome:
    invented = next((reading for reading in outcome.readings if Flag.DRILL in reading.flags), None)
    return (
        StoredOutcome((), (Rejection(invented.files[0], Message("briefing.drill_data")),))
        if invented
        else outcome
    )


def load_view(journal: Journal, event_id: str, revision: int, earlier: EventView | None = None) -> EventView:
    """Build a view. What an ``earlier`` one knew of the shaking is used again, if it still holds."""
    event = load_event(journal, event_id, revision)
    known = earlier.entries if earlier else ()
    new = journal.entries(event_id, Fact, after=known[-1].revision if known else 0, until=revision)
    entries = (*known, *new)
    if earlier and not any(entry.fact.changes_shaking for entry in new):
        model, files, outcomes, shaken = earlier.model, earlier.files, earlier.outcomes, earlier.shaken
    else:
        model, files = known_models(entries)[event.model_id], tuple(load_files(journal, event_id, revision))
        outcomes = load_outcomes(journal, event_id, revision)
        if event.kind != "drill":
            outcomes = {group: _without_drill_data(outcome) for group, outcome in outcomes.items()}
        readings = [reading for outcome in outcomes.values() for reading in outcome.readings]
        shaken = assess(readings, fold_register(entries), model.posterior, event.origin)
    assessment = shaken.inspected(fold_reports(entries), fold_policy(entries)).pinned(fold_pins(entries))
    return EventView(event, model, assessment, entries, files, outcomes, shaken)
