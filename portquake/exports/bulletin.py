"""What a bulletin says, and in what order. The PDF and the Word file both set these blocks."""

from collections.abc import Iterator, Sequence

from portquake.exports.blocks import PHOTOS_IN_A_ROW, Block, Grid, Line, Map, NewPage, Photos
from portquake.exports.dates import long_time
from portquake.exports.figures import NOTHING
from portquake.exports.plain import areas_alike, chance_text, held_parts, letterhead_lines, team_lines
from portquake.exports.reported import berth_rows, photos_of
from portquake.exports.summary import Summary
from portquake.exports.tsunami_words import details, stay_off
from portquake.exports.words import (
    action_text,
    advice_text,
    cause_text,
    flag_text,
    footing_text,
    psi_figure,
)
from portquake.i18n import Translator
from portquake.jma.tsunami_states import severity
from portquake.triage.reassurance import gravity
from portquake.triage.result import PortResult

# Longer lists go on in the annex, so that no section buries the next.
_PORTS = 20
_CHANGES = 15
_PHOTOS_A_PORT = 6
_NAMES_A_LIMIT = 12


def page_mark(summary: Summary) -> str:
    """Return what stands across the top of every page, if anything."""
    preview = summary.t("briefing.preview_mark") if summary.is_preview else ""
    return "　".join(filter(None, (summary.mark, preview)))


def title_of(summary: Summary, label: str) -> str:
    return f"{summary.t('briefing.bulletin_title')}　{label}"


def bulletin_blocks(summary: Summary, label: str) -> list[Block]:
    t = summary.t
    blocks: list[Block] = [
        Line(t("briefing.as_of", time=long_time(summary.at, t)), "sender"),
        *(Line(text, "sender") for text in letterhead_lines(summary)),
        Line(title_of(summary, label), "title"),
        Line(summary.dated_title, "subtitle"),
    ]
    if summary.mark:
        blocks.append(Line(t(f"briefing.is_{summary.kind}")))
    sections = {
        t("briefing.earthquakes"): _earthquakes(summary),
        t("briefing.overview"): _overview(summary),
        t("briefing.damage"): _damage(summary),
        t("briefing.top_ports"): _priorities(summary),
    }
    if summary.earlier:
        sections[summary.changes_title] = _changes(summary)
    for number, (title, section) in enumerate(sections.items(), 1):
        blocks += [Line(f"{number}. {title}", "heading"), *section]
    return [*blocks, NewPage(), Line(t("briefing.annex"), "heading"), *_annex(summary)]


def _earthquakes(summary: Summary) -> Iterator[Block]:
    t = summary.t
    yield from map(Line, summary.earthquake_lines() or [t("briefing.no_origin")])
    for state, areas in summary.held.items():
        # Several lines of names would be hard to read on JMA's colours.
        heading, names = held_parts(areas, t)
        yield from (Line(heading, "body", state), Line(names))
    yield from map(Line, summary.tsunami_notes())
    if teams := team_lines(summary):
        yield Line(t("briefing.teams_held"), "subheading")
        yield from map(Line, teams)


def _overview(summary: Summary) -> Iterator[Block]:
    yield from map(Line, [*summary.port_lines(), *summary.ground_lines()])
    if summary.letterhead.comment:
        yield Line(summary.t("briefing.comment"), "subheading")
        yield from map(Line, filter(None, summary.letterhead.comment.splitlines()))
    yield Map()


def _cell(*texts: str) -> list[Line]:
    return [Line(text, "cell") for text in texts if text]


def _hold(result: PortResult, t: Translator) -> list[Line]:
    area = result.tsunami
    if not area.holds_quays:
        return []
    return [Line(stay_off(area, t), "cell", area.state), Line(details(area, t), "small")]


def _damage(summary: Summary) -> Iterator[Block]:
    t = summary.t
    if not summary.damaged:
        yield Line(
            t(
                "briefing.no_damage_in" if summary.scope else "briefing.no_damage_yet",
                scope=summary.scope.title(t),
            )
        )
    titles = [
        t("briefing.berth"),
        t("briefing.berth_use"),
        t("briefing.berth_report"),
        t("briefing.berth_time"),
    ]
    for result in summary.damaged:
        yield Line(_port_name(result, t), "subheading")
        if hold := stay_off(result.tsunami, t):
            yield Line(
                t("briefing.aside", text=hold, aside=details(result.tsunami, t)), "body", result.tsunami.state
            )
        team = t("briefing.pair", name=t("briefing.team"), text=summary.team_text(result))
        yield Line(t("briefing.slash").join((action_text(result, t), team)))
        rows = [
            [_cell(row.name), _cell(row.use), _cell(row.report), _cell(row.time)]
            for row in berth_rows(result, t)
        ]
        if rows:
            yield Grid(titles, (24, 19, 44, 13), rows)
        photos = photos_of(result, t)
        for first in range(0, min(len(photos), _PHOTOS_A_PORT), PHOTOS_IN_A_ROW):
            yield Photos(photos[first : first + PHOTOS_IN_A_ROW])
        if len(photos) > _PHOTOS_A_PORT:
            yield Line(t("briefing.more_photos", count=len(photos) - _PHOTOS_A_PORT), "small")
    others = [
        [_cell(result.port.title(t)), _cell(row.name), [*_hold(result, t), *_cell(row.use)], _cell(row.time)]
        for result in summary.ports
        if result.action not in ("respond", "damaged")
        for row in berth_rows(result, t)
        if row.has_use
    ]
    if others:
        yield Line(t("briefing.other_berths"), "subheading")
        yield Grid([t("field.port"), titles[0], titles[1], titles[3]], (20, 27, 40, 13), others)


