"""Set and lift warnings by hand, from the television or the telephone."""

from collections.abc import Collection, Sequence
from datetime import datetime

from portquake.errors import InputError, ask
from portquake.i18n import Translator
from portquake.jma.tsunami_states import HOLDING, State, severity
from portquake.journal.events import Named
from portquake.journal.tsunami import TsunamiSet
from portquake.ports.prefectures import BUREAUS
from portquake.readers.jma_tables import area_name, tsunami_areas
from portquake.records import JST
from portquake.service.situation.views import home_of, shown
from portquake.service.view import EventView
from portquake.service.workspace import Workspace
from portquake.store.events import SITUATION, begin_event, new_event_id

SETTABLE: tuple[State, ...] = (*reversed(HOLDING), "none")


def area_groups(view: EventView) -> dict[str, list[str]]:
    """Return the sets of areas that can be chosen at once: those held, the others, and each bureau's."""
    register, held = view.assessment.register, {area.area_code for area in view.tsunami.held}
    groups = {"held": held, "others": tsunami_areas().keys() - held}
    for bureau in (bureau for bureau in register.bureaus if bureau in BUREAUS):
        ports = (port for port in register.ports if port.bureau == bureau)
        groups[bureau] = {code for port in ports for code in register.tsunami_areas(port)}
    return {
        key: [code for code in tsunami_areas() if code in codes] for key, codes in groups.items() if codes
    }


def set_areas(
    workspace: Workspace,
    key: str,
    areas: Sequence[str],
    state: str,
    t: Translator,
    answered: Collection[str] | None = None,
) -> None:
    """Record an officer's word on some areas of a situation. Lowering a warning asks first, if it can."""
    chosen = next((each for each in SETTABLE if each == state), None)
    if chosen is None:
        raise InputError("tsunami.choose_state")
    view = shown(workspace, key)
    groups = area_groups(view)
    areas = list(dict.fromkeys(code for choice in areas for code in groups.get(choice, [choice])))
    if not areas or not set(areas) <= tsunami_areas().keys():
        raise InputError("tsunami.choose_areas")
    lowered = [
        area
        for area in map(view.tsunami.area, areas)
        if area.holds_quays and severity(chosen) < severity(area.state)
    ]
    if lowered and answered is not None:
        words = (t("tsunami.area_now", area=area_name(a.area_code, t), state=a.label(t)) for a in lowered)
        ask(answered, "tsunami.ask_lower", areas=t("tsunami.comma").join(words))
    with workspace.database.write() as journal:
        if view.parts or key != SITUATION:
            event_id = home_of(view)
        else:
            # A warning can come with no shaking, and the room still needs something to work from.
            names = (Translator("en")("tsunami.event_name"), Translator("ja")("tsunami.event_name"))
            begin_event(journal, event_id := new_event_id(), "real", Named(*names))
        journal.append(event_id, TsunamiSet(view.tsunami.setting(areas, chosen, datetime.now(JST), "")))
