"""An earthquake or a situation as it is told to others, and its summary in plain sentences."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from portquake.exports.changes import Change
from portquake.exports.figures import DRILL_MARK, band_text, percent
from portquake.exports.words import action_text, cause_text, size_text
from portquake.i18n import Translator
from portquake.records import Origin
from portquake.triage.assessment import Assessment
from portquake.triage.result import PortResult

_NAMED = 5
_LISTED = 10
_EARTHQUAKES = 3
# The ports that the summary names, and then those that it only counts, by their actions.
_NAMED_GROUPS = {
    "damaged": ("respond", "damaged"),
    "severe": ("severe",),
    "substantial": ("substantial",),
    "reinspect": ("reinspect",),
    "doubt": ("slight_in_doubt", "none_in_doubt"),
}
_COUNTED = ("slight", "none", "clear", "no_data")


@dataclass(frozen=True)
class Summary:
    """``changes`` are since the last bulletin or notice, and None if there was none."""

    title: str
    kind: str
    assessment: Assessment
    revision: int
    model: str
    at: datetime
    left_out: int
    t: Translator
    changes: Sequence[Change] | None = None
    origins: Sequence[Origin | None] = ()

    @property
    def mark(self) -> str:
        """What must stand on everything that is made of an event which is not really happening."""
        return {"drill": DRILL_MARK, "example": self.t("app.example")}.get(self.kind, "")

    @property
    def heading(self) -> str:
        return self.title if self.mark in self.title else f"[{self.mark}] {self.title}"

    @property
    def provenance(self) -> str:
        return self.t(
            "briefing.provenance", time=f"{self.at:%Y-%m-%d %H:%M}", revision=self.revision, model=self.model
        )

    def sentences(self) -> list[str]:
        t, ports = self.t, self.assessment.queue
        said = [t(f"briefing.is_{self.kind}")] if self.mark else []
        origins = list(filter(None, self.origins or [self.assessment.origin]))
        for origin in origins[:_EARTHQUAKES]:
            size = f" ({size_text(origin, t)})" if origin.size else ""
            said.append(t("briefing.happened", time=f"{origin.time:%Y-%m-%d %H:%M}", size=size))
        if len(self.origins) > 1:
            said.append(t("situation.say_several", count=len(self.origins)))
        groups = {name: [r for r in ports if r.action in actions] for name, actions in _NAMED_GROUPS.items()}
        groups["shaken_again"] = [result for result in ports if result.is_shaken_again]
        said += [
            t(f"briefing.say_{name}", count=len(group), ports=self._names(group))
            for name, group in groups.items()
            if group
        ]
        if not any(result.affected for result in ports):
            said.append(t("briefing.none_affected" if self.assessment.ranked else "briefing.none_known"))
        counts = Counter[str](result.action for result in ports)
        rest = [t(f"briefing.say_{name}", count=counts[name]) for name in _COUNTED if counts[name]]
        said.append(t("briefing.space").join(rest))
        if self.left_out:
            said.append(t("briefing.left_out", count=self.left_out))
        return said

    def change_lines(self, most: int) -> list[str]:
        if not self.changes:
            return [self.t("briefing.first_word" if self.changes is None else "briefing.no_changes")]
        lines = [change.text(self.t) for change in self.changes[:most]]
        if len(self.changes) > most:
            lines.append(self.t("app.more", count=len(self.changes) - most))
        return lines

    def text(self, label: str = "") -> str:
        """Return the summary as plain text, under a label such as a bulletin's number."""
        t = self.t
        top = [self._line(result) for result in self.assessment.queue if result.affected or result.pin][
            :_LISTED
        ]
        parts = [
            [f"{self.heading} {label}".strip()],
            self.sentences(),
            [t("briefing.top_ports"), *top] if top else [],
            [t("briefing.changes"), *self.change_lines(_LISTED)] if self.changes is not None else [],
            [t("model.limit_whole_port"), t("model.limit_tsunami"), self.provenance, self.mark],
        ]
        return "\n\n".join("\n".join(filter(None, lines)) for lines in parts if lines) + "\n"

    def _names(self, results: Sequence[PortResult]) -> str:
        names = self.t("briefing.comma").join(result.port.title(self.t) for result in results[:_NAMED])
        return (
            names if len(results) <= _NAMED else f"{names} {self.t('app.more', count=len(results) - _NAMED)}"
        )

    def _line(self, result: PortResult) -> str:
        t, chance = self.t, result.chance
        figures = (
            f"{percent(chance.value)} ({band_text(chance.low, chance.high)})"
            if chance and not result.finding
            else ""
        )
        pin = t("compare.pinned", reason=result.pin.reason) if result.pin else ""
        cause = cause_text(result, t, has_several=len(self.origins) > 1)
        words = (figures, t(f"triage.basis_{result.footing}"), action_text(result, t), cause, pin)
        return f"{result.rank or '-'}. {result.port.title(t)}: " + " / ".join(filter(None, words))
