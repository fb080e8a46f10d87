"""A sheet of reports, which is often imported again after it has grown or been touched up."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from portquake.errors import InputError
from portquake.journal.entry import entries_of
from portquake.journal.inspections import Reported
from portquake.records import Rejection
from portquake.service.inspections.ledger import Draft, Ledger
from portquake.service.view import EventView
from portquake.triage.berth_use import berth_key
from portquake.triage.reports import USES, Filed, Report

_KEY = "sheet "


@dataclass
class Sheet:
    drafts: list[Draft] = field(default_factory=list)
    rejections: list[Rejection] = field(default_factory=list)


def sort_sheet(view: EventView, event_id: str, file: str, rows: Sequence[tuple[int, str, Report]]) -> Sheet:
    """Tell the new rows from those that are in already, and from those that have been changed since."""
    ledger, sheet = Ledger(view, event_id), Sheet()
    unclaimed = {filed.id: filed for filed in view.reports}
    gone = [e.fact for e in entries_of(view.entries, Reported) if e.revision not in unclaimed]
    keyed = [(number, f"{_KEY}{label}" if label else "", report) for number, label, report in rows]
    # Rows that are unchanged claim their reports first, so that a new row cannot pass for a change to one.
    olds = {n: _claim(unclaimed, key, report, exactly=True) for n, key, report in keyed}
    for number, key, report in keyed:
        try:
            old = olds[number] or _claim(unclaimed, key, report, exactly=False)
            if (
                old is None
                and not report.is_bad_news
                and any(_is_row(key, report, f.key, f.report) for f in gone)
            ):
                raise InputError("inspections.row_withdrawn")
            draft = _draft(key, report, old)
            ledger.accept(view.event.revision + number + 1, ledger.checked(draft))
            sheet.drafts.append(draft)
        except InputError as error:
            sheet.rejections.append(Rejection(file, error.message, number))
    return sheet


def _claim(unclaimed: dict[int, Filed], key: str, report: Report, *, exactly: bool) -> Filed | None:
    for filed in unclaimed.values():
        if _is_row(key, report, filed.key, filed.report) and (
            not exactly or _is_unchanged(report, filed.report)
        ):
            return unclaimed.pop(filed.id)
    return None


def _is_row(key: str, report: Report, old_key: str, old: Report) -> bool:
    """Rows are known by their own labels if both have one, and otherwise by their stretch."""
    if report.port != old.port:
        return False
    if key and old_key.startswith(_KEY):
        return key == old_key
    berths = {berth_key(each.berth) for each in (report, old) if each.berth}
    is_same_place = len(berths) < 2 if report.surveyed_m else berth_key(report.berth) == berth_key(old.berth)
    return abs(report.surveyed_m - old.surveyed_m) < 1 and is_same_place


def _is_unchanged(report: Report, old: Report) -> bool:
    return replace(report, total_m=report.total_m or old.total_m, photos=old.photos) == old


def _badness(report: Report) -> tuple[int, ...]:
    return report.found, report.state or 0, USES.index(report.use or "usable"), report.shows_damage


def _draft(key: str, report: Report, old: Filed | None) -> Draft:
    if old is None:
        return Draft(report, key)
    if _is_unchanged(report, old.report):
        raise InputError("inspections.already_in")
    was = old.report
    if any(new < before for new, before in zip(_badness(report), _badness(was), strict=True)):
        raise InputError("inspections.row_milder", time=f"{old.at:%m-%d %H:%M}")
    return Draft(replace(report, photos=was.photos), key, old.id)
