"""Numbered bulletins, which never change once they are issued."""

import hashlib
from dataclasses import replace
from datetime import datetime

from portquake.errors import InputError, NotFoundError
from portquake.exports.bulletin import bulletin_blocks
from portquake.exports.changes import holds, snapshot
from portquake.exports.quakes import Quake
from portquake.exports.reported import berth_snapshot
from portquake.exports.summary import Summary
from portquake.i18n import LANGUAGES, Translator
from portquake.journal.briefing import BulletinIssued, Letterhead
from portquake.journal.entry import Entry, entries_of
from portquake.ports.scope import Scope
from portquake.records import JST
from portquake.service.inspections.visits import teams_at_held_ports
from portquake.service.situation.views import home_of, left_out_count, shown
from portquake.service.staging import temporary_staging
from portquake.service.view import EventView
from portquake.service.workspace import Workspace

_ALL_JAPAN, _BLANK = Scope(), Letterhead()
_NO_TIME = datetime(2000, 1, 1, tzinfo=JST)


class OutdatedError(InputError):
    """What would be issued is no longer what was previewed."""


def summary_of(
    view: EventView, t: Translator, scope: Scope = _ALL_JAPAN, letterhead: Letterhead = _BLANK
) -> Summary:
    """Return a view as it is told, with what changed since the scope's last bulletin."""
    issued = issued_bulletins(view, scope)
    return Summary(
        title=view.event.title(t),
        kind=view.event.kind,
        assessment=view.assessment,
        revision=view.event.revision,
        model=f"{view.model.title(t)} [{view.model.id}]",
        at=datetime.now(JST),
        left_out=left_out_count(view),
        t=t,
        earlier=issued[-1].fact if issued else None,
        quakes=[
            Quake(part.assessment.origin, part.event.region, part.assessment.felt, part.event.first_revision)
            for part in view.parts
        ],
        scope=scope,
        tsunami=view.tsunami,
        visits=view.visits,
        held_teams=[result for result, _ in teams_at_held_ports(view) if scope.includes(result.port)],
        letterhead=letterhead,
    )


def issued_bulletins(view: EventView, scope: Scope = _ALL_JAPAN) -> list[Entry[BulletinIssued]]:
    """A situation's bulletins are those of all its earthquakes, so its numbers run on through aftershocks."""
    return [
        entry
        for entry in entries_of(view.entries, BulletinIssued)
        if entry.fact.scope == scope.name and (view.is_situation or entry.event_id == view.event.id)
    ]


def next_number(view: EventView, scope: Scope = _ALL_JAPAN) -> int:
    return max((entry.fact.number for entry in issued_bulletins(view, scope)), default=0) + 1


def fingerprint(view: EventView, scope: Scope, letterhead: Letterhead) -> str:
    """Stand for all that the next bulletin would say, but for its time and the data's revision."""
    summary = replace(summary_of(view, Translator("ja"), scope, letterhead), at=_NO_TIME, revision=0)
    said = bulletin_blocks(summary, str(next_number(view, scope)))
    return hashlib.blake2s(repr(said).encode(), digest_size=16).hexdigest()


def bulletin_file(workspace: Workspace, summary: Summary, number: int | None, form: str) -> bytes:
    """Return a bulletin as ``pdf`` or ``docx``. Their libraries are slow to load."""
    label = summary.t("briefing.number", number=number) if number else summary.t("briefing.unnumbered")
    if form == "pdf":
        from portquake.exports.pdf.bulletin import bulletin_pdf

        return bulletin_pdf(summary, label, workspace.originals.path)
    from portquake.exports.word import bulletin_docx

    return bulletin_docx(summary, label, workspace.originals.path)


def keep_file(workspace: Workspace, content: bytes) -> str:
    with temporary_staging(workspace.folder) as staging:
        source = staging.write("made", content)
        digest = source.sha256()
        workspace.originals.keep([(source.path, digest)])
    return digest


def issue_bulletin(
    workspace: Workspace,
    key: str,
    scope: Scope = _ALL_JAPAN,
    letterhead: Letterhead = _BLANK,
    previewed: str = "",
) -> Entry[BulletinIssued]:
    """Issue a scope's next bulletin in both languages.

    Given the fingerprint of what was ``previewed``, issue that or nothing, and that only once.
    """
    while True:
        with workspace.database.read() as journal:
            seen = journal.latest()
        view = shown(workspace, key)
        for entry in issued_bulletins(view, scope):
            if previewed and entry.fact.fingerprint == previewed:
                return entry
        event_id, current = home_of(view), fingerprint(view, scope, letterhead)
        if previewed and previewed != current:
            raise OutdatedError("briefing.outdated")
        bulletin = replace(_made(workspace, view, scope, letterhead), fingerprint=current)
        # Drawing is too slow to hold the write lock for, so the number is checked again under it.
        with workspace.database.write() as journal:
            if all(e.fact.scope != scope.name for e in journal.of_all_events(BulletinIssued, after=seen)):
                journal.append(event_id, bulletin)
                return journal.of_all_events(BulletinIssued, after=seen)[-1]


def _made(workspace: Workspace, view: EventView, scope: Scope, letterhead: Letterhead) -> BulletinIssued:
    number, at = next_number(view, scope), datetime.now(JST)
    summaries: dict[str, Summary] = {
        lang: replace(summary_of(view, Translator(lang), scope, letterhead), at=at) for lang in LANGUAGES
    }
    pdf, docx = (
        {
            lang: keep_file(workspace, bulletin_file(workspace, s, number, form))
            for lang, s in summaries.items()
        }
        for form in ("pdf", "docx")
    )
    return BulletinIssued(
        ports=snapshot(view.assessment),
        holds=holds(view.tsunami),
        berths=berth_snapshot(view.assessment.ports),
        number=number,
        of_revision=view.event.revision,
        pdf=pdf,
        docx=docx,
        text={lang: s.text(s.t("briefing.number", number=number)) for lang, s in summaries.items()},
        scope=scope.name,
        letterhead=letterhead,
    )


def find_bulletin(view: EventView, number: int, scope: Scope = _ALL_JAPAN) -> Entry[BulletinIssued]:
    """Earthquakes that are issued for alone can share a number. The first keeps the situation's address."""
    found = next((entry for entry in issued_bulletins(view, scope) if entry.fact.number == number), None)
    if found is None:
        raise NotFoundError("briefing.no_bulletin", number=number)
    return found
