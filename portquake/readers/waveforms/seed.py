"""miniSEED and SAC, through the optional ObsPy extra. The unit comes from StationXML or from the user."""

import io
import re
import struct
import threading
import warnings
from collections import defaultdict
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from portquake import limits
from portquake.errors import InputError
from portquake.readers.source import Source
from portquake.readers.waveforms import samples
from portquake.readers.waveforms.samples import Refused
from portquake.readers.waveforms.seed_channels import Channel, trace_of
from portquake.records import Site, Trace

_MINISEED = re.compile(rb"[0-9 \0]{6}[DRQM][ \0][A-Z0-9 ]{12}")
_SAC_VERSION_AT = 304
# Neither libmseed nor the warnings filter may be used by two threads at once.
_OBSPY = threading.Lock()


def recognises(head: bytes) -> bool:
    return _format(head) is not None


def group(source: Source, head: bytes) -> str:
    stats = _stream(source, headonly=True)[0].stats
    return f"{stats.network}.{stats.station}"


def sites(source: Source) -> list[Site]:
    found = (_channel(source, trace).site for trace in _stream(source, headonly=True, strict=False))
    return list({site.station: site for site in found}.values())


def read(source: Source) -> list[Trace | Refused]:
    counts = [trace.stats.npts for trace in _stream(source, headonly=True)]
    samples.check_length(max(counts))
    if sum(counts) > limits.RECORD_SAMPLES:
        raise InputError("read.too_many_samples", limit=limits.RECORD_SAMPLES)
    stations: defaultdict[str, list[Channel]] = defaultdict(list)
    for trace in _stream(source, headonly=False):
        stations[trace.stats.station].append(_channel(source, trace))
    if source.options.station and len(stations) > 1:
        raise InputError(
            "waveform.station_conflict", stated=", ".join(stations), given=source.options.station
        )
    found: list[Trace | Refused] = []
    for channels in stations.values():
        try:
            found += [trace_of(channel, source) for channel in _joined(_accelerations(channels))]
        except InputError as error:
            found.append(Refused(channels[0].site, error))
    return found


def needs_unit(source: Source) -> bool:
    refusals = (found.error for found in read(source) if isinstance(found, Refused))
    return any(error.message.key == "read.no_seed_unit" for error in refusals)


def _accelerations(channels: list[Channel]) -> list[Channel]:
    """Leave out the logs and seismometers that a station has beside its accelerometer."""
    kept = [channel for channel in channels if not channel.other_quantity]
    if not kept:
        raise InputError("read.not_acceleration", value=channels[0].other_quantity)
    return kept


def _joined(pieces: list[Channel]) -> list[Channel]:
    """Join the pieces of each channel, where they follow on or repeat each other exactly."""
    import obspy

    by_id: defaultdict[str, list[Channel]] = defaultdict(list)
    for piece in pieces:
        piece.trace.data = piece.trace.data.astype(np.float64)
        by_id[piece.trace.id].append(piece)
    joined = []
    for same in by_id.values():
        if len({piece.trace.stats.sampling_rate for piece in same}) > 1:
            raise InputError("read.mixed_rates", station=same[0].site.station)
        stream = obspy.Stream([piece.trace for piece in same]).merge(method=-1)
        if len(stream) != 1:
            raise InputError("read.gaps")
        joined.append(Channel(stream[0], same[0].entry))
    return joined


def _format(head: bytes) -> str | None:
    if _MINISEED.match(head):
        return "MSEED"
    version = head[_SAC_VERSION_AT : _SAC_VERSION_AT + 4]
    return "SAC" if version in {struct.pack(order, n) for order in ("<i", ">i") for n in (6, 7)} else None


def _stream(source: Source, *, headonly: bool, strict: bool = True) -> Any:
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
    if not strict:
        return stream
    # ObsPy returns the start of a cut or corrupt miniSEED file, with a warning at most.
    if damage := [str(warning.message) for warning in heard if "MSEED" in warning.category.__name__]:
        raise InputError("read.damaged", cause=damage[0])
    lengths = [trace.stats.mseed.record_length for trace in stream if "mseed" in trace.stats]
    if not stream or len(data) % min(lengths, default=1):
        raise InputError("read.cut_last_line")
    return stream


def _channel(source: Source, trace: Any) -> Channel:
    """Return a trace with its entry in any StationXML; one that gives its sensitivity, if there is one."""
    network, station, location, code = trace.id.split(".", 3)
    channels = [
        Channel(trace, entry)
        for path in source.inventories
        for net in read_inventory(path).select(network, station, location, code, time=trace.stats.starttime)
        for site in net
        for entry in site
    ]
    return max(channels, key=lambda channel: channel.sensitivity is not None, default=Channel(trace, None))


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
