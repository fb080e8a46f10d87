"""What one channel of miniSEED or SAC measured, from StationXML, SAC's header and the channel's code."""

import math
import re
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

import numpy as np

from portquake.errors import InputError
from portquake.motion.record import MAX_PGA_GAL
from portquake.readers import units
from portquake.readers.source import ReadOptions, Source
from portquake.readers.units import Dimension
from portquake.readers.waveforms import samples
from portquake.readers.waveforms.directions import direction
from portquake.readers.waveforms.notes import SURFACE_DEPTH_M
from portquake.readers.waveforms.stated import agreed_gal, agreed_site, agreed_step_s, gal_per
from portquake.records import JST, VERTICAL, Flag, Floats, Position, Site, Trace

# SAC's codes for what the samples are.
_ACCELERATION = 8
_OTHER_QUANTITIES = {6: "idep=IDISP", 7: "idep=IVEL", 50: "idep=IVOLTS"}
_TIME_SERIES = 1
_SLOWEST_HZ = 10
_MOST_TILT_DEGREES = 10
# ObsPy keeps K-NET's counts, and in SAC's scale their size in m/s²: about 1e-5, which in gal would be 1e-3.
_LARGEST_KNET_SCALE = 5e-5


@dataclass(frozen=True)
class Channel:
    """An ObsPy trace, and its entry in StationXML if it has one."""

    trace: Any
    entry: Any

    @property
    def code(self) -> str:
        return str(self.trace.stats.channel)

    @property
    def sac(self) -> Any:
        return self.trace.stats.get("sac", {})

    @property
    def sensitivity(self) -> Any:
        found = getattr(getattr(self.entry, "response", None), "instrument_sensitivity", None)
        return found if getattr(found, "value", None) else None

    @property
    def depth_m(self) -> float:
        return float(self.entry.depth if self.entry is not None else self.sac.get("stdp", 0))

    @property
    def site(self) -> Site:
        stats, named = self.trace.stats, direction(self.code)
        lat, lon = (
            (self.entry.latitude, self.entry.longitude)
            if self.entry is not None
            else map(self.sac.get, ("stla", "stlo"))
        )
        is_deep = self.depth_m > SURFACE_DEPTH_M or (named and named.sensor == "borehole")
        start = datetime.fromtimestamp(stats.starttime.timestamp, UTC).astimezone(JST)
        return Site(
            station=".".join(filter(None, (stats.station, stats.location))),
            sensor="borehole" if is_deep else "surface",
            position=Position.given(_rounded(lat), _rounded(lon)),
            start=start if start.year > 1970 else None,
        )

    @property
    def other_quantity(self) -> str:
        """What shows that this is no strong-motion acceleration, or nothing."""
        stats, quantity = self.trace.stats, self.sac.get("idep")
        if quantity in _OTHER_QUANTITIES:
            return _OTHER_QUANTITIES[quantity]
        if self.sac.get("iftype", _TIME_SERIES) != _TIME_SERIES or not self.sac.get("leven", 1):
            return "iftype, leven"
        if self.trace.data.dtype.kind in "SU" or stats.sampling_rate < _SLOWEST_HZ:
            return f"{self.code} {stats.sampling_rate:g} Hz"
        if quantity == _ACCELERATION:
            return ""
        if unit := str(self.sensitivity.input_units) if self.sensitivity else self.noted_unit:
            return "" if units.factor(unit, Dimension.ACCELERATION) else unit
        # The code's second letter is the instrument: a seismometer, or a gauge of pressure or the like.
        return self.code if re.fullmatch("[BHES][HPDKIOFJ].", self.code) else ""

    @property
    def noted_unit(self) -> str | None:
        """The unit in one of the text fields that SAC leaves to its users."""
        notes = (str(self.sac.get(f"kuser{number}", "")) for number in range(3))
        motions = (Dimension.ACCELERATION, Dimension.VELOCITY)
        return next((note for note in notes if any(units.factor(note, each) for each in motions)), None)


