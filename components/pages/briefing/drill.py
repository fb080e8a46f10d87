"""The Brief page's card for drills, and the dialog that starts one."""

from dash.development.base_component import Component

from components.widgets.elements import (
    Dialog,
    button,
    card,
    note,
    row,
)
from components.widgets.forms import footer, form, number_input, select, text_input
from portquake.i18n import Translator
from portquake.service.briefing.drills import waiting_batches
from portquake.service.view import EventView
from portquake.store.events import Event


def drill_card(view: EventView, t: Translator) -> Component:
    waiting = waiting_batches(view)
    status = row(
        note(t("drill.batches_left", count=len(waiting))),
        button(t("drill.release"), "release_batch", "small"),
    )
    return card(
        t("drill.drills"),
        status if waiting else None,
        lead=t("drill.drills_lead"),
        actions=[button(t("drill.new_drill"), "open_drill")],
    )


def drill_dialog(events: list[Event], given: dict[str, str], t: Translator) -> Dialog:
    sources = {"nankai": t("drill.nankai"), "own": t("drill.own_scenario")} | {
        e.id: e.title(t) for e in events if e.kind != "drill"
    }
    source = given.get("source", "nankai")
    quake = [
        text_input(name, t(f"field.{label}"), given.get(name))
        for name, label in (("magnitude", "magnitude"), ("lat", "epicentre_lat"), ("lon", "epicentre_lon"))
    ]
    is_invented = source in ("nankai", "own")
    pace = {"0": t("drill.all_at_once")} | {str(n): t("drill.over_minutes", count=n) for n in (2, 10, 30, 60)}
    body = form(
        select("source", t("drill.drill_source"), sources, source),
        row(*quake, look="fields") if source == "own" else None,
        row(
            select("minutes", t("drill.pace"), pace, given.get("minutes", "30")),
            number_input("seed", t("field.seed"), 1) if is_invented else None,
            look="fields",
        ),
        note(t("drill.invented" if is_invented else "drill.borrowed")),
        footer(t, t("drill.start_drill"), "start_drill"),
        on_change="open_drill",
    )
    return Dialog(t("drill.new_drill"), [body])
