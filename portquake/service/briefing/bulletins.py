"""Numbered bulletins, which never change once they are issued."""

from dataclasses import replace
from datetime import datetime

from portquake.errors import NotFoundError
from portquake.exports.changes import changes_since, snapshot
from portquake.exports.situation import Situation
from portquake.i18n import LANGUAGES, Translator
from portquake.journal.briefing import BulletinIssued, Told
from portquake.journal.entry import Entry, entries_of, latest
from portquake.records import JST
from portquake.service.staging import temporary_staging
from portquake.service.view import EventView
from portquake.service.workspace import Workspace


def situation_of(view: EventView, t: Translator, since: type[Told] = BulletinIssued) -> Situation:
    """Return an event as it is told, with what changed since its last entry of some kind."""
    assessment, earlier = view.assessment, latest(view.entries, since)
    situation = Situation(
        title=view.event.title(t),
        kind=view.event.kind,
        assessment=assessment,
        revision=view.event.revision,
        model=f"{view.model.title(t)} [{view.model.id}]",
        at=datetime.now(JST),
        left_out=len(view.rejections) + len(assessment.unmatched) + len(assessment.strays),
        t=t,
    )
    return replace(situation, changes=changes_since(earlier.ports, assessment)) if earlier else situation


def issued_bulletins(view: EventView) -> list[Entry[BulletinIssued]]:
    return entries_of(view.entries, BulletinIssued)


def issue_bulletin(workspace: Workspace, event_id: str, number: int | None = None) -> Entry[BulletinIssued]:
    """Issue the next bulletin in both languages. Given a ``number`` that is taken, return that one."""
    from portquake.exports.pdf.bulletin import bulletin_pdf

    while True:
        view = workspace.view(event_id)
        issued = issued_bulletins(view)
        if number is not None and 1 <= number <= len(issued):
            return issued[number - 1]
        following = len(issued) + 1
        pdfs: dict[str, str] = {}
        texts: dict[str, str] = {}
        with temporary_staging(workspace.folder) as staging:
            for t in map(Translator, LANGUAGES):
                situation, label = situation_of(view, t), t("briefing.number", number=following)
                source = staging.write(label, bulletin_pdf(situation, label))
                pdfs[t.lang], texts[t.lang] = source.sha256(), situation.text(label)
                workspace.originals.keep([(source.path, pdfs[t.lang])])
        # Drawing is too slow to hold the write lock for, so the number is checked again under it.
        with workspace.database.write() as journal:
            if len(journal.entries(event_id, BulletinIssued)) == len(issued):
                ports = snapshot(view.assessment)
                journal.append(event_id, BulletinIssued(ports, following, view.event.revision, pdfs, texts))
                return journal.entries(event_id, BulletinIssued)[-1]


def find_bulletin(view: EventView, number: int) -> Entry[BulletinIssued]:
    if not 1 <= number <= len(issued_bulletins(view)):
        raise NotFoundError("briefing.no_bulletin", number=number)
    return issued_bulletins(view)[number - 1]
