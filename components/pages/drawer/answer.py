"""The top of the drawer: whether anybody may go, what to do, and what speaks against the figure."""

from dash import html
from dash.development.base_component import Component

from components.pages.drawer.evidence import grounds_of
from components.widgets.chance import chance_bar, psi_range
from components.widgets.elements import Child, classes, go_button, note, notice, rejection_list, stat
from components.widgets.tsunami import tsunami_line
from portquake.exports.figures import percent, psi_text
from portquake.exports.words import action_text, band_words, class_text, flag_text, psi_figure, shock_text
from portquake.fragility.posterior import Chance
from portquake.i18n import Translator
from portquake.jma.tsunami_states import AreaState
from portquake.records import UNDERSTATING
from portquake.service.view import EventView
from portquake.triage.judgement import CALLS_FOR_INSPECTION
from portquake.triage.left_out import ports_of_rejection, ports_of_station
from portquake.triage.reassurance import Doubt
from portquake.triage.result import PortResult


def answer(view: EventView, result: PortResult, t: Translator) -> list[Child]:
    told = result.told
    return [
        _stay_off(result.tsunami, t),
        _source_of_advice(view, result, t),
        html.P(sentence(told, t), className="sentence"),
        _really_found(view, result, t),
        notice("info", html.B(t("compare.pinned", reason=result.pin.reason))) if result.pin else None,
        notice("alarm", html.B(t("drawer.shaken_again"))) if result.is_shaken_again else None,
        _figures(result, told.chance, t) if told.chance else None,
    ]


def sentence(result: PortResult, t: Translator) -> str:
    """Return the port's answer in plain words."""
    name = result.port.title(t)
    if result.finding:
        return t(f"drawer.sentence_{result.finding}", port=name)
    if result.action == "reinspect":
        return t("drawer.sentence_reinspect", port=name)
    if result.shaking is None or result.chance is None or result.curve_chance is None:
        return t("drawer.sentence_no_data", port=name)
    if result.inspection and result.inspection.surveyed_m and not result.in_doubt:
        return t(
            "drawer.sentence_surveyed",
            port=name,
            length=result.inspection.surveyed_m,
            before=_in_words(result.curve_chance, t),
            after=_in_words(result.chance, t),
        )
    origin = "measured" if result.basis == "measured" else f"from_{grounds_of(result.shaking)}"
    figure = t(f"drawer.sentence_{origin}", port=name, psi=psi_figure(result).removeprefix("≈"))
    if result.in_doubt:
        return t("drawer.sentence_in_doubt", figure=figure)
    expect = t(f"drawer.expect_{result.psi_class}")
    return t("drawer.sentence_expected", figure=figure, expect=expect, chance=_in_words(result.chance, t))


def _in_words(chance: Chance, t: Translator) -> str:
    figure = percent(chance.value)
    if figure.startswith("<"):
        return t("drawer.chance_under", figure=figure[1:])
    return t("drawer.chance_over", figure=figure[1:]) if figure.startswith(">") else figure


def _stay_off(area: AreaState, t: Translator) -> Component | None:
    if not area.holds_quays:
        return None
    remarks = [note(text) for text in (area.note_text(t), t("drawer.shaking_only")) if text]
    return html.Div([tsunami_line(area, t), *remarks], className="stay-off", role="status")


def _source_of_advice(view: EventView, result: PortResult, t: Translator) -> Component | None:
    cause = result.told.cause
    if result.overruled_by:
        words = (
            t("drawer.overruled", shock=shock_text(cause.origin, t)) if cause else t("drawer.overruled_all")
        )
        return notice("warn", words, go_button(t("situation.show_all"), event=view.event.situation))
    if cause and len(view.parts) > 1 and result.is_shaken and not result.finding:
        return note(t("drawer.governed_by", shock=shock_text(cause.origin, t)))
    return None


def _really_found(view: EventView, result: PortResult, t: Translator) -> Component | None:
    if view.event.kind != "example":
        return None
    damaged = view.found_damaged.get(result.port.code)
    key = "unknown" if damaged is None else "damaged" if damaged else "undamaged"
    return notice("info", html.B(t("drawer.really_found")), t(f"drawer.found_{key}"))


def _figures(result: PortResult, chance: Chance, t: Translator) -> Component:
    told, band = result.told, f"{t('field.band')} {band_words(chance, t)}"
    if told.in_doubt and not told.finding:
        # In large type, a small probability would outshout the doubt beside it.
        value, detail = t("drawer.uncertain"), [t("drawer.if_right", chance=percent(chance.value)), html.Br()]
    else:
        value, detail = percent(chance.value), [chance_bar(chance, t)]
    label = t("drawer.action_after_tsunami" if result.tsunami.holds_quays else "field.action")
    figures = [
        stat(label, action_text(result, t), _expectation(told, t)),
        stat(t("field.probability"), value, t("drawer.by_inspection") if told.finding else [*detail, band]),
        stat(t("field.psi"), psi_figure(told), psi_range(told, t) or ["cm/s", html.Sup("1/2")]),
    ]
    return html.Div(
        figures, className=classes("stats port-stats", in_doubt=told.in_doubt and not told.finding)
    )


def _expectation(told: PortResult, t: Translator) -> str | None:
    is_milder = told.action == "reinspect" and told.psi_class not in CALLS_FOR_INSPECTION
    return None if told.finding or is_milder else class_text(told, t)


def warnings(view: EventView, told: PortResult, t: Translator) -> list[Child]:
    """Once the field has settled the answer, what limits the figure is listed with the figure's evidence."""
    if told.finding or not told.flags:
        return []
    is_serious = bool(told.doubts) or any(flag in UNDERSTATING for flag in told.flags)
    items = [html.Li(flag_text(flag, t)) for flag in told.flags]
    return [
        notice("warn" if is_serious else "info", html.Ul(items)),
        _unused(view, told, t) if any(isinstance(flag, Doubt) for flag in told.flags) else None,
    ]


def _unused(view: EventView, told: PortResult, t: Translator) -> Component | None:
    """Show the rows, of any earthquake, that put the port in doubt, for the officer to see."""
    register, parts = view.assessment.register, (view, *view.earthquakes)
    left_out = dict.fromkeys(rejection for part in parts for rejection, _ in part.shaken.left_out)
    rows = [rejection for rejection in left_out if told.port in ports_of_rejection(rejection, register)]
    names = dict.fromkeys(
        t("drawer.unmatched", station=station.name, psi=psi_text(station.psi))
        for part in parts
        for station in part.assessment.unmatched
        if told.port in ports_of_station(station, register)
    )
    if not rows and not names:
        return None
    return notice(
        "warn",
        rejection_list(rows, t) if rows else None,
        t("triage.comma").join(names),
        go_button(t("triage.review"), page="data"),
    )
