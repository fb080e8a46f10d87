"""The stored form of our values, written out so that renaming a field in code cannot change it."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from portquake.i18n import Message
from portquake.ports.register import Port
from portquake.readers.source import ReadOptions
from portquake.records import Flag, Origin, Position, Reading, Rejection, Site

Json = Mapping[str, Any]

_PORT_TEXTS = ("code", "name_ja", "name_en", "prefecture", "port_class", "bureau", "coord_source")
_OPTIONS = ("unit", "dt_s", "station", "lat", "lon", "earthquake", "sheet", "columns", "every_earthquake")


def _dump_position(position: Position | None) -> list[float] | None:
    return [position.lat, position.lon] if position else None


def _load_position(data: Any) -> Position | None:
    return Position(*data) if data else None


def dump_origin(origin: Origin | None) -> Json | None:
    if origin is None:
        return None
    return {
        "time": origin.time.isoformat(),
        "magnitude": origin.magnitude,
        "at": _dump_position(origin.epicentre),
        "depth_km": origin.depth_km,
        "great": origin.is_great,
    }


def load_origin(data: Json | None) -> Origin | None:
    if data is None:
        return None
    time, epicentre = datetime.fromisoformat(data["time"]), _load_position(data["at"])
    return Origin(time, data["magnitude"], epicentre, data.get("depth_km"), data.get("great", False))


def dump_reading(reading: Reading) -> Json:
    site = reading.site
    return {
        "station": site.station,
        "sensor": site.sensor,
        "at": _dump_position(site.position),
        "origin": dump_origin(site.origin),
        "start": site.start.isoformat() if site.start else None,
        "psi": reading.psi,
        "pga_gal": reading.pga_gal,
        "intensity": reading.intensity,
        "port": reading.port,
        "flags": sorted(reading.flags),
        "files": reading.files,
        "waveform": reading.has_waveform,
    }


def load_reading(data: Json) -> Reading:
    start = datetime.fromisoformat(data["start"]) if data["start"] else None
    return Reading(
        site=Site(
            data["station"], data["sensor"], _load_position(data["at"]), load_origin(data["origin"]), start
        ),
        psi=data["psi"],
        pga_gal=data["pga_gal"],
        intensity=data["intensity"],
        port=data["port"],
        flags=frozenset(map(Flag, data["flags"])),
        files=tuple(data["files"]),
        has_waveform=data["waveform"],
    )


def dump_rejection(rejection: Rejection) -> Json:
    message = rejection.message
    return {
        "file": rejection.file,
        "row": rejection.row,
        "key": message.key,
        "values": dict(message.values),
        "names": list(rejection.names),
        "at": _dump_position(rejection.position),
    }


def load_rejection(data: Json) -> Rejection:
    message, position = Message(data["key"], data["values"]), _load_position(data.get("at"))
    # Format 2 kept no names, but the message for a row without its PSI has one.
    names = data.get("names", [data["values"]["name"]] if "name" in data["values"] else [])
    return Rejection(data["file"], message, data["row"], tuple(names), position)


def dump_options(options: ReadOptions) -> Json:
    return {name: value for name in _OPTIONS if (value := getattr(options, name)) is not None}


def load_options(data: Json) -> ReadOptions:
    return ReadOptions(**data)


def dump_port(port: Port) -> Json:
    texts = {name: getattr(port, name) for name in _PORT_TEXTS}
    correction = {"tsunami_areas": list(port.tsunami_areas)} if port.tsunami_areas else {}
    return {"at": _dump_position(port.position), **texts, **correction}


def load_port(data: Json) -> Port:
    texts = {name: data[name] for name in _PORT_TEXTS}
    return Port(position=Position(*data["at"]), tsunami_areas=tuple(data.get("tsunami_areas", ())), **texts)
