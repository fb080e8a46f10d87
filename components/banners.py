"""The lines under every screen's header: what is not real, what is not the whole, and the tsunami."""

from dash import html
from dash.development.base_component import Component

from components.widgets.elements import Child, button, data, go_button
from components.widgets.tsunami import state_style
from portquake.exports.figures import DRILL_MARK
from portquake.exports.tsunami_words import (
    area_name,
    held_by_state,
    is_unknown,
    issue_text,
    lifted_text,
    unknown_text,
)
from portquake.i18n import Translator
from portquake.jma.tsunami_states import AreaState, State, severity, state_name
from portquake.journal.data import Uploaded
from portquake.journal.entry import facts_of
from portquake.service.briefing.drills import waiting_batches
from portquake.service.inspections.visits import teams_at_held_ports
from portquake.service.view import EventView
from portquake.store.events import SITUATION
from portquake.triage.reassurance import Doubt

_NAMED_AREAS = 3
_NAMED_TEAMS = 6


def banners(view: EventView, real: EventView, t: Translator) -> list[Child]:
    """``real`` is the real situation as it is now, whose warnings show over a drill or the past too."""
    is_real_now = view.event.situation == SITUATION and not view.event.is_for_study
    is_real_now = is_real_now and view.event.revision >= real.event.revision
    return [
        html.Div(hidden=True, id="real", **data(at=real.event.revision, alerts=" ".join(_alerts(real)))),
        html.Div(hidden=True, id="bannered", **data(of=view.event.id if view.parts else "")),
        html.Div(id="problems", role="alert"),
        None if is_real_now else _real_warning(real, t),
        _kind(view, t),
        _alone(view, t),
        _closed_early(view, t),
        *(_tsunami(view, t) if view.event.situation and not view.event.is_for_study else ()),
    ]


def _alerts(real: EventView) -> list[str]:
    """Name what the chime is for. It sounds when a name appears that was not there before."""
    names = [
        part.event.id
        for part in real.parts
        if any(result.affected for result in part.assessment.ports) and not _is_old(part)
    ]
    for area in real.tsunami.held:
        names += [
            f"{area.area_code}-{level}" for level in range(severity("advisory"), severity(area.state) + 1)
        ]
    return [*names, "somewhere"] if _is_warned_somewhere(real) else names


def _is_warned_somewhere(view: EventView) -> bool:
    """JMA has a warning up, and we cannot tell for which coasts."""
    return view.tsunami.elsewhere.note == "missed"


def _is_old(part: EventView) -> bool:
    uploads = facts_of(part.entries, Uploaded)
    return bool(uploads) and all(upload.is_old for upload in uploads)


def _kind(view: EventView, t: Translator) -> Component | None:
    kind = view.event.kind
    if kind == "real":
        return None
    mark = DRILL_MARK if kind == "drill" else t("app.example")
    step = button(t("drill.next_step"), "release_batch", "link") if waiting_batches(view) else None
    return html.Div([html.B(mark), t(f"briefing.is_{kind}"), step], className=f"banner {kind}")


def _alone(view: EventView, t: Translator) -> Component | None:
    event = view.event
    others = [part for part in view.earthquakes if part.event.id != event.id]
    if view.is_situation or event.kind == "example" or (event.is_open and not others):
        return None
    state = "study" if event.is_for_study else "alone" if event.is_open else "closed"
    whole = go_button(t("situation.show_all"), event=event.situation, port=None)
    return html.Div([t(f"situation.is_{state}"), whole], id="alone", className="banner alone")


def _closed_early(view: EventView, t: Translator) -> Component | None:
    count = sum(Doubt.CLOSED_SHOCK in result.flags and not result.finding for result in view.assessment.ports)
    words: list[Child] = [
        t("situation.closed_with_ports", count=count),
        go_button(t("app.page_data"), page="data"),
    ]
    return html.Div(words, id="closed-early", className="banner alone") if count else None


def _real_warning(real: EventView, t: Translator) -> Component | None:
    go = go_button(t("tsunami.show_real"), event=SITUATION, port=None, at=None)
    for state in held_by_state(real.tsunami.held):
        words = html.B(t("tsunami.real_now", state=state_name(state, t)))
        return html.Div(
            [words, go], id="real-tsunami", className="banner hold", style=state_style(state), role="alert"
        )
    if _is_warned_somewhere(real):
        words = html.B(t("tsunami.real_somewhere"))
        return html.Div([words, go], id="real-tsunami", className="banner danger", role="alert")
    return None


def _tsunami(view: EventView, t: Translator) -> list[Child]:
    tsunami = view.tsunami
    held = held_by_state(tsunami.held)
    notes = dict.fromkeys(filter(None, (area.note_text(t) for area in (*tsunami.held, tsunami.elsewhere))))
    if is_unknown(tsunami) and view.parts and not tsunami.elsewhere.note:
        notes[unknown_text(tsunami, t)] = None
    if view.parts and (lifted := lifted_text(tsunami, t)):
        notes = {lifted: None, **notes}
    change = button(t("tsunami.details" if held else "tsunami.enter"), "open_tsunami", "link")
    parts: list[Child] = []
    if held:
        states = [
            _state(state, areas, _NAMED_AREAS if len(held) == 1 else 0, t) for state, areas in held.items()
        ]
        order = html.B(t("tsunami.keep_off"))
        parts.append(html.Div([order, *states, change], id="tsunami", className="banner holds", role="alert"))
        parts.append(_teams(view, t))
    if notes:
        look, role = ("danger", "alert") if _is_warned_somewhere(view) else ("unsure", "status")
        line = [" ".join(notes), None if held else change]
        parts.append(html.Div(line, id="tsunami-unknown", className=f"banner {look}", role=role))
    return parts


def _state(state: State, areas: list[AreaState], named: int, t: Translator) -> Component:
    """Several states have room only for a count each, since the banner must not crowd out the ports."""
    names = [area_name(area.area_code, t) for area in areas]
    listed = t("tsunami.comma").join(names[: named or 1])
    if len(names) > max(named, 1):
        others = t("tsunami.and_others", areas=listed, count=len(names) - named)
        listed = others if named else t("tsunami.area_count", count=len(names))
    newest = max(areas, key=lambda area: area.issued.timestamp() if area.issued else 0)
    label = html.B(state_name(state, t), className="quay-hold", style=state_style(state))
    return html.Span(
        [label, html.Span(listed), html.Small(issue_text(newest, t))], title=t("app.comma").join(names)
    )


def _teams(view: EventView, t: Translator) -> Component | None:
    names = [
        t("tsunami.team_at", team=visit.team or t("tsunami.a_team"), port=result.port.title(t))
        for result, visit in teams_at_held_ports(view)
    ]
    if not names:
        return None
    listed = t("tsunami.comma").join(names[:_NAMED_TEAMS])
    if len(names) > _NAMED_TEAMS:
        listed = t("tsunami.and_other_teams", teams=listed, count=len(names) - _NAMED_TEAMS)
    board = go_button(t("app.page_inspections"), page="inspections")
    words = html.B(t("tsunami.teams_there", teams=listed))
    return html.Div([words, board], id="teams-held", className="banner danger", role="alert")
