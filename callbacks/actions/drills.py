"""Run drills."""

from callbacks.actions.reply import Actions, Reply, Values, needed_number
from callbacks.context import Context
from components.pages.briefing.drill import drill_dialog
from portquake.errors import check_range
from portquake.records import Position
from portquake.service.briefing import drills
from portquake.triage.drill import NANKAI, Scenario


def open_drill(c: Context, values: Values) -> Reply:
    return Reply(drill_dialog(c.workspace.events(), values, c.t))


def start_drill(c: Context, values: Values) -> Reply:
    source, minutes = values["source"], float(values["minutes"])
    if source in ("nankai", "own"):
        scenario = NANKAI if source == "nankai" else _own_scenario(c, values)
        event = drills.drill_from_scenario(
            c.workspace, scenario, abs(int(needed_number(c, values, "seed"))), minutes
        )
    else:
        event = drills.drill_from_event(c.workspace, source, minutes)
    return Reply(go={"event": event.situation, "page": "triage", "port": None})


def _own_scenario(c: Context, values: Values) -> Scenario:
    magnitude, lat, lon = (needed_number(c, values, name) for name in ("magnitude", "lat", "lon"))
    check_range(c.t("field.magnitude"), magnitude, 4, 9.5)
    return Scenario(magnitude, Position.given(lat, lon) or Position(0, 0))


def release_batch(c: Context, values: Values) -> Reply:
    for part in c.field.parts:
        drills.release_next(c.workspace, part.event.id)
    return Reply()


ACTIONS: Actions = {"officer": (open_drill, start_drill, release_batch)}
