"""The previews of the tables about berths and costs."""

from functools import partial

from portquake.berths.ordered import fit_states
from portquake.exports.figures import NOTHING, decimal
from portquake.journal.berths import DistancesSaved, FlowsSaved, PlansSaved
from portquake.readers import berths, costs
from portquake.readers.source import Source
from portquake.readers.tables import read_table
from portquake.service.berths.quay import model_from_upload
from portquake.service.berths.sections import save_section
from portquake.service.berths.states import save_berths, save_curves
from portquake.service.data.previews import Destination, Import, Understood


def _berths(to: Destination, source: Source) -> Understood:
    register = to.register
    found, rejections = berths.read_berths(source, register.code_of)
    rows = [
        (
            register.port(b.port).title(to.t),
            b.name,
            to.t(f"berths.structure_{b.structure}"),
            decimal(b.length_m, 0),
            decimal(b.depth_m),
            decimal(b.kh, 2),
        )
        for b in found
    ]
    fields = ("port", "berth", "structure", "length_m", "depth_m", "kh")
    return Understood(fields, rows, rejections, lambda: save_berths(to.workspace.database, found))


def _states(to: Destination, source: Source) -> Understood:
    observations, rejections = berths.read_damage(source)
    fit_states(observations)
    rows = [(f"{x:g}", str(state), f"{count:g}") for x, state, count in observations]
    return Understood(
        ("pga_gal", "state", "count"),
        rows,
        rejections,
        lambda: save_curves(to.workspace.database, source.basename, observations),
        shown_by="set",
    )


def _section(to: Destination, source: Source) -> Understood:
    model = model_from_upload(source)
    rows = [
        (
            f"{level.psi:g}",
            str(len(level.soils)),
            ", ".join(model.inputs),
            str(level.modes.shape[1]),
            f"{level.errors.max():.1%}",
        )
        for level in model.levels
    ]
    return Understood(
        ("psi", "cases", "inputs", "modes", "worst_error"),
        rows,
        (),
        lambda: save_section(to.workspace, source.basename, model),
        shown_by="section",
    )


def _flows(to: Destination, source: Source) -> Understood:
    register = to.register
    found, rejections = costs.read_flows(source, register.code_of)
    rows = [
        (
            register.port(f.port).title(to.t),
            f"{f.teu_day:g}",
            to.t(f"loss.route_{f.route}"),
            to.t(f"loss.direction_{f.direction}"),
            f.zone or NOTHING,
            f.overseas or NOTHING,
        )
        for f in found
    ]
    return Understood(
        tuple(costs.FLOWS.columns),
        rows,
        rejections,
        lambda: to.workspace.database.record(None, FlowsSaved(tuple(found))),
    )


def _distances(to: Destination, source: Source) -> Understood:
    found, rejections = costs.read_legs(source, to.register.code_of)
    rows = [(a, b, decimal(km), decimal(nm)) for a, b, km, nm in found]
    return Understood(
        tuple(costs.DISTANCES.columns),
        rows,
        rejections,
        lambda: to.workspace.database.record(None, DistancesSaved(tuple(found))),
    )


def _plans(to: Destination, source: Source) -> Understood:
    found, rejections = costs.read_plans(source)
    rows = [
        (
            p.name,
            decimal(p.length_m, 0),
            decimal(p.hazard_a),
            decimal(p.costs_kyen_m[0], 0),
            decimal(p.actual_kh, 2),
        )
        for p in found
    ]
    fields = ("berth", "length_m", "hazard_a", "cost_000", "actual_kh")
    return Understood(
        fields, rows, rejections, lambda: to.workspace.database.record(None, PlansSaved(tuple(found)))
    )


BERTH_IMPORTS = {
    schema.name: Import(tuple(schema.columns), partial(read_table, schema=schema), understand, "admin")
    for schema, understand in (
        (berths.REGISTER, _berths),
        (berths.DAMAGE, _states),
        (costs.FLOWS, _flows),
        (costs.DISTANCES, _distances),
        (costs.PLANS, _plans),
    )
} | {"section": Import(("case", "psi", "fill_n", "foundation_n", "horizontal_m"), None, _section, "admin")}
