"""Which records may be used for a curve (Miyata et al. 2025, section 2.2 and Appendix B)."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from portquake.i18n import Message

LEAST_PGA_GAL = 100.0
AFTERSHOCKS = timedelta(days=7)

# A port's other instruments record the main shock too, and are no aftershocks.
_SAME_SHOCK = timedelta(seconds=90)


@dataclass(frozen=True)
class Case:
    """A surface record at a port, and whether the port was damaged. ``row`` is its place in its file."""

    psi: float
    damaged: bool
    pga_gal: float | None = None
    port: str = ""
    time: datetime | None = None
    row: int | None = None

    @property
    def is_checkable(self) -> bool:
        """Whether it states enough for both rules to be applied."""
        return self.pga_gal is not None and bool(self.port) and self.time is not None


def exclusions(cases: Sequence[Case], known: Sequence[Case] = ()) -> list[Message | None]:
    """Return, for each case, why the note would leave it out, or None. ``known`` are past cases."""
    main_shocks: dict[str, list[datetime]] = {}
    for case in (*known, *cases):
        if case.damaged and case.port and case.time:
            main_shocks.setdefault(case.port, []).append(case.time)

    def exclusion(case: Case) -> Message | None:
        if case.pga_gal is not None and case.pga_gal < LEAST_PGA_GAL:
            return Message("model.too_weak", {"pga": case.pga_gal, "least": LEAST_PGA_GAL})
        for shock in main_shocks.get(case.port, ()) if case.time else ():
            if case.time and _SAME_SHOCK < case.time - shock <= AFTERSHOCKS:
                return Message("model.aftershock", {"time": f"{shock:%Y-%m-%d %H:%M}"})
        return None

    return [exclusion(case) for case in cases]
