"""One event at one revision."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property

from portquake import bundled
from portquake.errors import InputError
from portquake.i18n import Message
from portquake.jma.earthquake import Earthquake, fold_earthquake
from portquake.jma.telegram import Telegram
from portquake.jma.tsunami import NOTHING_TOLD, Tsunami
from portquake.journal.compare import fold_pins
from portquake.journal.data import RejectionsChecked
from portquake.journal.entry import Entries, Entry, Fact, entries_of
from portquake.journal.inspections import Visit, fold_policy, fold_visits, reports_in_force
from portquake.journal.model import Model, ModelChosen, known_models
from portquake.journal.ports import fold_register
from portquake.journal.stations import fold_network
from portquake.records import Flag, Origin, Reading, Rejection
from portquake.store.database import Journal
from portquake.store.events import Event, load_event
from portquake.store.files import StoredFile, StoredOutcome, Upload, fold_uploads, load_files, load_outcomes
from portquake.triage.assessment import Assessment, assess
from portquake.triage.left_out import unplaced_rows
from portquake.triage.reports import Filed
from portquake.triage.sequential import Policy


@dataclass(frozen=True, eq=False)
class Shaken:
    """An event's files and what they say of the shaking, which outlasts any number of reports.

    ``left_out`` has the rejections that no officer has checked, each with the revision at which it came.
    """

    assessment: Assessment
    files: tuple[StoredFile, ...]
    outcomes: Mapping[str, StoredOutcome]
    left_out: tuple[tuple[Rejection, int], ...] = ()
    telegrams: tuple[Telegram, ...] = ()
    # What its telegrams and tables of intensities come to, if it has any.
    quake: Earthquake | None = None
    # The rows of its tables of intensities that name no known place, by group.
    unplaced: Mapping[str, Sequence[Rejection]] = field(default_factory=dict)

    @cached_property
    def size(self) -> tuple[float, float, int]:
        """Orders earthquakes by how many ports they may have damaged, so that the main shock leads."""
        shaken = self.assessment
        chances = (r.curve_chance.value for r in shaken.ports if r.curve_chance and r.is_shaken)
        return sum(chances), (shaken.origin.size or 0.1) if shaken.origin else 0, len(shaken.stations)

    @cached_property
    def arrivals(self) -> dict[str, int]:
        """The revision at which each group last gained a file."""
        return {file.group: file.upload for file in self.files if not file.withdrawn}


@dataclass(frozen=True, eq=False)
class EventView:
    """What came in and the answer that it gives. Each subject asks its own questions of ``entries``.

    A situation is shown through the same class: its ``event`` stands for all of its ``earthquakes``.
    """

    event: Event
    model: Model
    assessment: Assessment
    entries: tuple[Entry[Fact], ...]
    shaken: Shaken
    earthquakes: tuple["EventView", ...] = ()
    tsunami: Tsunami = NOTHING_TOLD
    # The reports in force, where whoever made the view has folded them already.
    filed: Sequence[Filed] | None = None

    def under(self, tsunami: Tsunami) -> "EventView":
        return replace(self, assessment=self.assessment.under(tsunami), tsunami=tsunami)

    @property
    def is_situation(self) -> bool:
        return self.event.id == self.event.situation

    @property
    def parts(self) -> tuple["EventView", ...]:
        """The single earthquakes that it shows."""
        return self.earthquakes if self.is_situation else (self,)

    @property
    def files(self) -> tuple[StoredFile, ...]:
        return self.shaken.files

    @property
    def outcomes(self) -> Mapping[str, StoredOutcome]:
        return self.shaken.outcomes

    @cached_property
    def data_at(self) -> datetime | None:
        """When the evidence last changed."""
        return max((entry.at for entry in self.entries if entry.fact.is_evidence), default=None)

    @cached_property
    def history(self) -> Entries:
        """The entries that have borne on the event since it was made, the oldest first."""
        first = next((entry.revision for entry in entries_of(self.entries, ModelChosen)), 0)
        return [entry for entry in self.entries if entry.revision >= first and entry.fact.is_history]

    def revision_at(self, time: datetime) -> int:
        earlier = [entry.revision for entry in self.history if entry.at <= time]
        if not earlier:
            raise InputError("inspections.before_event", time=f"{self.event.created_at:%Y-%m-%d %H:%M:%S}")
        return earlier[-1]

    @cached_property
    def reports(self) -> list[Filed]:
        return list(self.filed) if self.filed is not None else reports_in_force(self.entries)

    @cached_property
    def policy(self) -> Policy:
        return fold_policy(self.entries)

    @cached_property
    def visits(self) -> dict[str, Visit]:
        return fold_visits(self.entries, self.assessment.ports)

    @cached_property
    def uploads(self) -> list[Upload]:
        return fold_uploads([e for e in self.entries if e.event_id == self.event.id], self.files)

    @cached_property
    def rejections(self) -> list[Rejection]:
        """All that is left out as things stand."""
        holders: list[Upload | StoredOutcome] = [*self.uploads, *self.outcomes.values()]
        unplaced = (rejection for found in self.shaken.unplaced.values() for rejection in found)
        return [*(rejection for holder in holders for rejection in holder.rejections), *unplaced]

    @cached_property
    def found_damaged(self) -> dict[str, bool]:
        """For a past example, what was really found at the ports where that is on record."""
        return {
            case.port.code: case.damaged for case in bundled.past_cases() if case.event.id == self.event.id
        }


def load_view(journal: Journal, event_id: str, revision: int, earlier: EventView | None = None) -> EventView:
    """Build a view. What an ``earlier`` one knew of the shaking is used again, if it still holds."""
    event = load_event(journal, event_id, revision)
    known = earlier.entries if earlier else ()
    new = journal.entries(event_id, Fact, after=known[-1].revision if known else 0, until=revision)
    entries = (*known, *new)
    if earlier and not any(entry.fact.changes_shaking for entry in new):
        model, shaken = earlier.model, earlier.shaken
    else:
        model = known_models(entries)[event.model_id]
        shaken = _shaken(journal, event, model, entries)
    filed = reports_in_force(entries)
    assessment = shaken.assessment.inspected(filed, fold_policy(entries)).pinned(fold_pins(entries))
    return EventView(event, model, assessment, entries, shaken, filed=filed)


def _shaken(journal: Journal, event: Event, model: Model, entries: Entries) -> Shaken:
    files = tuple(load_files(journal, event.id, event.revision))
    outcomes = load_outcomes(journal, event.id, event.revision)
    if event.kind != "drill":
        outcomes = {group: _without_drill_data(outcome) for group, outcome in outcomes.items()}
    readings = [reading for outcome in outcomes.values() for reading in outcome.readings]
    telegrams = as_of_kind((each for o in outcomes.values() for each in o.telegrams), event.kind)
    typed = [intensity for outcome in outcomes.values() for intensity in outcome.intensities]
    register, origin, quake = fold_register(entries), _filled(event.origin, readings), None
    if telegrams or typed:
        quake = fold_earthquake(telegrams, typed, fold_network(entries), register.position_of)
        origin = None if quake.is_cancelled and not (readings or event.origin_is_stated) else origin
        origin = quake.origin_with(origin)
    assessment = assess(readings, register, model.posterior, origin, quake.felt if quake else None)
    names = {file.group: file.name for file in files}
    unplaced = {
        group: unplaced_rows(names[group], outcome.intensities, assessment.felt)
        for group, outcome in outcomes.items()
        if outcome.intensities
    }
    shaken = Shaken(assessment, files, outcomes, (), tuple(telegrams), quake, unplaced)

    arrived = [(r, upload.entry.revision) for upload in fold_uploads(entries, ()) for r in upload.rejections]
    arrived += [(r, shaken.arrivals.get(group, 0)) for group, o in outcomes.items() for r in o.rejections]
    arrived += [(r, shaken.arrivals.get(group, 0)) for group, found in unplaced.items() for r in found]
    checked_at = max((entry.revision for entry in entries_of(entries, RejectionsChecked)), default=-1)
    left_out = tuple((rejection, at) for rejection, at in arrived if at > checked_at)
    assessment = assessment.doubted([rejection for rejection, _ in left_out], assessment.stray_stations)
    return replace(shaken, assessment=assessment, left_out=left_out)


def as_of_kind(telegrams: Iterable[Telegram], kind: str) -> list[Telegram]:
    """Return the telegrams that count in a kind of event. A real one put in a drill is part of it."""
    if kind == "drill":
        return [replace(telegram, status="drill") for telegram in telegrams]
    return [telegram for telegram in telegrams if telegram.status == "real"]


def _filled(origin: Origin | None, readings: list[Reading]) -> Origin | None:
    """An officer may have stated only the time. The largest account that agrees with it gives the rest."""
    if origin is None:
        return None
    accounts = {r.site.origin for r in readings if r.site.origin}
    agreeing = (other for other in accounts if origin.same_earthquake(other))
    return origin.filled_from(max(agreeing, key=lambda other: (other.size or 0, repr(other)), default=None))


def _without_drill_data(outcome: StoredOutcome) -> StoredOutcome:
    invented = next((reading for reading in outcome.readings if Flag.DRILL in reading.flags), None)
    return (
        StoredOutcome((), (Rejection(invented.files[0], Message("briefing.drill_data")),))
        if invented
        else outcome
    )
