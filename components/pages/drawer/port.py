"""The Port drawer: why a port stands where it does."""

import math

from dash import dcc, html
from dash.development.base_component import Component

from components.pages.drawer.inspection import inspection_section, inspection_tools
from components.pages.drawer.waveforms import waveform_chart
from components.widgets.chance import basis_tag, chance_bar, psi_figure, psi_range
from components.widgets.curve import port_on_curve
from components.widgets.elements import (
    Child,
    data,
    go_button,
    headings,
    more,
    note,
    notice,
    rejection_list,
    row,
    stat,
    table,
)
from components.widgets.port_words import flag_tags, pin_button
from portquake import bundled
from portquake.exports.figures import NOTHING, band_text, decimal, percent, psi_text
from portquake.exports.words import action_text, class_text, flag_text, shock_text
from portquake.fragility.posterior import Chance
from portquake.i18n import Translator
from portquake.motion.record import Waveform
from portquake.ports.field.conditioned import REACH_KM
from portquake.ports.geodesy import distance_km
from portquake.ports.stations import Station
from portquake.records import UNDERSTATING
from portquake.service.view import EventView
from portquake.triage.judgement import classify, past_record
from portquake.triage.left_out import ports_of_rejection, ports_of_station
from portquake.triage.reassurance import Doubt
from portquake.triage.result import PortResult

_SIMILAR_CASES = 3
_EARTHQUAKES = 6
_LEAST_SHOWN_WEIGHT = 0.01
_NEARBY_BOREHOLE_KM = 15.0


def drawer(view: EventView, result: PortResult, t: Translator) -> Component:
    shaking, chance = result.shaking, result.curve_chance
    body: list[Child] = [html.P(sentence(result, t), className="sentence"), _found(view, result, t)]
    if result.pin:
        body.append(notice("info", html.B(t("compare.pinned", reason=result.pin.reason))))
    if result.is_shaken_again:
        body.append(notice("alarm", html.B(t("drawer.shaken_again"))))
    if result.chance:
        body.append(_figures(result, result.chance, t))
    body += [
        _warnings(result, t),
        _unused(view, result, t),
        inspection_tools(result, view.visits[result.port.code], t),
    ]
    if result.inspection:
        body += inspection_section(result, result.inspection, view.event.id, t)
    if shaking and chance:
        on_curve = port_on_curve(view.assessment.posterior, shaking, chance, t)
        body += section(
            t("drawer.on_curve_before" if result.inspection else "drawer.on_curve"),
            on_curve,
            note(t("drawer.curve_key")),
        )
    body += _earthquakes(view, result, t)
    body += _stations(
        next((p for p in view.parts if result.cause and p.event.id == result.cause.event_id), view), result, t
    )
    if with_waveforms := waveform_stations(result):
        body += section(t("drawer.waveforms"), _waveform_picker(with_waveforms), html.Div(id="waveform"))
    if shaking:
        body += _past_cases(view, shaking.psi, t)
    limits = [html.Li(t(f"model.limit_{name}")) for name in ("whole_port", "tsunami")]
    body += section(t("drawer.limits"), html.Ul(limits, className="note"))
    return html.Div(
        [_head(view, result, t), html.Div(body, className="drawer-body")], **data(drawer=result.port.code)
    )


def section(title: str, *children: Child) -> list[Child]:
    return [html.H3(title), *children]


def sentence(result: PortResult, t: Translator) -> str:
    """Return the port's answer in plain words."""
    name = result.port.title(t)
    if result.finding:
        return t(f"drawer.sentence_{result.finding}", port=name)
    if result.action == "reinspect":
        return t("drawer.sentence_reinspect", port=name)
    if result.overruled_by:
        return t("drawer.sentence_overruled", port=name, action=action_text(result, t))
    if result.inspection and result.inspection.surveyed_m and result.chance and result.curve_chance:
        before, after = percent(result.curve_chance.value), percent(result.chance.value)
        return t(
            "drawer.sentence_surveyed",
            port=name,
            length=result.inspection.surveyed_m,
            before=before,
            after=after,
        )
    if result.shaking is None or result.chance is None:
        return t("drawer.sentence_no_data", port=name, reach=REACH_KM)
    expect = "in_doubt" if result.in_doubt else result.psi_class
    return t(
        f"drawer.sentence_{result.basis}",
        port=name,
        psi=psi_figure(result).removeprefix("≈"),
        expect=t(f"drawer.expect_{expect}"),
        chance=percent(result.chance.value),
    )


