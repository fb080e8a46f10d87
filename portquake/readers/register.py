"""Tables of ports, and of the stations that belong to them."""

from portquake import limits
from portquake.errors import InputError
from portquake.ports.register import Port, Register
from portquake.readers.gis import read_layer_or_table
from portquake.readers.psi_table import LAT, LON, PORT, STATION
from portquake.readers.source import Source
from portquake.readers.tables import Column, Row, Schema
from portquake.records import Rejection

PORTS = Schema(
    name="ports",
    columns={
        "code": Column(("code|portcode|(un)?locode|港湾コード|コード", "id")),
        "name_ja": Column(("nameja|港湾名|港湾名称|港名|名称",)),
        "name_en": Column(("nameen|英語名|英名", "name|port|portname")),
        "lat": Column((LAT,)),
        "lon": Column((LON,)),
        "prefecture": Column(("prefecture|都道府県名?",)),
        "port_class": Column(("portclass|class|港格|港湾種別",)),
        "bureau": Column(("bureau|(地方)?整備局|管轄",)),
        "coord_source": Column(("coordsource",)),
    },
    required=(("code",), ("name_ja", "name_en"), ("lat",), ("lon",)),
)
ASSIGNMENTS = Schema(
    name="assignments",
    columns={"station": STATION, "port": Column((*PORT.labels, "code"))},
    required=(("station",), ("port",)),
)


def read_ports(source: Source) -> tuple[list[Port], list[Rejection]]:
    first_rows: dict[str, int] = {}

    def port(row: Row) -> Port:
        position = row.position()
        if position is None:
            raise InputError("table.missing_value", field="lat, lon")
        texts = {name: row.text(name) for name in PORTS.columns if name not in ("lat", "lon")}
        found = Port(position=position, **texts)
        if (first := first_rows.setdefault(found.code.upper(), row.line.number)) != row.line.number:
            raise InputError("ports.twin_code", code=found.code, first=first)
        return found

    ports, rejections = read_layer_or_table(source, PORTS).parse(port)
    if len(ports) > limits.PORTS:
        raise InputError("ports.too_many", limit=limits.PORTS)
    return ports, rejections


def read_assignments(source: Source, register: Register) -> tuple[list[tuple[str, str]], list[Rejection]]:
    """Return pairs of a station and its port's code."""
    return read_layer_or_table(source, ASSIGNMENTS).parse(
        lambda row: (row.required_text("station"), register.code_of(row.required_text("port")))
    )
