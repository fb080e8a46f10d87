"""Whether the inputs, the mail and the disk work, so that silence means calm and not failure."""

import shutil
from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

from portquake import limits
from portquake.i18n import Message, Translator
from portquake.records import JST
from portquake.service.workspace import Workspace
from portquake.store.inputs import Input, Name, forget_inputs, load_inputs, save_input

LEAST_FREE_BYTES = 1024 * limits.MB

_REPORT_EVERY = timedelta(seconds=20)


@dataclass(frozen=True)
class Problem:
    name: str
    reason: Message

    def text(self, t: Translator) -> str:
        return t("health.problem", title=self.title(t), reason=self.reason.text(t))

    def title(self, t: Translator) -> str:
        return t(f"health.failing_{self.name}")


@dataclass(frozen=True)
class Health:
    inputs: dict[str, Input]
    problems: tuple[Problem, ...]


def health_of(workspace: Workspace, now: datetime | None = None) -> Health:
    now = now or datetime.now(JST)
    with workspace.database.read() as journal:
        inputs = load_inputs(journal)
    problems = []
    for state in inputs.values():
        untended = Message("health.untended", {"time": f"{state.checked_at:%m/%d %H:%M}"})
        if reason := state.problem if state.is_tended(now) else untended:
            problems.append(Problem(state.name, reason))
    if (free := _free_bytes(workspace.folder)) < LEAST_FREE_BYTES:
        problems.append(Problem("disk", Message("health.little_room", {"free": free // limits.MB})))
    return Health(inputs, tuple(problems))


def _free_bytes(folder: Path) -> int:
    try:
        return shutil.disk_usage(folder).free
    except OSError:
        return 0


def heard_text(name: str, state: Input | None, t: Translator) -> str:
    if state is None:
        return t(f"health.no_{name}")
    if state.heard_at is None:
        return t("health.never_heard")
    return t(f"health.heard_{name}", time=f"{state.heard_at:%m/%d %H:%M:%S}")


def forget_others(workspace: Workspace, own: Collection[str]) -> None:
    """Drop what an earlier start was set up with and this one is not, unless another server tends it."""
    now, is_alone = datetime.now(JST), workspace.database.engine.dialect.name == "sqlite"
    with workspace.database.write() as journal:
        others = [state for name, state in load_inputs(journal).items() if name not in own]
        forget_inputs(journal, [state.name for state in others if is_alone or not state.is_tended(now)])


class Reporter:
    """Writes one input's state when it changes, and often enough to show that it is being tended."""

    def __init__(self, workspace: Workspace, name: Name) -> None:
        self._database, self._name = workspace.database, name
        self._last: Input | None = None

    def report(self, problem: Message | None, now: datetime | None = None) -> None:
        now, last = now or datetime.now(JST), self._last
        if last and last.problem == problem and abs(now - last.checked_at) < _REPORT_EVERY:
            return
        with self._database.write() as journal:
            stored = load_inputs(journal).get(self._name)
            heard_at = now if problem is None else stored.heard_at if stored else None
            save_input(journal, state := Input(self._name, now, heard_at, problem))
        self._last = state
