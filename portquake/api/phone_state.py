"""What an inspector's phone is told. It is in both languages, for a change of them with no signal."""

from collections.abc import Callable, Sequence
from datetime import datetime

from portquake.exports.documents import Document
from portquake.exports.tsunami_words import details, stay_off
from portquake.i18n import LANGUAGES, Translator
from portquake.jma.tsunami import Tsunami
from portquake.jma.tsunami_states import COLOURS, AreaState, severity, worst
from portquake.journal.berths import fold_berths
from portquake.ports.register import Port
from portquake.records import JST
from portquake.service.inspections.team_links import TeamLink, ports_by_team
from portquake.service.situation.views import field_view, home_of, shown
from portquake.service.view import EventView
from portquake.service.workspace import Workspace
from portquake.store.events import SITUATION

Words = Callable[[Translator], str]


def team_state(workspace: Workspace, link: TeamLink) -> Document:
    view = field_view(workspace, link.event_id)
    codes = ports_by_team(view).get(link.team, [])
    return _state(workspace, view, [view.assessment.register.port(code) for code in codes], link.team)


def officer_state(workspace: Workspace, key: str, code: str) -> Document:
    """Offer the port that was asked for or, with none, every port that may need a report."""
    view = field_view(workspace, key)
    if code:
        return _state(workspace, view, [view.assessment.register.port(code)], "")
    wanted = (r for r in view.assessment.queue if r.affected or r.pin or view.visits[r.port.code].team)
    return _state(workspace, view, [result.port for result in wanted], "")


def _state(workspace: Workspace, view: EventView, ports: Sequence[Port], team: str) -> Document:
    event, names, now = view.event, _berth_names(view), datetime.now(JST)
    return {
        "event": home_of(view) if view.parts else None,
        "situation": event.situation or event.id,
        "revision": event.revision,
        "title": _in_both(event.title),
        "team": team,
        "is_practice": event.kind != "real",
        "is_closed": event.kind != "example" and not event.is_open,
        "time": f"{now:%m/%d %H:%M}",
        "now_s": now.timestamp(),
        "tsunami": _tsunami(workspace, view, ports),
        "ports": [
            {"code": p.code, "name": _in_both(p.title), "berths": names.get(p.code, [])} for p in ports
        ],
    }


def _berth_names(view: EventView) -> dict[str, list[str]]:
    """A berth that was named on the spot is offered too, so that the next report spells it alike."""
    listed = [(berth.port, berth.name) for berth in fold_berths(view.entries).values()]
    reported = [(filed.report.port, filed.report.berth) for filed in view.reports if filed.report.berth]
    names: dict[str, list[str]] = {}
    for code, name in dict.fromkeys(listed + reported):
        names.setdefault(code, []).append(name)
    return names


def _tsunami(workspace: Workspace, view: EventView, ports: Sequence[Port]) -> list[Document]:
    """The state is today's even if the earthquake is closed, and a real warning interrupts a drill."""
    real = shown(workspace, SITUATION).tsunami
    if view.event.kind == "real":
        return _lines(view, ports, real, "")
    lines = [line for line in _lines(view, ports, real, "phone.real_prefix") if line["holds"]]
    if view.event.kind == "drill":
        return lines + _lines(view, ports, shown(workspace, view.event.situation).tsunami, "app.drill_prefix")
    return lines or _lines(view, ports, real, "")


def _lines(view: EventView, ports: Sequence[Port], tsunami: Tsunami, prefix: str) -> list[Document]:
    """Return a line for each state that some of the ports are in, the gravest first."""
    groups: dict[AreaState, list[Port]] = {}
    for port in ports:
        area = tsunami.worst_of(view.assessment.register.tsunami_areas(port))
        plain = area if area.holds_quays else AreaState(state=area.state, note=area.note)
        groups.setdefault(plain, []).append(port)
    lines = [
        _line(area, groups[area], prefix) for area in sorted(groups, key=lambda area: -severity(area.state))
    ]
    if tsunami.held and not any(area.holds_quays for area in groups):
        # The way to a port may lie along a coast that is warned.
        return [_elsewhere(worst(tsunami.held), prefix), *lines]
    return lines or [_line(AreaState(), [], prefix)]


def _line(area: AreaState, ports: Sequence[Port], prefix: str) -> Document:
    def heading(t: Translator) -> str:
        return t("tsunami.unknown") if area.state == "unknown" else stay_off(area, t) or area.label(t)

    def detail(t: Translator) -> str:
        names = t("tsunami.comma").join(port.title(t) for port in ports)
        return t("tsunami.separator").join(filter(None, (names, details(area, t), area.note_text(t))))

    return _document(area, prefix, heading, detail)


def _elsewhere(area: AreaState, prefix: str) -> Document:
    def heading(t: Translator) -> str:
        return t("phone.elsewhere", state=area.label(t))

    return _document(area, prefix, heading, lambda t: t("phone.elsewhere_detail"))


def _document(area: AreaState, prefix: str, heading: Words, detail: Words) -> Document:
    return {
        "state": area.state,
        "holds": area.holds_quays,
        "colours": COLOURS.get(area.state),
        "heading": _in_both(lambda t: (t(prefix) if prefix else "") + heading(t)),
        "detail": _in_both(detail),
    }


def _in_both(words: Words) -> dict[str, str]:
    return {lang: words(Translator(lang)) for lang in LANGUAGES}