def _head(view: EventView, result: PortResult, t: Translator) -> Component:
    port, ranked = result.port, view.assessment.ranked
    facts = [t.term(word) for word in (port.prefecture, port.port_class, port.bureau) if word]
    steps = []
    if result.rank:
        for arrow, rank, hint in (
            ("‹", result.rank - 1, t("drawer.previous")),
            ("›", result.rank + 1, t("drawer.next")),
        ):
            code = ranked[rank - 1].port.code if 1 <= rank <= len(ranked) else None
            steps.append(
                html.Button(
                    arrow, title=hint, disabled=not code, className="button icon", **data(go={"port": code})
                )
            )
    close = html.Button("×", title=t("app.js_close"), className="button icon", **data(go={"port": None}))
    title = html.H2(
        [
            html.Span(result.rank, className="rank") if result.rank else None,
            port.title(t),
            basis_tag(result, t),
        ]
    )
    return html.Header(
        [html.Div([title, note(" · ".join([*facts, port.code]))]), row(pin_button(result, t), *steps, close)]
    )


def _found(view: EventView, result: PortResult, t: Translator) -> Component | None:
    if view.event.kind != "example":
        return None
    damaged = view.found_damaged.get(result.port.code)
    key = "unknown" if damaged is None else "damaged" if damaged else "undamaged"
    return notice("info", html.B(t("drawer.really_found")), t(f"drawer.found_{key}"))


def _figures(result: PortResult, chance: Chance, t: Translator) -> Component:
    figures = [
        stat(
            t("field.action"),
            action_text(result, t),
            None if result.finding else class_text(result, t),
        ),
        stat(
            t("field.probability"),
            percent(chance.value),
            [chance_bar(chance, t), f"{t('field.band')} {band_text(chance.low, chance.high)}"],
        ),
        stat(t("field.psi"), psi_figure(result), psi_range(result, t) or "cm/s^0.5"),
    ]
    return html.Div(figures, className="stats port-stats")


def _warnings(result: PortResult, t: Translator) -> Component | None:
    if not result.flags:
        return None
    is_serious = bool(result.doubts) or any(flag in UNDERSTATING for flag in result.flags)
    return notice(
        "warn" if is_serious else "info", html.Ul([html.Li(flag_text(flag, t)) for flag in result.flags])
    )


def _unused(view: EventView, result: PortResult, t: Translator) -> Component | None:
    """Show the rows that put the port in doubt, so that the officer can see for herself."""
    if Doubt.UNUSED_READING not in result.told.flags:
        return None
    register = view.assessment.register
    rows = [r for r, _ in view.shaken.left_out if result.port in ports_of_rejection(r, register)]
    names = [
        f"{s.name} (PSI {psi_text(s.psi)})"
        for s in view.assessment.unmatched
        if result.port in ports_of_station(s, register)
    ]
    return notice(
        "warn",
        rejection_list(rows, t) if rows else None,
        ", ".join(names),
        go_button(t("triage.review"), page="data"),
    )