def _prefecture(result: PortResult, t: Translator) -> str:
    """Ports that share a name carry their prefecture in it already."""
    prefecture = t.term(result.port.prefecture)
    return (
        ""
        if result.port.title(t).rstrip(")）").endswith((f"({prefecture}", f"（{prefecture}"))
        else prefecture
    )


def _port_name(result: PortResult, t: Translator) -> str:
    name, prefecture = result.port.title(t), _prefecture(result, t)
    return t("briefing.aside", text=name, aside=prefecture) if prefecture else name


def _priorities(summary: Summary) -> Iterator[Block]:
    t, ports = summary.t, summary.priorities
    if not ports:
        is_known = any(result.rank for result in summary.ports)
        yield Line(t("briefing.nothing_to_inspect" if is_known else "briefing.none_known"))
        return
    if summary.scope:
        yield Line(t("briefing.national_ranks"), "small")
    yield _port_grid(ports[:_PORTS], summary)
    if len(ports) > _PORTS:
        yield Line(t("briefing.continued", count=len(ports) - _PORTS), "small")


def _port_grid(results: Sequence[PortResult], summary: Summary) -> Grid:
    t, has_several = summary.t, len(summary.quakes) > 1

    def cells(result: PortResult) -> list[list[Line]]:
        told, pin = result.told, t("compare.pinned", reason=result.pin.reason) if result.pin else ""
        psi = "" if told.psi is None else f"PSI {psi_figure(told)}"
        return [
            _cell(str(result.rank or NOTHING)),
            _cell(result.port.title(t), _prefecture(result, t)),
            [*_hold(result, t), *_cell(advice_text(result, t), pin)],
            _cell(
                t("briefing.slash").join(filter(None, (chance_text(result, t), psi))),
                footing_text(told, t),
                cause_text(result, t, has_several=has_several),
            ),
            _cell(summary.team_text(result)),
        ]

    keys = ("briefing.rank", "field.port", "field.action", "briefing.chance", "briefing.team")
    return Grid([t(key) for key in keys], (6, 20, 35, 28, 11), [cells(result) for result in results])


def _changes(summary: Summary) -> Iterator[Block]:
    lines = summary.change_lines()
    yield from map(Line, lines[:_CHANGES])
    if len(lines) > _CHANGES:
        yield Line(summary.t("briefing.continued", count=len(lines) - _CHANGES), "small")


def _annex(summary: Summary) -> Iterator[Block]:
    t = summary.t
    if alike := areas_alike(summary):
        yield Line(t("briefing.areas"), "subheading")
        rows = [
            [_cell(names), [Line(a.label(t), "cell", a.state)], _cell(details(a, t))] for names, a in alike
        ]
        yield Grid(
            [t("briefing.area"), t("briefing.area_state"), t("briefing.area_details")], (52, 18, 30), rows
        )
    if rest := summary.priorities[_PORTS:]:
        yield Line(t("briefing.rest_of", title=t("briefing.top_ports")), "subheading")
        yield from _lesser_ports(rest, summary)
    if may_wait := [result for result in summary.waiting if result.action == "slight" and not result.pin]:
        yield Line(t("briefing.may_wait"), "subheading")
        yield from _lesser_ports(may_wait, summary)
    if names := [result.port.title(t) for result in summary.ports if result.action == "clear"]:
        yield Line(t("briefing.found_clear"), "subheading")
        yield Line(t("briefing.comma").join(names), "small")
    if summary.earlier and (lines := summary.change_lines()[_CHANGES:]):
        yield Line(t("briefing.rest_of", title=summary.changes_title), "subheading")
        yield from (Line(line, "small") for line in lines)
    yield Line(t("briefing.limits"), "subheading")
    yield from (Line(text, "small") for text in _limits(summary))


def _lesser_ports(results: Sequence[PortResult], summary: Summary) -> Iterator[Block]:
    """A great earthquake leaves hundreds. Those with no team or pin are only named, under their advice."""
    t, rows, alike = summary.t, [], dict[tuple[str, str], list[PortResult]]()
    for result in results:
        if result.pin or summary.visit(result).status != "waiting":
            rows.append(result)
        else:
            alike.setdefault((result.action, stay_off(result.tsunami, t)), []).append(result)
    if rows:
        yield _port_grid(rows, summary)
    groups = sorted(alike.values(), key=lambda g: (-gravity(g[0].action), -severity(g[0].tsunami.state)))
    lines = [
        [
            [*_hold(group[0], t)[:1], *_cell(advice_text(group[0], t))],
            _cell(str(len(group))),
            _cell(t("briefing.comma").join(result.port.title(t) for result in group)),
        ]
        for group in groups
    ]
    if lines:
        yield Grid([t("field.action"), t("briefing.port_count"), t("briefing.in_order")], (30, 6, 64), lines)


def _limits(summary: Summary) -> Iterator[str]:
    t = summary.t
    yield t("briefing.space").join(
        t(f"model.limit_{name}") for name in ("whole_port", "tsunami", "estimates", "filter")
    )
    flagged: dict[str, list[str]] = {}
    for result in summary.priorities:
        for flag in result.told.flags:
            flagged.setdefault(flag_text(flag, t), []).append(result.port.title(t))
    for words, ports in flagged.items():
        names, more = t("briefing.comma").join(ports[:_NAMES_A_LIMIT]), len(ports) - _NAMES_A_LIMIT
        named = t("briefing.more_ports", ports=names, count=more) if more > 0 else names
        yield t("briefing.aside", text=words, aside=named)
    yield t("briefing.source")
    yield summary.provenance
