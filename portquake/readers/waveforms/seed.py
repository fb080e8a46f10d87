"""miniSEED and SAC, through the optional ObsPy extra. The unit comes from StationXML or from the user."""

import io
import re
import struct
import threading
import warnings
from datetime import UTC, datetime
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from portquake import limits
from portquake.errors import InputError
from portquake.readers.source import Source
from portquake.readers.values import acceleration_unit
from portquake.readers.waveforms import samples
from portquake.records import JST, VERTICAL, Position, Sensor, Site, Trace

_MINISEED = re.compile(rb"[0-9 \0]{6}[DRQM][ \0][A-Z0-9 ]{12}")
_SAC_VERSION_AT = 304
_SURFACE_DEPTH_M = 5.0
# Neither libmseed nor the warnings filter may be used by two threads at once.
_OBSPY = threading.Lock()


def recognises(head: bytes) -> bool:
    return _format(head) is not None


def is_inventory(head: bytes) -> bool:
    return b"<FDSNStationXML" in head


def group(source: Source, head: bytes) -> str:
    stats = _stream(source, headonly=True)[0].stats
    return f"{stats.network}.{stats.station}"


def read(source: Source) -> list[Trace]:
    counts = [trace.stats.npts for trace in _stream(source, headonly=True)]
    samples.check_length(max(counts))
    if sum(counts) > limits.RECORD_SAMPLES:
        raise InputError("read.too_many_samples", limit=limits.RECORD_SAMPLES)
    stream = _stream(source, headonly=False)
    if len({trace.id for trace in stream}) < len(stream):
        raise InputError("read.gaps")
    return [_trace(source, trace) for trace in stream]


def _format(head: bytes) -> str | None:
    if _MINISEED.match(head):
        return "MSEED"
    version = head[_SAC_VERSION_AT : _SAC_VERSION_AT + 4]
    return "SAC" if version in {struct.pack(order, n) for order in ("<i", ">i") for n in (6, 7)} else None


def _stream(source: Source, *, headonly: bool) -> Any:
    try:
        import obspy
    except ImportError:
        raise InputError("read.needs_obspy") from None
    data = source.content()
    with _OBSPY, warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        try:
            # Given a name, ObsPy would expand wildcards and fetch URLs; given bytes, it only reads.
            stream = obspy.read(io.BytesIO(data), format=_format(data), headonly=headonly)
        except Exception as error:  # noqa: BLE001 - ObsPy raises bare Exception, among others
            raise InputError("read.damaged", cause=str(error)) from None
    # ObsPy returns the start of a cut or corrupt miniSEED file, with a warning at most.
    if damage := [str(warning.message) for warning in heard if "MSEED" in warning.category.__name__]:
        raise InputError("read.damaged", cause=damage[0])
    if not stream or ("mseed" in stream[0].stats and len(data) % stream[0].stats.mseed.record_length):
        raise InputError("read.cut_last_line")
    return stream


def _trace(source: Source, trace: Any) -> Trace:
    stats, options = trace.stats, source.options
    sac = stats.get("sac", {})
    position = Position.given(_float(sac.get("stla")), _float(sac.get("stlo")))
    depth_m, values = _float(sac.get("stdp")) or 0.0, np.asarray(trace.data, np.float64)
    if (channel := _channel(source, trace)) is not None:
        sensitivity = channel.response.instrument_sensitivity
        unit = acceleration_unit(str(sensitivity.input_units).replace("**", ""))
        if unit is None:
            raise InputError("read.not_acceleration", value=str(sensitivity.input_units))
        gal = samples.in_gal(values / sensitivity.value, unit)
        position, depth_m = Position.given(float(channel.latitude), float(channel.longitude)), channel.depth
    elif re.fullmatch("[BHES]H.", stats.channel):
        raise InputError("read.not_acceleration", value=stats.channel)
    elif options.unit:
        gal = samples.in_gal(values, options.unit)
    else:
        raise InputError("read.no_seed_unit")

    # KiK-net's channels keep their names, in which 1 is the borehole.
    is_deep = depth_m > _SURFACE_DEPTH_M or stats.channel in ("NS1", "EW1", "UD1")
    sensor: Sensor = "borehole" if is_deep else "surface"
    start = datetime.fromtimestamp(stats.starttime.timestamp, UTC).astimezone(JST)
    site = Site(
        station=".".join(filter(None, (stats.station or options.station, stats.location))),
        sensor=sensor,
        position=position or Position.given(options.lat, options.lon),
        start=start if start.year > 1970 else None,
    )
    is_vertical = stats.channel.endswith("Z") or stats.channel.startswith(("UD", "U-D"))
    component = VERTICAL if is_vertical else stats.channel or source.basename
    return samples.trace(site, component, gal, float(stats.delta), samples.doubts(source, "", gal))


def _float(value: Any) -> float | None:
    return None if value is None else round(float(value), 5)


def _channel(source: Source, trace: Any) -> Any:
    """Return the trace's channel in any StationXML that gives its sensitivity, or None."""
    network, station, location, code = trace.id.split(".", 3)
    for path in source.inventories:
        found = read_inventory(path).select(network, station, location, code, time=trace.stats.starttime)
        for channel in (channel for net in found for site in net for channel in site):
            if getattr(getattr(channel.response, "instrument_sensitivity", None), "value", None):
                return channel
    return None


def read_inventory(path: Path) -> Any:
    """Return a StationXML file's content."""
    return _parse_inventory(Source(path.name, path).content(limits.TABLE_BYTES))


@lru_cache(maxsize=2)
def _parse_inventory(data: bytes) -> Any:
    try:
        import obspy
    except ImportError:
        raise InputError("read.needs_obspy") from None
    if b"<!DOCTYPE" in data:
        raise InputError("read.damaged", cause="DOCTYPE")
    try:
        with _OBSPY:
            return obspy.read_inventory(io.BytesIO(data), format="STATIONXML")
    except Exception as error:  # noqa: BLE001 - as above
        raise InputError("read.damaged", cause=str(error)) from None
