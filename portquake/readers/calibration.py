"""Tables of past records and their outcomes, for recalibration."""

from datetime import datetime

from portquake.errors import InputError
from portquake.fragility.selection import Case
from portquake.motion.record import MAX_PGA_GAL, MAX_PSI
from portquake.ports.names import name_key, split_station
from portquake.ports.register import Register
from portquake.readers.psi_table import ORIGIN_TIME, PGA, PORT, PSI, STATION
from portquake.readers.source import Source
from portquake.readers.tables import Column, Row, Schema, read_table
from portquake.readers.times import Stamp, stamp_of, zone_in
from portquake.records import RejectedError, Rejection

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
        site = split_station(row.text("port"))[0]
        port = register.find(site) if site else None
        return Case(
            psi=row.required_number("psi", 0.01, MAX_PSI),
            damaged=row.required_yes_or_no("damaged"),
            pga_gal=row.number("pga_gal", 0, MAX_PGA_GAL),
            port=port.code if port else name_key(site),
            time=_time(row),
            row=row.line.number,
        )

    cases, rejections = read_table(source, SCHEMA).parse(case)
    # Where a dash or a blank stood for "no damage", what is left would say that every port is damaged.
    lost_outcomes = any(rejection.message.values.get("field") == "damaged" for rejection in rejections)
    if lost_outcomes and len(cases) > 1 and len({case.damaged for case in cases}) == 1:
        raise RejectedError(rejections)
    return cases, rejections


def _time(row: Row) -> datetime | None:
    """Return the origin time, for which the day is enough here."""
    when = row.text("origin_time")
    time = stamp_of(when).over(Stamp(hour=0, minute=0, zone=zone_in(row.table.label("origin_time")))).moment()
    if when and time is None:
        raise InputError("read.not_a_time", value=when)
    return time
