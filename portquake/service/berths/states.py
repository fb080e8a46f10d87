"""The berth register, and an event's berths: their states, measurements and fitted curves."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from portquake import bundled, limits
from portquake.berths.berthing import MOST_CAISSONS
from portquake.berths.ordered import Observations, fit_states
from portquake.berths.register import Berth
from portquake.berths.states import STATES, BerthState, berth_state
from portquake.errors import InputError, NotFoundError
from portquake.journal.berths import (
    BerthsSaved,
    CaissonsMeasured,
    CurvesChosen,
    CurvesSaved,
    RegisterVouched,
    curves_in_use,
    fold_berths,
    saved_curves,
)
from portquake.journal.entry import facts_of
from portquake.service.situation.views import home_of
from portquake.service.view import EventView
from portquake.service.workspace import Workspace
from portquake.store.database import Database
from portquake.triage.berth_use import berth_key
from portquake.triage.cautions import Caution
from portquake.triage.judgement import CALLS_FOR_INSPECTION, classify
from portquake.triage.reports import GRAVE_STATE, Filed
from portquake.triage.result import PortResult

# The doubt of every figure that comes from an estimated PGA.
ESTIMATED_PGA = "berths.pga_estimated"

_UNDERSTATING = (Caution.MAY_UNDERSTATE, Caution.CONTRADICTED)


@dataclass(frozen=True, eq=False)
class EventBerths:
    """Either the users' berths or the illustrative ones, never both."""

    states: tuple[BerthState, ...]
    is_illustrative: bool
    curves_name: str


def save_berths(database: Database, berths: Sequence[Berth], removed: Sequence[str] = ()) -> None:
    """Add berths, replacing any of the same port and name, and take out those with some keys."""
    with database.write() as journal:
        if (
            len(fold_berths(journal.entries(None, BerthsSaved)).keys() | {berth.key for berth in berths})
            > limits.BERTHS
        ):
            raise InputError("berths.too_many", limit=limits.BERTHS)
        journal.append(None, BerthsSaved(tuple(removed), tuple(berths)))


def event_berths(view: EventView, wants_example: bool = False) -> EventBerths:
    """The example stands in when asked for or, in a drill or a past example, while users have no berths."""
    # A cache would keep a default and a stated False apart, and so do the work twice.
    return _event_berths(view, wants_example)


@lru_cache(maxsize=4)
def _event_berths(view: EventView, wants_example: bool) -> EventBerths:
    own = fold_berths(view.entries)
    is_illustrative = wants_example or (not own and view.event.kind != "real")
    chosen = curves_in_use(view.entries)
    inspected = {
        (f.report.port, berth_key(f.report.berth)): f.report.state
        for f in view.reports
        if f.report.state is not None and _still_holds(f, view)
    }
    curves = chosen.fit.curves if chosen else bundled.quay_curves()
    states = []
    for berth in bundled.example_berths() if is_illustrative else own.values():
        if result := view.assessment.by_code.get(berth.port):
            seen = inspected.get(
                (berth.port, berth_key(berth.name)), 0 if result.finding == "clear" else None
            )
            pga_gal, ln_sd = _strongest_pga(view, result)
            states.append(berth_state(berth, pga_gal, curves, seen, ln_sd))
    states.sort(key=lambda state: view.assessment.by_code[state.berth.port].rank or limits.PORTS + 1)
    return EventBerths(tuple(states), is_illustrative, chosen.name if chosen else "")


def _strongest_pga(view: EventView, result: PortResult) -> tuple[float | None, float]:
    """Return a port's PGA and its logarithm's spread. The shock of the highest PSI may not have the most."""
    results = [result]
    # Which shocks came after a full inspection is known only for the one that the port carries.
    if view.is_situation and not (result.inspection and result.inspection.last_full_at):
        results += filter(None, (part.shaken.assessment.by_code.get(result.port.code) for part in view.parts))
    found = []
    for shaking in filter(None, (each.shaking for each in results)):
        if shaking.pga_gal is not None:
            found.append((shaking.pga_gal, 0.0))
        elif shaking.pga_estimate:
            found.append((shaking.pga_estimate.median_gal, shaking.pga_estimate.ln_sd))
    return max(found) if found else (None, 0.0)


def _still_holds(filed: Filed, view: EventView) -> bool:
    """After another shock, a berth's light damage is no longer all that it may have."""
    result = view.assessment.by_code.get(filed.report.port)
    return result is None or filed.first_id > result.shaken_at or (filed.report.state or 0) >= GRAVE_STATE


