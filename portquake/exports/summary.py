"""An earthquake or a situation as it is told to others, and its summary in plain sentences."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property

from portquake.exports.changes import (
    Change,
    HoldChange,
    change_lines,
    changes_since,
    hold_changes,
    hold_lines,
)
from portquake.exports.dates import long_time, with_long_times
from portquake.exports.figures import DRILL_MARK
from portquake.exports.plain import plain_text
from portquake.exports.quakes import Quake
from portquake.exports.reported import berth_changes
from portquake.exports.tsunami_words import held_by_state, is_unknown, summary_lines
from portquake.exports.words import footing_text
from portquake.i18n import Translator
from portquake.jma.tsunami import NOTHING_TOLD, Tsunami
from portquake.jma.tsunami_states import AreaState, State
from portquake.journal.briefing import BulletinIssued, Letterhead, Told
from portquake.journal.inspections import Visit
from portquake.ports.scope import Scope
from portquake.triage.assessment import Assessment
from portquake.triage.result import PortResult

_NAMED = 5
_EARTHQUAKES = 3
# The ports that the summary names, and then those that it only counts, by their actions.
_NAMED_GROUPS = {
    "severe": ("severe",),
    "substantial": ("substantial",),
    "reinspect": ("reinspect",),
    "doubt": ("slight_in_doubt", "none_in_doubt"),
}
_COUNTED = ("slight", "none", "clear", "no_data")


@dataclass(frozen=True)
class Summary:
    """``earlier`` is the last bulletin or notice, if there was one.

    ``assessment`` has the whole country, and ``ports`` those of the ``scope``. The largest quake is first.
    """

    title: str
    kind: str
    assessment: Assessment
    revision: int
    model: str
    at: datetime
    left_out: int
    t: Translator
    earlier: Told | None = None
    quakes: Sequence[Quake] = ()
    scope: Scope = field(default_factory=Scope)
    tsunami: Tsunami = NOTHING_TOLD
    visits: Mapping[str, Visit] = field(default_factory=dict)
    # The ports under a hold where people may be.
    held_teams: Sequence[PortResult] = ()
    letterhead: Letterhead = field(default_factory=Letterhead)
    is_preview: bool = False

    @property
    def mark(self) -> str:
        """What must stand on everything that is made of an event which is not really happening."""
        return {"drill": DRILL_MARK, "example": self.t("app.example")}.get(self.kind, "")

    @property
    def heading(self) -> str:
        return self.title if self.mark in self.title else f"[{self.mark}] {self.title}"

    @property
    def dated_title(self) -> str:
        return with_long_times(self.title, self.t)

    @property
    def provenance(self) -> str:
        time = long_time(self.at, self.t)
        return self.t("briefing.provenance", time=time, revision=self.revision, model=self.model)

    @cached_property
    def ports(self) -> list[PortResult]:
        return [result for result in self.assessment.queue if self.scope.includes(result.port)]

    @cached_property
    def damaged(self) -> list[PortResult]:
        return [result for result in self.ports if result.action in ("respond", "damaged")]

    @cached_property
    def waiting(self) -> list[PortResult]:
        """The ports that a team has yet to finish with, in order, even those that may wait."""
        return [r for r in self.ports if _is_open(r) and self.visit(r).status != "done"]

    @cached_property
    def priorities(self) -> list[PortResult]:
        return [r for r in self.waiting if r.pin or r.action not in ("slight", "none")]

    def visit(self, result: PortResult) -> Visit:
        return self.visits.get(result.port.code, Visit())

    def areas_of(self, result: PortResult) -> Sequence[str]:
        return self.assessment.register.tsunami_areas(result.port)

    @cached_property
    def _own_areas(self) -> set[str]:
        return {code for result in self.ports for code in self.areas_of(result)}

    def _covers(self, area: AreaState) -> bool:
        return not self.scope or area.area_code in self._own_areas

    @cached_property
    def held(self) -> dict[State, list[AreaState]]:
        return held_by_state(filter(self._covers, self.tsunami.held))

    @cached_property
    def changes(self) -> list[Change] | None:
        if self.earlier is None:
            return None
        return [
            c
            for c in changes_since(self.earlier.ports, self.assessment)
            if self.scope.includes(c.result.port)
        ]

    @cached_property
    def hold_changes(self) -> list[HoldChange]:
        before = self.earlier.holds if self.earlier else {}
        return [change for change in hold_changes(before, self.tsunami) if self._covers(change.area)]

    def earthquake_lines(self) -> list[str]:
        """Tell of the largest earthquakes, and of any others that the last bulletin did not know."""
        dated = [quake for quake in self.quakes if quake.origin]
        new = [quake for quake in dated[_EARTHQUAKES:] if self._is_new(quake)]
        said = [quake.text(self.t) for quake in (*dated[:_EARTHQUAKES], *new[:_EARTHQUAKES])]
        if len(self.quakes) > 1:
            said.append(self.t("situation.say_several", count=len(self.quakes)))
        return said

    def _is_new(self, quake: Quake) -> bool:
        return isinstance(self.earlier, BulletinIssued) and quake.first_revision > self.earlier.of_revision

    def tsunami_notes(self) -> list[str]:
        """Return what there is to say besides the areas that are held."""
        t, own = self.t, [area for areas in self.held.values() for area in areas]
        # The first lines are of the held areas, one for each state.
        said = summary_lines(self.tsunami, t)[len(held_by_state(self.tsunami.held)) :]
        if count := sum(result.tsunami.holds_quays for result in self.ports):
            said.insert(0, t("briefing.say_held", count=count))
        if count := len(self.tsunami.held) - len(own):
            said.append(t("briefing.held_elsewhere", count=count, scope=self.scope.title(t)))
        has_unknown_port = any(result.tsunami.state == "unknown" for result in self.ports)
        if has_unknown_port and not is_unknown(self.tsunami):
            said.append(t("tsunami.others_unknown"))
        return said

    def port_lines(self) -> list[str]:
        """Name the ports that need somebody, and count the rest."""
        t = self.t
        groups = {"damaged": self.damaged, "shaken_again": [r for r in self.damaged if r.is_shaken_again]}
        groups |= {
            name: [r for r in self.waiting if r.action in kinds] for name, kinds in _NAMED_GROUPS.items()
        }
        groups["done"] = [
            r
            for r in self.ports
            if _is_open(r) and self.visit(r).status == "done" and r.action not in _COUNTED
        ]
        said = [self._group_line(name, group) for name, group in groups.items() if group]
        if not any(result.affected for result in self.ports):
            is_known = any(result.rank for result in self.ports)
            said.append(t("briefing.none_affected" if is_known else "briefing.none_known"))
        counts = Counter[str](result.action for result in self.ports)
        said.append(
            t("briefing.space").join(
                t(f"briefing.say_{name}", count=counts[name]) for name in _COUNTED if counts[name]
            )
        )
        outside = (r for r in self.assessment.ports if not self.scope.includes(r.port))
        if count := sum(result.action not in _COUNTED for result in outside):
            said.append(t("briefing.say_outside", count=count, scope=self.scope.title(t)))
        return list(filter(None, said))

    def ground_lines(self) -> list[str]:
        """Say what was left out, and what the figures rest on."""
        t = self.t
        footings = Counter(
            t("briefing.by_inspection") if r.finding else footing_text(r.told, t)
            for r in self.ports
            if r.told.rank
        )
        parts = t("briefing.comma").join(
            t("briefing.counted", name=name, count=count) for name, count in footings.items()
        )
        said = [t("briefing.say_left_out", count=self.left_out)] if self.left_out else []
        return [*said, t("briefing.rests_on", parts=parts)] if parts else said

    def sentences(self) -> list[str]:
        said = [self.t(f"briefing.is_{self.kind}")] if self.mark else []
        return [*said, *self.earthquake_lines(), *self.port_lines(), *self.ground_lines()]

    @property
    def changes_title(self) -> str:
        if isinstance(self.earlier, BulletinIssued):
            return self.t("briefing.changes_since", number=self.earlier.number)
        return self.t("briefing.changes")

    def change_lines(self) -> list[str]:
        """Return new earthquakes and the tsunami's changes, damage, berths, what got worse, the rest."""
        t, changes = self.t, self.changes or []
        worse = [change for change in changes if change.is_escalation]
        lines = [
            *(t("briefing.new_quake", text=q.text(t)) for q in self.quakes if q.origin and self._is_new(q)),
            *hold_lines(self.hold_changes, t),
            *change_lines([change for change in worse if change.result.finding], t),
            *berth_changes(self.earlier.berths if self.earlier else {}, self.ports, t),
            *change_lines([change for change in worse if not change.result.finding], t),
            *change_lines([change for change in changes if not change.is_escalation], t),
        ]
        return lines or [t("briefing.no_changes")]

    def team_text(self, result: PortResult) -> str:
        visit = self.visit(result)
        status = self.t(f"inspections.status_{visit.status}")
        return self.t("briefing.aside", text=visit.team, aside=status) if visit.team else status

    def text(self, label: str = "") -> str:
        """Return the summary as plain text, under a label such as a bulletin's number."""
        return plain_text(self, label)

    def _group_line(self, name: str, group: Sequence[PortResult]) -> str:
        """A call to inspect must not stand alone beside a port whose quays are held."""
        t, held = self.t, sum(result.tsunami.holds_quays for result in group)
        line = t(f"briefing.say_{name}", count=len(group), ports=self._names(group))
        if not held or name not in _NAMED_GROUPS:
            return line
        return t(
            "briefing.once_lifted" if held < len(group) else "briefing.all_once_lifted", text=line, count=held
        )

    def _names(self, results: Sequence[PortResult]) -> str:
        names = self.t("briefing.comma").join(result.port.title(self.t) for result in results[:_NAMED])
        more = len(results) - _NAMED
        return self.t("briefing.more_ports", ports=names, count=more) if more > 0 else names


def _is_open(result: PortResult) -> bool:
    return bool(result.affected or result.pin) and result.action not in ("respond", "damaged", "clear")
