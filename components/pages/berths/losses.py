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
from portquake.exports.figures import decimal
from portquake.exports.viewport import bounds_of
from portquake.i18n import Translator
from portquake.service.view import EventView

_LISTED, _DRAWN = 100, 12
_LEAST_TEU_DAY = 0.05


def _stage_name(stage: int, t: Translator) -> str:
    return t("loss.stage", first=stage * STAGE_DAYS + int(stage > 0), last=(stage + 1) * STAGE_DAYS)


def losses_tab(
    view: EventView, losses: Losses, doubts: Mapping[str, Sequence[str]], stage: int, t: Translator
) -> list[Child]:
    register = view.assessment.register

    def cells(loss: PortLoss) -> list[Child]:
        name = [
            port_link(register.port(loss.port), t),
            tag(t("loss.unassessed", count=loss.unassessed), "warn") if loss.unassessed else None,
            html.Small(" ".join(map(t, doubts.get(loss.port, ()))), className="missed"),
        ]
        *money, unplaced = loss_cells(loss)
        return [
            name,
            *money,
            html.B(unplaced, className="missed") if loss.unplaced_teu >= 0.5 else unplaced,
            *(f"{share:.0%}" for share in loss.working),
        ]

    titles = [*loss_titles(t), *(t("loss.working", stage=_stage_name(s, t)) for s in range(STAGES))]
    costed = {loss.port for loss in losses.ports}
    missing = [r.port.title(t) for r in view.assessment.ports if r.affected and r.port.code not in costed]
    imports = [button(t(f"data.title_{kind}"), "open_add", kind=kind) for kind in ("flows", "distances")]
    return [
        card(
            t("berths.tab_losses"),
            notice("warn", t("loss.indicative")) if losses.is_indicative else None,
            table(titles, map(cells, losses.ports), range(1, len(titles))),
            note(t("loss.units")),
            note(
                t(
                    "loss.not_costed",
                    count=len(missing),
                    ports=t("briefing.comma").join(missing[:30]) + ("…" if len(missing) > 30 else ""),
                )
            )
            if missing
            else None,
            lead=t("loss.lead"),
            actions=imports,
            look="losses",
        ),
        _diversions(view, losses, stage, t),
    ]


def _diversions(view: EventView, losses: Losses, stage: int, t: Translator) -> Component:
    port = view.assessment.register.port
    moved = sorted(
        (
            (float(teu[stage]), port(a), port(b))
            for (a, b), teu in losses.moved.items()
            if teu[stage] >= _LEAST_TEU_DAY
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
        ((a.title(t), b.title(t), decimal(teu)) for teu, a, b in shown),
        [2],
    )
    body = html.Div(
        [html.Div(chart, className="map-pane"), html.Div([listing, more(len(moved) - _LISTED, t)])],
        className="diversions",
    )
    return card(t("loss.diversions"), body, lead=t("loss.diversions_lead", count=_DRAWN), actions=[picker])
