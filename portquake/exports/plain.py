"""A summary as plain text, for mail and for pasting, in the bulletin's order."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from portquake.exports.dates import with_long_times
from portquake.exports.figures import NOTHING, percent
from portquake.exports.reported import berth_rows
from portquake.exports.tsunami_words import area_name, details, issue_text, stay_off
from portquake.exports.words import advice_text, band_words, cause_text, footing_text
from portquake.i18n import Translator
from portquake.jma.tsunami_states import AreaState
from portquake.triage.result import PortResult

if TYPE_CHECKING:
    from portquake.exports.summary import Summary

_LISTED = 10


def plain_text(
    summary: "Summary", label: str = "", *, lead: Sequence[str] = (), has_ports: bool = True
) -> str:
    """``lead`` goes before all else. With no earthquake left open, a notice has no ports to tell of."""
    t, comment = summary.t, summary.letterhead.comment
    preview = t("briefing.preview_mark") if summary.is_preview else ""
    parts = [
        [preview, f"{with_long_times(summary.heading, t)} {label}".strip(), *letterhead_lines(summary)],
        [t(f"briefing.is_{summary.kind}") if summary.mark else "", *lead],
        [
            *summary.earthquake_lines(),
            *(
                _pair(state, [names], t)
                for state, names in (held_parts(lot, t) for lot in summary.held.values())
            ),
            *summary.tsunami_notes(),
        ],
        _titled(t("briefing.teams_held"), team_lines(summary)),
        *(_port_parts(summary) if has_ports else []),
        _titled(t("briefing.comment"), comment.splitlines()),
        _titled(
            summary.changes_title,
            _first(summary.change_lines(), t)
            if summary.earlier and (has_ports or summary.hold_changes)
            else [],
        ),
        _titled(
            t("briefing.areas"),
            [_pair(names, [a.label(t), details(a, t)], t) for names, a in areas_alike(summary)],
        ),
        [t("model.limit_whole_port"), t("model.limit_tsunami"), summary.provenance, summary.mark],
    ]
    return "\n\n".join("\n".join(filter(None, lines)) for lines in parts if any(lines)) + "\n"


def letterhead_lines(summary: "Summary") -> list[str]:
    t, head = summary.t, summary.letterhead
    given = {
        t("briefing.scope"): summary.scope.title(t) if summary.scope else "",
        t("briefing.office"): head.office,
        t("briefing.contact"): head.contact,
    }
    return [_pair(name, [text], t) for name, text in given.items() if text]


def held_parts(areas: Sequence[AreaState], t: Translator) -> tuple[str, str]:
    """Return the state of some areas that share one, with its newest time of issue, and their names."""
    newest = max(areas, key=lambda area: area.issued.timestamp() if area.issued else 0)
    names = t("tsunami.comma").join(area_name(area.area_code, t) for area in areas)
    return t("briefing.aside", text=newest.label(t), aside=issue_text(newest, t)), names


def areas_alike(summary: "Summary") -> list[tuple[str, AreaState]]:
    """Return the names of the held areas of which the same is said, each lot with one of them."""
    t, alike = summary.t, dict[tuple[str, str], list[AreaState]]()
    for area in (area for areas in summary.held.values() for area in areas):
        alike.setdefault((area.label(t), details(area, t)), []).append(area)
    return [
        (t("tsunami.comma").join(area_name(a.area_code, t) for a in lot), lot[0]) for lot in alike.values()
    ]


def team_lines(summary: "Summary") -> list[str]:
    t = summary.t
    return [
        _pair(r.port.title(t), [summary.team_text(r), r.tsunami.label(t), details(r.tsunami, t)], t)
        for r in summary.held_teams
    ]


def freed(summary: "Summary") -> list[PortResult]:
    """Return, in order, the unfinished ports whose hold has been lifted since the last word."""
    lifted = {change.area.area_code for change in summary.hold_changes if change.is_lifted}
    unfinished = {
        r.port.code for r in (*summary.waiting, *summary.damaged) if summary.visit(r).status != "done"
    }
    return [
        r
        for r in summary.ports
        if r.port.code in unfinished
        and r.tsunami.state in ("none", "forecast")
        and lifted.intersection(summary.areas_of(r))
    ]


def chance_text(result: PortResult, t: Translator) -> str:
    chance = result.told.chance
    if chance is None or result.finding:
        return ""
    value, band = percent(chance.value), band_words(chance, t)
    return value if band == value else t("briefing.aside", text=value, aside=band)


def _port_parts(summary: "Summary") -> list[list[str]]:
    t = summary.t
    damage = []
    for result in summary.damaged:
        damage.append(_port_line(result, summary))
        damage += [
            f"   {_pair(row.name, [row.use, row.report, row.time], t)}" for row in berth_rows(result, t)
        ]
    can_go = _titled(t("briefing.go_now"), [_port_line(result, summary) for result in freed(summary)])
    if not can_go and any(change.is_lifted for change in summary.hold_changes):
        can_go = [t("briefing.go_nobody")]
    return [
        can_go,
        [*summary.port_lines(), *summary.ground_lines()],
        _titled(t("briefing.damage"), damage),
        _titled(t("briefing.top_ports"), _first([_port_line(r, summary) for r in summary.priorities], t)),
    ]


def _port_line(result: PortResult, summary: "Summary") -> str:
    t, hold = summary.t, stay_off(result.tsunami, summary.t)
    words = (
        hold and t("briefing.aside", text=hold, aside=details(result.tsunami, t)),
        advice_text(result, t),
        chance_text(result, t),
        "" if result.finding else footing_text(result.told, t),
        cause_text(result, t, has_several=len(summary.quakes) > 1),
        t("compare.pinned", reason=result.pin.reason) if result.pin else "",
        "" if summary.visit(result).status == "waiting" else summary.team_text(result),
    )
    return f"{result.rank or NOTHING}. {_pair(result.port.title(t), words, t)}"


def _pair(name: str, words: Sequence[str], t: Translator) -> str:
    return t("briefing.pair", name=name, text=t("briefing.slash").join(filter(None, words)))


def _titled(title: str, lines: Sequence[str]) -> list[str]:
    return [f"■ {title}", *lines] if lines else []


def _first(lines: list[str], t: Translator) -> list[str]:
    return [*lines[:_LISTED], t("app.more", count=len(lines) - _LISTED)] if len(lines) > _LISTED else lines
