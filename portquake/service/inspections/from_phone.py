"""Take a report that was written on a phone, and may come late or more than once."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from portquake.errors import ForbiddenError, InputError
from portquake.journal.inspections import Reported
from portquake.readers.source import Source
from portquake.records import JST
from portquake.service.inspections.ledger import Draft
from portquake.service.inspections.photos import keep_photos
from portquake.service.inspections.reports import file_reports
from portquake.service.inspections.team_links import TeamLink, ports_by_team
from portquake.service.situation.views import field_view, home_of
from portquake.service.view import EventView
from portquake.service.workspace import Workspace, checked_text
from portquake.triage.berth_use import berth_key
from portquake.triage.reports import NOTE_LENGTH, USES, Report

_MOMENT = timedelta(microseconds=1)


@dataclass(frozen=True)
class Written:
    """A report under the phone's own random ``key``, with the event and revision that it knew at the time.

    ``made_at`` is the server's time as the phone last heard it, plus what its own clock had run since.
    """

    report: Report
    key: str
    event_id: str
    seen: int
    made_at: datetime


def take_report(
    workspace: Workspace, written: Written, photos: Sequence[Source], link: TeamLink | None
) -> int:
    """File a report unless it has come before, and return its id. With no ``link`` it is an officer's."""
    if not re.fullmatch("[0-9a-f]{32}", written.key):
        raise InputError("table.missing_value", field="key")
    view = field_view(workspace, link.event_id if link else written.event_id)
    code, key = view.assessment.register.port(written.report.port).code, f"phone {written.key}"
    if link:
        _check_link(workspace, written, link)
    with workspace.lock("phone reports"):
        if (known := _arrived(workspace, key, written.report)) is not None:
            return known
        report = replace(written.report, photos=keep_photos(workspace, photos))
        draft = Draft(report, key, made_at=_speaks_for(workspace, view, written))
        return file_reports(workspace, home_of(view, code), [draft])[0]


def _speaks_for(workspace: Workspace, view: EventView, written: Written) -> datetime:
    """Return the time by which a report is placed among shocks and other reports, erring against calm."""
    report = written.report
    known_at = next((e for e in reversed(view.entries) if e.revision <= written.seen), view.entries[0]).at
    made_at = min(max(written.made_at, known_at), datetime.now(JST))
    if report.use == "usable" or not report.is_bad_news:
        # A phone's clock can jump, so good news never covers a shock that the phone had not heard of.
        shaken_at = view.assessment.by_code[report.port].shaken_at
        times = [entry.at for entry in view.entries if entry.revision == shaken_at]
        times += [e.created_at for e in workspace.events() if e.situation == view.event.situation]
        return min([made_at, *(time - _MOMENT for time in times if time > known_at)])
    # Whoever called the berth better meanwhile did not know of this, so this has the last word.
    rivals = (f for f in view.reports if f.id > written.seen and _is_milder(f.report, report))
    return max([made_at, *(filed.seen_at for filed in rivals)])


def _is_milder(other: Report, report: Report) -> bool:
    is_same_berth = (other.port, berth_key(other.berth)) == (report.port, berth_key(report.berth))
    if not is_same_berth or other.use is None:
        return False
    return USES.index(other.use) < USES.index(report.use or "unusable")


def _check_link(workspace: Workspace, written: Written, link: TeamLink) -> None:
    # A phone can hold a report from a drill, and be given a real link afterwards.
    events = [workspace.event(event_id) for event_id in (written.event_id, link.event_id)]
    if len({event.situation or event.id for event in events}) > 1:
        raise ForbiddenError("phone.other_situation")
    # While the report waited, the port may have gone to another team, or the situation may have ended.
    views = (field_view(workspace, link.event_id, until) for until in (None, written.seen))
    if not any(written.report.port in ports_by_team(view).get(link.team, []) for view in views):
        raise ForbiddenError("phone.not_your_port", team=link.team)


def _arrived(workspace: Workspace, key: str, report: Report) -> int | None:
    """Between two tries an aftershock may have taken the port over, or an officer withdrawn the report."""
    with workspace.database.read() as journal:
        first = next((entry for entry in journal.of_all_events(Reported) if entry.fact.key == key), None)
    if first is None:
        return None
    old = first.fact.report
    berth, note = checked_text(report.berth, "berth"), checked_text(report.note, "note", NOTE_LENGTH)
    if replace(report, berth=berth, note=note, total_m=old.total_m, photos=old.photos) != old:
        raise InputError("phone.key_taken")
    return first.revision
