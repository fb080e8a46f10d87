"""How the field did on past earthquakes, each left out of its own fit. ``scripts.hindcast`` writes this."""

import json
from dataclasses import dataclass
from functools import cache

from portquake.i18n import Translator
from portquake.resources import shipped

HINDCAST_FILE = "hindcast.json"


@dataclass(frozen=True)
class Accuracy:
    """Estimates against measurements, in ln: root-mean-square and mean error, and share in the interval."""

    case: str
    readings: int
    earthquakes: int
    error: float
    bias: float
    coverage: float

    def title(self, t: Translator) -> str:
        return t(f"estimate.case_{self.case}")


@dataclass(frozen=True)
class Calls:
    """What one rule made of the ports whose outcome is known.

    ``reassured`` are the missed ones that were not in doubt either. ``all_called`` counts every port of the
    register that the rule called in those earthquakes, whatever its outcome.
    """

    rule: str
    called: int
    missed: int
    reassured: int
    false_alarms: int
    all_called: int

    def title(self, t: Translator) -> str:
        return t(f"estimate.rule_{self.rule}")


@dataclass(frozen=True)
class EarthquakeCalls:
    """One earthquake, from its intensities. ``last_rank`` is that of its lowest damaged port, if any."""

    event: str
    damaged: int
    damaged_called: int
    last_rank: int | None
    called: int
    not_quiet: int
    intensity_4: int


@dataclass(frozen=True)
class Checks:
    """How many real readings were set against the rest, and how many of them were contradicted."""

    case: str
    readings: int
    contradicted: int

    def title(self, t: Translator) -> str:
        return t(f"estimate.check_{self.case}")


@dataclass(frozen=True)
class Hindcast:
    """``undamaged_inferred`` are the undamaged ports that no source states to have been so."""

    accuracy: tuple[Accuracy, ...]
    calls: tuple[Calls, ...]
    earthquakes: tuple[EarthquakeCalls, ...]
    checks: tuple[Checks, ...]
    ports: int
    damaged: int
    undamaged: int
    undamaged_inferred: int

    def caveat(self, t: Translator) -> str:
        return t("estimate.thin_sample", undamaged=self.undamaged, inferred=self.undamaged_inferred)


@cache
def hindcast() -> Hindcast:
    data = json.loads((shipped("data") / HINDCAST_FILE).read_text(encoding="utf-8"))
    kinds = {"accuracy": Accuracy, "calls": Calls, "earthquakes": EarthquakeCalls, "checks": Checks}
    return Hindcast(**data | {name: tuple(kind(**row) for row in data[name]) for name, kind in kinds.items()})
