"""From the address to a tab of the Berths page."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from callbacks.context import Context
from components.pages.berths import berthing, curves, frame, losses, planning, section, states
from components.widgets.chance import psi_range
from components.widgets.elements import Child, notice
from components.widgets.scope import outside_notice
from portquake import bundled
from portquake.berths import lifetime
from portquake.berths.berthing import Quay
from portquake.berths.loss import STAGES
from portquake.berths.ordered import OrderedFit, fit_states
from portquake.berths.register import Berth
from portquake.berths.surrogate import Surrogate
from portquake.berths.sweeps import Question
from portquake.errors import InputError
from portquake.exports.berth_words import example_name
from portquake.exports.words import psi_figure
from portquake.i18n import Message
from portquake.journal.berths import saved_curves
from portquake.readers.costs import COSTS
from portquake.readers.runs import read_numbers
from portquake.service.berths import states as berths
from portquake.service.berths.losses import chosen_perception, event_losses, own_plans
from portquake.service.berths.quay import SoilChoice, caveats
from portquake.service.berths.sections import find_section, section_names
from portquake.service.staging import temporary_staging


def berths_page(c: Context) -> list[Child]:
    tab, wants_example = (
        c.param("tab") if c.param("tab") in frame.TABS else frame.TABS[0],
        bool(c.param("example")),
    )
    links = frame.tabs(tab, wants_example, c.t)
    if tab in _WITHOUT_BERTHS:
        return [links, *_WITHOUT_BERTHS[tab](c)]
    everywhere = berths.event_berths(c.view, wants_example)
    in_scope = (state for state in everywhere.states if c.scope.includes(c.port(state.berth.port)))
    found = replace(everywhere, states=tuple(in_scope))
    if found.states or tab == "register":
        body = _WITH_BERTHS[tab](c, found)
    else:
        body = frame.none_in_scope(c.scope, c.t) if everywhere.states else frame.no_berths(c.t)
    return [
        frame.scoped_tabs(links, c.view.assessment.register, c.scope, c.t),
        outside_notice(c.view.assessment.ports, c.scope, c.t),
        frame.illustrative(found, wants_example, c.t),
        *body,
    ]


def _or_why_not(c: Context, answer: Callable[[], list[Child]]) -> list[Child]:
    """A value that was mistyped must leave its form on screen, to be mended."""
    try:
        return answer()
    except InputError as error:
        return [notice("alarm", error.text(c.t))]


def _sections(c: Context) -> tuple[dict[str, str], Surrogate]:
    names = {"": c.t("berths.example_name")} | section_names(c.view)
    return names, find_section(c.workspace, c.view, c.param("section"))


def _berthing(c: Context, found: berths.EventBerths) -> list[Child]:
    by_key, (names, model) = {state.berth.key: state.berth for state in found.states}, _sections(c)
    berth = by_key.get(c.param("berth"), found.states[0].berth)
    titles = {
        key: c.t("drawer.separator").join((c.port(b.port).title(c.t), frame.berth_name(b, found, c.t)))
        for key, b in by_key.items()
    }
    controls = berthing.controls(berthing.Pickers(titles, names, berth.key), c.params, c.t)
    doubts = " ".join(c.t(key) for key in berths.doubts(c.view, berth))
    answer = _or_why_not(c, lambda: _can_berth(c, berth, model))
    return [notice("alarm", doubts) if doubts else None, frame.two_columns(controls, *answer)]


def _can_berth(c: Context, berth: Berth, model: Surrogate) -> list[Child]:
    ship_m, unevenness_m, correlation_m, caisson_m = (c.number(*item) for item in berthing.DEFAULTS.items())
    quay, result = Quay(berth.length_m, caisson_m, correlation_m), c.view.assessment.by_code[berth.port].told
    if displacements_m := berths.measured_caissons(c.view, berth.key):
        return [berthing.measured(np.array(displacements_m), caisson_m, ship_m, unevenness_m, c.t)]
    if result.shaking is None:
        return [notice("info", c.t("berths.no_psi"))]
    if model.is_example and berth.structure != "gravity":
        return [notice("info", c.t("berths.section_is_gravity"))]
    soil = SoilChoice(
        {
            name: n
            for name in ("fill_n", "foundation_n")
            if name in model.inputs and (n := getattr(berth, name)) is not None
        }
    ).soil_for(model)
    node, psi = (
        c.param("node") if not model.is_example and c.param("node") else model.nodes[0],
        result.shaking.psi,
    )
    question = Question(model, soil, node, quay, psi, result.shaking.ln_sd, ship_m, unevenness_m)
    shaking = c.t(
        "berths.at_psi",
        psi=f"{psi_figure(result)} {psi_range(result, c.t)}".strip(),
        node=section.term(node, c.t),
    )
    warnings = caveats(model, soil, psi)
    if result.basis == "estimated":
        warnings = [Message("berths.psi_estimated"), *warnings]
    return [berthing.modelled(question, shaking, warnings, c.t)]


def _section(c: Context) -> list[Child]:
    names, model = _sections(c)

    def answer() -> list[Child]:
        soil, psi = _soil_choice(c, model).soil_for(model), c.number("psi", model.levels[0].psi)
        response = model.history(soil, psi, c.param("node") or model.nodes[0], c.param("minus"))
        limit_m = c.number("limit_m", 0.5 if c.param("minus") else 1.0)
        return [section.response_card(model, soil, response, limit_m, caveats(model, soil, psi), c.t)]

    return [
        frame.two_columns(
            section.controls(model, names, c.params, c.t),
            *_or_why_not(c, answer),
            section.fit_card(model, c.t),
        )
    ]


def _soil_choice(c: Context, model: Surrogate) -> SoilChoice:
    def given(prefix: str) -> dict[str, float]:
        return {
            name: c.number(f"{prefix}{i}", 0)
            for i, name in enumerate(model.inputs)
            if c.param(f"{prefix}{i}")
        }

    borings, thickness, theta = None, given("thickness"), given("theta")
    if c.param("borings"):
        with temporary_staging(c.workspace.folder) as staging:
            borings = read_numbers(
                staging.write(c.t("berths.borings"), c.param("borings").encode()), model.inputs
            )
    layers = {name: (thickness.get(name, 0), theta.get(name, 0)) for name in thickness | theta}
    return SoilChoice(given("mean"), given("sd"), layers, borings)


def _curves(c: Context) -> list[Child]:
    saved = saved_curves(c.view.entries)
    chosen = c.param("set") if c.param("set") in saved else ""
    observations = saved[chosen].rows if chosen else berths.inspected_observations(c.workspace)
    fit: OrderedFit | str
    try:
        fit = fit_states(observations)
    except InputError as error:
        fit = error.text(c.t)
    return curves.curves_tab(
        list(saved), chosen, berths.event_berths(c.view).curves_name, observations, fit, c.t
    )


def _planning(c: Context) -> list[Child]:
    own = own_plans(c.view)
    plans = own or tuple(replace(p, name=example_name(p.name, c.t)) for p in bundled.example_plans())
    index = min(c.whole_param("plan") or 0, len(plans) - 1)

    def answer() -> list[Child]:
        plan = plans[index]
        tried = {name: c.number(name, getattr(plan, name)) for name in planning.EDITABLE}
        plan = replace(plan, costs_kyen_m=tuple(map(c.number, COSTS, plan.costs_kyen_m)), **tried)  # type: ignore[arg-type]
        present_years = lifetime.annuity(
            int(c.number("years", lifetime.YEARS)), c.number("rate", lifetime.DISCOUNT_RATE)
        )
        seen, fits = chosen_perception(c.param("perception"), plans, present_years)
        cost = lifetime.lifetime_cost(lifetime.risk_of(plan, bundled.quay_curves()), present_years, seen)
        return [
            planning.cost_card(plan, cost, seen != lifetime.Perception(), c.t),
            planning.fits_card(fits, c.t) if fits else None,
        ]

    warning = None if own else notice("warn", c.t("loss.plans_illustrative"))
    return [
        warning,
        frame.two_columns(planning.controls(plans, index, c.params, c.t), *_or_why_not(c, answer)),
    ]


def _losses(c: Context, _: berths.EventBerths) -> list[Child]:
    stage = min(c.whole_param("stage") or 0, STAGES - 1)
    wants_example = bool(c.param("example"))
    # A port outside the scope may take its cargo, so its doubts are wanted too.
    doubts = berths.port_doubts(c.view, berths.event_berths(c.view, wants_example))
    return losses.losses_tab(c.view, event_losses(c.view, wants_example), doubts, c.scope, stage, c.t)


_WITHOUT_BERTHS = {"planning": _planning, "curves": _curves, "section": _section}
_WITH_BERTHS: dict[str, Callable[[Context, berths.EventBerths], list[Child]]] = {
    "states": lambda c, found: states.states_tab(found, c.view, c.t),
    "register": lambda c, found: states.register_tab(found, c.view, c.t),
    "berthing": _berthing,
    "losses": _losses,
}
