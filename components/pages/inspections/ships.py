"""Where a ship can go now, with what is reported, what is estimated and what is unknown kept apart."""

from collections.abc import Mapping, Sequence

from dash import html
from dash.development.base_component import Component

from components.widgets.berth_use import use_tag
from components.widgets.elements import (
    Child,
    card,
    data,
    headings,
    more,
    note,
    notice,
    port_link,
    row,
    table,
    tag,
)
from components.widgets.forms import form, text_input
from components.widgets.tsunami import tsunami_line
from portquake.exports.berth_words import berth_history, berth_name, example_name
from portquake.exports.figures import percent
from portquake.i18n import Translator
from portquake.ports.scope import Scope
from portquake.service.berths.ships import CLEARANCE, GROUPS, Candidate, Group, Ship, berths_for
from portquake.service.berths.states import event_berths
from portquake.service.view import EventView

_LISTED = 40


def ship_form(typed: Mapping[str, str], t: Translator) -> Component:
    fields = [
        text_input(name, t(f"inspections.ship_{name}"), typed.get(name), inputMode="decimal")
        for name in ("length_m", "draught_m")
    ]
    find = html.Button(t("inspections.find"), type="button", className="button primary", **data(apply=""))
    return form(row(*fields, find), look="ship")


def ship_answer(view: EventView, ship: Ship, scope: Scope, t: Translator) -> list[Child]:
    groups = berths_for(view, ship, scope)
    known = {candidate.result.port.code for found in groups.values() for candidate in found}
    unlisted = sum(scope.includes(r.port) and r.port.code not in known for r in view.assessment.ports)
    rule = t("inspections.ship_rule", length=ship.length_m, depth=ship.depth_needed_m, share=CLEARANCE)
    counts = {"inspections.ships_too_small": len(groups["too_small"]), "inspections.ships_unlisted": unlisted}
    left_out = [note(t(key, count=count)) for key, count in counts.items() if count]
    is_example = event_berths(view).is_illustrative
    shown = [g for g in GROUPS if g == "fit" or (groups[g] and g != "too_small")]
    return [
        notice("warn", t("berths.illustrative_text")) if is_example else None,
        *(_group(g, groups[g], is_example, t) for g in shown),
        card(t("inspections.ships_basis"), note(rule), *left_out),
    ]


def _group(group: Group, candidates: Sequence[Candidate], is_example: bool, t: Translator) -> Component:
    titles = [*headings(t, "port", "berth"), t("inspections.berth_size"), t("inspections.what_is_known")]
    rows = [_cells(candidate, is_example, t) for candidate in candidates[:_LISTED]]
    return card(
        t("inspections.counted", title=t(f"inspections.group_{group}"), count=len(candidates)),
        table(titles, rows) if rows else html.P(t("inspections.none_fit")),
        more(len(candidates) - _LISTED, t),
        look=f"ship-group {group}",
    )


def _cells(candidate: Candidate, is_example: bool, t: Translator) -> list[Child]:
    result, use = candidate.result, candidate.use
    berth = candidate.state.berth if candidate.state else None
    known: list[Child] = [tsunami_line(result.tsunami, t)]
    if result.tsunami.state == "unknown" and candidate.group in ("fit", "check"):
        known.append(tag(t("inspections.tsunami_unknown"), "warn"))
    if use:
        words = html.Small(berth_history(use, t))
        later = t("triage.once_lifted", action="") if candidate.group == "held" else None
        known += [
            html.Span([later, use_tag(use.standing, t), words], className="usability"),
            use.filed.report.note,
        ]
    # A figure beside a caution is what would be repeated on the telephone, without the caution.
    elif (chance := candidate.undamaged_chance) is not None and not candidate.cautions:
        known.append(t("inspections.undamaged_chance", chance=percent(chance)))
    elif not candidate.cautions:
        known.append(t("inspections.nothing_known"))
    known += [html.Small(t(key), className="caution") for key in candidate.cautions]
    name = berth.name if berth else berth_name(use, t) if use else ""
    return [
        port_link(result.port, t),
        example_name(name, t) if berth and is_example else name,
        t("inspections.size", length=berth.length_m, depth=berth.depth_m)
        if berth
        else t("inspections.no_size"),
        html.Div([html.Div(part) for part in known if part not in (None, "")], className="known"),
    ]
