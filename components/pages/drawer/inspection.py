"""A port's inspection in its drawer: the verdict, the decision chart and the reports."""

import math

from dash import html
from dash.development.base_component import Component

from components.widgets import charts
from components.widgets.berth_use import photo_row, use_tag
from components.widgets.colours import ACCENT, ALARM, INK, MUTED
from components.widgets.elements import Child, button, note, notice, row, stat, when
from portquake.exports.berth_words import berth_history, berth_name
from portquake.i18n import Translator
from portquake.journal.inspections import Visit
from portquake.triage.inspection import Inspection, path_of
from portquake.triage.judgement import CALLS_FOR_INSPECTION
from portquake.triage.reports import Filed
from portquake.triage.result import PortResult
from portquake.triage.sequential import Evidence

_SHOWN_REPORTS = 50


def inspection_tools(result: PortResult, visit: Visit, t: Translator) -> Component:
    status = t("inspections.separator").join(
        filter(None, (t(f"inspections.status_{visit.status}"), visit.team))
    )
    code = result.port.code
    return row(
        button(t("inspections.report"), "open_report", "small", port=code),
        button(status, "open_visit", "small", port=code),
    )


def inspection_section(
    result: PortResult, inspection: Inspection, event_id: str, t: Translator
) -> list[Child]:
    has_lengths = any(filed.report.surveyed_m for filed in inspection.filed)
    return [
        *_berths(inspection, t),
        _verdict(result, inspection, t),
        *(_survey(inspection, t) if has_lengths else []),
        html.H3(t("inspections.reports")),
        *(_report(filed, event_id, t) for filed in inspection.filed[: -_SHOWN_REPORTS - 1 : -1]),
    ]


def _berths(inspection: Inspection, t: Translator) -> list[Child]:
    items = [
        html.Li([use_tag(b.standing, t), html.B(berth_name(b, t)), html.Small(berth_history(b, t))])
        for b in inspection.berths
    ]
    return [html.H3(t("inspections.berth_uses")), html.Ul(items, className="berth-uses")] if items else []


def _survey(inspection: Inspection, t: Translator) -> list[Child]:
    figures = [
        stat(
            t("field.surveyed_m"),
            f"{inspection.surveyed_m:,.0f}",
            t("inspections.of_total", total=inspection.total_m) if inspection.total_m else None,
        )
    ]
    figures.append(stat(t("field.found"), inspection.found))
    if total := inspection.total:
        figures.append(
            stat(
                t("inspections.expected_total"),
                f"{total.mean:.1f}",
                t("drawer.psi_range", low=total.low, high=total.high),
            )
        )
    parts: list[Child] = [html.Div(figures, className="stats")]
    if inspection.total_m:
        parts += [_decision_chart(inspection, inspection.total_m / 1000, t), note(t("inspections.chart_key"))]
    return parts


def _verdict(result: PortResult, inspection: Inspection, t: Translator) -> Component:
    verdict, first = inspection.verdict, inspection.first
    lines = [_reason(inspection, t)]
    if first:
        key = "inspections.contradicted" if inspection.is_contradicted else "inspections.first_verdict"
        lines.append(t(key, verdict=t(f"inspections.verdict_{first[0]}"), time=when(first[1])))
    if verdict == "stand_down" and result.psi_class in CALLS_FOR_INSPECTION and not inspection.is_complete:
        lines.append(t("inspections.still_inspect"))
    title = html.B(
        t("inspections.labelled", label=t("inspections.verdict"), text=t(f"inspections.verdict_{verdict}")),
        className="verdict",
    )
    is_alarming = verdict == "respond" or inspection.is_contradicted
    return notice("alarm" if is_alarming else "info", title, *map(html.P, lines))


def _reason(inspection: Inspection, t: Translator) -> str:
    if inspection.finding == "clear":
        return t("inspections.why_clear")
    if inspection.is_grave:
        return t("inspections.why_grave")
    if inspection.is_outdated and not inspection.current:
        return t("inspections.why_outdated")
    if inspection.verdict != "continue":
        is_alone = inspection.grounds.policy.verdict(inspection.survey) == inspection.verdict
        basis = (
            "alone"
            if is_alone
            else "with_prior"
            if inspection.verdict == inspection.verdict_now
            else "earlier"
        )
        return t(f"inspections.why_{inspection.verdict}") + t(f"inspections.basis_{basis}")
    if not inspection.surveyed_m:
        return t("inspections.why_no_lengths" if inspection.finding else "inspections.why_not_cleared")
    if inspection.is_complete:
        return t("inspections.why_between")
    more_m = inspection.clean_m_to_settle
    return (
        t("inspections.why_cannot_settle")
        if more_m is None
        else t("inspections.why_continue", more=10 * math.ceil(max(1, more_m) / 10))
    )


def _decision_chart(inspection: Inspection, total_km: float, t: Translator) -> Component:
    policy, path = inspection.grounds.policy, path_of(inspection.current, inspection.grounds)
    ends = [0, total_km]
    lower, upper = zip(*(policy.lines(Evidence(), km) for km in ends), strict=True)
    traces = [
        charts.band(ends, lower, upper, showlegend=False),
        charts.line(ends, upper, ALARM, 1.5, name=t("inspections.verdict_respond")),
        charts.line(ends, lower, ACCENT, 1.5, name=t("inspections.verdict_stand_down")),
    ]
    if prior := inspection.prior:
        lines = zip(*(policy.lines(prior, km) for km in ends), strict=True)
        traces += [
            charts.line(ends, line, MUTED, 1, "dot", name=t("inspections.with_prior"), showlegend=i == 0)
            for i, line in enumerate(lines)
        ]
    survey = charts.line(
        [e.km for e in path],
        [e.spots for e in path],
        INK,
        2.5,
        name=t("inspections.reports"),
        cliponaxis=False,
    )
    top = 1.15 * max(inspection.found, upper[1]) + 1
    axes = {
        "xaxis": charts.axis(t("field.surveyed_km"), range=ends),
        "yaxis": charts.axis(t("field.found"), range=[-0.04 * top, top]),
    }
    return charts.chart([*traces, survey | {"mode": "lines+markers"}], 240, showlegend=True, **axes)


def _report(filed: Filed, event_id: str, t: Translator) -> Component:
    photos = photo_row(((event_id, digest) for digest in filed.report.photos), t)
    tools = [
        note(f"{when(filed.seen_at)} {filed.author}"),
        button(t("inspections.correct"), "open_report", "link", replaces=filed.id),
        button(t("data.withdraw"), "open_withdraw_report", "link", report=filed.id),
    ]
    return html.Div([html.P(filed.report.text(t)), photos, row(*tools)], className="report")
