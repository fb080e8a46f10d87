"""Tables of past records and their outcomes, for recalibration."""

from portquake.fragility.selection import Case
from portquake.motion.record import MAX_PGA_GAL, MAX_PSI
from portquake.ports.names import name_key, split_station
from portquake.ports.register import Register
from portquake.readers.psi_table import ORIGIN_TIME, PGA, PORT, PSI, STATION
from portquake.readers.source import Source
from portquake.readers.tables import Column, Row, Schema, read_table
from portquake.readers.values import moment
from portquake.records import Rejection

SCHEMA = Schema(
    name="calibration",
    columns={
        "psi": PSI,
        "damaged": Column(("damaged?|(港湾単位での)?(被害|被災)(の?有無|あり)?",)),
        "pga_gal": PGA,
        "port": Column((*PORT.labels, *STATION.labels)),
        "origin_time": ORIGIN_TIME,
    },
    required=(("psi",), ("damaged",)),
)


def read_cases(source: Source, register: Register) -> tuple[list[Case], list[Rejection]]:
    def case(row: Row) -> Case:
        site, when = split_station(row.text("port"))[0], row.text("origin_time")
        port = register.find(site) if site else None
        return Case(
            psi=row.required_number("psi", 0.01, MAX_PSI),
            damaged=row.required_yes_or_no("damaged"),
            pga_gal=row.number("pga_gal", 0, MAX_PGA_GAL),
            port=port.code if port else name_key(site),
            time=moment(when if ":" in when or "時" in when else f"{when} 0:00") if when else None,
            row=row.line.number,
        )

    return read_table(source, SCHEMA).parse(case)
