"""Create, edit, close and reopen earthquakes, and set tsunami warnings."""

import re
from dataclasses import replace
from datetime import datetime, timedelta

from callbacks.actions.reply import Actions, Reply, Values, answered
from callbacks.context import Context
from components.pages.data.add import choose_dialog
from components.pages.data.earthquakes import close_dialog, event_dialog
from components.pages.tsunami import tsunami_dialog
from portquake.api.access import account
from portquake.api.context import flag_field
from portquake.api.events import origin_from
from portquake.readers.text import tidy
from portquake.records import JST, Origin
from portquake.service.data import uploads
from portquake.service.situation import closing
from portquake.service.situation.tsunami_settings import set_areas
from portquake.service.situation.views import open_in, shown
from portquake.store.events import SITUATION, Event


def place_of(c: Context, event: Event) -> dict[str, str | None]:
    """Return where to go after a change to an event: its situation, while there is one."""
    has_situation = not event.is_for_study and open_in(c.workspace.events(), event.situation)
    return {"event": event.situation if has_situation else event.id, "page": "triage", "port": None}


def _as_figures(values: Values) -> Values:
    """Take "M7.4", "約10km" and "ごく浅い" as the television says them."""
    magnitude, depth = (tidy(str(values.get(name) or "")) for name in ("magnitude", "depth_km"))
    depth = re.sub("(?i)^(ごく浅い|very shallow)$", "0", depth)
    return values | {
        "magnitude": re.sub(r"(?i)^(mj?|マグニチュード) ?(?=\d)", "", magnitude),
        "depth_km": re.sub(r"(?i)^約? ?([\d.]+) ?(km|キロ)?$", r"\1", depth),
    }


def _origin(values: Values) -> Origin | None:
    """The television gives only the time of day, which is of the last 24 hours. Clocks differ a little."""
    values = _as_figures(values)
    found = re.fullmatch(r"([01]?\d|2[0-3])[:時]([0-5]\d)分?", tidy(str(values.get("origin_time", ""))))
    if found is None:
        return origin_from(values)
    latest = datetime.now(JST) + timedelta(minutes=10)
    time = latest.replace(hour=int(found[1]), minute=int(found[2]), second=0, microsecond=0)
    return origin_from(values | {"origin_time": (time - timedelta(days=int(time > latest))).isoformat()})


def open_event(c: Context, values: Values) -> Reply:
    return Reply(event_dialog(c.workspace.event(values["event"]) if values.get("event") else None, c.t))


def create_event(c: Context, values: Values) -> Reply:
    for_study = bool(flag_field(values, "study"))
    event = c.workspace.create_event(values["name"], _origin(values), for_study=for_study)
    # With a source there is a ranking to look at. Otherwise the event is waiting for its data.
    has_source = event.origin is not None and event.origin.epicentre and event.origin.size
    return Reply(None if has_source else choose_dialog("readings", c.view, c.t), go=place_of(c, event))


def edit_event(c: Context, values: Values) -> Reply:
    uploads.edit_event(c.workspace, values["event"], values["name"], _origin(values))
    return Reply(toast=c.t("app.saved"))


def open_close(c: Context, values: Values) -> Reply:
    event = c.workspace.own_event(values["event"])
    return Reply(close_dialog(event, closing.unresolved(c.workspace, event.id), c.t))


def close_event(c: Context, values: Values) -> Reply:
    # The officer must have seen what is unresolved as it now stands.
    if c.workspace.event(values["event"]).revision != values["revision"]:
        return replace(open_close(c, values), toast=c.t("situation.changed_meanwhile"))
    closing.close_event(c.workspace, values["event"])
    return Reply(toast=c.t("situation.closed"))


def reopen_event(c: Context, values: Values) -> Reply:
    closing.reopen_event(c.workspace, values["event"])
    return Reply(toast=c.t("situation.reopened"), go={"event": c.workspace.event(values["event"]).situation})


def open_tsunami(c: Context, values: Values) -> Reply:
    view = shown(c.workspace, c.view.event.situation or SITUATION)
    return Reply(tsunami_dialog(view, c.t, may_set=account().may("officer")))


def set_tsunami(c: Context, values: Values) -> Reply:
    areas = [choice for choice in values.get("areas", "").split(",") if choice]
    set_areas(c.workspace, values["situation"], areas, values["state"], c.t, answered(values))
    return Reply(toast=c.t("app.saved"), go=None if c.view.event.situation else {"event": SITUATION})


ACTIONS: Actions = {
    "viewer": (open_tsunami,),
    "officer": (open_event, create_event, edit_event, open_close, close_event, reopen_event, set_tsunami),
}
