"""Send what damaged ports cannot handle to others, the nearest first (Shibasaki, equations 11 to 13)."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from portquake.berths.freight import HUB_CLASSES, ROAD_FACTOR, Distances, Flow, Route, carriage_kyen
from portquake.ports.geodesy import distances_km
from portquake.ports.register import Port
from portquake.records import Floats

# In an emergency a berth handles this much more than usual (the paper's α).
SURGE = 1.4


@dataclass(frozen=True, eq=False)
class Diverted:
    """Arrays are stages × draws, a day. ``moved`` is each pair of ports' mean TEU by stage."""

    overflow_teu: Mapping[str, Floats]
    unplaced_teu: Mapping[str, Floats]
    cost_kyen: Mapping[str, Floats]
    moved: Mapping[tuple[str, str], Floats]
    is_approximate: bool


def divert(
    ports: Sequence[Port],
    flows: Sequence[Flow],
    capacity: Mapping[str, Floats],
    sources: Sequence[str],
    distances: Distances,
) -> Diverted:
    """Place the overflow of ``sources``, given every port's working capacity by stage and draw.

    Ours: all pairs of ports are served in order of distance from one stock of spare capacity, so that a
    damaged substitute takes less and no capacity is used twice.
    """
    streams: dict[tuple[str, Route], list[Flow]] = defaultdict(list)
    demand: dict[str, float] = defaultdict(float)
    for flow in flows:
        demand[flow.port] += flow.teu_day
        if flow.port in sources and flow.teu_day:
            streams[flow.port, flow.route].append(flow)
    spare = {code: np.maximum(SURGE * teu - demand[code], 0) for code, teu in capacity.items()}
    # Capacities are single precision, so a port that is just full must not overflow by rounding.
    short = {code: demand[code] - SURGE * capacity[code] for code in sources}
    overflow = {code: np.where(teu > 1e-5 * demand[code], teu, 0) for code, teu in short.items()}
    waiting = {key: overflow[key[0]] * (_teu(own) / demand[key[0]]) for key, own in streams.items()}
    cost = {code: np.zeros_like(teu) for code, teu in overflow.items()}
    moved: dict[tuple[str, str], Floats] = {}
    open_streams, open_ports = (
        {key for key, teu in waiting.items() if teu.any()},
        {c for c, teu in spare.items() if teu.any()},
    )
    is_approximate = False

    for km, home, other, route in _pairs(ports, list(open_streams), distances):
        if (home.code, route) not in open_streams or other.code not in open_ports:
            continue
        left, room = waiting[home.code, route], spare[other.code]
        sent = np.minimum(left, room)
        if not (mean := sent.mean(axis=1)).any():
            continue
        left -= sent
        room -= sent
        extra_kyen, is_stated = _extra_kyen(streams[home.code, route], home, other, km, distances)
        cost[home.code] += extra_kyen * sent
        moved[home.code, other.code] = moved.get((home.code, other.code), 0) + mean
        is_approximate |= not is_stated
        open_streams -= set() if left.max() else {(home.code, route)}
        open_ports -= set() if room.max() else {other.code}
    unplaced = {
        code: sum((teu for (port, _), teu in waiting.items() if port == code), 0 * overflow[code])
        for code in sources
    }
    return Diverted(overflow, unplaced, cost, moved, is_approximate)


def _teu(flows: Sequence[Flow]) -> float:
    return sum(flow.teu_day for flow in flows)


def _pairs(
    ports: Sequence[Port], streams: list[tuple[str, Route]], distances: Distances
) -> Iterator[tuple[float, Port, Port, Route]]:
    """Yield each stream with each port that could take it. Trunk-route cargo needs a hub, and goes first."""
    index = {port.code: number for number, port in enumerate(ports)}
    road_km = (ROAD_FACTOR * distances_km(*[[port.position for port in ports]] * 2)).tolist()
    pairs = [
        (
            distances.road_km.get(frozenset((code, other.code)), road_km[index[code]][at]),
            route != "trunk",
            index[code],
            at,
            route,
        )
        for code, route in streams
        for at, other in enumerate(ports)
        if other.code != code
        and (route != "trunk" or other.port_class in HUB_CLASSES)
        and distances.has_road(ports[index[code]], other)
    ]
    return ((km, ports[home], ports[other], route) for km, _, home, other, route in sorted(pairs))


def _extra_kyen(
    flows: Sequence[Flow], home: Port, other: Port, km: float, distances: Distances
) -> tuple[float, bool]:
    """Return what one TEU costs more, never less, and whether every distance behind that was stated."""
    total, all_stated, is_hub = 0.0, True, home.port_class in HUB_CLASSES
    for flow in flows:
        road_km, sea_nm, is_stated = distances.legs(flow, home, other, km)
        before, after = (carriage_kyen(flow, is_hub, *legs) for legs in zip(road_km, sea_nm, strict=True))
        total += flow.teu_day * max(0.0, after - before)
        all_stated &= is_stated
    return total / _teu(flows), all_stated