def _earthquakes(view: EventView, result: PortResult, t: Translator) -> list[Child]:
    def own_result(part: EventView) -> PortResult:
        return part.shaken.assessment.by_code.get(result.port.code) or PortResult(result.port)

    def cells(part: EventView) -> list[Child]:
        own = own_result(part)
        governs = result.told.cause is not None and result.told.cause.event_id == part.event.id
        name = go_button(shock_text(part.assessment.origin, t), event=part.event.id)
        return [name, psi_figure(own), t(f"triage.basis_{own.basis}"), t("drawer.used") if governs else ""]

    if len(view.earthquakes) < 2:
        return []
    parts = sorted(view.earthquakes, key=lambda part: -(own_result(part).psi or 0))
    listing = table(headings(t, "event", "psi", "basis", ""), map(cells, parts[:_EARTHQUAKES]), [1, 3])
    return section(
        t("drawer.earthquakes"),
        listing,
        more(len(parts) - _EARTHQUAKES, t),
        note(t("situation.largest_is_ours")),
    )


def _stations(view: EventView, result: PortResult, t: Translator) -> list[Child]:
    port, supports = result.port, result.shaking.supports if result.shaking else ()
    is_estimate = result.basis == "estimated"
    shown = [s for s in supports if not is_estimate or abs(s.weight) >= _LEAST_SHOWN_WEIGHT]
    uses = [
        (s.station, f"{s.weight:.0%}" if is_estimate else t("drawer.used") if s.weight else NOTHING)
        for s in shown
    ]
    uses += [
        (s, NOTHING)
        for s in view.assessment.stations
        if not s.usable
        and (s.port == port or (s.position and distance_km(s.position, port.position) <= _NEARBY_BOREHOLE_KM))
    ]
    if not uses:
        return []

    def cells(station: Station, use: str) -> list[Child]:
        reading = station.reading
        # A port's station with no position of its own is only taken to be at the port.
        position = reading.site.position or (station.position if station.port != port else None)
        away = decimal(distance_km(position, port.position)) if position else t("drawer.in_port")
        figures = [psi_text(reading.psi), decimal(reading.pga_gal, 0), decimal(reading.intensity)]
        return [[station.name, *flag_tags(station, t)], away, *figures, use]

    titles = headings(
        t, "station", "distance_km", "psi", "pga_gal", "intensity", "weight" if is_estimate else ""
    )
    listing = table(titles, (cells(*use) for use in uses), range(1, 6))
    if not is_estimate:
        return section(t("drawer.stations"), listing)
    return section(t("drawer.stations_behind"), listing, note(t("drawer.estimate_note", count=len(supports))))


def waveform_stations(result: PortResult) -> list[Station]:
    """Return the port's stations that have a waveform, the one that counts most first."""
    supports = sorted(result.shaking.supports if result.shaking else (), key=lambda support: -support.weight)
    return [s.station for s in supports if s.station.reading.has_waveform and s.weight >= 0][:8]


def _waveform_picker(stations: list[Station]) -> Component:
    choices = [{"label": station.name, "value": index} for index, station in enumerate(stations)]
    return dcc.RadioItems(choices, 0, id="waveform-station", inline=True)


def waveform_panel(waveform: Waveform | None, t: Translator) -> list[Child]:
    if waveform is None:
        return [notice("warn", t("drawer.waveform_gone"))]
    caption = t(
        "drawer.waveform_caption", component=waveform.component, files=", ".join(waveform.reading.files)
    )
    return [waveform_chart(waveform, t), note(caption)]


def _past_cases(view: EventView, psi: float, t: Translator) -> list[Child]:
    damaged, total = past_record(classify(psi), view.model.data)
    others = [case for case in bundled.past_cases() if case.event.id != view.event.id]
    similar = sorted(others, key=lambda case: abs(math.log(case.psi / max(psi, 0.01))))[:_SIMILAR_CASES]
    rows = [
        (
            t.pick(c.event.name_ja, c.event.name_en),
            c.port.title(t),
            psi_text(c.psi),
            t("drawer.damaged" if c.damaged else "drawer.undamaged"),
        )
        for c in similar
        if 0.5 <= psi / c.psi <= 2
    ]
    record = html.P(
        t("drawer.class_record", range=t(f"triage.range_{classify(psi)}"), damaged=damaged, total=total)
    )
    return section(
        t("drawer.similar"),
        record,
        table(headings(t, "event", "port", "psi", "outcome"), rows, [2]) if rows else None,
    )
