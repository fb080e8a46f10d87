"""The issued bulletins, and the two steps to the next: what the officer adds, and the preview."""

from typing import Any
from urllib.parse import urlencode

from dash import html
from dash.development.base_component import Component

from components.widgets.elements import (
    Child,
    Dialog,
    button,
    card,
    data,
    download,
    headings,
    link,
    note,
    notice,
    row,
    table,
    when,
)
from components.widgets.forms import footer, form, text_area, text_input
from components.widgets.scope import scope_chooser
from portquake.exports.summary import Summary
from portquake.i18n import LANGUAGES, Translator
from portquake.journal.briefing import BulletinDrafted, BulletinIssued, Letterhead
from portquake.journal.entry import Entry
from portquake.ports.scope import Scope
from portquake.service.briefing.bulletins import issued_bulletins, next_number
from portquake.service.view import EventView


def bulletin_cards(view: EventView, summary: Summary, t: Translator) -> list[Child]:
    def cells(bulletin: Entry[BulletinIssued]) -> list[Child]:
        issued = bulletin.fact
        address = f"/api/v1/events/{bulletin.event_id}/bulletins/{issued.number}"
        files = _files(address, issued.scope, t, has_word=bool(issued.docx))
        tools = row(*files, _copy(issued.text[t.lang], t, "small"))
        return [html.B(t("briefing.number", number=issued.number)), when(bulletin.at), bulletin.author, tools]

    scope, text = summary.scope, summary.text()
    issued = issued_bulletins(view, scope)
    titles = [t("briefing.bulletins"), *headings(t, "time", "by"), t("briefing.files")]
    actions = [scope_chooser(view.assessment.register, scope, t)]
    if view.parts:
        actions.append(
            button(t("briefing.prepare", number=next_number(view, scope)), "open_bulletin", "primary")
        )
    return [
        card(
            t("briefing.bulletins"),
            table(titles, map(cells, reversed(issued))) if issued else None,
            lead=t("briefing.bulletins_lead"),
            actions=actions,
        ),
        card(t("briefing.summary"), html.Pre(text, className="summary"), actions=[_copy(text, t)]),
    ]


def _copy(text: str, t: Translator, look: str = "") -> Component:
    return html.Button(t("briefing.copy"), type="button", className=f"button {look}", **data(copy=text))


def _files(address: str, scope: str, t: Translator, *, has_word: bool = True) -> list[Component]:
    def href(form: str, lang: str) -> str:
        return f"{address}.{form}?{urlencode({'lang': lang} | ({'bureau': scope} if scope else {}))}"

    pdfs = [link(t(f"briefing.pdf_{lang}"), href("pdf", lang), "small") for lang in LANGUAGES]
    words = [download(t(f"briefing.docx_{lang}"), href("docx", lang), "small") for lang in LANGUAGES]
    return [*pdfs, *words] if has_word else pdfs


def _title(number: int, scope: Scope, t: Translator) -> str:
    return t("briefing.aside", text=t("briefing.prepare", number=number), aside=scope.title(t))


def letterhead_dialog(letterhead: Letterhead, number: int, scope: Scope, t: Translator) -> Dialog:
    body = form(
        text_input("office", t("briefing.office"), letterhead.office),
        text_input("contact", t("briefing.contact"), letterhead.contact, t("briefing.remembered")),
        text_area("comment", t("briefing.comment"), value=letterhead.comment),
        footer(t, t("briefing.preview"), "preview_bulletin"),
    )
    return Dialog(_title(number, scope, t), [body])


def preview_dialog(key: str, draft: Entry[BulletinDrafted], summary: Summary, warning: str) -> Dialog:
    t, number = summary.t, draft.fact.number
    # It scrolls by itself, so that the warning and the buttons stay in sight; so the keyboard must reach it.
    region: dict[str, Any] = {"role": "region", "aria-label": t("briefing.preview_mark"), "tabIndex": 0}
    text = html.Pre(
        summary.text(t("briefing.number", number=number)),
        className="summary",
        style={"maxHeight": "48vh", "overflowY": "auto"},
        **region,
    )
    body = form(
        html.Div(notice("alarm", html.B(warning)) if warning else None, role="alert"),
        None if summary.letterhead.office else notice("warn", t("briefing.no_office")),
        note(t("briefing.preview_lead")),
        row(*_files(f"/api/v1/events/{key}/bulletins/preview-{draft.revision}", "", t)),
        text,
        footer(
            t,
            t("briefing.issue", number=number),
            "issue_bulletin",
            button(t("briefing.edit"), "open_bulletin"),
            draft=draft.revision,
        ),
    )
    return Dialog(_title(number, summary.scope, t), [body], wide=True)
