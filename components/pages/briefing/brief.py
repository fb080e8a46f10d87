"""The Brief page: bulletins, the wall screen, exports, notices and drills."""

from urllib.parse import urlencode

from dash import html
from dash.development.base_component import Component

from components.pages.briefing.drill import drill_card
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
    tag,
    when,
)
from components.widgets.forms import footer, form, param_select, select, text_area
from portquake.exports.summary import Summary
from portquake.i18n import LANGUAGES, Translator
from portquake.journal.briefing import BulletinIssued, Notice, fold_notices
from portquake.journal.entry import Entry
from portquake.service.briefing.bulletins import issued_bulletins, next_number
from portquake.service.briefing.notices import recipients
from portquake.service.view import EventView

_NOTICES = 10
_EVENT_FILES = 5


def brief_page(
    view: EventView, summary: Summary, choices: dict[str, str], has_mail: bool, t: Translator
) -> list[Child]:
    address = f"/api/v1/events/{view.event.id}"
    files = [
        download(name, f"{address}/export.{form}?lang={t.lang}")
        for name, form in (("CSV", "csv"), ("Excel", "xlsx"), ("GeoJSON", "geojson"))
    ]
    side = [
        _wall(view, choices, t),
        card(
            t("briefing.exports"),
            row(*files),
            *(
                row(
                    download(
                        t("briefing.event_file", title=event.title(t)),
                        f"/api/v1/events/{event.id}/export.portquake",
                        "link",
                    )
                )
                for event in (part.event for part in view.parts[:_EVENT_FILES])
            ),
        ),
        _notices(view, has_mail, t),
        drill_card(view, t),
    ]
    return [html.Div([html.Div(_bulletins(view, summary, address, t)), html.Div(side)], className="columns")]


def _copy(text: str, t: Translator, look: str = "") -> Component:
    return html.Button(t("briefing.copy"), type="button", className=f"button {look}", **data(copy=text))


def _bulletins(view: EventView, summary: Summary, address: str, t: Translator) -> list[Child]:
    def cells(bulletin: Entry[BulletinIssued]) -> list[Child]:
        number = bulletin.fact.number
        pdfs = [
            link(
                t(f"briefing.pdf_{lang}"),
                f"/api/v1/events/{bulletin.event_id}/bulletins/{number}.pdf?lang={lang}",
                "small",
            )
            for lang in LANGUAGES
        ]
        tools = row(*pdfs, _copy(bulletin.fact.text[t.lang], t, "small"), look="end")
        return [html.B(t("briefing.number", number=number)), when(bulletin.at), bulletin.author, tools]

    issued, text = issued_bulletins(view), summary.text()
    following = next_number(view)
    issue = button(t("briefing.issue", number=following), "issue_bulletin", "primary", number=following)
    listing = table(["", *headings(t, "time", "by", "")], map(cells, reversed(issued))) if issued else None
    preview = link(t("briefing.preview"), f"{address}/export.pdf?lang={t.lang}")
    return [
        card(
            t("briefing.bulletins"),
            listing,
            lead=t("briefing.bulletins_lead"),
            actions=[preview, issue] if view.parts else [],
        ),
        card(t("briefing.summary"), html.Pre(text, className="summary"), actions=[_copy(text, t)]),
    ]


def _wall(view: EventView, choices: dict[str, str], t: Translator) -> Component:
    bureaus = {"": t("triage.all_bureaus")} | {b: t.term(b) for b in view.assessment.register.bureaus}
    query = {name: value for name, value in choices.items() if value} | {"lang": t.lang}
    return card(
        t("briefing.wall"),
        row(
            param_select("bureau", t("field.bureau"), bureaus, choices["bureau"]),
            param_select(
                "theme",
                t("briefing.theme"),
                {"": t("briefing.dark"), "light": t("briefing.light")},
                choices["theme"],
            ),
        ),
        row(
            link(t("briefing.wall_this"), f"/briefing?{urlencode(query | {'event': view.event.id})}"),
            link(t("briefing.wall_follow"), f"/briefing?{urlencode(query)}"),
        ),
        note(t("briefing.wall_note")),
    )


def _notices(view: EventView, has_mail: bool, t: Translator) -> Component:
    if not has_mail:
        return card(t("briefing.notices"), note(t("briefing.no_smtp")))

    def cells(item: Notice) -> list[Child]:
        state = (
            tag(t("briefing.failed"), "warn")
            if item.error
            else tag(t("briefing.sending" if item.waiting else "briefing.sent"))
        )
        return [[item.entry.fact.subject, note(f"{when(item.entry.at)} {item.error}")], state]

    to, sent = recipients(view.entries)[0], fold_notices(view.entries)[: -_NOTICES - 1 : -1]
    return card(
        t("briefing.notices"),
        html.P(", ".join(to), className="file") if to else notice("warn", t("briefing.no_recipients")),
        table(["", ""], map(cells, sent), [1]) if sent else None,
        lead=t("briefing.notices_lead"),
        actions=[button(t("briefing.recipients"), "open_recipients")],
    )


def recipients_dialog(view: EventView, t: Translator) -> Dialog:
    to, lang = recipients(view.entries)
    languages: dict[str, str] = {name: t(f"briefing.in_{name}") for name in LANGUAGES}
    fields = (
        text_area("to", t("briefing.addresses"), value="\n".join(to)),
        select("lang", t("briefing.mail_language"), languages, lang),
    )
    return Dialog(t("briefing.recipients"), [form(*fields, footer(t, t("app.save"), "save_recipients"))])
