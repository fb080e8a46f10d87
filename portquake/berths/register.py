"""A berth."""

from dataclasses import dataclass
from typing import Literal, get_args

from portquake import limits
from portquake.errors import InputError, check_range

Structure = Literal["gravity", "sheet_pile", "pier", "other"]
STRUCTURES: tuple[Structure, ...] = get_args(Structure)

RANGES = {
    "length_m": (1.0, 10_000.0),
    "depth_m": (1.0, 30.0),
    "kh": (0.0, 0.5),
    "capacity_teu_day": (0.0, 1e6),
    "fill_n": (0.0, 100.0),
    "foundation_n": (0.0, 100.0),
}


@dataclass(frozen=True)
class Berth:
    """``kh`` is its design seismic coefficient; the two N values are means of its soil's."""

    port: str
    name: str
    structure: Structure
    length_m: float
    depth_m: float
    kh: float | None = None
    improved: bool | None = None
    capacity_teu_day: float | None = None
    fill_n: float | None = None
    foundation_n: float | None = None

    def __post_init__(self) -> None:
        if not 0 < len(self.name) <= limits.TEXT_LENGTH or self.structure not in STRUCTURES:
            raise InputError("table.missing_value", field="berth, structure")
        for name, (low, high) in RANGES.items():
            if (value := getattr(self, name)) is not None:
                check_range(name, value, low, high)

    @property
    def key(self) -> str:
        return f"{self.port}/{self.name}"
