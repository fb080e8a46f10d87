"""What an event costs, and where its containers go."""

import math
from collections.abc import Mapping, Sequence

import dash_leaflet as dl
from dash import html
from dash.development.base_component import Component

from components.widgets import port_map
from components.widgets.colours import ACCENT
from components.widgets.elements import Child, button, card, more, note, notice, port_link, table, tag
from components.widgets.forms import param_select
from portquake.berths.loss import STAGES, Losses, PortLoss
from portquake.berths.states import STAGE_DAYS
from portquake.exports.berth_tables import loss_cells, loss_titles
from portquake.exports.figures import NOTHING, decimal
from portquake.exports.viewport import bounds_of
from portquake.i18n import Translator
from portquake.ports.register import Port
from portquake.ports.scope import Scope
from portquake.service.berths.states import ESTIMATED_PGA
from portquake.service.view import EventView

_LISTED, _DRAWN = 100, 12
_LEAST_TEU_DAY = 0.05

# Catalogue keys, by port code.
Doubts = Mapping[str, Sequence[str]]


def _stage_name(stage: int, t: Translator) -> str:
    return t("loss.stage", first=stage * STAGE_DAYS + int(stage > 0), last=(stage + 1) * STAGE_DAYS)


def losses_tab(
    view: EventView, losses: Losses, doubts: Doubts, scope: Scope, stage: int, t: Translator
) -> list[Child]:
    """Cargo goes to any port in the country, so the scope narrows only what is listed."""
    register = view.assessment.register

    def cells(loss: PortLoss) -> list[Child]:
        against = [t(key) for key in doubts.get(loss.port, ()) if key != ESTIMATED_PGA]
        is_estimate = ESTIMATED_PGA in doubts.get(loss.port, ())
        name = [
            port_link(register.port(loss.port), t),
            tag(t("loss.unassessed", count=loss.unassessed), "warn") if loss.unassessed else None,
            tag(t("berths.from_estimate"), "basis estimated") if is_estimate else None,
            html.Small(" ".join(against), className="missed") if against else None,
        ]
        *money, unplaced = (f"≈{c}" if is_estimate and c != NOTHING else c for c in loss_cells(loss))
        working = (f"≈{min(share, 0.99):.0%}" if is_estimate else f"{share:.0%}" for share in loss.working)
        return [
            name,
            *money,
            html.B(unplaced, className="missed") if loss.unplaced_teu >= 0.5 else unplaced,
            *working,
        ]

    titles = [*loss_titles(t), *(t("loss.working", stage=_stage_name(s, t)) for s in range(STAGES))]
    costed = {loss.port for loss in losses.ports}
    affected = (r.port for r in view.assessment.ports if r.affected and scope.includes(r.port))
    missing = [port.title(t) for port in affected if port.code not in costed]
    shown = [loss for loss in losses.ports if scope.includes(register.port(loss.port))]
    has_estimates = any(ESTIMATED_PGA in doubts.get(loss.port, ()) for loss in shown)
    imports = [button(t(f"data.title_{kind}"), "open_add", kind=kind) for kind in ("flows", "distances")]
    return [
        card(
            t("berths.tab_losses"),
            notice("warn", t("loss.indicative")) if losses.is_indicative else None,
            notice("warn", t("berths.estimates_note")) if has_estimates else None,
            table(titles, map(cells, shown), range(1, len(titles))),
            note(t("loss.units")),
            note(
                t(
                    "loss.not_costed",
                    count=len(missing),
                    ports=t("triage.comma").join(missing[:30]) + ("…" if len(missing) > 30 else ""),
                )
            )
            if missing
            else None,
            lead=t("loss.lead"),
            actions=imports,
            look="losses",
        ),
        _diversions(view, losses, doubts, scope, stage, t),
    ]


def _diversions(
    view: EventView, losses: Losses, doubts: Doubts, scope: Scope, stage: int, t: Translator
) -> Component:
    port = view.assessment.register.port

    def marked(end: Port) -> list[Child]:
        """What a port sheds, and what it can take, both come from its berths' states."""
        keys = set(doubts.get(end.code, ()))
        return [
            end.title(t),
            tag(t("berths.from_estimate"), "basis estimated") if ESTIMATED_PGA in keys else None,
            tag(t("loss.against_psi"), "warn")
            if keys & {"berths.psi_disagrees", "berths.psi_is_lower"}
            else None,
        ]

    moved = sorted(
        (
            (float(teu[stage]), port(a), port(b))
            for (a, b), teu in losses.moved.items()
            if teu[stage] >= _LEAST_TEU_DAY and (scope.includes(port(a)) or scope.includes(port(b)))
        ),
        key=lambda m: -m[0],
    )
    picker = param_select(
        "stage", t("loss.diversions"), {str(s): _stage_name(s, t) for s in range(STAGES)}, str(stage)
    )
    if not moved:
        return card(t("loss.diversions"), note(t("loss.no_diversions")), actions=[picker])
    shown, drawn = moved[:_LISTED], moved[:_DRAWN]
    lines = [
        dl.Polyline(
            positions=[[p.position.lat, p.position.lon] for p in ends],
            color=ACCENT,
            opacity=0.75,
            weight=1 + 7 * math.sqrt(teu / moved[0][0]),
            interactive=False,
        )
        for teu, *ends in drawn
    ]
    ends = {end.code: end.position for _, *pair in drawn for end in pair}
    markers = {
        "data": port_map.some_ports(view.assessment, {home.code for _, home, _ in drawn}, ends, t),
        "hideout": port_map.hideout(view, "") | {"bounds": bounds_of(list(ends.values()))},
    }
    chart = port_map.base_map(
        "diversion-markers",
        dl.Pane(lines, name="lines", style={"zIndex": 440}),
        markers=markers,
        scrollWheelZoom=False,
    )
    listing = table(
        [t("field.from"), t("field.to"), t("field.teu_day")],
        ((marked(a), marked(b), decimal(teu)) for teu, a, b in shown),
        [2],
    )
    body = html.Div(
        [
            html.Div(chart, className="map-pane"),
            html.Div([listing, more(len(moved) - _LISTED, t)], tabIndex=0),
        ],
        className="diversions",
    )
    return card(t("loss.diversions"), body, lead=t("loss.diversions_lead", count=_DRAWN), actions=[picker])
