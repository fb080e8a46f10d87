"""Tables of ports, and of the stations that belong to them."""

from portquake import limits
from portquake.errors import InputError
from portquake.ports.codes import Coder
from portquake.ports.gazetteer import shipped_gazetteer
from portquake.ports.prefectures import prefecture_named, prefecture_of_code
from portquake.ports.register import Port, Register
from portquake.readers.gis import read_layer_or_table
from portquake.readers.psi_table import LAT, LON, PORT, STATION
from portquake.readers.source import Source
from portquake.readers.tables import Column, Row, Schema
from portquake.records import Rejection

# The labels that begin "c02" are the fields of MLIT's port layer. Its classes are numbered differently from
# one edition to the next, so they are not read.
PORTS = Schema(
    name="ports",
    columns={
        "code": Column(("code|portcode|(un)?locode|港湾コード|コード|c02004", "id")),
        "name_ja": Column(("nameja|港湾名|港湾名称|港名|名称|c02005", "港湾|港")),
        "name_en": Column(("nameen|英語名|英名", "name|port|portname")),
        "lat": Column((LAT,)),
        "lon": Column((LON,)),
        "prefecture": Column(("prefecture|都道府県名?", "県名", "c02003|行政区域コード")),
        "port_class": Column(("portclass|class|港格|港湾種別",)),
        "bureau": Column(("bureau|(地方)?整備局|管轄",)),
        "coord_source": Column(("coordsource",)),
    },
    required=(("name_ja", "name_en"), ("lat",), ("lon",)),
)
ASSIGNMENTS = Schema(
    name="assignments",
    columns={"station": STATION, "port": Column((*PORT.labels, "code"))},
    required=(("station",), ("port",)),
)


def read_ports(source: Source, register: Register | None = None) -> tuple[list[Port], list[Rejection]]:
    """Return a list's ports. ``register`` is the one that they are to join, if they do not stand alone."""
    table = read_layer_or_table(source, PORTS)
    # MLIT's numbers are nobody's codes in a register, where they would list every port twice.
    joins_by_name = register is not None and table.label("code").upper() == "C02_004"
    coder = Coder(register or Register(shipped_gazetteer().ports))
    first_rows: dict[str, int] = {}

    def port(row: Row) -> Port:
        position = row.position()
        if position is None:
            raise InputError("table.missing_value", field="lat, lon")
        code = "" if joins_by_name else row.text("code")
        found = Port(
            code=code or "?",
            name_ja=row.text("name_ja"),
            name_en=row.text("name_en"),
            position=position,
            prefecture=_prefecture(row),
            port_class=row.text("port_class"),
            bureau=row.text("bureau"),
            coord_source=row.text("coord_source"),
        )
        if not code:
            found = coder.coded(found)
        if (first := first_rows.setdefault(found.code.upper(), row.line.number)) != row.line.number:
            if not code:
                raise InputError("names.twin_port", name=found.name, first=first)
            raise InputError("ports.twin_code", code=found.code, first=first)
        return found

    ports, rejections = table.parse(port)
    if len(ports) > limits.PORTS:
        raise InputError("ports.too_many", limit=limits.PORTS)
    return ports, rejections


def _prefecture(row: Row) -> str:
    """Return the prefecture under its full name, so that 石川, 17 and 17201 are listed with 石川県."""
    stated = row.text("prefecture")
    return prefecture_of_code(stated) if stated.isdecimal() else prefecture_named(stated) or stated


def read_assignments(source: Source, register: Register) -> tuple[list[tuple[str, str]], list[Rejection]]:
    """Return pairs of a station and its port's code."""
    return read_layer_or_table(source, ASSIGNMENTS).parse(
        lambda row: (row.required_text("station"), register.code_of(row.required_text("port")))
    )
