"""Put a sensor's components together and take a reading from them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from portquake.errors import InputError
from portquake.motion import quality
from portquake.motion.metrics import Motion, measure_motion
from portquake.records import VERTICAL, Flag, Floats, Reading, Trace

# A little above 4 g, the full scale of the networks' instruments.
MAX_PGA_GAL = 5000.0
MAX_PSI = 1500.0
# Two sampling rates of one sensor give the same PSI to well within this.
_SAME_PSI = 1.1


@dataclass(frozen=True, eq=False)
class Waveform:
    """A reading, and the histories of the component that gave its PSI."""

    reading: Reading
    component: str
    dt_s: float
    acceleration_gal: Floats
    velocity_cm_s: Floats

    @property
    def cumulative_psi(self) -> Floats:
        return np.asarray(np.sqrt(np.cumsum(np.square(self.velocity_cm_s, dtype=float)) * self.dt_s))


@dataclass(frozen=True, eq=False)
class _Channel:
    """A trace with its mean removed, and where its extremes are."""

    name: str
    gal: Floats
    highest: int
    lowest: int

    @property
    def peak(self) -> int:
        return self.highest if self.gal[self.highest] >= -self.gal[self.lowest] else self.lowest

    @property
    def peak_gal(self) -> float:
        return abs(float(self.gal[self.peak]))

    @property
    def span_gal(self) -> float:
        return float(self.gal[self.highest] - self.gal[self.lowest])


def measure_record(traces: Sequence[Trace], files: tuple[str, ...] = ()) -> Waveform:
    """Measure and check the traces of one sensor and one earthquake.

    Of several sampling rates the fastest with both horizontals counts, unless another shows more shaking.
    """
    by_step: dict[str, list[Trace]] = {}
    for trace in sorted(traces, key=lambda trace: trace.dt_s):
        by_step.setdefault(f"{trace.dt_s:.5g}", []).append(trace)
    if len(by_step) == 1:
        return _measure_at_one_rate(traces, files)
    waveforms = [
        _measure_at_one_rate(same, files)
        for same in by_step.values()
        if any(trace.component != VERTICAL for trace in same)
    ]
    fastest = next((w for w in waveforms if Flag.MISSING_HORIZONTAL not in w.reading.flags), None)
    if fastest is None:
        raise InputError("read.mixed_rates", station=traces[0].site.station)
    strongest = max(waveforms, key=lambda waveform: waveform.reading.psi)
    if strongest.reading.psi <= _SAME_PSI * fastest.reading.psi:
        return fastest
    flags = strongest.reading.flags | {Flag.CONFLICTING_COPIES}
    return replace(strongest, reading=replace(strongest.reading, flags=flags))


def _measure_at_one_rate(traces: Sequence[Trace], files: tuple[str, ...]) -> Waveform:
    # One file of a record may have come with a position, and another without.
    site = next((trace.site for trace in traces if trace.site.position), traces[0].site)
    dt_s = traces[0].dt_s
    channels, flags = _distinct_channels(traces)
    widest_gal = max(channel.span_gal for channel in channels)
    live = [channel for channel in channels if not quality.is_dead(channel.span_gal, widest_gal)]
    horizontals = [channel for channel in channels if channel.name != VERTICAL]
    vertical = next((channel.gal for channel in live if channel.name == VERTICAL), None)
    if not horizontals:
        raise InputError("read.no_horizontal", station=site.station)
    if len(horizontals) > 2:
        raise InputError("read.many_horizontals", station=site.station)
    if not any(channel in live for channel in horizontals):
        raise InputError("read.all_dead", station=site.station)
    pga_gal = max(channel.peak_gal for channel in horizontals)
    if pga_gal > MAX_PGA_GAL:
        raise InputError("read.impossible_peak", peak=pga_gal)

    motion = measure_motion([channel.gal for channel in horizontals], vertical, dt_s)
    if motion.psi > MAX_PSI:
        raise InputError("read.impossible_psi", psi=motion.psi)
    flags |= _doubts(channels, live, horizontals, motion, dt_s)
    reading = Reading(
        site, motion.psi, pga_gal, motion.intensity, flags=frozenset(flags), files=files, has_waveform=True
    )
    strongest = horizontals[motion.component]
    return Waveform(reading, strongest.name, dt_s, strongest.gal, motion.velocity_cm_s)


def _distinct_channels(traces: Sequence[Trace]) -> tuple[list[_Channel], set[Flag]]:
    """Keep one channel a component. Of copies that differ, the stronger is the safer to keep."""
    flags = {flag for trace in traces for flag in trace.flags}
    channels: dict[str, _Channel] = {}
    for trace in traces:
        gal = (trace.acceleration_gal - trace.acceleration_gal.mean()).astype(np.float32, copy=False)
        rival = channels.get(trace.component)
        if rival is not None and not np.array_equal(rival.gal, gal):
            flags.add(Flag.CONFLICTING_COPIES)
            if _are_pieces([other for other in traces if other.component == trace.component]):
                flags.add(Flag.UNREAD_CONTEXT)
            if np.square(rival.gal).sum() >= np.square(gal).sum():
                continue
        channels[trace.component] = _Channel(trace.component, gal, int(gal.argmax()), int(gal.argmin()))
    return list(channels.values()), flags


def _are_pieces(copies: list[Trace]) -> bool:
    """Say whether copies of a component are rather stretches of it, of which none covers the whole time."""
    starts = [(t.site.start.timestamp(), len(t.acceleration_gal) * t.dt_s) for t in copies if t.site.start]
    whole_s = max((at + length for at, length in starts), default=0) - min(
        (at for at, _ in starts), default=0
    )
    return max((length for _, length in starts), default=0) < 0.9 * whole_s


def _doubts(
    channels: list[_Channel], live: list[_Channel], horizontals: list[_Channel], motion: Motion, dt_s: float
) -> set[Flag]:
    strongest = horizontals[motion.component].gal
    lengths = [len(channel.gal) for channel in horizontals]
    found = {
        Flag.MISSING_HORIZONTAL: len(horizontals) < 2,
        Flag.MISSING_VERTICAL: len(horizontals) == len(channels),
        Flag.DEAD_CHANNEL: len(live) < len(channels),
        Flag.CLIPPED: any(quality.is_clipped(c.gal, at) for c in live for at in (c.highest, c.lowest)),
        Flag.SPIKE: any(quality.is_spike(c.gal, c.peak, dt_s) for c in live),
        # A horizontal much shorter than its twin was cut, and may have been the stronger of the two.
        Flag.ENDS_WHILE_SHAKING: min(lengths) < 0.8 * max(lengths)
        or quality.ends_while_shaking(strongest, motion.velocity_cm_s, motion.psi, dt_s),
    }
    return {flag for flag, present in found.items() if present}
