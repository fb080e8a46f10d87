"""An event's losses, and the tables of cargo, distances and plans behind costing."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

from portquake import bundled
from portquake.berths.freight import Flow
from portquake.berths.lifetime import PAPERS_PERCEPTION, Perception, Plan
from portquake.berths.loss import Cargo, Losses, PortLoss, estimate_losses
from portquake.berths.perception import PerceptionFit, fit_perceptions
from portquake.journal.berths import DistancesSaved, FlowsSaved, PlansSaved, complete_registers
from portquake.journal.compare import fold_weights
from portquake.journal.entry import latest
from portquake.ports.register import Port
from portquake.readers.costs import Leg, distances_of
from portquake.service.berths.states import EventBerths, event_berths, port_doubts
from portquake.service.view import EventView
from portquake.triage.priority import Weights


def cargo_of(
    ports: Sequence[Port], flows: Sequence[Flow], legs: list[Leg], closure: Mapping[str, float]
) -> Cargo:
    """With no flows of the user's, each port's bundled throughput stands in, half of it each way."""
    fallback = [
        Flow(code, teu / 365 / 2, "asia", direction)
        for code, teu in bundled.containers_teu().items()
        for direction in ("export", "import")
    ]
    return Cargo(ports, flows or fallback, distances_of(legs), closure, is_bundled=not flows)


def event_losses(view: EventView, wants_example: bool = False) -> Losses:
    return _losses_of(view, event_berths(view, wants_example))


@lru_cache(maxsize=4)
def _losses_of(view: EventView, berths: EventBerths) -> Losses:
    return estimate_losses(berths.states, _cargo_in(view))


def _cargo_in(view: EventView) -> Cargo:
    flows = latest(view.entries, FlowsSaved) or FlowsSaved(())
    legs = latest(view.entries, DistancesSaved) or DistancesSaved(())
    closure = {r.port.code: r.told.chance.value for r in view.assessment.ports if r.told.chance}
    return cargo_of(view.assessment.register.ports, flows.rows, list(legs.rows), closure)


def own_plans(view: EventView) -> tuple[Plan, ...]:
    saved = latest(view.entries, PlansSaved)
    return saved.rows if saved else ()


def weights_with_losses(view: EventView) -> Weights:
    losses, berths = event_losses(view), event_berths(view)
    caveats = {
        "berths.illustrative_text": berths.is_illustrative,
        "loss.indicative": losses.is_indicative,
    }
    draws = {loss.port: loss.total_draws for loss in losses.ports}
    listed, doubts = complete_registers(view.entries), port_doubts(view, berths)
    with_cargo = {flow.port for flow in _cargo_in(view).flows if flow.teu_day}

    def is_whole(loss: PortLoss) -> bool:
        lacks_freight = loss.freight_kyen is None and loss.port in with_cargo
        # The damage that was found may be to a facility that the register lacks.
        is_damaged = view.assessment.by_code[loss.port].finding == "damaged"
        is_listed = berths.is_illustrative or loss.port in listed
        return is_listed and not (loss.unassessed or doubts[loss.port] or lacks_freight or is_damaged)

    return replace(
        fold_weights(view.entries),
        losses_kyen=draws,
        loss_doubts=doubts,
        whole_losses=frozenset(loss.port for loss in losses.ports if is_whole(loss)),
        loss_caveats=tuple(key for key, applies in caveats.items() if applies),
    )


@lru_cache(maxsize=4)
def chosen_perception(
    choice: str, plans: tuple[Plan, ...], present_years: float
) -> tuple[Perception, list[PerceptionFit]]:
    """Return no perception, the paper's, or the best of those fitted to the plans, with all the fits."""
    if choice == "fitted":
        fits = fit_perceptions(plans, bundled.quay_curves(), present_years)
        return fits[0].perception, fits
    return PAPERS_PERCEPTION if choice == "paper" else Perception(), []
