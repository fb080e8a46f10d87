"""The dialog that lists the tsunami state by area, and sets or lifts it by hand."""

from components.widgets.elements import Child, Dialog, button, note, row, table
from components.widgets.forms import footer, form, picker, select
from components.widgets.tsunami import tsunami_tag
from portquake.exports.tsunami_words import area_name, details, held_by_state
from portquake.i18n import Translator
from portquake.jma.tsunami_states import state_name
from portquake.readers.jma_tables import tsunami_areas
from portquake.service.situation.tsunami_settings import SETTABLE, area_groups
from portquake.service.view import EventView


def tsunami_dialog(view: EventView, t: Translator, *, may_set: bool) -> Dialog:
    held = [area for areas in held_by_state(view.tsunami.held).values() for area in areas]
    rows = [[area_name(a.area_code, t), tsunami_tag(a, t), details(a, t)] for a in held]
    titles = [t("tsunami.area"), t("tsunami.state"), t("tsunami.issue")]
    body: list[Child] = [
        _form(view, t) if may_set else None,
        table(titles, rows) if rows else None,
        None if may_set else row(button(t("app.js_close"), "close"), look="end"),
    ]
    prefix = t("app.drill_prefix") if view.event.kind == "drill" else ""
    return Dialog(prefix + t("tsunami.title"), body, wide=True)


def _form(view: EventView, t: Translator) -> Child:
    groups = [
        {
            "value": key,
            "label": t(f"tsunami.group_{key}") if key.isascii() else t("tsunami.group_of", name=t.term(key)),
        }
        for key in area_groups(view)
    ]
    areas = [{"value": code, "label": area_name(code, t)} for code in tsunami_areas()]
    states = {"": t("data.choose")} | {state: state_name(state, t) for state in SETTABLE}
    states["none"] = t("tsunami.lifted_or_none")
    return form(
        note(t("tsunami.relay_only")),
        select("state", t("tsunami.state"), states),
        picker("areas", t("tsunami.areas"), [*groups, *areas], t, multiple=True, value=""),
        footer(t, t("tsunami.record"), "set_tsunami"),
        situation=view.event.id,
    )
