"""Share one upload's files and readings out among their earthquakes."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from portquake.intake.batch import HARMLESS, Outcome
from portquake.intake.parts import INVENTORY, TELEGRAM, Part
from portquake.ports.stations import prevailing_origin
from portquake.records import Origin, Reading, Rejection, Site
from portquake.service.data.changes import Change, as_unsure, stored
from portquake.service.data.growth import earlier_versions, supersede
from portquake.service.data.partial_times import completed
from portquake.service.data.routing import Router, Shelf
from portquake.service.data.telegram_routing import TelegramRouter
from portquake.service.ports.register import load_register
from portquake.service.workspace import Workspace
from portquake.store.events import JMA_DRILL, SITUATION
from portquake.store.files import TSUNAMI, StoredFile
from portquake.triage.left_out import ports_of_rejection


class Filing:
    """The changes that an upload makes. Its parts lie among the originals, named by their digests."""

    def __init__(self, workspace: Workspace, router: Router) -> None:
        self.workspace, self.router = workspace, router
        self.changes: dict[Shelf, Change] = {}
        self.duplicates: list[str] = []
        # What was not used, and had no event to go to or needs none.
        self.homeless: list[Rejection] = []
        self.home: Shelf | None = router.target
        self._held: dict[Shelf, dict[str, StoredFile]] = {}

    def change(self, shelf: Shelf) -> Change:
        if shelf not in self.changes:
            view = None if shelf.is_new else self.workspace.view(shelf.event_id)
            self.changes[shelf] = Change(shelf, view)
            self._held[shelf] = {file.sha256: file for file in self.changes[shelf].kept}
        return self.changes[shelf]

    def without_repeats(
        self, groups: Mapping[str, Sequence[Part]], outcomes: Mapping[str, Outcome]
    ) -> dict[str, Outcome]:
        """Return the outcomes less what earlier versions of the same files gave, and correct those."""
        parts = {part.source.name: part for members in groups.values() for part in members}
        olds = defaultdict(list)
        for event_id, file in earlier_versions(self.workspace, list(parts.values()), self.router.situation):
            olds[file.name].append((event_id, file))
        news = dict(outcomes)
        for name, versions in olds.items():
            part = parts[name]
            news[part.group] = supersede(
                self.workspace,
                part,
                news[part.group],
                versions,
                lambda key: self.change(self.router.shelves[key]),
            )
        return news

    def share_out(
        self,
        groups: Mapping[str, Sequence[Part]],
        outcomes: Mapping[str, Outcome],
        *,
        has_unopened: bool,
        keeps_telegrams: bool,
    ) -> None:
        outcomes = self._dated(outcomes)
        told = {group: outcome for group, outcome in outcomes.items() if _is_told(outcome)}
        self._share_telegrams(groups, told)
        groups, every_group = {group: parts for group, parts in groups.items() if group not in told}, groups
        self._place_in_order([outcomes[group] for group in groups])
        for group, outcome in told.items():
            self._share_intensities(every_group[group][0], outcome)
        undated = [
            outcome
            for outcome in (outcomes[group] for group in groups)
            if not _dated_sites(outcome) or not all(_is_dated(reading.site) for reading in outcome.readings)
        ]
        is_sure = True
        if undated or has_unopened:
            has_readings = any(
                o.readings or o.sites or any(map(self._names_a_port, o.rejections)) for o in undated
            )
            # It may have been a tsunami warning, so it needs an event in which to stand as left out.
            has_lost_telegram = keeps_telegrams and any(
                parts[0].format == TELEGRAM for parts in groups.values()
            )
            self.home, is_sure = self.router.home(has_readings=has_readings or has_lost_telegram)
        for group, parts in groups.items():
            self._share_group(parts, outcomes[group], is_home_sure=is_sure)
        for part in (part for parts in groups.values() for part in parts if part.format == INVENTORY):
            self._share_inventory(part)

    def _dated(self, outcomes: Mapping[str, Outcome]) -> dict[str, Outcome]:
        shelves = (s for s in self.router.shelves.values() if s.is_open or s is self.router.target)
        origins = [shelf.origin for shelf in shelves if shelf.origin]
        return {
            group: replace(outcome, readings=[completed(reading, origins) for reading in outcome.readings])
            for group, outcome in outcomes.items()
        }

    def _share_telegrams(self, groups: Mapping[str, Sequence[Part]], told: Mapping[str, Outcome]) -> None:
        self.homeless += [r for o in told.values() for r in o.rejections if r.message.key in HARMLESS]
        found = [(telegram, group) for group, outcome in told.items() for telegram in outcome.telegrams]
        routers: dict[bool, TelegramRouter] = {}
        for telegram, group in sorted(found, key=lambda pair: pair[0].issued):
            is_apart = telegram.status == "drill" and self.router.situation == SITUATION
            if is_apart not in routers:
                router = Router(self.workspace, None, JMA_DRILL) if is_apart else self.router
                routers[is_apart] = TelegramRouter(router)
            part = replace(groups[group][0], format=TSUNAMI if telegram.is_tsunami else TELEGRAM)
            for shelf in routers[is_apart].place(telegram):
                if self._add(shelf, [part]):
                    self.change(shelf).outcomes[group] = stored(told[group])

    def _share_intensities(self, part: Part, outcome: Outcome) -> None:
        shelves: dict[Origin | None, Shelf] = {}
        for origin in dict.fromkeys(intensity.origin for intensity in outcome.intensities):
            if origin:
                shelves[origin] = self.router.place_surely(origin, list(self.router.shelves.values()))
            else:
                shelves[origin] = self._undated_shelf(part)
        for shelf in dict.fromkeys(shelves.values()):
            own = [intensity for intensity in outcome.intensities if shelves[intensity.origin] is shelf]
            if self._add(shelf, [part]):
                self.change(shelf).outcomes[part.group] = stored(replace(outcome, intensities=own))

    def _undated_shelf(self, part: Part) -> Shelf:
        """Low intensities of an unknown shock must not calm another, so in doubt they keep apart."""
        shelf, is_sure = self.router.home(has_readings=True)
        if shelf and (is_sure or part.source.path.name in {f.sha256 for f in self.change(shelf).kept}):
            return self.router.use(shelf)
        return self.router.use(self.router.new_shelf(None))

    def _names_a_port(self, rejection: Rejection) -> bool:
        with self.workspace.database.read() as journal:
            return bool(ports_of_rejection(rejection, load_register(journal)))

    def _place_in_order(self, outcomes: Sequence[Outcome]) -> None:
        """The earthquake of most records goes first, then the larger, and records with only a start last."""
        first = prevailing_origin(reading for outcome in outcomes for reading in outcome.readings)

        def order(site: Site) -> tuple[bool, bool, float, float]:
            size = (site.origin.size or 0) if site.origin else 0
            time = site.origin.time if site.origin else site.start
            return site.origin is None, site.origin != first, -size, time.timestamp() if time else 0

        for site in sorted((site for outcome in outcomes for site in _dated_sites(outcome)), key=order):
            self.router.place(site)
        self.router.set_archive_apart()

    def _share_group(self, parts: Sequence[Part], outcome: Outcome, *, is_home_sure: bool) -> None:
        shares: dict[Shelf, list[Reading]] = {}
        for reading in outcome.readings:
            is_dated = _is_dated(reading.site)
            shelf, is_sure = self.router.place(reading.site) if is_dated else (self.home, is_home_sure)
            if shelf:
                shares.setdefault(shelf, []).append(reading if is_sure else as_unsure(reading))
        for site in filter(_is_dated, outcome.sites):
            shares.setdefault(self.router.place(site)[0], [])
        if not shares and self.home:
            shares[self.home] = []
        if not shares:
            self.homeless += outcome.rejections
        measured = {name for reading in outcome.readings for name in reading.files}
        for shelf, readings in shares.items():
            own = {name for reading in readings for name in reading.files}
            files = [p for p in parts if p.source.name in own or p.source.name not in measured]
            # A row that could not be read may be of any of the file's earthquakes, so each is told of it.
            if self._add(shelf, files):
                self.change(shelf).outcomes[parts[0].group] = stored(replace(outcome, readings=readings))

    def _share_inventory(self, part: Part) -> None:
        shelves = (shelf for shelf in self.router.shelves.values() if shelf.is_open or shelf in self.changes)
        for shelf in [shelf for shelf in shelves if shelf is not self.home]:
            change = self.change(shelf)
            if any(file.format == "seed" for file in (*change.kept, *change.new)):
                self._add(shelf, [part])

    def _add(self, shelf: Shelf, parts: Sequence[Part]) -> bool:
        """Add the files that an event lacks, and say whether there were any."""
        change, held = self.change(shelf), self._held[shelf]
        count = len(change.new)
        for part in parts:
            source, sha256 = part.source, part.source.path.name
            old = held.get(sha256)
            if old and not (old.id and self._is_worth_retrying(change, old)):
                self.duplicates.append(source.name)
                continue
            if old:
                change.gone.append(old)
            held[sha256] = StoredFile(source.name, sha256, part.format, part.group, source.options)
            change.new.append(held[sha256])
        return len(change.new) > count

    @staticmethod
    def _is_worth_retrying(change: Change, old: StoredFile) -> bool:
        """A file that failed may now come with a unit, or its StationXML."""
        outcome = change.view.outcomes.get(old.group) if change.view else None
        return outcome is not None and old.sha256 in outcome.unusable


def _is_told(outcome: Outcome) -> bool:
    """Say whether it is a telegram, even an unused one, or a table of intensities."""
    is_harmless = any(rejection.message.key in HARMLESS for rejection in outcome.rejections)
    return bool(outcome.telegrams or outcome.intensities) or is_harmless


def _is_dated(site: Site) -> bool:
    return site.origin is not None or site.start is not None


def _dated_sites(outcome: Outcome) -> list[Site]:
    return [
        site for site in (*(reading.site for reading in outcome.readings), *outcome.sites) if _is_dated(site)
    ]
