"""From the address to a page, and redrawing it when its data changes."""

from collections.abc import Callable
from dataclasses import asdict, replace

from dash import ClientsideFunction, Input, Output, State

from callbacks.berths import berths_page
from callbacks.context import Context, Stored
from callbacks.inspections import inspections_page
from callbacks.masthead import header, lines_under_header
from callbacks.wiring import REDRAW, Wiring
from components import shell
from components.pages import triage
from components.pages.briefing import wall
from components.pages.briefing.brief import brief_page
from components.pages.compare import Choices, compare_page
from components.pages.data.page import data_page
from components.pages.inspections.settings import settings_page
from components.pages.model.page import model_page
from components.pages.ports import Listing, ports_page
from components.widgets.elements import Child
from portquake.errors import InputError
from portquake.fragility.samplers import METHODS, fit
from portquake.journal.model import known_models
from portquake.service.berths.losses import weights_with_losses
from portquake.service.briefing.bulletins import summary_of
from portquake.service.briefing.mail import MailServer
from portquake.triage.priority import RULES


def _compare(c: Context) -> list[Child]:
    weights = weights_with_losses(c.view)
    rule = next((rule for rule in weights.rules if rule == c.param("rule")), RULES[0])
    ports = c.params["ports"].split(",") if "ports" in c.params else None
    return compare_page(
        c.view, weights, Choices(rule, max(1, c.whole_param("teams") or 3), ports, c.scope), c.t
    )


def _model(c: Context) -> list[Child]:
    model, fits, problem = known_models(c.view.entries).get(c.param("model"), c.view.model), [], ""
    try:
        for method in METHODS if c.param("samplers") else METHODS[:2]:
            fits.append(fit(model.form, model.data, method))
    except InputError as error:
        problem = error.text(c.t)
    return model_page(c.view, model, fits, problem, c.t)


def _settings(c: Context) -> list[Child]:
    try:
        given = {name: c.number(name, value) for name, value in asdict(c.view.policy).items()}
        tried, total_km = replace(c.view.policy, **given), c.number("km", 5)
    except InputError:
        tried, total_km = c.view.policy, 5.0
    return settings_page(c.view.policy, tried, min(max(total_km, 0.01), 1000), c.t)


def _brief(c: Context) -> list[Child]:
    choices = {name: c.param(name) for name in ("bureau", "theme")}
    return brief_page(
        c.field, summary_of(c.field, c.t, c.scope), choices, MailServer.configured() is not None, c.t
    )


# Triage and the wall screen are not here: their maps outlive a redraw, so they are filled in parts.
PAGES: dict[str, Callable[[Context], list[Child]]] = {
    "compare": _compare,
    "inspections": inspections_page,
    "berths": berths_page,
    "settings": _settings,
    "brief": _brief,
    "model": _model,
    "data": lambda c: data_page(c.view, c.workspace.events(), c.param("q"), c.t),
    "ports": lambda c: ports_page(
        c.view.assessment.register, Listing(c.scope, c.param("q"), c.whole_param), c.t
    ),
}


def register(wiring: Wiring) -> None:
    stores = ("place", "params", "selection")
    wiring.app.clientside_callback(
        ClientsideFunction("portquake", "readAddress"),
        *(Output(name, "data") for name in stores),
        Input("address", "data"),
        *(State(name, "data") for name in stores),
    )
    place, params = Input("place", "data"), State("params", "data")
    wiring.connect(
        "screen", _masthead, Output("masthead", "children"), place, Input("live", "data"), params, shared=True
    )
    wiring.connect("screen", _skeleton, Output("page", "children"), place, params)
    wiring.connect("viewer", _body, Output("page-body", "children"), *REDRAW)


def _masthead(place: Stored, _: Stored, params: Stored) -> list[Child]:
    c = Context.of(place, params)
    return [*header(c, c.page if c.page in PAGES else "triage"), *lines_under_header(c)]


def _skeleton(place: Stored, params: Stored) -> Child:
    c = Context.of(place, params)
    if c.page == "briefing":
        return wall.skeleton(c.param("theme") != "light", c.t)
    if c.page in PAGES:
        return shell.page_body()
    return triage.skeleton(c.view, c.param("q"), c.param("bureau"), c.t)


def _body(params: Stored, _: Stored, place: Stored) -> Child:
    c = Context.of(place, params)
    return shell.drawn(c.view, *PAGES[c.page](c), look="page") if c.page in PAGES else None
