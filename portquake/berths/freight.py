"""What it costs to send a container through another port (Shibasaki, equations 10 and 14 to 17)."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from portquake.ports.register import Port

Route = Literal["asia", "trunk"]

# Ours: with no table of distances, a road is this much longer than the straight line.
ROAD_FACTOR = 1.3
# Ours: today's two top classes stand for the paper's 中枢・中核国際港湾.
HUB_CLASSES = ("国際戦略港湾", "国際拠点港湾")

_TRUCK_KM_H = 34.5
# For 20 ft and 40 ft boxes: yen a TEU, as a quadratic in the round trip's length; and thousand yen an hour.
_LAND = ((-0.153, 380, 26_700), (-0.120, 279, 21_800))
_TIME_VALUE = {"export": (2.7, 2.05), "import": (1.4, 1.05)}
# Yen a TEU a day, yen a TEU, and knots.
_SEA = {"trunk": (1885, 1740, 22.7), "asia": (4385, 3385, 16.2)}


@dataclass(frozen=True)
class Flow:
    """Containers through a port, from or to an inland ``zone`` (the port itself if none) and overseas."""

    port: str
    teu_day: float
    route: Route = "asia"
    direction: Literal["export", "import"] = "export"
    zone: str = ""
    overseas: str = ""


@dataclass(frozen=True)
class Distances:
    """Users' one-way distances, by a pair of names in either order: km by road, nautical miles by sea."""

    road_km: Mapping[frozenset[str], float] = field(default_factory=dict)
    sea_nm: Mapping[frozenset[str], float] = field(default_factory=dict)

    def has_road(self, a: Port, b: Port) -> bool:
        """Ours: a ferry counts as a road, except to and from Okinawa when no distance is stated."""
        return (a.prefecture == "沖縄県") == (b.prefecture == "沖縄県") or frozenset(
            (a.code, b.code)
        ) in self.road_km

    def legs(
        self, flow: Flow, home: Port, other: Port, between_km: float
    ) -> tuple[tuple[float, float], tuple[float, float], bool]:
        """Return the road km and the sea miles through each port, and whether both pairs were stated.

        Otherwise the cargo is taken to start at its own port, and its voyage not to change.
        """
        (road_a, road_b), (sea_a, sea_b) = (
            [table.get(frozenset((place, port.code))) for port in (home, other)]
            for table, place in ((self.road_km, flow.zone), (self.sea_nm, flow.overseas))
        )
        road = None if road_a is None or road_b is None else (road_a, road_b)
        sea = None if sea_a is None or sea_b is None else (sea_a, sea_b)
        return road or (0.0, between_km), sea or (0.0, 0.0), bool(road and sea)


def carriage_kyen(flow: Flow, is_hub: bool, road_km: float, sea_nm: float) -> float:
    """Return the cost of one TEU's two legs and their time, in thousands of yen."""
    daily_yen, fixed_yen, knots = _SEA[flow.route]
    round_trip_km, sea_h = 2 * road_km, sea_nm / knots
    total = (daily_yen * sea_h / 24 + fixed_yen) / 1000
    shares = (1 / 3, 2 / 3) if is_hub else (5 / 9, 4 / 9)
    for share, (a, b, c), time_value in zip(shares, _LAND, _TIME_VALUE[flow.direction], strict=True):
        # The fitted parabola peaks near 1,200 km, and a longer haul cannot cost less.
        km = min(round_trip_km, -b / (2 * a))
        total += share * (
            (a * km**2 + b * km + c) / 1000 + time_value * (round_trip_km / _TRUCK_KM_H + sea_h)
        )
    return total
