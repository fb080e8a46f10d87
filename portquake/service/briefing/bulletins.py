"""Numbered bulletins, which never change once they are issued."""

from datetime import datetime

from portquake.errors import NotFoundError
from portquake.exports.changes import changes_since, snapshot
from portquake.exports.summary import Summary
from portquake.i18n import LANGUAGES, Translator
from portquake.journal.briefing import BulletinIssued, Told
from portquake.journal.entry import Entries, Entry, entries_of, latest
from portquake.records import JST
from portquake.service.situation.views import home_of, left_out_count, shown
from portquake.service.staging import temporary_staging
from portquake.service.view import EventView
from portquake.service.workspace import Workspace


def summary_of(view: EventView, t: Translator, since: type[Told] = BulletinIssued) -> Summary:
    """Return a view as it is told, with what changed since its last entry of some kind."""
    earlier = latest(_own_entries(view), since)
    return Summary(
        title=view.event.title(t),
        kind=view.event.kind,
        assessment=view.assessment,
        revision=view.event.revision,
        model=f"{view.model.title(t)} [{view.model.id}]",
        at=datetime.now(JST),
        left_out=left_out_count(view),
        t=t,
        changes=changes_since(earlier.ports, view.assessment) if earlier else None,
        origins=[part.assessment.origin for part in view.parts],
    )


def _own_entries(view: EventView) -> Entries:
    return view.entries if view.is_situation else [e for e in view.entries if e.event_id == view.event.id]


def issued_bulletins(view: EventView) -> list[Entry[BulletinIssued]]:
    """A situation's bulletins are those of all its earthquakes, so its numbers run on through aftershocks."""
    return entries_of(_own_entries(view), BulletinIssued)


def next_number(view: EventView) -> int:
    return max((entry.fact.number for entry in issued_bulletins(view)), default=0) + 1


def issue_bulletin(workspace: Workspace, key: str, number: int | None = None) -> Entry[BulletinIssued]:
    """Issue the next bulletin in both languages. Given a ``number`` that is taken, return that one."""
    from portquake.exports.pdf.bulletin import bulletin_pdf

    while True:
        with workspace.database.read() as journal:
            seen = journal.latest()
        view = shown(workspace, key)
        event_id, following = home_of(view), next_number(view)
        if number is not None and 1 <= number < following:
            return find_bulletin(view, number)
        pdfs: dict[str, str] = {}
        texts: dict[str, str] = {}
        with temporary_staging(workspace.folder) as staging:
            for t in map(Translator, LANGUAGES):
                summary, label = summary_of(view, t), t("briefing.number", number=following)
                source = staging.write(label, bulletin_pdf(summary, label))
                pdfs[t.lang], texts[t.lang] = source.sha256(), summary.text(label)
                workspace.originals.keep([(source.path, pdfs[t.lang])])
        # Drawing is too slow to hold the write lock for, so the number is checked again under it.
        with workspace.database.write() as journal:
            if not journal.of_all_events(BulletinIssued, after=seen):
                ports = snapshot(view.assessment)
                journal.append(event_id, BulletinIssued(ports, following, view.event.revision, pdfs, texts))
                return journal.of_all_events(BulletinIssued, after=seen)[-1]


def find_bulletin(view: EventView, number: int) -> Entry[BulletinIssued]:
    found = next((entry for entry in reversed(issued_bulletins(view)) if entry.fact.number == number), None)
    if found is None:
        raise NotFoundError("briefing.no_bulletin", number=number)
    return found
