"""An event's journal in words: who entered what, and when."""

from dash.development.base_component import Component

from components.forms import form, text_input
from components.inspection import report_text
from components.widgets import Child, button, card, go_button, headings, more, row, table, when
from portquake.exports.figures import NOTHING
from portquake.i18n import Translator
from portquake.service.view import EventView
from portquake.store import codec
from portquake.store.database import Entry

_LISTED = 100


def timeline(view: EventView, t: Translator) -> Component:
    def cells(entry: Entry) -> list[Child]:
        replay = go_button(t("inspect.replay"), page="triage", at=entry.revision)
        return [f"{entry.at:%m-%d %H:%M:%S}", entry.author or NOTHING, describe(entry, view, t), replay]

    entries = view.history[::-1]
    asked = form(
        row(
            text_input("time", "", placeholder=when(entries[0].at), **{"aria-label": t("field.time")}),
            button(t("inspect.replay_at"), "replay", "default"),
        )
    )
    listing = table(headings(t, "time", "by", "entry", ""), map(cells, entries[:_LISTED]), [3])
    return card(
        t("inspect.timeline"), listing, more(len(entries) - _LISTED, t), actions=[asked], look="timeline"
    )


def describe(entry: Entry, view: EventView, t: Translator) -> str:
    data = entry.data
    port = view.assessment.register.by_code.get(data.get("port", ""))
    name = port.title(t) if port else data.get("port", "")
    match entry.kind:
        case "report" if data["report"]:
            key = "entry.correction" if data["replaces"] else "entry.report"
            return t(key, port=name, text=report_text(codec.load_report(data["report"]), t))
        case "report":
            return t("entry.report_withdrawn", port=name)
        case "visit":
            return f"{name}: " + t(f"inspect.status_{data['status']}") + f" {data['team']}"
        case "pin" if data["reason"]:
            return f"{name}: {t('compare.pinned', reason=data['reason'])}"
        case "pin":
            return f"{name}: {t('compare.unpin')}"
        case "model":
            return t("entry.model", model=view.models[data["id"]].title(t))
        case _:
            return t(f"entry.{entry.kind}", count=data.get("files", 0), number=data.get("number"))
