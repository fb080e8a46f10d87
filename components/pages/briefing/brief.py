"""The Brief page: bulletins, the wall screen, exports, notices and drills."""

from urllib.parse import urlencode

from dash import html
from dash.development.base_component import Component

from components.pages.briefing.bulletins import bulletin_cards
from components.pages.briefing.drill import drill_card
from components.widgets.elements import (
    Child,
    Dialog,
    button,
    card,
    download,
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
from portquake.journal.briefing import Notice, fold_notices
from portquake.ports.scope import Scope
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
        _wall(view, summary.scope, choices, t),
        card(
            t("briefing.exports"),
            row(*files),
            *(
                row(
                    html.A(
                        t("briefing.event_file", title=event.title(t)),
                        href=f"/api/v1/events/{event.id}/export.portquake",
                        download="",
                        className="button link",
                        style={"whiteSpace": "normal", "height": "auto", "minHeight": "24px"},
                    )
                )
                for event in (part.event for part in view.parts[:_EVENT_FILES])
            ),
        ),
        _notices(view, has_mail, t),
        drill_card(view, t),
    ]
    return [html.Div([html.Div(bulletin_cards(view, summary, t)), html.Div(side)], className="columns")]


def _wall(view: EventView, scope: Scope, choices: dict[str, str], t: Translator) -> Component:
    query = {name: value for name, value in choices.items() if value} | {"lang": t.lang}
    return card(
        t("briefing.wall"),
        row(
            tag(scope.title(t)),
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
        if item.refused:
            state = tag(t("briefing.refused"), "warn")
        elif item.error:
            state = tag(t("briefing.failed"), "warn")
        else:
            state = tag(t("briefing.sending" if item.waiting else "briefing.sent"))
        return [[item.entry.fact.subject, note(f"{when(item.entry.at)} {item.error}")], state]

    to, sent = recipients(view.entries)[0], fold_notices(view.entries)[: -_NOTICES - 1 : -1]
    return card(
        t("briefing.notices"),
        html.P(", ".join(to), className="file") if to else notice("warn", t("briefing.no_recipients")),
        table([t("briefing.subject"), t("briefing.delivery")], map(cells, sent), [1]) if sent else None,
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
