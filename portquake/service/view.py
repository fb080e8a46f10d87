"""Everything about one event at one revision."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from portquake import bundled
from portquake.errors import InputError, NotFoundError
from portquake.i18n import Message
from portquake.records import Flag, Rejection
from portquake.service.inspections import Visit, fold_lengths, fold_policy, fold_reports, fold_visits
from portquake.service.models import Model, default_model, known_models
from portquake.service.priority import fold_pins, fold_weights
from portquake.service.register import fold_register
from portquake.store import codec
from portquake.store.database import Entry, Journal
from portquake.store.events import Event, load_event
from portquake.store.files import StoredFile, StoredOutcome, load_files, load_outcomes
from portquake.triage.assessment import Assessment, assess
from portquake.triage.priority import Weights
from portquake.triage.reports import Filed
from portquake.triage.sequential import Policy

_HISTORY = (
    *(
        "named",
        "origin",
        "model",
        "upload",
        "withdrawal",
        "report",
        "visit",
        "pin",
        "bulletin",
        "notice",
        "drill",
    ),
    *("ports", "port_removed", "assignments", "policy"),
)
_LEAVE_THE_SHAKING = ("report", "visit", "pin", "quay_length", "bulletin", "notice", "notice_tried")
_NEW_DATA = ("upload", "withdrawal", "report")


@dataclass(frozen=True)
class Upload:
    """Files that came together. ``rejections`` are of archives that could not be opened."""

    entry: Entry
    files: tuple[StoredFile, ...]
    rejections: tuple[Rejection, ...]

    @property
    def live_files(self) -> list[StoredFile]:
        return [file for file in self.files if not file.withdrawn]


@dataclass(frozen=True, eq=False)
class EventView:
    event: Event
    model: Model
    assessment: Assessment
    entries: tuple[Entry, ...]
    files: tuple[StoredFile, ...]
    outcomes: Mapping[str, StoredOutcome]
    # The assessment from the shaking alone, before reports and pins.
    shaken: Assessment

    @property
    def data_at(self) -> datetime | None:
        """When the evidence last changed."""
        return max((entry.at for entry in self.entries if entry.kind in _NEW_DATA), default=None)

    @cached_property
    def history(self) -> list[Entry]:
        """The entries that have borne on the event since it was made, the oldest first."""
        first = next(entry.revision for entry in self.entries if entry.kind == "model")
        return [entry for entry in self.entries if entry.revision >= first and entry.kind in _HISTORY]

    def of_kind(self, kind: str) -> list[Entry]:
        return [entry for entry in self.entries if entry.kind == kind]

    @cached_property
    def latest_news(self) -> Entry:
        """The last entry that could have changed the ranking or the board."""
        return [
            self.history[0],
            *(e for e in self.history if e.kind in (*_NEW_DATA, "visit", "pin", "model")),
        ][-1]

    @cached_property
    def revision_before_news(self) -> int:
        earlier = (entry.revision for entry in self.history if entry.revision < self.latest_news.revision)
        return max(earlier, default=self.latest_news.revision)

    def revision_at(self, time: datetime) -> int:
        earlier = [entry.revision for entry in self.history if entry.at <= time]
        if not earlier:
            raise InputError("inspect.before_event", time=f"{self.event.created_at:%Y-%m-%d %H:%M:%S}")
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

    def total_m(self, code: str) -> float | None:
        """Return a port's length of quay, if anyone has given it."""
        inspection = self.assessment.by_code[code].inspection
        return (inspection.total_m if inspection else None) or fold_lengths(self.entries).get(code)

    @cached_property
    def weights(self) -> Weights:
        return fold_weights(self.entries)

    @cached_property
    def models(self) -> dict[str, Model]:
        return known_models(self.entries)

    @cached_property
    def default_model(self) -> Model:
        return default_model(self.entries)

    def find_model(self, model_id: str) -> Model:
        if model_id not in self.models:
            raise NotFoundError("model.unknown", id=model_id)
        return self.models[model_id]

    @cached_property
    def uploads(self) -> list[Upload]:
        """The newest first."""
        dismissed = {entry.data.get("upload") for entry in self.entries if entry.kind == "withdrawal"}
        by_upload: dict[int, list[StoredFile]] = {}
        for file in self.files:
            by_upload.setdefault(file.upload, []).append(file)
        return [
            Upload(
                entry,
                tuple(by_upload.get(entry.revision, ())),
                ()
                if entry.revision in dismissed
                else tuple(map(codec.load_rejection, entry.data["rejections"])),
            )
            for entry in reversed(self.entries)
            if entry.kind == "upload"
        ]

    def upload(self, number: int) -> Upload:
        found = next((upload for upload in self.uploads if upload.entry.revision == number), None)
        if found is None:
            raise NotFoundError("store.no_upload")
        return found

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
        StoredOutcome((), (Rejection(invented.files[0], Message("brief.drill_data")),))
        if invented
        else outcome
    )


def load_view(journal: Journal, event_id: str, revision: int, earlier: EventView | None = None) -> EventView:
    """Build a view. What an ``earlier`` one knew of the shaking is used again, if it still holds."""
    event = load_event(journal, event_id, revision)
    known = earlier.entries if earlier else ()
    new = journal.entries(event_id, after=known[-1].revision if known else 0, until=revision)
    entries = (*known, *new)
    if earlier and all(entry.kind in _LEAVE_THE_SHAKING for entry in new):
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
