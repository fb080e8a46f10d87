"""The Brief page: bulletins, the wall screen, exports, notices and drills."""

from urllib.parse import urlencode

from dash import html
from dash.development.base_component import Component

from components.forms import footer, form, number_input, param_select, select, text_area, text_input
from components.widgets import (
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
from portquake.exports.situation import Situation
from portquake.i18n import LANGUAGES, Translator
from portquake.journal.briefing import BulletinIssued, Notice, fold_notices
from portquake.journal.entry import Entry
from portquake.service.bulletins import issued_bulletins
from portquake.service.drills import waiting_batches
from portquake.service.notices import recipients
from portquake.service.view import EventView
from portquake.store.events import Event

_NOTICES = 10


def brief_page(
    view: EventView, situation: Situation, choices: dict[str, str], has_mail: bool, t: Translator
) -> list[Child]:
    address = f"/api/v1/events/{view.event.id}"
    files = [
        download(name, f"{address}/export.{form}?lang={t.lang}")
        for name, form in (("CSV", "csv"), ("Excel", "xlsx"), ("GeoJSON", "geojson"))
    ]
    side = [
        _wall(view, choices, t),
        card(
            t("brief.exports"),
            row(*files),
            row(download(t("brief.event_file"), f"{address}/export.portquake", "link")),
        ),
        _notices(view, has_mail, t),
        _drills(view, t),
    ]
    return [
        html.Div([html.Div(_bulletins(view, situation, address, t)), html.Div(side)], className="columns")
    ]


def _copy(text: str, t: Translator, look: str = "") -> Component:
    return html.Button(t("brief.copy"), type="button", className=f"button {look}", **data(copy=text))


def _bulletins(view: EventView, situation: Situation, address: str, t: Translator) -> list[Child]:
    def cells(bulletin: Entry[BulletinIssued]) -> list[Child]:
        number = bulletin.fact.number
        pdfs = [
            link(t(f"brief.pdf_{lang}"), f"{address}/bulletins/{number}.pdf?lang={lang}", "small")
            for lang in LANGUAGES
        ]
        tools = row(*pdfs, _copy(bulletin.fact.text[t.lang], t, "small"), look="end")
        return [html.B(t("brief.number", number=number)), when(bulletin.at), bulletin.author, tools]

    issued, text = issued_bulletins(view), situation.text()
    following = len(issued) + 1
    issue = button(t("brief.issue", number=following), "issue_bulletin", "primary", number=following)
    listing = table(["", *headings(t, "time", "by", "")], map(cells, reversed(issued))) if issued else None
    preview = link(t("brief.preview"), f"{address}/export.pdf?lang={t.lang}")
    return [
        card(t("brief.bulletins"), listing, lead=t("brief.bulletins_lead"), actions=[preview, issue]),
        card(t("brief.summary"), html.Pre(text, className="summary"), actions=[_copy(text, t)]),
    ]


def _wall(view: EventView, choices: dict[str, str], t: Translator) -> Component:
    bureaus = {"": t("triage.all_bureaus")} | {b: t.term(b) for b in view.assessment.register.bureaus}
    query = {name: value for name, value in choices.items() if value} | {"lang": t.lang}
    return card(
        t("brief.wall"),
        row(
            param_select("bureau", t("field.bureau"), bureaus, choices["bureau"]),
            param_select(
                "theme", t("brief.theme"), {"": t("brief.dark"), "light": t("brief.light")}, choices["theme"]
            ),
        ),
        row(
            link(t("brief.wall_this"), f"/briefing?{urlencode(query | {'event': view.event.id})}"),
            link(t("brief.wall_follow"), f"/briefing?{urlencode(query)}"),
        ),
        note(t("brief.wall_note")),
    )


def _notices(view: EventView, has_mail: bool, t: Translator) -> Component:
    if not has_mail:
        return card(t("brief.notices"), note(t("brief.no_smtp")))

    def cells(item: Notice) -> list[Child]:
        state = (
            tag(t("brief.failed"), "warn")
            if item.error
            else tag(t("brief.sending" if item.waiting else "brief.sent"))
        )
        return [[item.entry.fact.subject, note(f"{when(item.entry.at)} {item.error}")], state]

    to, sent = recipients(view.entries)[0], fold_notices(view.entries)[: -_NOTICES - 1 : -1]
    return card(
        t("brief.notices"),
        html.P(", ".join(to), className="file") if to else notice("warn", t("brief.no_recipients")),
        table(["", ""], map(cells, sent), [1]) if sent else None,
        lead=t("brief.notices_lead"),
        actions=[button(t("brief.recipients"), "open_recipients")],
    )


def _drills(view: EventView, t: Translator) -> Component:
    waiting = waiting_batches(view)
    status = row(
        note(t("brief.batches_left", count=len(waiting))),
        button(t("brief.release"), "release_batch", "small"),
    )
    return card(
        t("brief.drills"),
        status if waiting else None,
        lead=t("brief.drills_lead"),
        actions=[button(t("brief.new_drill"), "open_drill")],
    )


def recipients_dialog(view: EventView, t: Translator) -> Dialog:
    to, lang = recipients(view.entries)
    languages: dict[str, str] = {name: t(f"brief.in_{name}") for name in LANGUAGES}
    fields = (
        text_area("to", t("brief.addresses"), value="\n".join(to)),
        select("lang", t("brief.mail_language"), languages, lang),
    )
    return Dialog(t("brief.recipients"), [form(*fields, footer(t, t("app.save"), "save_recipients"))])


def drill_dialog(events: list[Event], given: dict[str, str], t: Translator) -> Dialog:
    sources = {"nankai": t("brief.nankai"), "own": t("brief.own_scenario")} | {
        e.id: e.title(t) for e in events if e.kind != "drill"
    }
    source = given.get("source", "nankai")
    quake = [
        text_input(name, t(f"field.{label}"), given.get(name))
        for name, label in (("magnitude", "magnitude"), ("lat", "epicentre_lat"), ("lon", "epicentre_lon"))
    ]
    is_invented = source in ("nankai", "own")
    pace = {"0": t("brief.all_at_once")} | {str(n): t("brief.over_minutes", count=n) for n in (2, 10, 30, 60)}
    body = form(
        select("source", t("brief.drill_source"), sources, source),
        row(*quake, look="fields") if source == "own" else None,
        row(
            select("minutes", t("brief.pace"), pace, given.get("minutes")),
            number_input("seed", t("field.seed"), 1) if is_invented else None,
            look="fields",
        ),
        note(t("brief.invented" if is_invented else "brief.borrowed")),
        footer(t, t("brief.start_drill"), "start_drill"),
        on_change="open_drill",
    )
    return Dialog(t("brief.new_drill"), [body])
