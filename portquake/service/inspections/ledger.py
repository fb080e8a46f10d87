"""The checks on a new report, against the reports in force in its situation."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import datetime

from portquake.errors import InputError, NotFoundError, ask
from portquake.i18n import Translator
from portquake.journal.berths import listed_lengths
from portquake.journal.entry import entries_of
from portquake.journal.inspections import Reported, fold_lengths, place_at
from portquake.records import JST
from portquake.service.view import EventView
from portquake.service.workspace import checked_text
from portquake.triage.berth_use import berth_key
from portquake.triage.inspection import SAME_LENGTH_M, Inspection
from portquake.triage.reports import NOTE_LENGTH, Filed, Report

# Stands for the id of a report that has none yet.
_NEXT_ID = 2**62


@dataclass(frozen=True)
class Draft:
    """A report to file. Two with the same ``key`` are one; ``replaces`` is the report that it corrects.

    From a page it comes with the revision that its form was opened at, and the questions ``answered`` so far.
    A program is asked none. One that waited on a phone says when it was ``made_at``.
    """

    report: Report
    key: str = ""
    replaces: int | None = None
    seen: int | None = None
    answered: Collection[str] | None = None
    made_at: datetime | None = None
    # The language to name the port in, where it is known.
    t: Translator | None = None


class Ledger:
    """``view`` holds the situation's reports, and new ones are checked one by one for ``event_id``."""

    def __init__(self, view: EventView, event_id: str) -> None:
        self.view, self.event_id = view, event_id
        self.filed = {filed.id: filed for filed in view.reports}
        self._lengths, self._listed = fold_lengths(view.entries), listed_lengths(view.entries)
        # A key is one event's own, but a correction is stored beside what it corrects.
        own = (e for e in entries_of(view.entries, Reported) if e.event_id == event_id or e.fact.replaces)
        self._keyed: dict[tuple[str, str], list[tuple[int, Reported]]] = {}
        for entry in own:
            self._keyed.setdefault((entry.fact.port, entry.fact.key), []).append((entry.revision, entry.fact))

    def inspection(self, code: str, without: int | None = None) -> Inspection:
        result = self.view.assessment.by_code[code]
        filed = (f for f in self.filed.values() if f.report.port == code and f.id != without)
        shocks_at = result.inspection.shocks_at if result.inspection else ()
        return Inspection(
            tuple(sorted(filed, key=lambda f: f.first_id)), result.grounds(self.view.policy), shocks_at
        )

    def retried(self, draft: Draft) -> int | None:
        """Return the id of the report that this repeats. Raise if its key is taken by another."""
        # A sender that always addresses the newest earthquake may retry after another has come.
        for filed in self.filed.values() if draft.key and not draft.replaces else ():
            if filed.key == draft.key and _says_the_same(draft.report, filed.report):
                return filed.id
        earlier = self._keyed.get((draft.report.port, draft.key), []) if draft.key else []
        in_force = [number for number, _ in earlier if number in self.filed]
        if draft.replaces in in_force:
            return None
        for number, fact in earlier:
            if fact.replaces == draft.replaces and _says_the_same(draft.report, fact.report):
                if number in self.filed:
                    return number
                if not draft.report.is_bad_news or in_force:
                    raise InputError("inspections.key_withdrawn")
        if in_force:
            raise InputError("inspections.key_taken", report=in_force[-1])
        return None

    def checked(self, draft: Draft) -> Reported:
        """Return the entry for a report, with its port's total length filled in, or raise."""
        port = self.view.assessment.register.port(draft.report.port)
        old = self._replaced(draft)
        report = replace(
            draft.report,
            berth=checked_text(draft.report.berth, "berth"),
            note=checked_text(draft.report.note, "note", NOTE_LENGTH),
        )
        before = self.inspection(port.code, without=draft.replaces)
        # A correction keeps the total that its report gave, unless a later report has given another.
        is_giver = (
            old is not None
            and old.gives_total
            and not any(f.gives_total and f.id > old.id for f in before.filed)
        )
        given_m = report.total_m or (old.report.total_m if old and is_giver else None)
        known_m = before.total_m or self._lengths.get(port.code)
        report = replace(report, total_m=given_m or known_m)
        # Bad news is never turned away over a length, and listed berths show only part of one.
        if report.surveyed_m and not (report.total_m or report.is_bad_news or port.code in self._listed):
            raise InputError("inspections.total_missing")
        key, number = checked_text(draft.key, "key"), self._round(report, old, before)
        fact = Reported(port.code, report, before.grounds, key, draft.replaces, number, given_m is not None)
        fact = replace(fact, made_at=draft.made_at)
        self._question(draft, fact, before, port.title(draft.t) if draft.t else port.name)
        return fact

    def accept(self, report_id: int, fact: Reported) -> None:
        self.filed[report_id] = self._as_filed(report_id, fact)
        self.filed.pop(fact.replaces or 0, None)
        self._keyed.setdefault((fact.port, fact.key), []).append((report_id, fact))

    def _as_filed(self, report_id: int, fact: Reported) -> Filed:
        old = self.filed.get(fact.replaces or 0)
        report, listed_m = fact.report, self._listed.get(fact.port, 0)
        return Filed(
            id=report_id,
            report=replace(report, total_m=max(report.total_m, listed_m)) if report.total_m else report,
            grounds=fact.grounds,
            at=datetime.now(JST),
            key=fact.key,
            first_id=old.first_id if old else place_at(self.view.entries, fact.made_at, report_id),
            round=fact.round,
            gives_total=fact.gives_total,
            event_id=self.event_id,
            is_correction=old is not None,
        )

    def _replaced(self, draft: Draft) -> Filed | None:
        if draft.replaces is None:
            return None
        if (old := self.filed.get(draft.replaces)) is None:
            raise NotFoundError("inspections.report_gone")
        if old.report.port != draft.report.port:
            name = self.view.assessment.register.port(old.report.port).name
            raise InputError("inspections.other_port", report=old.id, port=name)
        return old

    def _round(self, report: Report, old: Filed | None, before: Inspection) -> int:
        """Return the survey that a report is part of. Raise if it would make that longer than the port."""
        following = max((f.round for f in before.filed), default=-1) + 1
        if old:
            whole = self.inspection(report.port)
            survey = [f for f in next(s for s in whole.surveys if old in s) if f is not old]
        else:
            survey = before.current
        done_m, total_m = sum(f.report.surveyed_m for f in survey), report.total_m
        if (
            total_m
            and done_m + report.surveyed_m > max(total_m, self._listed.get(report.port, 0)) + SAME_LENGTH_M
        ):
            is_first_here = all(f.event_id != self.event_id for f in survey)
            if old or report.surveyed_m > total_m or not (is_first_here or report.is_bad_news):
                raise InputError(
                    "inspections.past_total", before=done_m, more=report.surveyed_m, total=total_m
                )
            return following
        return old.round if old else survey[0].round if survey else following

    def _question(self, draft: Draft, fact: Reported, before: Inspection, name: str) -> None:
        report, answered = fact.report, draft.answered
        if draft.seen is not None and (report.surveyed_m or report.usable or report.state == 0):
            if self.view.assessment.by_code[fact.port].shaken_at > draft.seen and not draft.replaces:
                ask(answered, "inspections.ask_shaken", port=name)
            newer = [f for f in before.filed if draft.seen < f.id <= self.view.event.revision]
            rivals = [f for f in newer if f.report.is_bad_news and _is_same_berth(report, f.report)]
            if rivals and report.usable:
                ask(answered, "inspections.ask_rival", berth=report.berth, report=rivals[-1].id)
            elif newer and report.surveyed_m:
                ask(answered, "inspections.ask_newer", port=name, count=len(newer))
        twins = [
            f
            for f in before.current
            if _is_same_stretch(report, f.report) and f.id <= self.view.event.revision
        ]
        if twins and not draft.replaces:
            time = f"{twins[-1].at:%H:%M}"
            ask(
                answered,
                "inspections.ask_twin",
                port=name,
                length=report.surveyed_m,
                time=time,
                count=len(twins),
            )

        after = replace(before, filed=(*before.filed, self._as_filed(_NEXT_ID, fact)))
        if after.finding != "clear" or self.inspection(fact.port).finding == "clear" or after.total_m is None:
            return
        earlier_m = before.total_m or self._lengths.get(fact.port) or 0
        if earlier_m <= after.total_m:
            ask(answered, "inspections.ask_clear", port=name, total=after.total_m)
        elif answered is None and any(f.report.total_m for f in before.filed):
            raise InputError("inspections.total_shrinks", before=earlier_m, total=after.total_m)
        else:
            ask(answered, "inspections.ask_clear_shorter", port=name, total=after.total_m, before=earlier_m)


def _says_the_same(new: Report, old: Report) -> bool:
    """A stored report has its total filled in and its words tidied."""
    texts = {"berth": checked_text(new.berth, "berth"), "note": checked_text(new.note, "note", NOTE_LENGTH)}
    return replace(new, total_m=new.total_m or old.total_m, berth=texts["berth"], note=texts["note"]) == old


def _is_same_berth(new: Report, old: Report) -> bool:
    return bool(new.berth) and berth_key(new.berth) == berth_key(old.berth)


def _is_same_stretch(new: Report, old: Report) -> bool:
    """Either names the other's berth, or has its length and does not name another berth."""
    berths = {berth_key(report.berth) for report in (new, old) if report.berth}
    is_as_long = abs(new.surveyed_m - old.surveyed_m) < 1 and len(berths) < 2
    return bool(new.surveyed_m and old.surveyed_m) and (_is_same_berth(new, old) or is_as_long)