def vouch_for_register(database: Database, code: str, *, is_complete: bool) -> None:
    database.record(None, RegisterVouched(code, is_complete))


def doubts(view: EventView, berth: Berth) -> list[str]:
    """Return the catalogue keys of what is known of a berth, or its port, that an estimate leaves out."""
    result, key = view.assessment.by_code[berth.port], (berth.port, berth_key(berth.name))
    own = [f.report for f in view.reports if (f.report.port, berth_key(f.report.berth)) == key]
    uses = [report.usable for report in own if report.usable is not None]
    is_understated = any(flag in _UNDERSTATING for flag in result.flags)
    found = {
        "berths.reported_unusable": uses[-1:] == [False],
        "berths.port_damaged": result.finding == "damaged",
        "berths.may_understate": is_understated,
        "berths.other_earthquake": result.overruled_by is not None,
        "berths.port_in_doubt": result.in_doubt and not is_understated and not result.finding,
    }
    return [name for name, applies in found.items() if applies]


def state_doubts(view: EventView, state: BerthState) -> list[str]:
    """Return an estimate's ``doubts``, and more if its PGA is itself estimated or disagrees with the PSI."""
    if state.basis != "estimated" or state.probabilities is None:
        return []
    found = doubts(view, state.berth) + psi_doubts(state, view.assessment.by_code[state.berth.port].told.psi)
    return [*found, ESTIMATED_PGA] if state.rests_on_estimate else found


def psi_doubts(state: BerthState, psi: float | None) -> list[str]:
    """Return the key of a warning, if an estimate from PGA says the opposite of the port's PSI."""
    if state.basis != "estimated" or state.probabilities is None or psi is None:
        return []
    is_sound = state.probabilities[0] > 0.5
    if is_sound and classify(psi) in CALLS_FOR_INSPECTION:
        return ["berths.psi_disagrees"]
    return ["berths.psi_is_lower"] if not is_sound and classify(psi) == "none" else []


def port_doubts(view: EventView, berths: EventBerths) -> dict[str, list[str]]:
    """Return, by port code, what speaks against the estimates that its losses are made of."""
    found: dict[str, list[str]] = {}
    for state in berths.states:
        known = found.setdefault(state.berth.port, [])
        known += [key for key in state_doubts(view, state) if key not in known]
    return found


def save_curves(database: Database, name: str, observations: Observations) -> str:
    """Keep a set under a name of its own, so that no event that uses another is changed."""
    fit_states(observations)
    with database.write() as journal:
        taken = saved_curves(journal.entries(None, CurvesSaved))
        free = next(n for n in (name, *(f"{name} ({i})" for i in range(2, len(taken) + 3))) if n not in taken)
        journal.append(None, CurvesSaved(free, observations))
    return free


def use_curves(database: Database, view: EventView, name: str) -> None:
    """Use a saved set for an event's gravity quays or, with no name, the bundled curves again."""
    if name:
        if name not in (saved := saved_curves(view.entries)):
            raise NotFoundError("model.unknown", id=name)
        # A set that lacks the worst states would give them no chance at all.
        if len(saved[name].fit.curves.medians) != STATES - 1:
            raise InputError("berths.not_five_states")
    database.record(home_of(view), CurvesChosen(name))


def inspected_observations(workspace: Workspace) -> Observations:
    """Return the PGA and the reported state of every gravity berth that was inspected in a real event."""
    views = (workspace.view(event.id) for event in workspace.events() if event.kind == "real")
    return tuple(
        (state.pga_gal, int(state.probabilities.argmax()), 1.0)
        for view in views
        for state in event_berths(view).states
        if state.basis == "inspected"
        and state.berth.structure == "gravity"
        and state.pga_gal
        and state.probabilities is not None
    )


def measured_caissons(view: EventView, key: str) -> list[float]:
    newest_first = reversed(facts_of(view.entries, CaissonsMeasured))
    return next((list(found.displacements_m) for found in newest_first if found.berth == key), [])


def save_caissons(database: Database, event_id: str, key: str, displacements_m: Sequence[float]) -> None:
    if (
        len(displacements_m) == 1
        or len(displacements_m) > MOST_CAISSONS
        or any(abs(d) > 30 for d in displacements_m)
    ):
        raise InputError("berths.bad_caissons", most=MOST_CAISSONS)
    database.record(event_id, CaissonsMeasured(key, tuple(displacements_m)))
