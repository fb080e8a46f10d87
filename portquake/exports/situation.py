"""An event as it is told to others, and its summary in plain sentences."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from portquake.exports.changes import Change, level
from portquake.exports.figures import DRILL_MARK, band_text, percent
from portquake.i18n import Translator
from portquake.triage.assessment import Assessment, PortResult

_NAMED = 5
_LISTED = 10


@dataclass(frozen=True)
class Situation:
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
        t, ports, origin = self.t, self.assessment.queue, self.assessment.origin
        said = [t(f"briefing.is_{self.kind}")] if self.mark else []
        if origin:
            size = f" (M{origin.magnitude:.1f})" if origin.magnitude else ""
            said.append(t("briefing.happened", time=f"{origin.time:%Y-%m-%d %H:%M}", size=size))
        groups = {
            name: [r for r in ports if level(r) == name] for name in ("damaged", "severe", "substantial")
        }
        groups["doubt"] = [r for r in ports if r.in_doubt and not r.finding]
        said += [
            t(f"briefing.say_{name}", count=len(group), ports=self._names(group))
            for name, group in groups.items()
            if group
        ]
        if not any(result.affected for result in ports):
            said.append(t("briefing.none_affected" if self.assessment.ranked else "briefing.none_known"))
        counts = Counter(level(r) for r in ports if not r.in_doubt or r.finding)
        rest = [
            t(f"briefing.say_{name}", count=counts[name])
            for name in ("slight", "none", "clear", "no_data")
            if counts[name]
        ]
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
        words = (figures, t(f"triage.basis_{result.standing}"), t(f"triage.action_{result.action}"), pin)
        return f"{result.rank or '-'}. {result.port.title(t)}: " + " / ".join(filter(None, words))