def trace_of(channel: Channel, source: Source) -> Trace:
    options, site = source.options, channel.site
    gal, is_scale_unsure = _in_gal(channel, options)
    component, is_direction_unsure = _component(channel)
    flags = samples.doubts(source, "", gal)
    if is_scale_unsure or is_direction_unsure or channel.depth_m < -SURFACE_DEPTH_M:
        flags |= {Flag.UNREAD_CONTEXT}
    # A code of five letters matches no port, so the user may put a name in its place.
    stats = channel.trace.stats
    name = ".".join(filter(None, (options.station or stats.station, stats.location)))
    site = agreed_site(
        Site(name, site.sensor, site.position, start=site.start),
        ReadOptions(lat=options.lat, lon=options.lon),
    )
    return samples.trace(
        site, component or source.basename, gal, agreed_step_s(float(stats.delta), options), flags
    )


def _in_gal(channel: Channel, options: ReadOptions) -> tuple[Floats, bool]:
    """Return the samples in gal, and whether their scale is a guess."""
    values, sensitivity = samples.in_gal(np.asarray(channel.trace.data, np.float64), 1), channel.sensitivity
    are_counts = bool((values == np.rint(values)).all())
    # What SAC calls acceleration has had its response removed, and must not be divided by it again.
    if sensitivity and (are_counts or channel.sac.get("idep") != _ACCELERATION):
        unit = str(sensitivity.input_units)
        gal_per_value = gal_per(unit) / sensitivity.value
        if not (options.unit and math.isclose(gal_per(options.unit), gal_per_value)):
            agreed_gal(unit, options)
        output = str(sensitivity.output_units or "count")
        return values * gal_per_value, not (
            units.factor(output, Dimension.COUNT) or units.parse(output) == units.parse(unit)
        )

    scale = float(channel.sac.get("scale", 1)) or 1.0
    is_knet = channel.trace.stats.network == "BO" and re.fullmatch("(NS|EW|UD)[12]?", channel.code)
    if is_knet and are_counts and 0 < scale < _LARGEST_KNET_SCALE:
        return values * scale * agreed_gal("m/s2", options), False
    if not (channel.noted_unit or options.unit):
        raise InputError("read.no_seed_unit")
    gal = values * agreed_gal(channel.noted_unit, options)
    # SAC gives its scale no use, so some programs put a multiplier there, and others a divisor.
    if scale != 1 and (are_counts or np.abs(gal - gal.mean()).max() > MAX_PGA_GAL):
        gal = gal * scale if abs(scale) < 1 else gal / scale
    # L is the code of a low-gain seismometer, though some networks have used it for accelerometers.
    may_be_velocity = (
        re.fullmatch("[BHES][LX].|[CDFG]H[ZNE]", channel.code) and channel.sac.get("idep") != _ACCELERATION
    )
    return gal, scale != 1 or bool(may_be_velocity)


def _component(channel: Channel) -> tuple[str, bool]:
    """Return the component, and whether it is in doubt. A stated dip outranks the channel's name."""
    code, dip = channel.code, getattr(channel.entry, "dip", None)
    if dip is None and "cmpinc" in channel.sac:
        dip = channel.sac["cmpinc"] - 90
    named = direction(code) or (direction(f"HN{code[2]}") if len(code) == 3 else None)
    if dip is None:
        return (named.component, False) if named else (code, True)
    is_vertical = abs(dip) > 45
    is_tilted = _MOST_TILT_DEGREES < abs(dip) < 90 - _MOST_TILT_DEGREES
    # The numbers 1, 2 and 3 say nothing of a direction.
    if named is None or named.component in ("H1", "H2"):
        return (VERTICAL if is_vertical else named.component if named else code), is_tilted
    if is_vertical == (named.component == VERTICAL):
        return named.component, is_tilted
    return (VERTICAL if is_vertical else code), True


def _rounded(degrees: Any) -> float | None:
    return None if degrees is None else round(float(degrees), 5)
