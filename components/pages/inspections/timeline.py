"""An event's journal in words: who entered what, and when."""

from dash.development.base_component import Component

from components.widgets.elements import (
    Child,
    author_text,
    button,
    card,
    go_button,
    headings,
    more,
    row,
    table,
    when,
)
from components.widgets.forms import form, text_input
from portquake.exports.figures import NOTHING
from portquake.i18n import Translator
from portquake.journal.entry import Entry, Fact
from portquake.service.briefing.news import names_in
from portquake.service.view import EventView

_LISTED = 100


def timeline(view: EventView, t: Translator) -> Component:
    def cells(entry: Entry[Fact]) -> list[Child]:
        replay = go_button(t("inspections.replay"), page="triage", at=entry.revision)
        return [
            f"{entry.at:%m-%d %H:%M:%S}",
            author_text(entry.author, t) or NOTHING,
            entry.fact.words(names),
            replay,
        ]

    entries, names = view.history[::-1], names_in(view, t)
    asked = form(
        row(
            text_input(
                "time", "", placeholder=when(view.event.created_at), **{"aria-label": t("field.time")}
            ),
            button(t("inspections.replay_at"), "replay", "default"),
        )
    )
    listing = table(headings(t, "time", "by", "entry", ""), map(cells, entries[:_LISTED]), [3])
    return card(
        t("inspections.timeline"), listing, more(len(entries) - _LISTED, t), actions=[asked], look="timeline"
    )
