"""A bulletin before it is issued: what the officer adds to it, and its preview."""

from dataclasses import replace

from portquake.errors import InputError, NotFoundError
from portquake.exports.summary import Summary
from portquake.i18n import Translator
from portquake.journal.briefing import BulletinDrafted, BulletinIssued, Letterhead
from portquake.journal.entry import Entry, facts_of
from portquake.ports.scope import Scope
from portquake.service.briefing.bulletins import fingerprint, next_number, summary_of
from portquake.service.situation.views import home_of, shown
from portquake.service.view import EventView
from portquake.service.workspace import Workspace, checked_text

_ALL_JAPAN = Scope()
_LONGEST_LINE = 120
_LONGEST_COMMENT = 2000


def checked_letterhead(office: str, contact: str, comment: str, t: Translator) -> Letterhead:
    if len(comment) > _LONGEST_COMMENT:
        raise InputError("table.long_text", field=t("briefing.comment"), limit=_LONGEST_COMMENT)
    lines = (checked_text(line, t("briefing.comment"), _LONGEST_COMMENT) for line in comment.splitlines())
    return Letterhead(
        checked_text(office, t("briefing.office"), _LONGEST_LINE),
        checked_text(contact, t("briefing.contact"), _LONGEST_LINE),
        "\n".join(lines).strip(),
    )


def remembered(workspace: Workspace, scope: Scope) -> Letterhead:
    """Return the office and the contact that a scope last used, in any earthquake."""
    with workspace.database.read() as journal:
        entries = journal.of_all_events(BulletinDrafted, BulletinIssued)
    facts = (e.fact for e in reversed(entries) if isinstance(e.fact, BulletinDrafted | BulletinIssued))
    return replace(next((f.letterhead for f in facts if f.scope == scope.name), Letterhead()), comment="")


def letterhead_for(workspace: Workspace, view: EventView, scope: Scope) -> Letterhead:
    """Return what the form opens with. A comment lasts only until its bulletin is issued."""
    wanted = scope.name, next_number(view, scope)
    drafts = [
        draft for draft in facts_of(view.entries, BulletinDrafted) if (draft.scope, draft.number) == wanted
    ]
    if drafts:
        return drafts[-1].letterhead
    own = remembered(workspace, scope)
    return remembered(workspace, _ALL_JAPAN) if own == Letterhead() else own


def draft_bulletin(
    workspace: Workspace, key: str, scope: Scope, letterhead: Letterhead
) -> Entry[BulletinDrafted]:
    view = shown(workspace, key)
    draft = BulletinDrafted(
        scope.name,
        next_number(view, scope),
        letterhead,
        fingerprint(view, scope, letterhead),
        view.event.revision,
    )
    return find_draft(workspace, workspace.database.record(home_of(view), draft))


def find_draft(workspace: Workspace, revision: int) -> Entry[BulletinDrafted]:
    with workspace.database.read() as journal:
        is_known = revision <= journal.latest()
        found = journal.of_all_events(BulletinDrafted, after=revision - 1, until=revision) if is_known else []
    if not found:
        raise NotFoundError("briefing.no_draft")
    return found[0]


def draft_summary(workspace: Workspace, key: str, draft: Entry[BulletinDrafted], t: Translator) -> Summary:
    """Return a preview as things stood when it was made, whatever has come in since."""
    view = shown(workspace, key, draft.fact.of_revision)
    summary = summary_of(view, t, Scope(draft.fact.scope), draft.fact.letterhead)
    return replace(summary, at=draft.at, is_preview=True)
