"""What heads Triage and the wall: the ports counted by what to do, and what the counts leave out."""

from collections import Counter
from collections.abc import Sequence

from dash import html
from dash.development.base_component import Component

from components.widgets.chance import fill_style
from components.widgets.colours import TYPICAL_CHANCE
from components.widgets.elements import Child, go_button, notice
from components.widgets.scope import outside_notice
from components.widgets.tsunami import state_style
from portquake.i18n import Translator
from portquake.jma.tsunami_states import worst
from portquake.ports.scope import Scope
from portquake.service.view import EventView
from portquake.triage.reassurance import Action
from portquake.triage.result import PortResult

_TILES: dict[str, tuple[Action, ...]] = {
    "damaged": ("respond", "damaged"),
    "severe": ("severe",),
    "substantial": ("substantial",),
    "reinspect": ("reinspect",),
    "doubt": ("slight_in_doubt", "none_in_doubt"),
    "slight": ("slight",),
    "no_data": ("no_data",),
    "none": ("none",),
    "clear": ("clear",),
}
_FILLS = {name: fill_style(chance) for name, chance in TYPICAL_CHANCE.items()}


def heading(view: EventView, scope: Scope, t: Translator) -> list[Child]:
    ports = view.assessment.ports
    own = [result for result in ports if scope.includes(result.port)]
    tiles = [_held_tile(own, t), *(_action_tiles(own, t) if view.parts else [])]
    return [
        html.Div(tiles, className="counts") if any(tile is not None for tile in tiles) else None,
        outside_notice(ports, scope, t),
        data_notice(view, t),
    ]


def _action_tiles(results: Sequence[PortResult], t: Translator) -> list[Component]:
    """No tile reads 0: beside a damaged or an unknown port, that would be taken for good news."""
    found = Counter(result.action for result in results)
    counts = {name: sum(found[action] for action in actions) for name, actions in _TILES.items()}
    return [
        _tile(name, count, t(f"triage.short_{name}"), _FILLS.get(name, {}))
        for name, count in counts.items()
        if count
    ]


def _held_tile(results: Sequence[PortResult], t: Translator) -> Component | None:
    held = [result.tsunami for result in results if result.tsunami.holds_quays]
    return _tile("held", len(held), t("triage.short_held"), state_style(worst(held).state)) if held else None


def _tile(name: str, count: int, label: str, style: dict[str, str]) -> Component:
    return html.Div([html.Strong(count), html.B(label)], className=f"count {name}", style=style)


def is_refuted(earthquake: EventView) -> bool:
    return any(field.refuted for field in earthquake.shaken.assessment.fields)


def data_notice(view: EventView, t: Translator) -> Component | None:
    """Say what was handed in but is not in the ranking."""
    found = {
        "refuted": sum(map(is_refuted, view.parts)),
        "unmatched": len(view.assessment.unmatched),
        "strays": len(view.assessment.stray_stations),
        "rejected": len(view.shaken.left_out),
        "unplaced": len({(s.code, s.name) for part in view.parts for s in part.assessment.felt.unplaced}),
    }
    problems = [t(f"triage.left_{name}", count=count) for name, count in found.items() if count]
    if not problems:
        return None
    words = html.Span([html.B(t("triage.left_out")), " ", t("triage.comma").join(problems)])
    return notice("warn", words, go_button(t("triage.review"), page="data"))
